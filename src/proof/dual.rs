//! The numbers that bound a node, and the bound that they give (step 2).

use super::buffer::Buffer;
use super::rows::RowSet;
use crate::bound::jensen::weighted_sum;
use crate::error::Result;
use crate::numeric::interval::Interval;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// A guess is a whole number of this many bits, so that it can be written briefly and exactly. That moves
/// an excess by 1e-9 at most.
pub(super) const GUESS_UNIT: f64 = 1.0 / (1 << 28) as f64;

/// What the guide proposes, brought into the ranges in which any values give a true bound.
pub(super) struct Dual {
    guess: Buffer,
    gains: Vec<Option<f64>>,
}

impl Dual {
    pub(super) fn new(guess: &[f64], gains: impl Iterator<Item = Option<f64>>) -> Result<Self> {
        // The cast saturates, and takes NaN to 0.
        let mut guess = Buffer::copy_of(guess)?;
        for value in guess.iter_mut() {
            *value = libm::round(*value / GUESS_UNIT) as i64 as f64 * GUESS_UNIT;
        }
        Ok(Self {
            guess,
            gains: gains.map(|gain| Some(gain?.max(0.0))).collect(),
        })
    }

    /// ℓᵢ: a guess at each row's log₂-density.
    pub(super) fn guess(&self) -> &[f64] {
        &self.guess
    }

    /// The gain of a component in each cell, in nats. Nothing is said of a cell that has none.
    pub(super) fn gains(&self) -> &[Option<f64>] {
        &self.gains
    }
}

/// A dual, and the most excess that a component has under it.
pub(super) struct Witness {
    pub dual: Dual,
    pub excess: f64,
}

/// A proved bound on the log-likelihood, as a function of the number of components in each cell.
pub(super) struct Plane {
    base: f64,
    gains: Vec<Option<f64>>,
    witness: Option<Rc<Witness>>,
}

impl Plane {
    /// For a `dual` under which no component has more than this `excess`.
    pub(super) fn new(rows: &RowSet, dual: Dual, excess: f64) -> Self {
        let counts = rows.counts();
        let guessed = weighted_sum(counts, &dual.guess) * Interval::log_two();
        Self {
            base: (guessed + counts.total * excess + rows.allowance).upper(),
            gains: dual.gains.clone(),
            witness: Some(Rc::new(Witness { dual, excess })),
        }
    }

    /// A `bound` that holds for any number of components in one cell.
    pub(super) fn level(bound: f64) -> Self {
        Self {
            base: bound,
            gains: alloc::vec![Some(0.0)],
            witness: None,
        }
    }

    /// What it was proved from, unless it is a [`level`](Self::level) one.
    pub(super) fn witness(&self) -> Option<&Rc<Witness>> {
        self.witness.as_ref()
    }

    pub(super) fn at(&self, tally: &[usize]) -> f64 {
        let mut bound = Interval::from(self.base);
        for (&count, gain) in tally.iter().zip(&self.gains) {
            match gain {
                _ if count == 0 || *gain == Some(0.0) => {}
                Some(gain) => bound = bound + Interval::from(*gain) * count as f64,
                None => return f64::INFINITY,
            }
        }
        bound.upper()
    }

    /// Of a plane over one cell: what each further component adds.
    pub(super) fn slope(&self) -> f64 {
        self.gains[0].unwrap_or(f64::INFINITY)
    }
}

//! The rows near a group of components, with the rest of the mixture held fixed behind them.
//!
//! A move changes only a few components, so it can be judged on these rows alone.

use crate::error::Result;
use crate::likelihood::{Background, Components, Evaluator, Pick, Shares, Table};
use crate::numeric::exp::exp2;
use crate::numeric::linalg::dot;
use crate::numeric::simd::{Isa, Job, LANES, Vector, lanes, lanes_mut};
use crate::numeric::workspace::{collected, filled, with_capacity};
use crate::threads::Crew;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// Rows where the group has less than 2 to this power of the density are left out. A lower value
/// would judge moves more exactly, on more rows.
pub(super) const FAINT: f64 = -10.0;
/// The least share of the background. A smaller one is lost in the rounding of the levels.
const LEAST_SHARE: f64 = 1e-15;

pub(super) struct Neighbourhood {
    /// Rows of no weight fill its last vector.
    pub table: Table,
    /// The log-likelihood of these rows under the mixture as it is.
    pub log_likelihood: f64,
    /// The logarithm, to base 2, of that mixture's density at each row.
    level: Vec<f64>,
    /// The share of it that the components outside the group have.
    share: Vec<f64>,
}

impl Neighbourhood {
    /// The rows of `table` that the `members` of a mixture have a share in.
    pub(super) fn new(
        table: &Table,
        mixture: &Components,
        shares: &Shares,
        members: &[usize],
    ) -> Result<Self> {
        let picks = rows_of(table, shares, members)?;
        let table = table.select(&picks)?;
        let group = mixture.select(members.iter().copied());
        let own_levels = Evaluator::new(table.rows(), Crew::solo()).levels(&group, &mut [])?;

        let level = collected(picks.iter().map(|pick| shares.levels[pick.row]))?;
        let share = Isa::best().run(Rest {
            own_levels,
            levels: &level,
        });
        let log_likelihood = LN_2 * dot(&table.weights, &level);
        Ok(Self {
            table,
            log_likelihood,
            level,
            share,
        })
    }

    /// The weight with which each row belongs to the group.
    pub(super) fn membership(&self) -> Result<Vec<f64>> {
        let rows = self.table.weights.iter().zip(&self.share);
        collected(rows.map(|(weight, share)| weight * (1.0 - share)))
    }

    /// These rows, for passes of whatever takes the group's place.
    pub(super) fn evaluator(&self) -> Evaluator<'_> {
        let background = Background {
            level: &self.level,
            share: &self.share,
        };
        Evaluator {
            rows: self.table.rows(),
            background: Some(background),
            crew: Crew::solo(),
        }
    }
}

/// The rows that any of the `members` has a share in, each once and in order. They are padded to
/// whole vectors.
fn rows_of(table: &Table, shares: &Shares, members: &[usize]) -> Result<Vec<Pick>> {
    const WORD: usize = u64::BITS as usize;
    let mut words = filled(table.len().div_ceil(WORD), 0u64)?;
    for &row in members.iter().flat_map(|&j| &shares.rows[j]) {
        words[row as usize / WORD] |= 1 << (row as usize % WORD);
    }

    let count: usize = words.iter().map(|word| word.count_ones() as usize).sum();
    let padded = count.next_multiple_of(LANES);
    let mut picks = with_capacity(padded)?;
    for (index, mut word) in words.into_iter().enumerate() {
        while word != 0 {
            let row = index * WORD + word.trailing_zeros() as usize;
            let weight = table.weights[row];
            picks.push(Pick { row, weight });
            word &= word - 1;
        }
    }

    if let Some(&Pick { row, .. }) = picks.last() {
        picks.resize(padded, Pick { row, weight: 0.0 });
    }
    Ok(picks)
}

/// Turns a group's levels into the shares of the rest of the mixture.
struct Rest<'a> {
    own_levels: Vec<f64>,
    levels: &'a [f64],
}

impl Job for Rest<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Vector>(mut self) -> Vec<f64> {
        let zero = V::splat(0.0);
        for (own, level) in lanes_mut(&mut self.own_levels)
            .iter_mut()
            .zip(lanes(self.levels))
        {
            // A culled level can lie a trace below the group's own.
            let shortfall = (V::load(level) - V::load(own)).max(zero);
            let rest = V::splat(1.0) - exp2(zero - shortfall);
            *own = rest.max(V::splat(LEAST_SHARE)).to_array();
        }
        self.own_levels
    }
}

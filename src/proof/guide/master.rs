//! The best amounts of a finite set of atoms, by Newton's method.
//!
//! The least bound that these atoms allow is the largest value of a concave function of their
//! amounts, whose slope along each is the atom's gain. One solve moves the guess a step towards it.

use super::atom::Atom;
use super::cover::{Column, Cover};
use super::nonnegative::Nonnegative;
use super::{kernels, work};
use crate::error::Result;
use crate::numeric::square_matrix::Square;
use crate::numeric::workspace::zeros;
use crate::proof::buffer::Buffer;
use crate::proof::rows::RowSet;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// The steps of one solve. New atoms would soon undo the gain of more.
const MAX_STEPS: usize = 8;
/// An atom is dropped after this many solves with no amount,
const MOST_IDLE: usize = 3;
/// or after one for this many that there have been, so that a long search does not go in circles.
const SOLVES_PER_IDLE: usize = 3;
/// A step is shortened at most this many times.
const MAX_SHORTENINGS: usize = 6;
/// It is shortened by this factor.
const SHORTENING: f64 = 0.3;
/// A step keeps a cell's count by a penalty of this many times N on the square of its change.
const COUNT_PENALTY: f64 = 1e3;

/// How many components a cell may have.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::proof) enum Supply {
    Count(usize),
    /// Any number, at this many nats each.
    Price(f64),
}

/// Where a solve has left the bound, if the atoms that are known are all there is.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// Σ cᵢ ℓᵢ, in nats.
    pub guessed: f64,
    /// The nats by which the gains of the amounts fall short of the best gains.
    pub shortfall: f64,
    /// What the stiffness charged for the step. Further steps lower the bound by some times this.
    pub strain: f64,
}

pub(super) struct Master<'a> {
    rows: &'a RowSet,
    /// For each cell.
    pub supplies: Vec<Supply>,
    pub guess: Buffer,
    pub columns: Vec<Column>,
    pub cover: Cover<'a>,
    solver: Nonnegative,
    factors: Buffer,
    shares: Buffer,
    solves: usize,
    work: u64,
}

impl<'a> Master<'a> {
    pub(super) fn new(rows: &'a RowSet, supplies: Vec<Supply>, guess: &[f64]) -> Result<Self> {
        Ok(Self {
            rows,
            supplies,
            guess: Buffer::copy_of(guess)?,
            columns: Vec::new(),
            cover: Cover::new(rows)?,
            solver: Nonnegative::default(),
            factors: Buffer::zeros(rows.len())?,
            shares: Buffer::default(),
            solves: 0,
            work: 0,
        })
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.cover.work
    }

    /// Adds `atom`, from each row's log₂ R.
    pub(super) fn add(&mut self, atom: Atom, logs: &[f64]) -> Result<()> {
        self.work += work::of_pass(logs.len(), 0) + work::of_site(1);
        self.columns.push(Column::new(atom, logs)?);
        Ok(())
    }

    /// The gain that each cell needs.
    pub(super) fn gains(&self) -> Vec<f64> {
        let mut gains = alloc::vec![0.0; self.supplies.len()];
        for Column { atom, gain, .. } in &self.columns {
            gains[atom.cell] = gain.max(gains[atom.cell]);
        }
        for (gain, supply) in gains.iter_mut().zip(&self.supplies) {
            if let Supply::Price(price) = supply {
                *gain = *price;
            }
        }
        gains
    }

    /// Improves the amounts until their shortfall is below `precision`, and moves the guess.
    pub(super) fn solve(&mut self, precision: f64) -> Result<Standing> {
        self.keep_counts();
        let mut objective = self.evaluate();
        for _ in 0..MAX_STEPS {
            self.assess_idle();
            if self.shortfall() <= precision {
                break;
            }
            let improved = self.step(objective)?;
            if improved <= objective {
                break;
            }
            objective = improved;
        }
        self.assess_idle();

        for column in &mut self.columns {
            column.idle = if column.atom.amount > 0.0 {
                0
            } else {
                column.idle + 1
            };
        }
        self.solves += 1;
        let most_idle = MOST_IDLE.max(self.solves / SOLVES_PER_IDLE);
        self.columns.retain(|column| column.idle <= most_idle);

        let strain = self.cover.strain();
        self.cover.absorb(&mut self.guess, &mut self.columns);
        Ok(Standing {
            guessed: LN_2 * kernels::dot(self.rows.weights(), &self.guess),
            shortfall: self.shortfall(),
            strain,
        })
    }

    /// Takes a step of Newton's method, and returns the objective after it.
    fn step(&mut self, objective: f64) -> Result<f64> {
        let before: Vec<f64> = self.columns.iter().map(|c| c.atom.amount).collect();
        let after = self.newton_amounts()?;

        let mut share = 1.0;
        for _ in 0..MAX_SHORTENINGS {
            for (column, (before, after)) in self.columns.iter_mut().zip(before.iter().zip(&after))
            {
                column.atom.amount = (1.0 - share) * before + share * after;
            }
            self.keep_counts();
            let reached = self.evaluate();
            if reached > objective {
                return Ok(reached);
            }
            share *= SHORTENING;
        }

        for (column, before) in self.columns.iter_mut().zip(before) {
            column.atom.amount = before;
        }
        self.evaluate();
        Ok(objective)
    }

    /// The amounts at the maximum of the objective's quadratic model. After the columns that take
    /// part, its unknowns are what each cell leaves unused of its count.
    fn newton_amounts(&mut self) -> Result<Vec<f64>> {
        let levels = self.levels();
        let takes_part = |c: &Column| c.atom.amount > 0.0 || c.gain > levels[c.atom.cell];
        let chosen: Vec<usize> = (0..self.columns.len())
            .filter(|&j| takes_part(&self.columns[j]))
            .collect();

        let columns = || chosen.iter().map(|&j| &self.columns[j]);
        let mut cells: Vec<usize> = columns().map(|c| c.atom.cell).collect();
        let mut amounts: Vec<f64> = columns().map(|c| c.atom.amount).collect();
        let mut slopes: Vec<f64> = columns().map(|c| c.gain - levels[c.atom.cell]).collect();
        for (cell, used) in self.used().into_iter().enumerate() {
            if let Supply::Count(count @ 1..) = self.supplies[cell] {
                cells.push(cell);
                amounts.push((count as f64 - used).max(0.0));
                slopes.push(-levels[cell]);
            }
        }

        let size = cells.len();
        let mut hessian = self.hessian(&chosen, size)?;
        for (row, &cell) in hessian.chunks_exact_mut(size.max(1)).zip(&cells) {
            if let Supply::Count(_) = self.supplies[cell] {
                for (entry, _) in row
                    .iter_mut()
                    .zip(&cells)
                    .filter(|(_, other)| **other == cell)
                {
                    *entry += COUNT_PENALTY * self.rows.total();
                }
            }
        }
        let hessian = Square::new(size, &hessian);
        self.solver
            .maximise(hessian, &mut slopes, &mut amounts, 0.0);
        self.work += work::of_loop(size * size * (size + 40));

        let mut all = alloc::vec![0.0; self.columns.len()];
        for (&j, &amount) in chosen.iter().zip(&amounts) {
            all[j] = amount;
        }
        Ok(all)
    }

    /// A matrix of this `size`, whose first rows and columns are those of the `chosen` columns.
    fn hessian(&mut self, chosen: &[usize], size: usize) -> Result<Vec<f64>> {
        self.cover.fill_factors(&mut self.factors);
        let columns = || chosen.iter().map(|&j| &self.columns[j]);
        self.shares.resize(columns().map(|c| c.rows.len()).sum())?;

        let mut rest = &mut self.shares[..];
        let mut filled = Vec::with_capacity(chosen.len());
        for column in columns() {
            let (shares, after) = rest.split_at_mut(column.rows.len());
            self.cover.fill_shares(column, &self.factors, shares);
            filled.push((&column.rows, &*shares));
            rest = after;
        }

        let mut hessian = zeros(size * size)?;
        for (i, (rows, shares)) in filled.iter().enumerate() {
            for (j, (other_rows, others)) in filled[..=i].iter().enumerate() {
                let start = rows.start.max(other_rows.start);
                let len = rows.end.min(other_rows.end).saturating_sub(start);
                if len > 0 {
                    let entry = kernels::dot(
                        &shares[start - rows.start..][..len],
                        &others[start - other_rows.start..][..len],
                    );
                    hessian[i * size + j] = entry;
                    hessian[j * size + i] = entry;
                    self.work += work::of_loop(len);
                }
            }
        }
        Ok(hessian)
    }

    /// Balances the cover, and returns the objective less the guess's own sum.
    fn evaluate(&mut self) -> f64 {
        self.cover.balance(&self.columns);
        let mut objective = self.cover.strain() - self.cover.fall();
        for column in self.columns.iter_mut().filter(|c| c.atom.amount > 0.0) {
            self.cover.assess(column);
            let price = match self.supplies[column.atom.cell] {
                Supply::Count(_) => 0.0,
                Supply::Price(price) => price,
            };
            objective += column.atom.amount * (column.gain - price);
        }
        objective
    }

    fn assess_idle(&mut self) {
        for column in self.columns.iter_mut().filter(|c| c.atom.amount == 0.0) {
            self.cover.assess(column);
        }
    }

    /// For each cell, the gain at which an atom just earns its place.
    fn levels(&self) -> Vec<f64> {
        let mut earned = alloc::vec![0.0; self.supplies.len()];
        for Column { atom, gain, .. } in &self.columns {
            earned[atom.cell] += atom.amount * gain;
        }
        let level = |(earned, supply): (f64, &Supply)| match *supply {
            Supply::Count(count) => (earned / count.max(1) as f64).max(0.0),
            Supply::Price(price) => price,
        };
        earned.into_iter().zip(&self.supplies).map(level).collect()
    }

    fn shortfall(&self) -> f64 {
        let gains = self.gains();
        let mut shortfall = 0.0;
        for (supply, gain) in self.supplies.iter().zip(&gains) {
            if let Supply::Count(count) = supply {
                shortfall += *count as f64 * gain;
            }
        }
        for Column { atom, gain, .. } in &self.columns {
            shortfall += match self.supplies[atom.cell] {
                Supply::Count(_) => -atom.amount * gain,
                Supply::Price(price) => {
                    (gain - price).max(0.0) + atom.amount * (price - gain).max(0.0)
                }
            };
        }
        shortfall
    }

    /// The sum of the amounts in each cell.
    fn used(&self) -> Vec<f64> {
        let mut used = alloc::vec![0.0; self.supplies.len()];
        for Column { atom, .. } in &self.columns {
            used[atom.cell] += atom.amount;
        }
        used
    }

    /// Scales the amounts of each cell down to its count.
    fn keep_counts(&mut self) {
        let used = self.used();
        for Column { atom, .. } in &mut self.columns {
            if let Supply::Count(count) = self.supplies[atom.cell]
                && used[atom.cell] > count as f64
            {
                atom.amount *= count as f64 / used[atom.cell];
            }
        }
    }
}

//! The rows near a group of components, with the rest of the mixture held fixed behind them.
//!
//! A move changes only a few components, so it can be judged on these rows alone.

use crate::error::Result;
use crate::likelihood::{Background, Components, Evaluator, Pick, Table};
use crate::numeric::linalg::dot;
use crate::numeric::simd::LANES;
use crate::numeric::workspace::{collected, with_capacity};
use crate::threads::Crew;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// Rows where the group has less than 2 to this power of the density are left out. A lower value
/// would judge moves more exactly, on more rows.
const FAINT: f64 = -11.0;
/// The least share of the background. A smaller one is lost in the rounding of the levels.
const LEAST_SHARE: f64 = 1e-15;

pub(super) struct Neighbourhood {
    pub table: Table,
    /// The log-likelihood of these rows under the mixture as it is.
    pub log_likelihood: f64,
    /// The logarithm, to base 2, of that mixture's density at each row.
    level: Vec<f64>,
    /// The share of it that the components outside the group have.
    share: Vec<f64>,
}

impl Neighbourhood {
    /// The rows of `table` that `group` has a share in. `levels` are those of the whole mixture.
    pub(super) fn new(table: &Table, levels: &[f64], group: &Components) -> Result<Self> {
        let own_levels = Evaluator::new(table.rows(), Crew::solo()).levels(group, &mut [])?;
        let log_share = |row: usize| own_levels[row] - levels[row];

        let near = (0..table.len()).filter(|&row| log_share(row) > FAINT);
        let picks = collected(near.map(|row| Pick {
            row,
            weight: table.weights[row],
        }))?;
        let table = table.select(&picks)?;

        let padded = picks.len().next_multiple_of(LANES);
        let mut level = with_capacity(padded)?;
        let mut share = with_capacity(padded)?;
        for pick in &picks {
            level.push(levels[pick.row]);
            share.push((1.0 - libm::exp2(log_share(pick.row))).max(LEAST_SHARE));
        }
        let log_likelihood = LN_2 * dot(&table.weights, &level);

        level.resize(padded, level.last().copied().unwrap_or(0.0));
        share.resize(padded, 1.0);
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

//! What the search maximises: -BIC/2, less three guards that vanish for ordinary components.
//!
//! The BIC assumes exact values and many rows in each component. Where either fails it prefers
//! spikes, and each guard charges a spike what it gains from that failure.

use crate::error::Result;
use crate::fit::columns::Column;
use crate::likelihood::{Ascent, Table};
use crate::numeric::square;
use crate::numeric::workspace::collected;
use alloc::vec::Vec;
use core::f64::consts::PI;
use libm::{exp, log};

/// One distinct row in this many may be heavier than the copies that count as common.
const ROWS_PER_POINT_MASS: usize = 200;
/// The ties that rounding explains, over the rows in a cell of half a step each way if they filled a
/// cube of one spread evenly. The lattice's cells are wider than that, and clusters denser.
const TIES_PER_CELL: f64 = 4.0;
/// A component on this many distinct rows or more is no spike.
const ENOUGH_ROWS: f64 = 6.0;
/// One on this many or fewer pays the whole guard. In between, the guard fades linearly.
const A_HANDFUL: f64 = 3.0;

pub(in crate::fit) struct Criterion<'a> {
    columns: &'a [Column],
    /// The least standard deviation in each column.
    pub floors: Vec<f64>,
    /// The BIC's price of one component, in nats.
    pub penalty: f64,
    /// How many copies of a row rounding alone would give.
    ties: f64,
    /// How many copies of a row are common, beyond those that rounding explains. A tie heavier
    /// still is a real point mass.
    copies: f64,
}

impl<'a> Criterion<'a> {
    pub(in crate::fit) fn new(table: &Table, columns: &'a [Column]) -> Result<Self> {
        let mut rows_per_cell = table.total();
        for column in columns {
            rows_per_cell *= (column.half_step / column.spread).min(1.0);
        }
        let ties = (TIES_PER_CELL * rows_per_cell).max(1.0);

        let mut weights = collected(table.weights.iter().copied())?;
        let rank = (weights.len() - 1) * (ROWS_PER_POINT_MASS - 1) / ROWS_PER_POINT_MASS;
        let (_, &mut heavy_row, _) = weights.select_nth_unstable_by(rank, f64::total_cmp);

        Ok(Self {
            columns,
            floors: columns.iter().map(|column| column.floor).collect(),
            penalty: (table.d as f64 + 0.5) * log(table.total().max(2.0)),
            ties,
            copies: (heavy_row / ties).max(1.0),
        })
    }

    /// Higher is better.
    pub(in crate::fit) fn score(&self, ascent: &Ascent) -> f64 {
        let costs = (0..ascent.components.len()).map(|j| self.cost(ascent, j));
        ascent.log_likelihood() - costs.sum::<f64>()
    }

    /// What the guards charge, in nats, beyond the BIC.
    pub(in crate::fit) fn guards(&self, ascent: &Ascent) -> f64 {
        (0..ascent.components.len())
            .map(|j| self.cost(ascent, j) - self.penalty)
            .sum()
    }

    /// The price of component j, in nats: the BIC's, and the guards of each column.
    pub(super) fn cost(&self, ascent: &Ascent, j: usize) -> f64 {
        // Copies that rounding explains count as distinct rows.
        let count = ascent.moments.count(j);
        let distinct = ascent.moments.support(j);
        let distinct = distinct.max(count.min(distinct * self.ties));

        let few_rows = self.few_rows_guard(count.max(distinct));
        let lucky_rows = self.lucky_rows(count, distinct);

        let mut guards = 0.0;
        for (column, &sigma) in self.columns.iter().zip(ascent.components.std_devs(j)) {
            guards += few_rows
                + spike_guard(column, sigma, lucky_rows)
                + lattice_guard(column, sigma, count);
        }
        self.penalty + guards
    }

    /// A mean and a standard deviation fitted to m rows overfit by 2 + 6 / (m - 3) nats, with m
    /// taken as 5 at least. This is how far that exceeds the BIC's price for the two.
    fn few_rows_guard(&self, rows: f64) -> f64 {
        let optimism = 2.0 + 6.0 / (rows - 3.0).max(2.0);
        let price = self.penalty / (self.columns.len() as f64 + 0.5);
        (optimism - price).max(0.0)
    }

    /// The weight of rows that a component can sit on for nothing: one distinct row with its
    /// copies if it has only a handful, and none if it has enough.
    fn lucky_rows(&self, count: f64, distinct: f64) -> f64 {
        let share = ((ENOUGH_ROWS - distinct) / (ENOUGH_ROWS - A_HANDFUL)).clamp(0.0, 1.0);
        share * (count / distinct).min(self.copies)
    }
}

/// What `lucky_rows` gain from a component's narrowness: ln(spread / σ) each.
fn spike_guard(column: &Column, sigma: f64, lucky_rows: f64) -> f64 {
    if lucky_rows > 0.0 {
        lucky_rows * log(column.spread / sigma).max(0.0)
    } else {
        0.0
    }
}

/// On a lattice of step h, a density sums to as much as 1 + 2 e^(-2π²σ²/h²), and not to 1. This is
/// what `count` rows gain from the excess.
fn lattice_guard(column: &Column, sigma: f64, count: f64) -> f64 {
    if column.rounded {
        2.0 * count * exp(-0.5 * square(PI * sigma / column.half_step))
    } else {
        0.0
    }
}

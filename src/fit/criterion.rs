//! What the search maximises: -BIC/2, less three guards that vanish for ordinary components.

use super::columns::Column;
use super::table::Table;
use crate::likelihood::ascent::Ascent;
use crate::numeric::square;
use alloc::vec::Vec;
use core::f64::consts::PI;
use libm::{exp, log};

pub(super) struct Criterion<'a> {
    columns: &'a [Column],
    pub floors: Vec<f64>,
    /// The BIC's price of one component, in nats.
    pub penalty: f64,
    /// How many copies of a row rounding alone would give.
    ties: f64,
    /// How many copies of a row are common, beyond those that rounding explains. A tie heavier still
    /// is a real point mass.
    copies: f64,
}

impl<'a> Criterion<'a> {
    pub(super) fn new(table: &Table, columns: &'a [Column]) -> Self {
        let mut weights = table.weights.clone();
        let rank = (weights.len() - 1) * 199 / 200;
        let heavy_row = *weights.select_nth_unstable_by(rank, f64::total_cmp).1;
        let per_cell = columns.iter().fold(table.total(), |rows, column| {
            rows * (column.floor / column.spread).min(1.0)
        });
        let ties = (4.0 * per_cell).max(1.0);
        let copies = (heavy_row / ties).max(1.0);
        let penalty = (table.d as f64 + 0.5) * log(table.total().max(2.0));
        Self {
            columns,
            floors: columns.iter().map(|column| column.floor).collect(),
            penalty,
            ties,
            copies,
        }
    }

    /// Higher is better.
    pub(super) fn score(&self, ascent: &Ascent) -> f64 {
        ascent.log_likelihood()
            - (0..ascent.components.len())
                .map(|j| self.cost(ascent, j))
                .sum::<f64>()
    }

    /// The price of component j, in nats. The BIC assumes many rows in each component and exact
    /// values, and without the guards it prefers spikes where those fail:
    ///
    /// * Two parameters fitted to m rows overfit by 2 + 6 / (m - 3) nats, which can exceed their price.
    /// * A component on a handful of distinct rows gains ln(spread / σ) on each axis from one of them
    ///   for nothing, so it pays that back.
    /// * On a lattice of step h, a density sums to as much as 1 + 2 e^(-2π²σ²/h²), and not to 1.
    pub(super) fn cost(&self, ascent: &Ascent, j: usize) -> f64 {
        let (count, support) = (ascent.moments.count(j), ascent.moments.support(j));
        let support = support.max(count.min(support * self.ties));
        let price = self.penalty / (self.columns.len() as f64 + 0.5);
        let few_rows = (2.0 + 6.0 / (count.max(support) - 3.0).max(2.0) - price).max(0.0);
        let handful = ((6.0 - support) / 3.0).clamp(0.0, 1.0) * (count / support).min(self.copies);
        let guards =
            self.columns
                .iter()
                .zip(ascent.components.std_devs(j))
                .map(|(column, sigma)| {
                    let spike = if handful > 0.0 {
                        handful * log(column.spread / sigma).max(0.0)
                    } else {
                        0.0
                    };
                    let lattice = if column.rounded {
                        2.0 * count * exp(-0.5 * square(PI * sigma / column.floor))
                    } else {
                        0.0
                    };
                    few_rows + spike + lattice
                });
        self.penalty + guards.sum::<f64>()
    }
}

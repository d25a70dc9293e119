//! What the search maximises: -BIC/2, less some guards that vanish for ordinary components.
//!
//! The BIC assumes exact values and many rows in each component. Where either fails it prefers
//! spikes, and each guard charges a spike what it gains from that failure.

use crate::error::Result;
use crate::fit::columns::{Column, scaled_floors};
use crate::fit::prepare::Prepared;
use crate::likelihood::{Ascent, Components, Evaluator, Floors, Table, bic};
use crate::numeric::square;
use crate::numeric::workspace::collected;
use core::f64::consts::PI;
use libm::{cos, exp, log};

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
    pub(super) columns: &'a [Column],
    /// The least standard deviation in each column.
    pub floors: Floors,
    /// The BIC's price of one component, in nats.
    pub penalty: f64,
    /// How many copies of a row rounding alone would give.
    ties: f64,
    /// How many copies of a row are common, beyond those that rounding explains. A tie heavier
    /// still is a real point mass.
    copies: f64,
    /// Whether a row is one observation whatever its weight.
    sampling_weights: bool,
}

/// How many rows a component has, in three senses.
#[derive(Clone, Copy)]
struct Support {
    /// Their weight.
    count: f64,
    /// The separate observations that they are worth.
    observed: f64,
    /// The distinct values that they are worth.
    distinct: f64,
}

impl Support {
    /// In a column where only this share of the cells is known.
    fn covering(self, share: f64) -> Self {
        Self {
            count: share * self.count,
            observed: share * self.observed,
            distinct: (share * self.distinct).max(1.0),
        }
    }
}

impl<'a> Criterion<'a> {
    pub(in crate::fit) fn new(prepared: &'a Prepared, table: &Table) -> Result<Self> {
        let columns = &prepared.columns[..];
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
            floors: scaled_floors(columns),
            sampling_weights: prepared.settings.sampling_weights,
            penalty: (table.d as f64 + 0.5) * log(table.total().max(2.0)),
            ties,
            copies: (heavy_row / ties).max(1.0),
        })
    }

    /// With components at a `share` of their price.
    pub(super) fn discounted(mut self, share: f64) -> Self {
        self.penalty *= share;
        self
    }

    /// Higher is better.
    pub(in crate::fit) fn score(&self, ascent: &Ascent) -> f64 {
        let costs = (0..ascent.components.len()).map(|j| self.cost(ascent, j));
        ascent.log_likelihood() - costs.sum::<f64>()
    }

    /// What the guards charge, in nats, beyond the BIC.
    fn guards(&self, ascent: &Ascent) -> f64 {
        (0..ascent.components.len())
            .map(|j| self.cost(ascent, j) - self.penalty)
            .sum()
    }

    /// The price of component j, in nats: the BIC's, and the guards of each column.
    pub(super) fn cost(&self, ascent: &Ascent, j: usize) -> f64 {
        let count = ascent.moments.count(j);
        let support = ascent.moments.support(j);
        let rows = if self.sampling_weights {
            Support {
                count,
                observed: support,
                distinct: support,
            }
        } else {
            // Copies that rounding explains count as distinct rows.
            let distinct = support.max(count.min(support * self.ties));
            Support {
                count,
                observed: count.max(distinct),
                distinct,
            }
        };

        let whole_column = (self.few_rows_guard(rows.observed), self.lucky_rows(rows));
        let mut guards = 0.0;
        let axes = ascent
            .components
            .mean(j)
            .iter()
            .zip(ascent.components.std_devs(j));
        for (column, (&mean, &sigma)) in self.columns.iter().zip(axes) {
            let rows = rows.covering(column.coverage);
            let (few_rows, lucky_rows) = if column.coverage < 1.0 {
                (self.few_rows_guard(rows.observed), self.lucky_rows(rows))
            } else {
                whole_column
            };
            guards += few_rows
                + spike_guard(column, sigma, lucky_rows)
                + lattice_guard(column, mean, sigma, rows.count);
        }
        self.penalty + guards + self.heavy_rows_guard(rows)
    }

    /// Sampling weights are scaled so that a row counts as one on average. Where a component's rows are
    /// heavier, its overfit is larger by as much, and so is its price.
    fn heavy_rows_guard(&self, rows: Support) -> f64 {
        self.penalty * (rows.count / rows.observed - 1.0).max(0.0)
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
    fn lucky_rows(
        &self,
        Support {
            count, distinct, ..
        }: Support,
    ) -> f64 {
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

/// On a lattice of step h through 0, a density sums to about 1 + 2 e^(-2π²σ²/h²) cos(2π mean/h), and
/// not to 1. This is what `count` rows gain from the excess. Where the lattice is not regular, the
/// cosine is taken as 1.
fn lattice_guard(column: &Column, mean: f64, sigma: f64, count: f64) -> f64 {
    if !column.rounded {
        return 0.0;
    }

    let half_step = column.half_step_at(mean);
    let ripple = 2.0 * count * exp(-0.5 * square(PI * sigma / half_step));
    if column.has_one_lattice && ripple > 0.0 {
        ripple * cos(PI * mean / half_step)
    } else {
        ripple
    }
}

/// The BIC on all the rows, with the guards that the search would charge on the first subsample.
/// `components` are in the data's units.
pub(in crate::fit) fn guarded_bic(
    prepared: &Prepared,
    components: &Components,
    log_likelihood: f64,
) -> Result<f64> {
    let criterion = Criterion::new(prepared, &prepared.table)?;
    let data = Evaluator::new(prepared.table.rows(), prepared.crew);
    let scaled = Ascent::new(prepared.scaled(components), &data, &criterion.floors)?;

    let plain = bic(
        log_likelihood,
        prepared.parameters(components),
        prepared.total_weight,
    );
    Ok(plain + 2.0 * criterion.guards(&scaled))
}

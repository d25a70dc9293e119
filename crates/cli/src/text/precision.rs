//! A warning for when a certificate, which is for doubles, may be false of the decimals in a file.
//!
//! Moving a row by δ moves its smoothed bump by at most W₀ |δ| / τ in norm, with W₀ = (2πτ²)^(-d/4).
//! The mean Δ of that over the rows bounds the change in y. The objective of a measure with
//! ‖r‖² ≤ 2J then changes by at most sqrt(2J) Δ + Δ²/2, and so does the optimum.

use super::number::{Direction, GAP_DIGITS, bound};
use super::proof::BOUND_DIGITS;
use super::{quoted, warning};
use cpgd::{Certificate, ScaledSolution};
use cpgd_table::Table;
use std::f64::consts::TAU;

/// A column of whole numbers below this is taken to have been written as whole numbers. A fraction of
/// a thousandth would show in their doubles.
const PLAINLY_WHOLE: f64 = (1u64 << 42) as f64;

/// How far the cells of a problem may be from the decimals of its table.
pub struct CellRounding {
    /// The mean over the rows of that distance, in the units of the problem, is at most this.
    mean_distance: f64,
    /// The part of it that is from columns which are not plainly whole.
    likely_distance: f64,
    dimension: usize,
    /// The column that adds most to that part.
    worst_column: String,
}

/// A column of the table, which the problem has as (x - centre) / scale.
struct Scaled {
    column: usize,
    /// `None` where the cells are taken as they are.
    centre: Option<f64>,
    scale: f64,
}

impl CellRounding {
    /// For a problem on the table as it is.
    pub fn of(table: &Table) -> Self {
        let as_it_is = |column| Scaled {
            column,
            centre: None,
            scale: 1.0,
        };
        Self::of_columns(table, (0..table.names.len()).map(as_it_is))
    }

    /// For a problem on a model's scaled columns. `table` is not yet scaled.
    pub fn of_scaled(table: &Table, blasso: &ScaledSolution) -> Self {
        let scalings = blasso.centres.iter().zip(&blasso.scales);
        let columns = blasso.columns.iter().zip(scalings);
        let columns = columns.map(|(&column, (&centre, &scale))| Scaled {
            column,
            centre: Some(centre),
            scale,
        });
        Self::of_columns(
            table,
            columns.filter(|scaled| scaled.column < table.names.len()),
        )
    }

    /// The distances add up over the columns.
    fn of_columns(table: &Table, columns: impl Iterator<Item = Scaled>) -> Self {
        let mut rounding = Self {
            mean_distance: 0.0,
            likely_distance: 0.0,
            dimension: 0,
            worst_column: String::new(),
        };

        let mut worst = 0.0;
        for scaled in columns {
            let cells = table.column(scaled.column);
            let distance = scaled.mean_rounding(cells, table.weights.as_deref());
            rounding.mean_distance += distance;
            rounding.dimension += 1;

            if cells
                .iter()
                .all(|cell| cell.fract() == 0.0 && cell.abs() < PLAINLY_WHOLE)
            {
                continue;
            }
            rounding.likely_distance += distance;
            if distance > worst {
                worst = distance;
                rounding
                    .worst_column
                    .clone_from(&table.names[scaled.column]);
            }
        }
        rounding
    }

    /// Warns if the rounding may move the objective by more than the proved gap, and by enough to
    /// show in the printed bounds.
    pub fn warn_if_it_matters(&self, certificate: &Certificate, tau: f64) {
        let bounds = certificate.bounds;
        let shift = |distance| self.objective_shift(distance, bounds.upper_bound, tau);
        let last_digit = bounds.upper_bound * 10f64.powi(1 - BOUND_DIGITS as i32);

        if shift(self.likely_distance) > bounds.gap.max(last_digit) {
            warning(format_args!(
                "the bounds are for the cells rounded to doubles. For the decimals in the file the \
                 objective may differ by {}, which is more than the gap. Most of that is from column \
                 {}, whose values are large beside tau: subtract an offset from it before it is \
                 read as doubles",
                bound(shift(self.mean_distance), GAP_DIGITS, Direction::Up),
                quoted(&self.worst_column),
            ));
        }
    }

    fn objective_shift(&self, distance: f64, objective: f64, tau: f64) -> f64 {
        // In logarithms, since W₀ alone can overflow.
        let log_peak = -0.25 * self.dimension as f64 * (TAU * tau * tau).ln();
        let change_in_y = (log_peak + (distance / tau).ln()).exp();
        change_in_y * ((2.0 * objective).sqrt() + 0.5 * change_in_y)
    }
}

impl Scaled {
    /// The weighted mean of the most that rounding can have moved each cell.
    fn mean_rounding(&self, cells: &[f64], weights: Option<&[f64]>) -> f64 {
        let weight = |row: usize| weights.map_or(1.0, |weights| weights[row]);
        let total: f64 = (0..cells.len()).map(weight).sum();

        let rows = cells
            .iter()
            .enumerate()
            .filter(|&(row, _)| weight(row) > 0.0);
        rows.map(|(row, &cell)| weight(row) / total * self.most_rounding(cell))
            .sum()
    }

    /// Half a unit in the last place from reading, and two roundings from scaling.
    fn most_rounding(&self, cell: f64) -> f64 {
        let from_reading = 0.5 * (cell.abs().next_up() - cell.abs());
        let from_scaling = self
            .centre
            .map_or(0.0, |centre| f64::EPSILON * (cell - centre).abs());
        (from_reading + from_scaling) / self.scale
    }
}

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

/// Up to here every whole number is a double.
const EXACT_WHOLE_NUMBERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// How far reading a table as doubles may have moved its cells.
pub struct CellRounding {
    /// The mean over the rows of the distance moved, in the units of the problem.
    mean_distance: f64,
    dimension: usize,
    /// The column that adds most to it.
    worst_column: String,
}

impl CellRounding {
    /// For a problem on the table as it is.
    pub fn of(table: &Table) -> Self {
        Self::of_columns(table, (0..table.names.len()).map(|column| (column, 1.0)))
    }

    /// For a problem on a model's scaled columns. `table` is not yet scaled.
    pub fn of_scaled(table: &Table, blasso: &ScaledSolution) -> Self {
        let scales = blasso.scales.iter().copied();
        let columns = blasso.columns.iter().copied().zip(scales);
        Self::of_columns(table, columns.filter(|&(k, _)| k < table.names.len()))
    }

    /// The distances add up over the columns, each of which comes with its scale.
    fn of_columns(table: &Table, columns: impl Iterator<Item = (usize, f64)>) -> Self {
        let mut rounding = Self {
            mean_distance: 0.0,
            dimension: 0,
            worst_column: String::new(),
        };

        let mut worst = 0.0;
        for (column, scale) in columns {
            let distance = mean_rounding(table.column(column), table.weights.as_deref()) / scale;
            rounding.mean_distance += distance;
            rounding.dimension += 1;
            if distance > worst {
                worst = distance;
                rounding.worst_column.clone_from(&table.names[column]);
            }
        }
        rounding
    }

    /// Warns if the rounding may move the objective by more than the proved gap, and by enough to
    /// show in the printed bounds.
    pub fn warn_if_it_matters(&self, certificate: &Certificate, tau: f64) {
        let bounds = certificate.bounds;
        let shift = self.objective_shift(bounds.upper_bound, tau);
        let last_digit = bounds.upper_bound * 10f64.powi(1 - BOUND_DIGITS as i32);

        if shift > bounds.gap.max(last_digit) {
            warning(format_args!(
                "the bounds are for the cells rounded to doubles. For the decimals in the file the \
                 objective may differ by {}, which is more than the gap. Most of that is from column \
                 {}, whose values are large beside tau: subtract an offset from it before it is \
                 read as doubles",
                bound(shift, GAP_DIGITS, Direction::Up),
                quoted(&self.worst_column),
            ));
        }
    }

    fn objective_shift(&self, objective: f64, tau: f64) -> f64 {
        // In logarithms, since W₀ alone can overflow.
        let log_peak = -0.25 * self.dimension as f64 * (TAU * tau * tau).ln();
        let change_in_y = (log_peak + (self.mean_distance / tau).ln()).exp();
        change_in_y * ((2.0 * objective).sqrt() + 0.5 * change_in_y)
    }
}

/// The weighted mean of the most that rounding to a double can have moved each cell.
fn mean_rounding(cells: &[f64], weights: Option<&[f64]>) -> f64 {
    let weight = |row: usize| weights.map_or(1.0, |weights| weights[row]);
    let total: f64 = (0..cells.len()).map(weight).sum();

    let rows = cells.iter().enumerate();
    rows.map(|(row, &cell)| weight(row) / total * most_rounding(cell))
        .sum()
}

/// A whole number is taken to have been written as one.
fn most_rounding(cell: f64) -> f64 {
    let size = cell.abs();
    if size.fract() == 0.0 && size < EXACT_WHOLE_NUMBERS {
        0.0
    } else {
        0.5 * (size.next_up() - size)
    }
}

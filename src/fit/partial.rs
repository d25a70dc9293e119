//! Rows that are only partly known, in the form that the passes take: blank rows, and intervals.

use crate::error::{Error, Result};
use crate::numeric::matrix::{Cells, HIGH_ENDS, LOW_ENDS, Matrix};
use crate::numeric::workspace::zeros;
use crate::observation::rows::Rows;
use crate::validate::{LARGEST, invalid};
use alloc::vec::Vec;

/// The typical value of an interval with an open end lies this share of the range of all the ends
/// beyond its other end. It only says where the search starts.
const BEYOND_THE_END: f64 = 0.05;

/// The least and the greatest of no values.
pub(super) const NO_RANGE: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

/// Widens the `ranges` of the first columns to hold `rows` too.
pub(super) fn widen(ranges: &mut [(f64, f64)], rows: &Rows) {
    for (k, range) in ranges.iter_mut().enumerate() {
        let (low, high) = rows.range(k);
        *range = (range.0.min(low), range.1.max(high));
    }
}

/// Whether all the cells of a row are missing.
pub(super) fn is_blank(data: Matrix, row: usize) -> bool {
    (0..data.columns()).all(|k| data.get(row, k).is_nan())
}

/// Gives each blank row the weight 0. Returns whether there is one.
pub(super) fn silence_blank_rows(data: Matrix, weights: &mut [f64]) -> bool {
    let mut is_any_blank = false;
    for (row, weight) in weights.iter_mut().enumerate() {
        if is_blank(data, row) {
            *weight = 0.0;
            is_any_blank = true;
        }
    }
    is_any_blank
}

/// Refuses a table in which no row has both a weight and a value.
pub(super) fn check_some_row_is_known(is_known: bool) -> Result<()> {
    if !is_known {
        let argument = "the number of rows with any value";
        return Err(invalid(argument, 0.0, "at least 1"));
    }
    Ok(())
}

/// How far the typical value of an open interval lies beyond its end, from the `ranges` of the low and
/// the high ends.
///
/// It refuses intervals that are all open on one side: their likelihood rises for ever towards it.
pub(super) fn beyond_the_end(ranges: [(f64, f64); 2]) -> Result<f64> {
    let counts = [
        "the number of intervals with a low end",
        "the number of intervals with a high end",
    ];
    for (range, argument) in ranges.into_iter().zip(counts) {
        if range == NO_RANGE {
            let expected = "at least 1, or no mixture fits best";
            return Err(invalid(argument, 0.0, expected));
        }
    }

    let [lows, highs] = ranges;
    Ok(BEYOND_THE_END * (lows.1.max(highs.1) - lows.0.min(highs.0)))
}

/// For rows of a low and a high end, with NaN for an open one: a typical value, and both ends. An error
/// counts the rows from `first_row`.
pub(super) fn interval_columns(rows: &Rows, beyond: f64, first_row: usize) -> Result<Vec<f64>> {
    let count = rows.data.rows();
    let mut cells = zeros(count.saturating_mul(HIGH_ENDS + 1))?;
    for row in (0..count).filter(|&row| rows.counts(row)) {
        let (low, high) = (rows.data.get(row, 0), rows.data.get(row, 1));
        if high < low {
            return Err(Error::InvalidValue {
                argument: "the high end of interval",
                index: Some(first_row + row),
                value: high,
                expected: "at least its low end",
            });
        }

        let (typical, low, high) = if low.is_nan() {
            (high - beyond, f64::NEG_INFINITY, high)
        } else if high.is_nan() {
            (low + beyond, low, f64::INFINITY)
        } else {
            (low.midpoint(high), low, high)
        };
        cells[row] = typical.clamp(-LARGEST, LARGEST);
        cells[LOW_ENDS * count + row] = low;
        cells[HIGH_ENDS * count + row] = high;
    }
    Ok(cells)
}

/// The view of what [`interval_columns`] gives.
pub(super) fn intervals(cells: &[f64]) -> Matrix<'_> {
    let columns = HIGH_ENDS + 1;
    Matrix::trusted(cells, cells.len() / columns, columns, Cells::Intervals)
}

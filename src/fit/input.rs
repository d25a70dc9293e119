//! The caller's data in the form that the passes take. Plain data are used where they lie.

use super::conflicts;
use super::settings::FitSettings;
use crate::error::{Error, Result};
use crate::numeric::matrix::{Cells, HIGH_ENDS, LOW_ENDS, Matrix};
use crate::numeric::workspace::{collected, zeros};
use crate::observation::rows::{Rows, total_weight};
use crate::validate::{LARGEST, check_length, invalid};
use alloc::vec::Vec;

/// The largest total weight. Up to it, a double still counts single rows.
const MAX_TOTAL_WEIGHT: f64 = 1e15;
/// The typical value of an interval with an open end lies this share of the range of all the ends
/// beyond its other end. It only says where the search starts.
const BEYOND_THE_END: f64 = 0.05;

/// The data, with whatever had to be copied.
pub(super) struct Input<'a> {
    data: Matrix<'a>,
    weights: Option<&'a [f64]>,
    /// The three columns of intervals.
    intervals: Option<Vec<f64>>,
    /// The weights with 0 for each row of which nothing is known, if there is such a row.
    own_weights: Option<Vec<f64>>,
}

/// Rows with the weights that the likelihood gives them.
#[derive(Clone, Copy)]
pub(super) struct Weighed<'a> {
    pub rows: Rows<'a>,
    /// The number of rows of positive weight.
    pub row_count: usize,
    /// The n of the BIC.
    pub total_weight: f64,
}

impl<'a> Input<'a> {
    pub(super) fn new(
        data: Matrix<'a>,
        weights: Option<&'a [f64]>,
        settings: &FitSettings,
    ) -> Result<Self> {
        if settings.intervals {
            check_length("a row of intervals", data.columns(), 2)?;
        }
        settings.check(if settings.intervals {
            1
        } else {
            data.columns()
        })?;
        conflicts::check(settings, data.cells())?;
        total_weight(data, weights)?;

        let mut input = Self {
            data,
            weights,
            intervals: None,
            own_weights: None,
        };
        if data.cells() == Cells::Incomplete {
            input.own_weights = without_blank_rows(data, weights)?;
        }
        if settings.intervals {
            input.intervals = Some(interval_columns(&Rows::new(data, input.weights()))?);
        }
        Ok(input)
    }

    fn weights(&self) -> Option<&[f64]> {
        self.own_weights.as_deref().or(self.weights)
    }

    fn matrix(&self) -> Matrix<'_> {
        match &self.intervals {
            Some(cells) => {
                Matrix::trusted(cells, self.data.rows(), HIGH_ENDS + 1, Cells::Intervals)
            }
            None => self.data,
        }
    }

    pub(super) fn weighed(&self, settings: &FitSettings) -> Result<Weighed<'_>> {
        let mut rows = Rows::new(self.matrix(), self.weights());
        let given = total_weight(rows.data, rows.weights)?;
        let row_count = (0..rows.data.rows())
            .filter(|&row| rows.counts(row))
            .count();

        let total_weight = match rows.weights {
            // Kish's effective size: the number of equal weights that would estimate a mean as well.
            Some(weights) if settings.sampling_weights => {
                let squares: f64 = weights
                    .iter()
                    .map(|weight| (weight / given) * (weight / given))
                    .sum();
                (1.0 / squares).max(1.0)
            }
            _ if given > MAX_TOTAL_WEIGHT => {
                let expected = "at most 1e15, as a weight counts copies of its row";
                return Err(invalid("the sum of the weights", given, expected));
            }
            // A weight counts copies, so weights that average less than 1 are scaled up.
            _ => given.max(row_count as f64),
        };

        rows.weight_scale = total_weight / given;
        Ok(Weighed {
            rows,
            row_count,
            total_weight,
        })
    }
}

/// The weights with 0 for each row whose cells are all missing. `None` if there is no such row.
fn without_blank_rows(data: Matrix, weights: Option<&[f64]>) -> Result<Option<Vec<f64>>> {
    let rows = Rows::new(data, weights);
    let is_blank = |row: usize| (0..data.columns()).all(|k| data.get(row, k).is_nan());
    if !(0..data.rows()).any(is_blank) {
        return Ok(None);
    }

    let weights =
        collected((0..data.rows()).map(|row| if is_blank(row) { 0.0 } else { rows.weight(row) }))?;
    if weights.iter().all(|&weight| weight == 0.0) {
        return Err(invalid(
            "the number of rows with any value",
            0.0,
            "at least 1",
        ));
    }
    Ok(Some(weights))
}

/// Refuses intervals that are all open on one side: their likelihood rises for ever towards it.
fn check_both_ends(rows: &Rows) -> Result<()> {
    let counts = [
        "the number of intervals with a low end",
        "the number of intervals with a high end",
    ];
    for (end, argument) in counts.into_iter().enumerate() {
        let has_end = |row: usize| rows.counts(row) && !rows.data.get(row, end).is_nan();
        if !(0..rows.data.rows()).any(has_end) {
            return Err(invalid(
                argument,
                0.0,
                "at least 1, or no mixture fits best",
            ));
        }
    }
    Ok(())
}

/// For rows of a low and a high end, with NaN for an open one: a typical value, and both ends.
fn interval_columns(rows: &Rows) -> Result<Vec<f64>> {
    check_both_ends(rows)?;

    let count = rows.data.rows();
    let (lows, highs) = (rows.range(0), rows.range(1));
    let range = lows.1.max(highs.1) - lows.0.min(highs.0);
    let beyond = BEYOND_THE_END * range;

    let mut cells = zeros(count.saturating_mul(HIGH_ENDS + 1))?;
    for row in (0..count).filter(|&row| rows.counts(row)) {
        let (low, high) = (rows.data.get(row, 0), rows.data.get(row, 1));
        if high < low {
            return Err(Error::InvalidValue {
                argument: "the high end of interval",
                index: Some(row),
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

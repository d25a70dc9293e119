//! Proved values of the likelihood that need no search (step 10).

use super::rows::RowSet;
use crate::error::{Error, Result};
use crate::likelihood::Components;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::{check_mode, roundings};
use crate::numeric::square;
use alloc::vec::Vec;

/// Half a squared distance has this many roundings beside those of its sum: twice the difference
/// and the quotient, and the square.
const DISTANCE_ROUNDINGS: f64 = 5.0;
/// What underflow can take from it.
const DISTANCE_UNDERFLOW: f64 = 1e-300;
/// One that overflowed is at least this.
const OVERFLOWED: f64 = 1e300;
/// Rows are added up in blocks of this many, so that fewer roundings fall on the large total.
const BLOCK: usize = 1024;

/// Encloses the log-likelihood of `mixture`, with its weights divided by their sum.
pub(super) fn log_likelihood(rows: &RowSet, mixture: &Components) -> Result<Interval> {
    check_mode()?;
    let total = mixture
        .weights
        .iter()
        .fold(Interval::from(0.0), |sum, &weight| sum + weight);
    let log_peaks: Vec<Interval> = (0..mixture.len())
        .map(|j| {
            let log_weight = Interval::from(mixture.weights[j]).ln() - total.ln();
            mixture
                .std_devs(j)
                .iter()
                .fold(log_weight, |sum, &sigma| sum - Interval::from(sigma).ln())
        })
        .collect();

    let half_log_two_pi = Interval::log_two_pi() / 2.0;
    let mut row = alloc::vec![0.0; rows.d];
    let mut logs = log_peaks.clone();
    let sum = weighted_sum(rows, |i| {
        for (k, cell) in row.iter_mut().enumerate() {
            *cell = rows.column(k).values[i];
        }
        for (j, log) in logs.iter_mut().enumerate() {
            *log = log_peaks[j] - half_squared_distance(&row, mixture.mean(j), mixture.std_devs(j));

            // A missing cell takes back its share of the peak, and of the constant of a row.
            for k in (0..rows.d).filter(|&k| row[k].is_nan()) {
                *log = *log + Interval::from(mixture.std_devs(j)[k]).ln() + half_log_two_pi;
            }
        }
        log_of_sum(&logs)
    });

    let enclosure = sum - rows.counts().total * Interval::log_two_pi() * (0.5 * rows.d as f64);
    if enclosure.width().is_finite() {
        Ok(enclosure)
    } else {
        Err(Error::Overflow("the log-likelihood"))
    }
}

/// An upper bound on the log-likelihood of every mixture above the `floors`: each cell at the top of
/// the narrowest Gaussian.
pub(super) fn trivial_bound(rows: &RowSet, floors: &[f64]) -> Result<f64> {
    check_mode()?;
    let mut bound = Interval::from(0.0);
    for (k, &floor) in floors.iter().enumerate() {
        let log_width = Interval::from(floor).ln() + Interval::log_two_pi() / 2.0;
        bound = bound - column_total(rows, k) * log_width;
    }
    Ok(bound.upper())
}

/// Encloses the weight of the rows that have a cell in column k.
fn column_total(rows: &RowSet, k: usize) -> Interval {
    let column = rows.column(k);
    if column.has_missing {
        weighted_sum(rows, |i| f64::from(!column.values[i].is_nan()).into())
    } else {
        rows.counts().total
    }
}

/// An upper bound on the log-likelihood of one Gaussian above the `floors`. Its maximum has a closed
/// form, column by column.
pub(super) fn single_gaussian_bound(rows: &RowSet, floors: &[f64]) -> Result<f64> {
    check_mode()?;
    let mut bound = Interval::from(0.0);
    for (k, &floor) in floors.iter().enumerate() {
        let values = rows.column(k).values;
        let sum = |term: &dyn Fn(Interval) -> Interval| {
            weighted_sum(rows, |i| {
                if values[i].is_nan() {
                    Interval::from(0.0)
                } else {
                    term(values[i].into())
                }
            })
        };
        let total = column_total(rows, k);

        // The mean square about any mean is at least the variance.
        let centre = (sum(&|value| value) / total).midpoint();
        let offset = sum(&|value| value - centre) / total;
        let mean_square = sum(&|value| (value - centre).square()) / total;
        let variance = Interval::from((mean_square - offset.square()).lower().max(0.0));

        // -ln u - variance / 2u² is largest where u² is the variance, and falls from there on.
        let least_variance = Interval::from(floor).square();
        let cost = if variance.upper() <= least_variance.lower() {
            least_variance.ln() + variance / least_variance
        } else {
            variance.ln() + 1.0
        };
        bound = bound - total * (cost + Interval::log_two_pi()) / 2.0;
    }
    Ok(bound.upper())
}

/// Encloses Σ cᵢ `value`(i), for the true weights.
pub(super) fn weighted_sum(rows: &RowSet, mut value: impl FnMut(usize) -> Interval) -> Interval {
    let counts = rows.counts();
    let uncertainty = Interval::around(1.0, counts.relative_error);

    let mut sum = Interval::from(0.0);
    for start in (0..rows.distinct).step_by(BLOCK) {
        let mut block = Interval::from(0.0);
        for i in start..rows.distinct.min(start + BLOCK) {
            block = block + value(i) * (uncertainty * counts.weights[i]);
        }
        sum = sum + block;
    }
    sum
}

/// Encloses ½ Σ ((row - mean) / std_dev)², over the cells that are not missing.
pub(super) fn half_squared_distance(row: &[f64], mean: &[f64], std_devs: &[f64]) -> Interval {
    let mut sum = 0.0;
    for ((cell, mean), sigma) in row.iter().zip(mean).zip(std_devs) {
        if !cell.is_nan() {
            sum += square((cell - mean) / sigma);
        }
    }

    let distance = 0.5 * sum;
    if distance > OVERFLOWED {
        return Interval::between(0.5 * OVERFLOWED, f64::INFINITY);
    }
    let error = roundings(DISTANCE_ROUNDINGS + row.len() as f64) * distance;
    Interval::around(distance, error + DISTANCE_UNDERFLOW)
}

/// Encloses ln Σ e^`logs`.
fn log_of_sum(logs: &[Interval]) -> Interval {
    let top = logs.iter().map(|log| log.upper()).fold(f64::MIN, f64::max);

    let sum = logs
        .iter()
        .fold(Interval::from(0.0), |sum, &log| sum + (log - top).exp());

    // The sum is at least its largest term, which still holds where rounding is wider than exp's range.
    let enclosure = sum.ln() + top;
    let largest = logs
        .iter()
        .map(|log| log.lower())
        .fold(enclosure.lower(), f64::max);
    Interval::between(largest, enclosure.upper())
}

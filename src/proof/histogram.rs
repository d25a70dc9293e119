//! A bound for any number of components that needs no search (step 9).
//!
//! On a grid of spacing h, the largest values of a Gaussian on each bin add up to at most
//! 1 / h + 2 / s√2π. So no mixture is better than the histogram of the rows by more than that factor
//! on each axis.

use super::enclosure;
use super::rows::RowSet;
use crate::error::Result;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::numeric::workspace::collected;
use alloc::vec::Vec;

/// The widest bins are about this many floors, and each further grid has half the spacing.
const WIDEST_BINS: f64 = 8.0;
const MOST_GRIDS: usize = 16;

/// An upper bound on the log-likelihood of every mixture above the `floors`.
pub(super) fn any_count_bound(rows: &RowSet, floors: &[f64]) -> Result<f64> {
    let trivial = enclosure::trivial_bound(rows, floors)?;
    if rows.has_missing() {
        return Ok(trivial);
    }

    // A division by a power of two is exact, so the bins are exactly equal.
    let power_of_two = |floor: &f64| libm::scalbn(WIDEST_BINS, libm::ilogb(*floor));
    let mut spacings: Vec<f64> = floors.iter().map(power_of_two).collect();

    let mut best = f64::INFINITY;
    for _ in 0..MOST_GRIDS {
        let bound = on_grid(rows, floors, &spacings)?;
        if bound >= best {
            break;
        }
        best = bound;
        spacings.iter_mut().for_each(|spacing| *spacing /= 2.0);
    }
    Ok(best.min(trivial))
}

fn on_grid(rows: &RowSet, floors: &[f64], spacings: &[f64]) -> Result<f64> {
    let counts = rows.counts();
    let mut log_factor = -counts.total.ln();
    for (&floor, &spacing) in floors.iter().zip(spacings) {
        let peak = (Interval::log_two_pi() * -0.5).exp() / floor;
        let factor = Interval::from(1.0) / spacing + peak * 2.0;

        // A quotient that underflows moves the edge of a bin by far less than this is worth.
        log_factor = log_factor + factor.ln() + roundings(1.0);
    }

    let index = |row: usize, k: usize| libm::floor(rows.column(k).values[row] / spacings[k]);
    let places = (0..rows.distinct).flat_map(|row| (0..rows.d).map(move |k| (row, k)));
    let indices = collected(places.map(|(row, k)| index(row, k)))?;
    let bin = |row: &usize| &indices[row * rows.d..][..rows.d];

    let mut order = collected(0..rows.distinct)?;
    order.sort_by(|a, b| {
        bin(a)
            .partial_cmp(bin(b))
            .unwrap_or(core::cmp::Ordering::Equal)
    });

    let mut bound = counts.total * log_factor;
    for members in order.chunk_by(|a, b| bin(a) == bin(b)) {
        let sum: f64 = members.iter().map(|&row| counts.weights[row]).sum();
        let error = counts.relative_error + roundings(members.len() as f64);
        let weight = Interval::around(1.0, error) * sum;
        bound = bound + weight * Interval::from(weight.upper()).ln();
    }
    Ok(bound.upper())
}

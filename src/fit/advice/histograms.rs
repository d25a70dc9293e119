//! Tables that are histograms, and were not given as such.

use super::kinds::is_whole;
use crate::error::Result;
use crate::fit::prepare::Prepared;
use crate::fit::values::is_same_step;
use crate::fit::warnings::Warning;
use crate::numeric::workspace::collected;
use crate::observation::rows::Rows;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// The rows that a histogram is taken to have.
const BINS: RangeInclusive<usize> = 5..=2000;
/// The most columns: two edges, a midpoint and a count.
const MOST_COLUMNS: usize = 4;
/// Two columns are the edges of bins if this share of the rows begin where the one before ended.
const JOINED_BINS: f64 = 0.8;
/// Shares that were rounded for print sum to 1 or 100 within this share of it.
const ROUNDED_SHARES: f64 = 0.01;
/// Names that a column of counts goes by.
const COUNT_NAMES: [&str; 6] = ["count", "counts", "freq", "frequency", "frequencies", "n"];
/// A bin is full if it has this weight. Between two full ones, a lattice would have no empty place.
const FULL_BIN: f64 = 20.0;
/// Bins are unequal if this many gaps between full ones are not the least of those gaps.
const UNEQUAL_GAPS: usize = 2;

/// The first sign of a histogram that the table has. Its `top` is all of it, if it could be one.
pub(super) fn find(prepared: &Prepared, top: &Rows, names: &[String]) -> Result<Option<Warning>> {
    let data = &top.data;
    if !BINS.contains(&data.rows()) || data.columns() > MOST_COLUMNS {
        return Ok(None);
    }

    // Rows of no weight are kept here, since they are empty bins.
    let mut columns = Vec::new();
    for k in 0..data.columns() {
        columns.push(collected((0..data.rows()).map(|row| data.get(row, k)))?);
    }

    let pairs = || {
        (0..columns.len())
            .flat_map(|a| (0..columns.len()).map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
    };
    if let Some((low, high)) = pairs().find(|&(a, b)| are_edges(&columns[a], &columns[b])) {
        return Ok(Some(Warning::BinEdges {
            low: names[low].clone(),
            high: names[high].clone(),
        }));
    }

    Ok(match prepared.rows.has_weights() {
        false => {
            let counts = pairs()
                .find(|&(a, b)| are_counts(&columns[a], &columns[b], &names[b], columns.len()));
            counts.map(|(_, b)| Warning::CountColumn {
                column: names[b].clone(),
            })
        }
        true if prepared.dimension() == 1 && has_unequal_bins(prepared) => {
            Some(Warning::UnequalBins)
        }
        true => None,
    })
}

fn are_edges(lows: &[f64], highs: &[f64]) -> bool {
    let joined = highs
        .iter()
        .zip(&lows[1..])
        .filter(|(high, next_low)| high == next_low)
        .count();
    let are_ordered = lows
        .iter()
        .zip(highs)
        .all(|(low, high)| low < high || low.is_nan() || high.is_nan());
    are_ordered && joined as f64 >= JOINED_BINS * (lows.len() - 1) as f64
}

/// Whether `counts`, in a table of so many `columns`, says how often each of `places` was seen.
fn are_counts(places: &[f64], counts: &[f64], name: &str, columns: usize) -> bool {
    let total: f64 = counts.iter().sum();
    let are_shares = [1.0, 100.0]
        .iter()
        .any(|whole| (total / whole - 1.0).abs() < ROUNDED_SHARES);
    let could_count = counts
        .iter()
        .all(|&count| count >= 0.0 && (are_shares || is_whole(count)));
    if !could_count || !places.is_sorted_by(|a, b| a < b) {
        return false;
    }

    let is_named = COUNT_NAMES
        .iter()
        .any(|known| name.eq_ignore_ascii_case(known));
    let is_grid = places
        .windows(2)
        .all(|pair| is_same_step(pair[1] - pair[0], places[1] - places[0]));
    is_named || (columns == 2 && is_grid && are_shares)
}

fn has_unequal_bins(prepared: &Prepared) -> bool {
    // The subsample is the whole table, in order.
    let table = &prepared.table;
    let is_between_full = |&row: &usize| table.weights[row - 1].min(table.weights[row]) >= FULL_BIN;
    let gaps = (1..table.len())
        .filter(is_between_full)
        .map(|row| table.cells[row] - table.cells[row - 1]);

    let least = gaps.clone().fold(f64::INFINITY, f64::min);
    !prepared.settings.sampling_weights
        && gaps.filter(|&gap| !is_same_step(least, gap)).count() >= UNEQUAL_GAPS
}

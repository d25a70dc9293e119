//! Reduces the data to as many rows as a plot can hold.

use super::input::{Data, Mixture};

/// Steps by the golden ratio spread evenly, and keep in step with no period in the rows.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// A row that is drawn, with the group whose colour it takes.
pub(super) struct Dot {
    pub row: usize,
    pub group: usize,
}

/// Every row that has weight, if there are at most `size`; else a sample in proportion to weight.
pub(super) fn rows(data: &Data, size: usize) -> Vec<usize> {
    if data.rows_with_weight().count() <= size {
        return data.rows_with_weight().collect();
    }

    // Lay the rows' weights end to end, and cut the line into `size` equal strata.
    let largest = data.largest_weight();
    let length = |row: usize| data.weight(row) / largest;
    let total: f64 = data.rows_with_weight().map(length).sum();
    let stratum = total / size as f64;

    // Take the row under one point of each stratum.
    let point = |index: usize| {
        let index = index as f64;
        (index + f64::fract(0.5 + index * GOLDEN)) * stratum
    };
    let mut sample = Vec::new();
    let mut row_end = 0.0;
    for row in data.rows_with_weight() {
        row_end += length(row);
        while sample.len() < size && point(sample.len()) < row_end {
            sample.push(row);
        }
    }
    sample
}

/// Up to `size` rows, each with its most probable group.
pub(super) fn dots(data: &Data, mixture: &Mixture, size: usize) -> Vec<Dot> {
    let dot = |row: usize| (mixture.group_of_row)(row).map(|group| Dot { row, group });
    rows(data, size).into_iter().filter_map(dot).collect()
}

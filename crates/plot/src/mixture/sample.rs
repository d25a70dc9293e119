//! Reduces the data to as many rows as a plot can hold.

use super::input::{Data, Mixture};

/// Steps by the golden ratio spread evenly, and keep in step with no period in the rows.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// A row that is drawn, with the component whose colour it takes.
pub(super) struct Dot {
    pub row: usize,
    pub component: usize,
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

/// Up to `size` rows, each with its most probable component, judged on all columns.
pub(super) fn dots(data: &Data, mixture: &Mixture, size: usize) -> Vec<Dot> {
    let log_peaks: Vec<f64> = (0..mixture.components())
        .map(|component| log_peak(mixture, component))
        .collect();

    let mut dots = Vec::new();
    for row in rows(data, size) {
        let point: Vec<f64> = (0..mixture.columns()).map(|j| data.value(row, j)).collect();
        let component = most_probable(mixture, &log_peaks, &point);
        dots.push(Dot { row, component });
    }
    dots
}

/// The logarithm of a component's weighted density at its mean, up to a constant that all share.
fn log_peak(mixture: &Mixture, component: usize) -> f64 {
    let d = mixture.columns();
    let std_devs = &mixture.std_devs[component * d..][..d];
    mixture.weights[component].ln() - std_devs.iter().map(|s| s.ln()).sum::<f64>()
}

fn most_probable(mixture: &Mixture, log_peaks: &[f64], point: &[f64]) -> usize {
    let d = point.len();
    let log_density = |component: usize| {
        let means = &mixture.means[component * d..][..d];
        let std_devs = &mixture.std_devs[component * d..][..d];
        let squares = (0..d).map(|j| ((point[j] - means[j]) / std_devs[j]).powi(2));
        log_peaks[component] - 0.5 * squares.sum::<f64>()
    };

    (0..mixture.components())
        .map(log_density)
        .enumerate()
        .max_by(|(_, a), (_, b)| a.total_cmp(b))
        .map_or(0, |(component, _)| component)
}

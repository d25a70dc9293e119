//! Reduces the data to what a plot can hold: a sample of rows, and a view of each column.

use crate::axis::Range;
use crate::{Data, Mixture};

/// The share of rows at each end that does not count towards the core of a column.
const TAIL: f64 = 0.02;
/// Rows more than this many widths away from the core are outside the view.
const FENCE: f64 = 3.0;
/// Steps by the golden ratio spread evenly, and keep in step with no period in the rows.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// Every row that has weight, if there are at most `size`; else a sample in proportion to weight.
pub(crate) fn sample_rows(data: &Data, size: usize) -> Vec<usize> {
    let weighted = || (0..data.rows).filter(|&row| data.weight(row) > 0.0);
    if weighted().count() <= size {
        return weighted().collect();
    }
    let largest = data.largest_weight();
    let stratum = weighted()
        .map(|row| data.weight(row) / largest)
        .sum::<f64>()
        / size as f64;
    let (mut rows, mut drawn, mut sum) = (Vec::new(), 0.0, 0.0);
    for row in weighted() {
        sum += data.weight(row) / largest;
        while rows.len() < size && (drawn + f64::fract(0.5 + drawn * GOLDEN)) * stratum < sum {
            rows.push(row);
            drawn += 1.0;
        }
    }
    rows
}

/// The part of one column that is shown.
pub(crate) struct View {
    pub column: usize,
    /// The least and greatest value shown.
    pub extent: (f64, f64),
    /// The extent with margins, and with room for the bins.
    pub range: Range,
    /// The step to which the values were rounded, if they were.
    pub rounding: Option<f64>,
}

impl View {
    /// All of the column but its far outliers, which would squeeze the rest into a pixel.
    pub fn new(data: &Data, mixture: &Mixture, column: usize, sample: &[usize]) -> Self {
        let mut values: Vec<f64> = sample
            .iter()
            .map(|&row| (data.cell)(row, column))
            .filter(|value| value.is_finite())
            .collect();
        values.sort_by(f64::total_cmp);
        let tail = if values.len() < 10 {
            0
        } else {
            (TAIL * values.len() as f64).ceil() as usize
        };
        let mut core = extent(values[tail..values.len() - tail].iter().copied());
        // A component of several rows is a finding, however far away it is.
        for part in mixture.marginals(column) {
            if part.weight >= 0.005 && part.weight * data.rows as f64 >= 2.5 {
                core = (core.0.min(part.mean), core.1.max(part.mean));
            }
        }
        let reach = if core.1 > core.0 {
            FENCE * (core.1 - core.0)
        } else {
            f64::INFINITY
        };
        let near =
            |value: &f64| value.is_finite() && (core.0 - reach..=core.1 + reach).contains(value);
        let all = (0..data.rows)
            .filter(|&row| data.weight(row) > 0.0)
            .map(|row| (data.cell)(row, column));
        let (low, high) = Some(extent(all.filter(near)))
            .filter(|(low, high)| low <= high)
            .unwrap_or((0.0, 0.0));
        values.retain(near);
        let rounding = rounding(&values);
        let margin = if high > low {
            (0.06 * (high - low)).max(0.6 * rounding.unwrap_or(0.0))
        } else {
            4.0 * mixture
                .marginals(column)
                .map(|part| part.std_dev)
                .fold(0.0, f64::max)
        };
        let range = Range::new(low - margin, high + margin);
        Self {
            column,
            extent: (
                low.clamp(range.low, range.high),
                high.clamp(range.low, range.high),
            ),
            range,
            rounding,
        }
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

/// The step of the lattice on which sorted values lie, if some of them repeat.
fn rounding(sorted: &[f64]) -> Option<f64> {
    let gaps = || sorted.windows(2).map(|pair| pair[1] - pair[0]);
    let span = sorted.last()? - sorted.first()?;
    // The least gap carries the values' rounding error; the whole span averages it out.
    let least = gaps().filter(|&gap| gap > 1e-9 * span).reduce(f64::min)?;
    let step = span / (span / least).round();
    let on_lattice = gaps().all(|gap| (gap / step - (gap / step).round()).abs() < 0.1);
    (on_lattice && gaps().any(|gap| gap < 0.5 * step)).then_some(step)
}

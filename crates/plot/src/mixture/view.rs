//! Chooses the part of a column to show.

use super::input::{Data, Mixture};
use crate::range::Range;

/// The share of rows at each end that does not count towards the core of a column.
const TAIL: f64 = 0.02;
/// With fewer values than this, every one counts towards the core.
const MIN_VALUES_FOR_TAILS: usize = 10;
/// A component with this weight, and with this many rows, is a finding however far away it is. A
/// lighter one may stand for outliers.
const FINDING_WEIGHT: f64 = 0.005;
const FINDING_ROWS: f64 = 2.5;
/// Rows more than this many widths away from the core are outside the view.
const FENCE: f64 = 3.0;

/// The margin at each end, as a share of the extent.
const MARGIN: f64 = 0.06;
/// The least margin of rounded values, in steps: a little over the half bin that lies beyond them.
const MARGIN_STEPS: f64 = 0.6;
/// The margin around a single value, in standard deviations of the widest component.
const MARGIN_STD_DEVS: f64 = 4.0;

/// A gap below this share of the span is the floats' own error, and no step of a lattice.
const NEGLIGIBLE_GAP: f64 = 1e-9;
/// A gap on a lattice is within this of a whole number of steps.
const LATTICE_TOLERANCE: f64 = 0.1;

/// The part of one column that is shown.
pub(super) struct View {
    pub column: usize,
    /// The least and greatest value shown.
    pub extent: Extent,
    /// The extent with margins, and with room for the bins.
    pub range: Range,
    /// The step to which the values were rounded, if they were.
    pub rounding: Option<f64>,
}

impl View {
    /// All of the column but its far outliers, which would squeeze the rest into a pixel. The rows
    /// in `sample` decide what is far.
    pub fn new(data: &Data, mixture: &Mixture, column: usize, sample: &[usize]) -> Self {
        let value_in = |row: usize| data.value(row, column);
        let mut sorted: Vec<f64> = sample.iter().copied().map(value_in).collect();
        sorted.retain(|value| value.is_finite());
        sorted.sort_by(f64::total_cmp);

        // Show every row that is near the core, in the sample or not.
        let fence = fence(core(data, mixture, column, &sorted));
        let is_near = |value: &f64| value.is_finite() && fence.contains(*value);
        let ends = data.rows_with_weight().map(|row| data.ends(row, column));
        let mut shown = Extent::of(ends.flat_map(<[f64; 2]>::from).filter(is_near));
        if shown.is_empty() {
            shown = Extent::ZERO;
        }

        sorted.retain(is_near);
        let rounding = rounding(&sorted);
        let margin = margin(shown, rounding, mixture, column);
        let range = Range::new(shown.low - margin, shown.high + margin);

        // A range stops short of the largest floats, so it may not hold all that is near.
        let extent = Extent {
            low: shown.low.clamp(range.low, range.high),
            high: shown.high.clamp(range.low, range.high),
        };
        Self {
            column,
            extent,
            range,
            rounding,
        }
    }
}

/// The least and greatest of some values. Unlike a [`Range`], it may be one point, or empty.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    const EMPTY: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };
    const ZERO: Self = Self {
        low: 0.0,
        high: 0.0,
    };

    fn of(values: impl Iterator<Item = f64>) -> Self {
        values.fold(Self::EMPTY, Self::including)
    }

    fn including(self, value: f64) -> Self {
        Self {
            low: self.low.min(value),
            high: self.high.max(value),
        }
    }

    fn is_empty(&self) -> bool {
        self.low > self.high
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// The bulk of the `sorted` values, with the mean of each component that is a finding.
fn core(data: &Data, mixture: &Mixture, column: usize, sorted: &[f64]) -> Extent {
    let tail = if sorted.len() < MIN_VALUES_FOR_TAILS {
        0
    } else {
        (TAIL * sorted.len() as f64).ceil() as usize
    };
    let mut core = Extent::of(sorted[tail..sorted.len() - tail].iter().copied());

    for marginal in mixture.marginals(column) {
        let rows = marginal.weight * data.rows as f64;
        if marginal.weight >= FINDING_WEIGHT && rows >= FINDING_ROWS {
            core = core.including(marginal.mean);
        }
    }
    core
}

/// The values that are near `core`. A core of one point gives no scale by which any is far.
fn fence(core: Extent) -> Extent {
    let reach = if core.high > core.low {
        FENCE * (core.high - core.low)
    } else {
        f64::INFINITY
    };

    Extent {
        low: core.low - reach,
        high: core.high + reach,
    }
}

/// The room to leave at each end of the values `shown`.
fn margin(shown: Extent, rounding: Option<f64>, mixture: &Mixture, column: usize) -> f64 {
    if shown.high > shown.low {
        let for_bins = MARGIN_STEPS * rounding.unwrap_or(0.0);
        return (MARGIN * (shown.high - shown.low)).max(for_bins);
    }

    let std_devs = mixture.marginals(column).map(|marginal| marginal.std_dev);
    MARGIN_STD_DEVS * std_devs.fold(0.0, f64::max)
}

/// The step of the lattice on which sorted values lie, if some of them repeat.
fn rounding(sorted: &[f64]) -> Option<f64> {
    let gaps = || sorted.windows(2).map(|pair| pair[1] - pair[0]);
    let span = sorted.last()? - sorted.first()?;

    // The least gap carries the values' rounding error; the whole span averages it out.
    let least = gaps()
        .filter(|&gap| gap > NEGLIGIBLE_GAP * span)
        .reduce(f64::min)?;
    let step = span / (span / least).round();

    let is_whole = |steps: f64| (steps - steps.round()).abs() < LATTICE_TOLERANCE;
    let on_lattice = gaps().all(|gap| is_whole(gap / step));
    let repeats = gaps().any(|gap| gap < 0.5 * step);
    (on_lattice && repeats).then_some(step)
}

//! The bars of one column's histogram. Positions are fractions of the view, and densities are per view.

use super::input::Data;
use super::view::View;

/// The view has this many bins for each unit of the square root of the number of rows. More bins
/// show finer features, and more noise.
const BINS_PER_ROOT: f64 = 2.0;
const MIN_BINS: f64 = 12.0;
const MAX_BINS: f64 = 100.0;
/// A narrow panel has fewer bins, so that each has about this many pixels.
const MIN_BIN_PIXELS: f64 = 5.0;

/// Intervals that are more varied than this are no histogram's bins, or too many to draw.
const MAX_GIVEN_BINS: usize = 1_000;

pub(super) struct Bar {
    pub left: f64,
    pub width: f64,
    pub density: f64,
}

/// A row's share of the column's weight, which is spread evenly between its ends.
struct Mass {
    low: f64,
    high: f64,
    share: f64,
}

/// The bars for a panel that is `pixels` wide: the rows' own bins if they are a histogram's, and else
/// bins of equal width.
pub(super) fn of(data: &Data, view: &View, pixels: f64) -> Vec<Bar> {
    // A missing cell says nothing of this column. An open interval has its share, but no bar.
    let known = || {
        data.rows_with_weight()
            .filter(|&row| !data.value(row, view.column).is_nan())
    };
    let largest = data.largest_weight();
    let weight = |row: usize| data.weight(row) / largest;
    let total: f64 = known().map(weight).sum();

    let masses = || {
        known().filter_map(|row| {
            let (low, high) = data.ends(row, view.column);
            let is_in_view = low <= view.extent.high && high >= view.extent.low;
            is_in_view.then(|| Mass {
                low: view.range.fraction(low),
                high: view.range.fraction(high),
                share: weight(row) / total,
            })
        })
    };
    if let Some(bars) = given_bins(masses()) {
        return bars;
    }

    // Weights may be counts of rows, so a short weighted table can still fill many bins.
    let size = (total * largest).max(data.rows as f64);
    let max_bins = (pixels / MIN_BIN_PIXELS).min(MAX_BINS);
    let wanted = (BINS_PER_ROOT * size.sqrt()).clamp(MIN_BINS, max_bins);

    let mut bins = Bins::empty(view, wanted.round());
    for mass in masses() {
        bins.add(&mass);
    }
    bins.bars()
}

/// A bar for each distinct interval, unless one has no width or two overlap.
fn given_bins(masses: impl Iterator<Item = Mass>) -> Option<Vec<Bar>> {
    let mut bins: Vec<Mass> = Vec::new();
    for mass in masses {
        if mass.high <= mass.low || bins.len() > MAX_GIVEN_BINS {
            return None;
        }

        let place = bins.partition_point(|bin| bin.high <= mass.low);
        match bins.get_mut(place) {
            Some(bin) if (bin.low, bin.high) == (mass.low, mass.high) => bin.share += mass.share,
            Some(bin) if bin.low < mass.high => return None,
            _ => bins.insert(place, mass),
        }
    }

    // A bin may reach far beyond the view.
    let bar = |bin: &Mass| Bar {
        left: bin.low.max(0.0),
        width: bin.high.min(1.0) - bin.low.max(0.0),
        density: bin.share / (bin.high - bin.low),
    };
    Some(bins.iter().map(bar).collect())
}

/// The density of the data in bins of equal width.
struct Bins {
    /// The left edge of the first.
    start: f64,
    width: f64,
    densities: Vec<f64>,
}

impl Bins {
    /// Bins that cover the view's extent, of which about `per_view` would fill its range.
    fn empty(view: &View, per_view: f64) -> Self {
        let low = view.range.fraction(view.extent.low);
        let high = view.range.fraction(view.extent.high);
        let mut width = 1.0 / per_view;
        let mut start = if high > low { low } else { low - width / 2.0 };

        // Bins that held unequal numbers of lattice points would draw a comb.
        let step = view.rounding.unwrap_or(0.0) / view.range.width();
        if step > 0.0 {
            width = step * (width / step).round().max(1.0);
            start = low - step / 2.0;
        }

        let count = ((high - start) / width) as usize + 1;
        Self {
            start,
            width,
            densities: vec![0.0; count],
        }
    }

    fn left_edge(&self, bin: usize) -> f64 {
        self.start + bin as f64 * self.width
    }

    fn add(&mut self, mass: &Mass) {
        let last = self.densities.len() - 1;
        let bin_of = |x: f64| (((x - self.start) / self.width) as usize).min(last);

        for bin in bin_of(mass.low)..=bin_of(mass.high) {
            let left = self.left_edge(bin);
            let part = if mass.high > mass.low {
                let overlap = mass.high.min(left + self.width) - mass.low.max(left);
                overlap.max(0.0) / (mass.high - mass.low)
            } else {
                1.0
            };
            self.densities[bin] += part * mass.share / self.width;
        }
    }

    fn bars(&self) -> Vec<Bar> {
        let bar = |(bin, &density): (usize, &f64)| Bar {
            left: self.left_edge(bin),
            width: self.width,
            density,
        };
        self.densities.iter().enumerate().map(bar).collect()
    }
}

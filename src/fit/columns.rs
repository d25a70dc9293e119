//! The centre, spread and resolution of each column.

use crate::blasso::scaled::scaled;
use crate::error::Result;
use crate::likelihood::Table;
use crate::numeric::workspace::collected;
use crate::validate::{LARGEST, SMALLEST};
use alloc::vec::Vec;

/// The standard deviations that the central 80% of a Gaussian spans.
const CENTRAL_80: f64 = 2.563;
/// The standard deviations that its central 98% spans.
const CENTRAL_98: f64 = 4.653;
/// The standard deviations that a sample of it roughly spans.
const WHOLE_RANGE: f64 = 6.0;
/// The least spread, as a share of the range. It keeps every scaled cell within the library's limits.
const LEAST_SPREAD: f64 = 1e-120;
/// The least floor, as a share of the spread. Finer widths would be lost in the cells' rounding.
const LEAST_FLOOR: f64 = 1e-12;
/// A column counts as rounded if one in this many of its distinct values is repeated.
const VALUES_PER_TIE: usize = 10;
/// The standard deviation of a constant column, as a share of its value.
const CONSTANT_WIDTH: f64 = 1e-6;

/// The least and the greatest value of a column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    pub(super) fn is_constant(self) -> bool {
        self.low == self.high
    }
}

/// The standard deviation given to a column that holds only `value`.
pub(super) fn constant_width(value: f64) -> f64 {
    let size = if value == 0.0 { 1.0 } else { value.abs() };
    (CONSTANT_WIDTH * size).max(SMALLEST)
}

/// One column that the fit uses. Its spread, step and floor are in scaled units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// Its place in the data.
    pub index: usize,
    pub centre: f64,
    pub scale: f64,
    /// Its robust standard deviation.
    pub spread: f64,
    /// Half the step between its values.
    pub half_step: f64,
    /// The least standard deviation of a component: that half step, unless the caller gave one.
    pub floor: f64,
    /// Whether the values lie on a lattice, with many ties.
    pub rounded: bool,
}

impl Column {
    /// Describes column `index` of the data, from its `extent` and the `values` of a subsample.
    /// It is centred, but keeps its units.
    pub(super) fn describe(index: usize, extent: Extent, values: &Values) -> Result<Self> {
        let centre = values.quantile(0.5);
        let spread = values.spread(extent).unwrap_or(constant_width(centre));
        let spread = spread
            .max(LEAST_SPREAD * (extent.high - extent.low))
            .clamp(SMALLEST, LARGEST);

        let rounded = values.are_rounded();
        let mut floor = values.step(rounded)?.map_or(spread, |step| 0.5 * step);
        if !rounded {
            floor = floor.min(spread);
        }
        let floor = floor.max(LEAST_FLOOR * spread).clamp(SMALLEST, LARGEST);

        Ok(Self {
            index,
            centre,
            scale: 1.0,
            spread,
            half_step: floor,
            floor,
            rounded,
        })
    }

    /// The same column in units of its spread.
    pub(super) fn standardised(self) -> Self {
        Self {
            scale: self.spread,
            spread: 1.0,
            half_step: self.half_step / self.spread,
            floor: self.floor / self.spread,
            ..self
        }
    }

    /// The same column with a `floor` that is given in the data's units.
    pub(super) fn with_floor(self, floor: f64) -> Self {
        Self {
            floor: (floor / self.scale).clamp(SMALLEST, LARGEST),
            ..self
        }
    }

    /// A value of the data, in scaled units.
    pub(super) fn scaled(&self, value: f64) -> f64 {
        scaled(value, self.centre, self.scale)
    }

    /// A scaled mean, in the data's units.
    pub(super) fn unscaled_mean(&self, mean: f64) -> f64 {
        (self.centre + self.scale * mean).clamp(-LARGEST, LARGEST)
    }

    /// A scaled standard deviation, in the data's units.
    pub(super) fn unscaled_std_dev(&self, std_dev: f64) -> f64 {
        (self.scale * std_dev).clamp(SMALLEST, LARGEST)
    }
}

/// Centres and scales a table that has these columns.
pub(super) fn scale(table: &mut Table, columns: &[Column]) {
    let rows = table.len();
    for (cells, column) in table.cells.chunks_exact_mut(rows).zip(columns) {
        for cell in cells {
            *cell = column.scaled(*cell);
        }
    }
}

/// The distinct values of one column, ascending.
pub(super) struct Values {
    tallies: Vec<Tally>,
    total_weight: f64,
}

/// A value, with the weight of all the rows that have it.
struct Tally {
    value: f64,
    weight: f64,
}

impl Values {
    pub(super) fn of(table: &Table, column: usize) -> Result<Self> {
        let cells = table.column(column).iter().zip(&table.weights);
        let mut tallies = collected(cells.map(|(&value, &weight)| Tally { value, weight }))?;
        tallies.sort_unstable_by(|a, b| a.value.total_cmp(&b.value));
        tallies.dedup_by(|next, kept| {
            let same = next.value == kept.value;
            if same {
                kept.weight += next.weight;
            }
            same
        });
        Ok(Self {
            tallies,
            total_weight: table.total(),
        })
    }

    /// The first value that has more than `share` of the weight at or below it.
    fn quantile(&self, share: f64) -> f64 {
        let mut left = share * self.total_weight;
        for tally in &self.tallies {
            left -= tally.weight;
            if left < 0.0 {
                return tally.value;
            }
        }
        self.tallies[self.tallies.len() - 1].value
    }

    /// A robust standard deviation, unless the column is constant.
    ///
    /// The central 80% ignores a tenth of outliers on each side, and unlike the quartiles it sees
    /// clusters of a small weight. The wider spans serve where ties fill the narrower ones.
    fn spread(&self, extent: Extent) -> Option<f64> {
        let spreads = [
            (self.quantile(0.9) - self.quantile(0.1)) / CENTRAL_80,
            (self.quantile(0.99) - self.quantile(0.01)) / CENTRAL_98,
            (extent.high - extent.low) / WHOLE_RANGE,
        ];
        spreads.into_iter().find(|&spread| spread > 0.0)
    }

    /// Whether ties are common. Two values alone make no lattice.
    fn are_rounded(&self) -> bool {
        let repeated = self
            .tallies
            .iter()
            .filter(|tally| tally.weight >= 2.0)
            .count();
        self.tallies.len() > 2 && VALUES_PER_TIE * repeated >= self.tallies.len()
    }

    /// The step between neighbouring values: the median one if they are `rounded`, and else the
    /// least. `None` for a single value.
    fn step(&self, rounded: bool) -> Result<Option<f64>> {
        let mut gaps = collected(
            self.tallies
                .windows(2)
                .map(|pair| pair[1].value - pair[0].value),
        )?;
        if gaps.is_empty() {
            return Ok(None);
        }

        let rank = if rounded { (gaps.len() - 1) / 2 } else { 0 };
        let (_, step, _) = gaps.select_nth_unstable_by(rank, f64::total_cmp);
        Ok(Some(*step))
    }
}

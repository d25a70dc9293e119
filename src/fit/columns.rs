//! The centre, spread and resolution of each column.

use super::values::{LocalStep, Values};
use crate::blasso::scaled::scaled;
use crate::error::Result;
use crate::likelihood::{Floors, Stretch, Table, local_floor};
use crate::numeric::matrix::Cells;
use crate::validate::{LARGEST, SMALLEST};
use alloc::vec::Vec;

/// The least spread, as a share of the range. It keeps every scaled cell within the library's limits.
const LEAST_SPREAD: f64 = 1e-120;
/// The least floor, as a share of the spread. Finer widths would be lost in the cells' rounding.
const LEAST_FLOOR: f64 = 1e-12;
/// The standard deviation of a constant column, as a share of its value.
const CONSTANT_WIDTH: f64 = 1e-6;
/// The floor for point masses, as a share of the gap between them. Neither then has any of the
/// other's rows, to within rounding.
const POINT_MASS_WIDTH: f64 = 0.1;
/// The floor for intervals, as a share of the gap between them. Their likelihood is bounded, and
/// flat below about this.
const INTERVAL_WIDTH: f64 = 0.25;
/// A local step counts only if it is this many times above or below the column's. One decimal more or
/// less gives 10, and thin tails can give 2 or 3 by chance.
const DISTINCT_STEP: f64 = 4.0;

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

/// One column that the fit uses. Its spread, steps and floor are in scaled units.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// Its place in the data.
    pub index: usize,
    pub centre: f64,
    pub scale: f64,
    /// Its robust standard deviation.
    pub spread: f64,
    /// Half the step between most of its values.
    pub half_step: f64,
    /// Half the step in each part of the column, if that differs from part to part.
    half_steps: Vec<Stretch>,
    /// A floor that the caller gave. Without one, the floor is half the step.
    given_floor: Option<f64>,
    /// Whether the values lie on a lattice, with many ties.
    pub rounded: bool,
    /// Whether that is one lattice through the centre, with the same step throughout.
    pub has_one_lattice: bool,
    /// The number of distinct values in the subsample.
    pub distinct: usize,
    /// The share of the rows whose cell is not missing.
    pub coverage: f64,
}

impl Column {
    /// Describes column `index` of the data, from its `extent` and the `values` of a subsample.
    /// It is centred, but keeps its units.
    pub(super) fn describe(
        index: usize,
        extent: Extent,
        values: &Values,
        cells: Cells,
    ) -> Result<Self> {
        let range = extent.high - extent.low;
        let centre = values.quantile(0.5).unwrap_or(extent.low);
        let spread = values.spread(range).unwrap_or(constant_width(centre));
        let spread = spread.max(LEAST_SPREAD * range).clamp(SMALLEST, LARGEST);

        let rounded = cells != Cells::Intervals && values.are_rounded();
        let half_step = match values.step(rounded)? {
            None => spread,
            Some(step) if rounded => 0.5 * step,
            Some(step) if cells == Cells::Intervals => (INTERVAL_WIDTH * step).min(spread),
            Some(step) if values.are_point_masses() => (POINT_MASS_WIDTH * step).min(spread),
            Some(step) => (0.5 * step).min(spread),
        };
        let held = |half_step: f64| half_step.max(LEAST_FLOOR * spread).clamp(SMALLEST, LARGEST);

        let mut half_steps = if rounded {
            stretches(&values.local_steps()?, half_step)
        } else {
            Vec::new()
        };
        for stretch in &mut half_steps {
            *stretch = Stretch {
                from: stretch.from - centre,
                floor: held(stretch.floor),
            };
        }

        Ok(Self {
            index,
            centre,
            scale: 1.0,
            spread,
            half_step: held(half_step),
            has_one_lattice: rounded
                && half_steps.is_empty()
                && values.are_on_lattice(centre, 2.0 * half_step),
            half_steps,
            given_floor: None,
            rounded,
            distinct: values.len(),
            coverage: values.coverage,
        })
    }

    /// For a learned axis, which mixes columns: the same with at least the `half_step` that their
    /// rounding gives it.
    pub(super) fn with_inherited_step(self, half_step: f64) -> Self {
        Self {
            half_step: self.half_step.max(half_step).min(LARGEST),
            half_steps: Vec::new(),
            has_one_lattice: false,
            ..self
        }
    }

    /// The same column in units of its spread.
    pub(super) fn standardised(mut self) -> Self {
        for stretch in &mut self.half_steps {
            stretch.from /= self.spread;
            stretch.floor /= self.spread;
        }
        Self {
            scale: self.spread,
            spread: 1.0,
            half_step: self.half_step / self.spread,
            ..self
        }
    }

    /// Sets a `floor` that is given in the data's units.
    pub(super) fn give_floor(&mut self, floor: f64) {
        self.given_floor = Some((floor / self.scale).clamp(SMALLEST, LARGEST));
    }

    /// Half the step between the values near `place`.
    pub(super) fn half_step_at(&self, place: f64) -> f64 {
        local_floor(&self.half_steps, place).unwrap_or(self.half_step)
    }

    /// The least standard deviation of a component anywhere in the column.
    pub(super) fn floor(&self) -> f64 {
        let least_local = self
            .half_steps
            .iter()
            .map(|stretch| stretch.floor)
            .reduce(f64::min);
        self.given_floor.or(least_local).unwrap_or(self.half_step)
    }

    /// The floor in each part of the column, if it has several.
    pub(super) fn local_floors(&self) -> &[Stretch] {
        if self.given_floor.is_some() {
            &[]
        } else {
            &self.half_steps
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

/// The parts of a column, each with half its step. None if every part has about the `usual` one.
fn stretches(local_steps: &[LocalStep], usual: f64) -> Vec<Stretch> {
    let is_alike = |a: f64, b: f64| a < DISTINCT_STEP * b && b < DISTINCT_STEP * a;
    if local_steps
        .iter()
        .all(|local| is_alike(0.5 * local.step, usual))
    {
        return Vec::new();
    }

    // A part begins midway between the last value of one step and the first of another.
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut last_value = local_steps[0].value;
    for &LocalStep { value, step } in local_steps {
        match stretches.last_mut() {
            Some(last) if is_alike(0.5 * step, last.floor) => {
                last.floor = last.floor.min(0.5 * step)
            }
            _ => stretches.push(Stretch {
                from: last_value.midpoint(value),
                floor: 0.5 * step,
            }),
        }
        last_value = value;
    }
    stretches
}

/// The floors of these columns, in scaled units.
pub(super) fn scaled_floors(columns: &[Column]) -> Floors {
    let mut floors = Floors::uniform(columns.iter().map(Column::floor).collect());
    if columns
        .iter()
        .any(|column| !column.local_floors().is_empty())
    {
        floors.stretches = columns
            .iter()
            .map(|column| column.local_floors().into())
            .collect();
    }
    floors
}

/// Centres and scales a table that has these columns. The ends of intervals go with their column.
pub(super) fn scale(table: &mut Table, columns: &[Column]) {
    let rows = table.len();
    for (cells, column) in table
        .cells
        .chunks_exact_mut(rows)
        .zip(columns.iter().cycle())
    {
        for cell in cells {
            *cell = column.scaled(*cell);
        }
    }
}

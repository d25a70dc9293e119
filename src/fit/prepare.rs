//! The first stage: describe and scale the columns, and draw a subsample.

use super::all_rows::{AllRows, Sweeps, Weighed, mapped_cells};
use super::columns::{self, Column, Extent, constant_width};
use super::settings::FitSettings;
use super::subsample;
use super::values::Values;
use crate::error::{Error, Result};
use crate::likelihood::{Components, Floors, Limits, Stretch, Table};
use crate::mixture::Mixture;
use crate::mixture::axes::Axes;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::proof::floors_for_columns;
use crate::threads::Crew;
use crate::validate::SMALLEST;
use alloc::vec::Vec;

/// The most rows that the start and the first search see. More would show smaller clusters sooner,
/// and slow every move that is tried.
pub(super) const FIRST_ROWS: usize = 1 << 14;
/// The most cells that they see of a stream. The search holds several copies, beside those of the
/// second subsample, and all must fit in 200 MB.
const STREAMED_CELLS: usize = 1 << 21;

/// Along learned axes, no column counts as finer than this share of its spread. Where columns are
/// collinear, that keeps the map well enough conditioned to invert.
const FINEST_RESOLUTION: f64 = 1e-6;

/// The nats a row that the polish may leave to gain. It is far below what a report shows, and far above the
/// rounding of a pass.
const POLISH_TOLERANCE: f64 = 1e-10;
/// The cells times components that all its steps may pass over, which takes some seconds.
const POLISH_WORK: f64 = 1e10;
/// The steps that are allowed however large the data are.
const LEAST_POLISH_STEPS: f64 = 30.0;
/// The most steps however small they are.
const MOST_POLISH_STEPS: f64 = 2000.0;

/// What every later stage knows of the data. Along learned axes, the mapped rows are the data.
pub(super) struct Prepared<'a> {
    pub settings: &'a FitSettings,
    pub crew: &'a Crew,
    /// All the rows, with their weights scaled for the likelihood.
    pub rows: AllRows<'a>,
    /// The number of rows of positive weight.
    pub row_count: usize,
    pub total_weight: f64,
    /// The axes that the rows are given along, if they were learned.
    pub axes: Option<&'a Axes>,
    /// The extent of every column of the data.
    pub extents: Vec<Extent>,
    /// The least standard deviation in every column of the data, in its units.
    pub floors: Floors,
    /// The columns that are fitted: those that are not constant, or all if all are.
    pub columns: Vec<Column>,
    /// The first subsample, in those columns and scaled. Its copies are merged.
    pub table: Table,
}

/// Rows along learned axes.
pub(super) struct Mapping {
    axes: Axes,
    /// Column by column. It is empty for a stream, which is mapped a batch at a time.
    cells: Vec<f64>,
    /// What the rounding of the columns comes to along each axis.
    half_steps: Vec<f64>,
}

impl Mapping {
    /// For `rows` that have the columns of `prepared`.
    pub(super) fn new(prepared: &Prepared, rows: &AllRows, axes: Axes) -> Result<Self> {
        let cells = match rows {
            AllRows::Held(rows) => mapped_cells(rows, &axes)?,
            AllRows::Streamed { .. } => Vec::new(),
        };
        Ok(Self {
            cells,
            half_steps: prepared.half_steps_along(&axes),
            axes,
        })
    }
}

impl<'a> Prepared<'a> {
    pub(super) fn new(
        weighed: Weighed<'a>,
        settings: &'a FitSettings,
        crew: &'a Crew,
        random: &mut Random,
    ) -> Result<Self> {
        Self::describe(weighed, None, settings, crew, random)
    }

    /// The same for the rows of `weighed` as `mapping` has them.
    pub(super) fn along<'b>(
        &self,
        mapping: &'b Mapping,
        mut weighed: Weighed<'b>,
        random: &mut Random,
    ) -> Result<Prepared<'b>>
    where
        'a: 'b,
    {
        match &mut weighed.rows {
            AllRows::Held(rows) => {
                rows.data =
                    Matrix::column_major(&mapping.cells, rows.data.rows(), self.dimension())?;
            }
            AllRows::Streamed { axes, .. } => *axes = Some(&mapping.axes),
        }
        Prepared::describe(weighed, Some(mapping), self.settings, self.crew, random)
    }

    fn describe(
        weighed: Weighed<'a>,
        mapping: Option<&'a Mapping>,
        settings: &'a FitSettings,
        crew: &'a Crew,
        random: &mut Random,
    ) -> Result<Self> {
        let Weighed {
            rows,
            row_count,
            total_weight,
        } = weighed;
        let extents = extents(&rows)?;
        let fitted = fitted_columns(&extents);

        // A sampling weight counts no copies, so equal rows that have one stay apart.
        let mut table = subsample::of_all_rows(&weighed, &fitted, first_size(&rows), &[], random)?;
        if !settings.sampling_weights {
            table = table.distinct()?;
        }

        let mut columns = Vec::with_capacity(fitted.len());
        for (k, &index) in fitted.iter().enumerate() {
            let values = Values::of(&table, k, settings.sampling_weights)?;
            let mut column = Column::describe(index, extents[index], &values, table.kind)?;
            if let Some(mapping) = mapping {
                column = column.with_inherited_step(mapping.half_steps[index]);
            }
            columns.push(if settings.scale_columns {
                column.standardised()
            } else {
                column
            });
        }
        columns::scale(&mut table, &columns);

        let floors = match &settings.min_std_devs {
            Some(given) => given_floors(given, extents.len(), &mut columns)?,
            None => own_floors(&extents, &columns, mapping),
        };
        let axes = mapping.map(|mapping| &mapping.axes);
        Ok(Self {
            settings,
            crew,
            rows,
            row_count,
            total_weight,
            axes,
            extents,
            floors,
            columns,
            table,
        })
    }

    /// The number of columns of the data, constant ones included.
    pub(super) fn dimension(&self) -> usize {
        self.extents.len()
    }

    pub(super) fn weighed(&self) -> Weighed<'a> {
        Weighed {
            rows: self.rows,
            row_count: self.row_count,
            total_weight: self.total_weight,
        }
    }

    /// All the rows, for passes in the data's units.
    pub(super) fn all_rows(&self) -> Sweeps<'a> {
        let crew = match self.rows {
            AllRows::Held(_) => self.crew,
            AllRows::Streamed { stream, .. } => &stream.crew,
        };
        Sweeps {
            rows: self.rows,
            crew,
        }
    }

    /// Whether there are more rows than the first subsample holds.
    pub(super) fn has_more_rows(&self) -> bool {
        self.row_count > first_size(&self.rows)
    }

    /// When the last climb on all the rows ends, for `count` components.
    pub(super) fn polish_limits(&self, count: usize) -> Limits {
        let work_per_step = self.row_count as f64 * self.dimension() as f64 * count as f64;
        let steps = (POLISH_WORK / work_per_step).clamp(LEAST_POLISH_STEPS, MOST_POLISH_STEPS);
        Limits {
            tolerance: POLISH_TOLERANCE * self.total_weight,
            steps: steps as usize,
        }
    }

    /// The free parameters of a mixture with these `components`.
    pub(super) fn parameters(&self, components: &Components) -> usize {
        components.parameters() + self.axes.map_or(0, |_| Axes::parameters(self.dimension()))
    }

    /// How much higher a log-density is in scaled units than in the data's.
    pub(super) fn log_volume(&self) -> f64 {
        self.columns
            .iter()
            .map(|column| libm::log(column.scale))
            .sum()
    }

    /// How finely each column of the data is known, in its units.
    pub(super) fn resolutions(&self) -> Vec<f64> {
        let mut resolutions = self.floors.least.clone();
        for column in &self.columns {
            let finest = FINEST_RESOLUTION * column.spread * column.scale;
            resolutions[column.index] = resolutions[column.index].max(finest);
        }
        resolutions
    }

    /// What those come to along each of `axes`.
    pub(super) fn half_steps_along(&self, axes: &Axes) -> Vec<f64> {
        let resolutions = self.resolutions();
        let along = |row: &[f64]| {
            let parts = row.iter().zip(&resolutions);
            parts
                .fold(0.0, |norm, (entry, resolution)| {
                    libm::hypot(norm, entry * resolution)
                })
                .max(SMALLEST)
        };
        axes.matrix().rows().map(along).collect()
    }

    /// `components` as a mixture, with its axes and the names of the columns.
    pub(super) fn named(&self, components: Components) -> Result<Mixture> {
        let mixture = Mixture::trusted_along(components, self.axes.cloned());
        match &self.settings.columns {
            Some(names) => mixture.with_columns(names.clone()),
            None => Ok(mixture),
        }
    }

    /// Components in the data's units, for the scaled columns.
    pub(super) fn scaled(&self, components: &Components) -> Components {
        let mut scaled = Components::empty(self.columns.len());
        for (j, &weight) in components.weights.iter().enumerate() {
            let columns = self.columns.iter();
            let means = columns
                .clone()
                .map(|column| column.scaled(components.mean(j)[column.index]));
            let std_devs =
                columns.map(|column| components.std_devs(j)[column.index] / column.scale);
            scaled.weights.push(weight);
            scaled.points.extend(means.chain(std_devs));
        }
        scaled
    }

    /// Components for the scaled columns, in the data's units and with its constant columns.
    pub(super) fn unscaled(&self, scaled: &Components) -> Components {
        let means = self.extents.iter().map(|extent| extent.low);
        let constants: Vec<f64> = means.chain(self.floors.least.iter().copied()).collect();

        let mut components = Components::empty(self.dimension());
        for j in 0..scaled.len() {
            components.push(scaled.weights[j], &constants);
            for (k, column) in self.columns.iter().enumerate() {
                components.mean_mut(j)[column.index] = column.unscaled_mean(scaled.mean(j)[k]);
                components.std_devs_mut(j)[column.index] =
                    column.unscaled_std_dev(scaled.std_devs(j)[k]);
            }
        }
        components
    }
}

/// The size of the first subsample of `rows`.
pub(super) fn first_size(rows: &AllRows) -> usize {
    match rows {
        AllRows::Held(_) => FIRST_ROWS,
        AllRows::Streamed { .. } => FIRST_ROWS.min(STREAMED_CELLS / rows.dimension()),
    }
}

fn extents(rows: &AllRows) -> Result<Vec<Extent>> {
    let extent = |(k, range): (usize, (f64, f64))| match range {
        (low, high) if low <= high => Ok(Extent { low, high }),
        _ => Err(Error::InvalidValue {
            argument: "the number of values in column",
            index: Some(k),
            value: 0.0,
            expected: "at least 1",
        }),
    };
    rows.ranges()?.into_iter().enumerate().map(extent).collect()
}

/// The columns that vary. If none does, all of them, so that there is something to fit.
fn fitted_columns(extents: &[Extent]) -> Vec<usize> {
    let all = 0..extents.len();
    if extents.iter().all(|extent| extent.is_constant()) {
        return all.collect();
    }
    all.filter(|&k| !extents[k].is_constant()).collect()
}

/// The floors that the caller gave for data of `d` columns, which are also set in `columns`.
fn given_floors(given: &[f64], d: usize, columns: &mut [Column]) -> Result<Floors> {
    let floors = floors_for_columns(given, d)?;
    for column in columns {
        column.give_floor(floors[column.index]);
    }
    Ok(Floors::uniform(floors))
}

/// The floors that the steps between the values give, in the data's units.
fn own_floors(extents: &[Extent], columns: &[Column], mapping: Option<&Mapping>) -> Floors {
    let mut floors = Floors::uniform(match mapping {
        Some(mapping) => mapping.half_steps.clone(),
        None => extents
            .iter()
            .map(|extent| constant_width(extent.low))
            .collect(),
    });

    for column in columns {
        floors.least[column.index] = column.unscaled_std_dev(column.floor());
        if !column.local_floors().is_empty() {
            let unscaled = |stretch: &Stretch| Stretch {
                from: column.unscaled_mean(stretch.from),
                floor: column.unscaled_std_dev(stretch.floor),
            };
            floors.stretches.resize(extents.len(), Vec::new());
            floors.stretches[column.index] = column.local_floors().iter().map(unscaled).collect();
        }
    }
    floors
}

//! The first stage: check the input, describe and scale the columns, and draw a subsample.

use super::columns::{self, Column, Extent, Values, constant_width};
use super::settings::FitSettings;
use super::subsample::subsample;
use crate::error::Result;
use crate::likelihood::{Components, Evaluator, Table};
use crate::mixture::Mixture;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::observation::rows::{Rows, total_weight};
use crate::proof::floors_for_columns;
use crate::threads::Crew;
use crate::validate::{SMALLEST, invalid};
use alloc::vec::Vec;

/// The most rows that the start and the first search see. More would show smaller clusters sooner,
/// and slow every move that is tried.
pub(super) const FIRST_ROWS: usize = 1 << 14;

/// The largest total weight. Up to it, a double still counts single rows.
const MAX_TOTAL_WEIGHT: f64 = 1e15;

/// What every later stage knows of the data.
pub(super) struct Prepared<'a> {
    pub settings: &'a FitSettings,
    pub crew: &'a Crew,
    /// All the rows, where the caller has them. Their weights average at least 1.
    pub rows: Rows<'a>,
    /// The number of rows of positive weight.
    pub row_count: usize,
    pub total_weight: f64,
    /// The extent of every column of the data.
    pub extents: Vec<Extent>,
    /// The least standard deviation in every column of the data, in its units.
    pub floors: Vec<f64>,
    /// The columns that are fitted: those that are not constant, or all if all are.
    pub columns: Vec<Column>,
    /// The distinct rows of the first subsample, in those columns, scaled.
    pub table: Table,
}

impl<'a> Prepared<'a> {
    pub(super) fn new(
        data: Matrix<'a>,
        weights: Option<&'a [f64]>,
        settings: &'a FitSettings,
        crew: &'a Crew,
        random: &mut Random,
    ) -> Result<Self> {
        settings.check(data.columns())?;
        let given_weight = total_weight(data, weights)?;
        if given_weight > MAX_TOTAL_WEIGHT {
            return Err(invalid(
                "the sum of the weights",
                given_weight,
                "at most 1e15, as a weight counts copies of its row",
            ));
        }

        // A weight counts copies, so weights that average less than 1 are scaled up.
        let mut rows = Rows::new(data, weights);
        let row_count = (0..data.rows()).filter(|&row| rows.counts(row)).count();
        let total_weight = given_weight.max(row_count as f64);
        rows.weight_scale = total_weight / given_weight;

        let extents: Vec<Extent> = (0..data.columns())
            .map(|k| rows.range(k))
            .map(|(low, high)| Extent { low, high })
            .collect();
        let fitted = fitted_columns(&extents);

        let picks = subsample(&rows, FIRST_ROWS, |_| false, random)?;
        let mut table = Table::gather(&data, fitted.iter().copied(), &picks)?.distinct()?;

        let mut columns = Vec::with_capacity(fitted.len());
        for (k, &index) in fitted.iter().enumerate() {
            let column = Column::describe(index, extents[index], &Values::of(&table, k)?)?;
            columns.push(if settings.scale_columns {
                column.standardised()
            } else {
                column
            });
        }
        columns::scale(&mut table, &columns);
        let floors = set_floors(settings, &extents, &mut columns)?;

        Ok(Self {
            settings,
            crew,
            rows,
            row_count,
            total_weight,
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

    /// All the rows, for passes in the data's units.
    pub(super) fn all_rows(&self) -> Evaluator<'a> {
        Evaluator::new(self.rows, self.crew)
    }

    /// `components` as a mixture, with the names of the columns.
    pub(super) fn named(&self, components: Components) -> Result<Mixture> {
        let mixture = Mixture::trusted(components);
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
        let constants: Vec<f64> = means.chain(self.floors.iter().copied()).collect();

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

/// The floor of every column, in the data's units. One that the caller gave is set in `columns` too.
fn set_floors(
    settings: &FitSettings,
    extents: &[Extent],
    columns: &mut [Column],
) -> Result<Vec<f64>> {
    if let Some(given) = &settings.min_std_devs {
        let floors = floors_for_columns(given, extents.len())?;
        for column in columns {
            *column = column.with_floor(floors[column.index]);
        }
        return Ok(floors);
    }

    let mut floors: Vec<f64> = extents
        .iter()
        .map(|extent| constant_width(extent.low))
        .collect();
    for column in columns {
        floors[column.index] = (column.floor * column.scale).max(SMALLEST);
    }
    Ok(floors)
}

/// The columns that vary. If none does, all of them, so that there is something to fit.
fn fitted_columns(extents: &[Extent]) -> Vec<usize> {
    let all = 0..extents.len();
    if extents.iter().all(|extent| extent.is_constant()) {
        return all.collect();
    }
    all.filter(|&k| !extents[k].is_constant()).collect()
}

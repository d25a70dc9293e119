//! The caller's matrix in the form that the passes take. Plain data are used where they lie.

use super::all_rows::{AllRows, Weighed};
use super::conflicts;
use super::partial;
use super::settings::FitSettings;
use crate::error::Result;
use crate::numeric::matrix::{Cells, Matrix};
use crate::numeric::workspace::collected;
use crate::observation::rows::{Rows, total_weight};
use alloc::vec::Vec;

/// The data, with whatever had to be copied.
pub(super) struct Input<'a> {
    data: Matrix<'a>,
    weights: Option<&'a [f64]>,
    /// The three columns of intervals.
    intervals: Option<Vec<f64>>,
    /// The weights with 0 for each row of which nothing is known, if there is such a row.
    own_weights: Option<Vec<f64>>,
}

impl<'a> Input<'a> {
    pub(super) fn new(
        data: Matrix<'a>,
        weights: Option<&'a [f64]>,
        settings: &FitSettings,
    ) -> Result<Self> {
        settings.check_for_table(data.columns())?;
        conflicts::check(settings, data.cells())?;
        total_weight(data, weights)?;

        let mut input = Self {
            data,
            weights,
            intervals: None,
            own_weights: None,
        };
        if data.cells() == Cells::Incomplete {
            input.own_weights = without_blank_rows(data, weights)?;
        }
        if settings.intervals {
            let rows = Rows::new(data, input.weights());
            let beyond = partial::beyond_the_end([rows.range(0), rows.range(1)])?;
            input.intervals = Some(partial::interval_columns(&rows, beyond, 0)?);
        }
        Ok(input)
    }

    fn weights(&self) -> Option<&[f64]> {
        self.own_weights.as_deref().or(self.weights)
    }

    pub(super) fn weighed(&self, settings: &FitSettings) -> Result<Weighed<'_>> {
        let data = match &self.intervals {
            Some(cells) => partial::intervals(cells),
            None => self.data,
        };
        Weighed::new(AllRows::Held(Rows::new(data, self.weights())), settings)
    }
}

/// The weights with 0 for each row whose cells are all missing. `None` if there is no such row.
fn without_blank_rows(data: Matrix, weights: Option<&[f64]>) -> Result<Option<Vec<f64>>> {
    if !(0..data.rows()).any(|row| partial::is_blank(data, row)) {
        return Ok(None);
    }

    let rows = Rows::new(data, weights);
    let mut weights = collected((0..data.rows()).map(|row| rows.weight(row)))?;
    partial::silence_blank_rows(data, &mut weights);
    partial::check_some_row_is_known(weights.iter().any(|&weight| weight > 0.0))?;
    Ok(Some(weights))
}

//! Signs that the data are not what the fit takes them for. Each gives a warning that names the cure.
//!
//! None changes the fit. Each is set so that it stays silent on a sample of a mixture, and so it
//! misses mild cases.

mod floors;
mod histograms;
mod kinds;
mod shapes;
mod tilt;

pub(super) use kinds::odd_weights;

use super::polish::Polished;
use super::prepare::{Prepared, first_size};
use super::survey::Survey;
use super::warnings::Warning;
use crate::error::Result;
use crate::mixture::Mixture;
use crate::numeric::matrix::Cells;
use crate::observation::rows::Rows;
use alloc::string::String;
use alloc::vec::Vec;

/// What the table itself shows, whose columns have these `names`.
pub(super) fn about_the_table(prepared: &Prepared, names: &[String]) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    if prepared.rows.cells() != Cells::Intervals {
        // The columns of a histogram would look like identifiers too.
        let about_the_top = |top: &Rows| match histograms::find(prepared, top, names)? {
            Some(warning) => Ok([warning].into()),
            None => kinds::not_measurements(prepared, top, names),
        };
        warnings = prepared
            .rows
            .with_top(first_size(&prepared.rows), about_the_top)?;
    }
    warnings.extend(odd_weights(prepared)?);
    Ok(warnings)
}

/// What the fitted `mixture` shows. If it `is_capped`, a component may hold several clusters, so
/// their shapes are not judged.
pub(super) fn about_the_mixture(
    prepared: &Prepared,
    polished: &Polished,
    mixture: &Mixture,
    survey: &Survey,
    is_capped: bool,
) -> Result<Vec<Warning>> {
    let mut warnings = floors::held_components(prepared, mixture, &polished.floors);
    warnings.extend(floors::tiny_components(prepared, mixture));

    if prepared.rows.cells() == Cells::Complete && mixture.learned_axes().is_none() {
        warnings.extend(shapes::repeated_rows(prepared, survey));
        if !is_capped {
            warnings.extend(tilt::correlation(prepared, survey, mixture)?);
            warnings.extend(shapes::skewed_columns(prepared, survey, mixture));
        }
    }
    Ok(warnings)
}

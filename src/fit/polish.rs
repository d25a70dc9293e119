//! The fourth stage: the maximum of the likelihood on all the rows, in the data's units.

use super::prepare::Prepared;
use crate::control::{Control, Status};
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Limits, log_normaliser};
use crate::validate::check_result;
use alloc::vec::Vec;

/// The nats a row that may be left to gain. It is far below what a report shows, and far above the
/// rounding of a pass.
const TOLERANCE: f64 = 1e-10;
/// The cells times components that all the steps may pass over, which takes some seconds.
const MAX_WORK: f64 = 1e10;
/// The steps that are allowed however large the data are.
const LEAST_STEPS: f64 = 30.0;
/// The most steps however small they are.
const MOST_STEPS: f64 = 2000.0;

/// The final mixture, for every column of the data.
pub(super) struct Polished {
    pub components: Components,
    pub log_likelihood: f64,
    /// The least standard deviation that each column was allowed.
    pub floors: Vec<f64>,
    pub status: Status,
}

/// Climbs from the `scaled` components to the nearest maximum.
pub(super) fn converged(
    prepared: &Prepared,
    scaled: &Components,
    control: &mut Control,
) -> Result<Polished> {
    let floors = prepared.floors.clone();
    let work_per_step =
        prepared.row_count as f64 * prepared.dimension() as f64 * scaled.len() as f64;
    let limits = Limits {
        tolerance: TOLERANCE * prepared.total_weight,
        steps: (MAX_WORK / work_per_step).clamp(LEAST_STEPS, MOST_STEPS) as usize,
    };

    let data = prepared.all_rows();
    let mut ascent = Ascent::new(prepared.unscaled(scaled), &data, &floors)?;
    let steps = ascent.converge(&data, &floors, limits, control)?;

    let status = if steps == limits.steps {
        Status::IterationLimit
    } else {
        Status::Converged
    };
    finished(
        prepared,
        ascent,
        floors,
        control.stopped().unwrap_or(status),
    )
}

/// Evaluates the `scaled` components where they are. Only a floor that the caller gave holds a
/// column that varies.
pub(super) fn as_it_is(
    prepared: &Prepared,
    scaled: &Components,
    control: &Control,
) -> Result<Polished> {
    let mut floors = prepared.floors.clone();
    if prepared.settings.min_std_devs.is_none() {
        for column in &prepared.columns {
            floors[column.index] = 0.0;
        }
    }

    let ascent = Ascent::new(prepared.unscaled(scaled), &prepared.all_rows(), &floors)?;
    finished(
        prepared,
        ascent,
        floors,
        control.stopped().unwrap_or(Status::Converged),
    )
}

/// Puts `components`, which are in the data's units and above the floors, in the mixture's place.
pub(super) fn replace(
    prepared: &Prepared,
    polished: &mut Polished,
    components: Components,
) -> Result<()> {
    let ascent = Ascent::new(components, &prepared.all_rows(), &polished.floors)?;
    *polished = finished(prepared, ascent, polished.floors.clone(), polished.status)?;
    Ok(())
}

fn finished(
    prepared: &Prepared,
    ascent: Ascent,
    floors: Vec<f64>,
    status: Status,
) -> Result<Polished> {
    let log_likelihood =
        ascent.log_likelihood() + prepared.total_weight * log_normaliser(prepared.dimension());
    check_result("the log-likelihood", &[log_likelihood])?;

    Ok(Polished {
        components: ascent.components,
        log_likelihood,
        floors,
        status,
    })
}

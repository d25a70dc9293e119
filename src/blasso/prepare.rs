//! From a table to a problem: its observation, compressed or not, and ‖y‖².

use crate::control::Control;
use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::numeric::matrix::Matrix;
use crate::numeric::workspace::zeros;
use crate::observation::{CompressedSample, Sample};
use crate::problem::Problem;

/// Up to this many rows, ‖y‖² takes a fraction of a second and a pass takes microseconds.
const SMALL_SAMPLE: usize = 20_000;

/// The largest grid that is worth making, in nodes for each row. A node costs less than a row, and
/// the grid also spares the n² terms of ‖y‖², but it takes memory.
const MAX_NODES_PER_ROW: usize = 32;

/// The rows of `data`, with their weights if they have any, smoothed by `tau`.
pub(crate) fn sample_of<'a>(
    data: Matrix<'a>,
    weights: Option<&'a [f64]>,
    tau: f64,
) -> Result<Sample<'a>> {
    let sample = Sample::new(data, tau)?;
    match weights {
        Some(weights) => sample.with_weights(weights),
        None => Ok(sample),
    }
}

/// Calls `work` on the problem, compressed if that pays, and with ‖y‖² if that is quick.
pub(super) fn with_problem<T>(
    sample: Sample,
    kappa: f64,
    domain: Domain,
    control: &mut Control,
    work: impl FnOnce(Problem, &mut Control) -> Result<T>,
) -> Result<T> {
    let mut problem = Problem::new(&sample, kappa, domain)?;

    let mut grid;
    let mut compressed = None;
    if let Some(length) = worthwhile_grid_len(&sample) {
        grid = zeros(length)?;
        compressed = CompressedSample::new(sample, control, &mut grid)?;
    }
    if let Some(observation) = &compressed {
        problem = Problem::new(observation, kappa, domain)?;
    }

    if sample.len() <= SMALL_SAMPLE || compressed.is_some() {
        problem = with_norm(problem, &mut control.unstoppable())?;
    }

    work(problem, control)
}

/// The memory of a grid for `sample`, if it can have one and is better off with it.
fn worthwhile_grid_len(sample: &Sample) -> Option<usize> {
    if sample.len() <= SMALL_SAMPLE {
        return None;
    }

    let length = CompressedSample::memory_len(sample).ok()?;
    (length / MAX_NODES_PER_ROW <= sample.len()).then_some(length)
}

/// Keeps ‖y‖², except in a floating-point mode where it has no enclosure. The solvers work there.
pub(super) fn with_norm<'a>(problem: Problem<'a>, control: &mut Control) -> Result<Problem<'a>> {
    let mut scratch = zeros(problem.scratch_len.saturating_mul(control.thread_count()))?;

    match problem.with_norm(control, &mut scratch) {
        Err(Error::FloatingPointMode) => Ok(problem),
        result => result,
    }
}

//! EM for the axes and the components together, at a fixed count.
//!
//! With the memberships fixed, let Sⱼ be component j's covariance and nⱼ its weight. The best row a of
//! the map, with the others held, is (Gales 1999)
//!
//! ```text
//! a ∝ G⁻¹ c,   G = Σ nⱼ Sⱼ / (a Sⱼ aᵀ),   c = the matching column of the map's inverse.
//! ```
//!
//! Each step works along the present axes, where the map starts as the identity and is well conditioned.

use super::Tilted;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::fit::all_rows::{AllRows, Weighed};
use crate::fit::prepare::Prepared;
use crate::likelihood::{Components, Pick, Scatters, Table};
use crate::mixture::axes::Axes;
use crate::numeric::linalg::{add_scaled, cholesky, cholesky_solve, dot, invert};
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::numeric::workspace::{collected, zeros};
use crate::observation::rows::Rows;
use crate::validate::{LARGEST, SMALLEST};
use alloc::vec::Vec;
use libm::sqrt;

/// EM ends once a step gains less than this many nats. It crawls, so the gain that is left can be a
/// hundred times more.
const TOLERANCE: f64 = 1e-3;
/// The most steps.
const MAX_STEPS: usize = 500;
/// The multiplications that all the steps may take, which is a second or two,
const MAX_WORK: f64 = 4e9;
/// beyond these first steps.
const LEAST_STEPS: usize = 5;
/// The rows that are mapped and held at once.
const BLOCK_ROWS: usize = 4096;
/// A row with less membership than this adds nothing that matters to a component's covariance.
const LEAST_MEMBERSHIP: f64 = 1e-8;
/// A component with less than this share of the weight is dropped.
const LEAST_SHARE: f64 = 1e-12;
/// Rounding to a step of twice h adds the variance h² / 3.
const VARIANCE_PER_HALF_STEP: f64 = 1.0 / 3.0;

/// One component's rows, along the present axes.
struct Cloud {
    count: f64,
    mean: Vec<f64>,
    covariance: Vec<f64>,
}

/// Steps on `all` the rows, which are in the data's units, until little is gained.
pub(super) fn settle(
    prepared: &Prepared,
    all: &Weighed,
    mut tilted: Tilted,
    control: &mut Control,
) -> Result<Tilted> {
    let d = prepared.dimension() as f64;
    let work_per_step =
        d * d * (all.row_count as f64 * (1.0 + tilted.components.len() as f64) + d * d);
    let steps = ((MAX_WORK / work_per_step) as usize).clamp(LEAST_STEPS, MAX_STEPS);

    let mut last = f64::NEG_INFINITY;
    for step in 0..steps {
        if control.poll(Stage::Refine, step as u64, None).is_some() {
            break;
        }

        let (clouds, log_likelihood) = clouds(&all.rows, &tilted)?;
        if log_likelihood - last < TOLERANCE {
            break;
        }
        last = log_likelihood;

        match maximised(prepared, &tilted.axes, &clouds)? {
            Some(next) => tilted = next,
            None => break,
        }
    }
    Ok(tilted)
}

/// The E-step, and the log-likelihood up to a constant.
fn clouds(rows: &AllRows, tilted: &Tilted) -> Result<(Vec<Cloud>, f64)> {
    let mut scatters = Scatters::new(&tilted.components, LEAST_MEMBERSHIP)?;
    rows.each_block(&mut |rows| add_rows(&mut scatters, rows, &tilted.axes))?;
    for sums in scatters.sums_mut() {
        rows.team().sum(sums)?;
    }

    let total: f64 = scatters.parts.iter().map(|part| part.count).sum();
    let mut clouds = Vec::new();
    for part in &scatters.parts {
        if part.count > LEAST_SHARE * total {
            clouds.push(Cloud {
                count: part.count,
                mean: part.mean(),
                covariance: part.covariance(),
            });
        }
    }
    Ok((clouds, scatters.log_likelihood))
}

/// Adds `rows` to `scatters`, which are along `axes`.
fn add_rows(scatters: &mut Scatters, rows: &Rows, axes: &Axes) -> Result<()> {
    for start in (0..rows.data.rows()).step_by(BLOCK_ROWS) {
        let counted =
            (start..rows.data.rows().min(start + BLOCK_ROWS)).filter(|&row| rows.counts(row));
        let picks = collected(counted.map(|row| Pick {
            row,
            weight: rows.weight(row),
        }))?;
        let mut block = Table::gather(&rows.data, 0..rows.data.columns(), &picks)?;
        block.cells = axes.map(&block.rows().data)?;
        scatters.add(&block)?;
    }
    Ok(())
}

/// The M-step. `None` if it leaves the range of a double.
fn maximised(prepared: &Prepared, axes: &Axes, clouds: &[Cloud]) -> Result<Option<Tilted>> {
    let d = prepared.dimension();
    let turn = best_turn(clouds, &rounding_noise(prepared, axes)?, d)?;
    let Some(turn) = Axes::normalised(alloc::vec![0.0; d], turn)? else {
        return Ok(None);
    };

    let mut matrix = zeros(d * d)?;
    for (row, factors) in matrix.chunks_exact_mut(d).zip(turn.matrix().rows()) {
        for (&factor, old_row) in factors.iter().zip(axes.matrix().rows()) {
            add_scaled(row, factor, old_row);
        }
    }
    let Some(axes) = Axes::normalised(axes.origin().into(), matrix)? else {
        return Ok(None);
    };

    let floors = prepared.half_steps_along(&axes);
    let mut components = Components::empty(d);
    for cloud in clouds {
        let rows = turn.matrix().rows();
        let means = rows.clone().map(|row| dot(row, &cloud.mean));
        let std_devs = rows.zip(&floors).map(|(row, &floor)| {
            sqrt(variance_along(row, &cloud.covariance).max(0.0))
                .max(floor)
                .clamp(SMALLEST, LARGEST)
        });
        components.weights.push(cloud.count);
        components.points.extend(means.chain(std_devs));
    }
    components.rescale(1.0);

    let is_finite =
        !components.is_empty() && components.points.iter().all(|value| value.abs() <= LARGEST);
    Ok(is_finite.then_some(Tilted { axes, components }))
}

/// The covariance, along `axes`, that the rounding of the columns adds to every component. It keeps
/// the axes from lining up with a few tied rows, and each Sⱼ positive definite.
fn rounding_noise(prepared: &Prepared, axes: &Axes) -> Result<Vec<f64>> {
    let half_steps = prepared.resolutions();
    let d = half_steps.len();
    let entries = axes
        .matrix()
        .entries()
        .iter()
        .zip(half_steps.iter().cycle());
    let loadings = collected(entries.map(|(entry, half_step)| entry * half_step))?;
    let loadings = Square::new(d, &loadings);

    let product = |place: usize| dot(loadings.row(place / d), loadings.row(place % d));
    collected((0..d * d).map(|place| VARIANCE_PER_HALF_STEP * product(place)))
}

/// The map that one sweep over its rows leads to, from the identity. Each row has length 1.
fn best_turn(clouds: &[Cloud], noise: &[f64], d: usize) -> Result<Vec<f64>> {
    let mut turn = zeros(d * d)?;
    SquareMut::new(d, &mut turn).add_to_diagonal(1.0);
    let mut inverse = zeros(d * d)?;
    let mut pooled = zeros(d * d)?;

    for k in 0..d {
        // Row k is still the k-th unit vector, so its variance in a cloud is a diagonal entry.
        pooled.fill(0.0);
        for cloud in clouds {
            let weight = cloud.count / (cloud.covariance[k * d + k] + noise[k * d + k]);
            add_scaled(&mut pooled, weight, &cloud.covariance);
            add_scaled(&mut pooled, weight, noise);
        }

        let mut factor = SquareMut::new(d, &mut pooled);
        if !cholesky(&mut factor) || !invert(&mut turn.clone(), d, &mut inverse).is_finite() {
            continue;
        }
        let mut row: Vec<f64> = inverse.iter().skip(k).step_by(d).copied().collect();
        cholesky_solve(factor.view(), &mut row);

        let length = sqrt(dot(&row, &row));
        if length.is_normal() {
            for (entry, value) in turn[k * d..].iter_mut().zip(row) {
                *entry = value / length;
            }
        }
    }
    Ok(turn)
}

/// a S aᵀ.
fn variance_along(direction: &[f64], covariance: &[f64]) -> f64 {
    let rows = covariance.chunks_exact(direction.len());
    rows.zip(direction)
        .map(|(row, entry)| entry * dot(row, direction))
        .sum()
}

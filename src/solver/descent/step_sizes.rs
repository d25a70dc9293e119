//! The step sizes: α for the weights, and β for the positions.

use super::algorithm::Algorithm;
use super::settings::DescentSettings;
use crate::error::Result;
use crate::geometry::Domain;
use crate::geometry::axis::width_squared;
use crate::geometry::point::Point;
use crate::measure::Measure;
use crate::problem::Problem;

/// The share of the way to the boundary that a guarded step may go. The rest is room for the
/// rounding of the gradient and of the exp map.
const BOUNDARY_MARGIN: f64 = 0.999;

/// The sizes of one step before any backtracking, and the limits on multiples of them.
pub(super) struct StepSizes {
    alpha: f64,
    beta: f64,
    /// The settings' (α, β), or infinities.
    caps: (f64, f64),
    /// The largest β that keeps every particle in the domain, where nothing is projected.
    confining_beta: f64,
}

impl StepSizes {
    /// For the next step from `measure`, where the largest ‖grad J'‖ is `steepest`.
    pub(super) fn new(
        problem: &Problem,
        settings: &DescentSettings,
        inner: &Domain,
        measure: &Measure,
        steepest: f64,
    ) -> Result<Self> {
        let algorithm = settings.algorithm;
        let (alpha, beta) = match settings.step_sizes {
            Some(fixed) if !algorithm.is_guarded() => fixed,
            None if algorithm == Algorithm::AdaGrad => (1.0, 1.0),
            _ => from_descent_lemma(problem, algorithm, measure)?,
        };

        let confining_beta = if algorithm.is_guarded() {
            confining_beta(problem, inner, steepest)?
        } else {
            f64::INFINITY
        };

        Ok(Self {
            alpha,
            beta,
            caps: settings
                .step_sizes
                .unwrap_or((f64::INFINITY, f64::INFINITY)),
            confining_beta,
        })
    }

    /// (α, β) times `boost`, as far as the limits allow.
    pub(super) fn boosted(&self, boost: f64) -> (f64, f64) {
        let (max_alpha, max_beta) = self.caps;
        let alpha = (boost * self.alpha).min(max_alpha);
        let beta = (boost * self.beta).min(max_beta).min(self.confining_beta);
        (alpha, beta)
    }
}

fn from_descent_lemma(
    problem: &Problem,
    algorithm: Algorithm,
    measure: &Measure,
) -> Result<(f64, f64)> {
    let limits = problem.step_limits(measure)?;
    if algorithm != Algorithm::Euclidean {
        return Ok((limits.alpha, limits.beta));
    }

    // A Euclidean step is at most 1 / (2 v²) times the natural one.
    let least_widths = Point::new(problem.domain.lower()).std_devs();
    let u_min = least_widths.iter().copied().fold(f64::INFINITY, f64::min);
    let beta = limits.beta * 2.0 * width_squared(u_min, problem.tau);
    Ok((limits.alpha, beta))
}

/// The β with which the steepest particle stops short of the boundary, from anywhere in `inner`.
fn confining_beta(problem: &Problem, inner: &Domain, steepest: f64) -> Result<f64> {
    let distance = BOUNDARY_MARGIN * problem.domain_step_limit(inner, 1.0)?;
    if distance == 0.0 {
        Ok(0.0)
    } else {
        Ok(distance / steepest)
    }
}

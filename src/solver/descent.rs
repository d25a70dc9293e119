//! Conic particle gradient descent, as the paper states it.

use super::{Algorithm, DescentSettings, MAX_PARTICLES};
use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::geometry::Domain;
use crate::geometry::axis::width_squared;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::jet::JetMut;
use crate::measure::{LARGEST_MASS, Measure};
use crate::numeric::linalg::dot;
use crate::numeric::square;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::validate::{Range, check_count, invalid};
use libm::{exp, sqrt};

/// The last step of a [`Descent`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StepReport {
    /// The step size of the weights.
    pub alpha: f64,
    /// The step size of the positions.
    pub beta: f64,
    /// The least fall of J that the descent lemma gives, up to the rounding of the step itself.
    /// It is 0 for the algorithms that are not guarded.
    pub guaranteed_decrease: f64,
}

/// One of the paper's algorithms, with a fixed number of particles.
///
/// These stop at stationary points, which need not be optimal. [`Solver`](crate::Solver) is the one
/// to use for an answer.
#[derive(Debug)]
pub struct Descent<'a> {
    problem: Problem<'a>,
    settings: DescentSettings<'a>,
    inner: Domain<'a>,
    /// The weights, then the points.
    current: &'a mut [f64],
    next: &'a mut [f64],
    /// J' and its gradient at each particle, the gradient being 0 where it is frozen.
    jets: &'a mut [f64],
    /// AdaGrad's sums for each particle's weight and position.
    accumulators: &'a mut [[f64; 2]],
    scratch: &'a mut [f64],
    /// The multiple of the guarded step that backtracking took last: a power of 2, so halving reaches 1.
    boost: f64,
    report: StepReport,
    iterations: usize,
}

fn as_measure(d: usize, packed: &[f64]) -> Measure<'_> {
    let (omega, points) = packed.split_at(packed.len() / (1 + 2 * d));
    Measure::trusted(d, omega, points)
}

impl<'a> Descent<'a> {
    /// The workspace, in doubles, for `particles` particles.
    pub fn workspace_len(problem: &Problem, particles: usize) -> usize {
        total(Self::layout(problem, particles))
    }

    fn layout(problem: &Problem, p: usize) -> [usize; 6] {
        let (m, packed) = (
            2 * problem.dimension(),
            p.saturating_mul(1 + 2 * problem.dimension()),
        );
        [
            packed,
            packed,
            packed,
            p.saturating_mul(2),
            2 * m,
            problem.scratch_len.saturating_add(1),
        ]
    }

    /// Starts from a copy of `initial`, which must lie in the domain unless the algorithm is AdaGrad.
    pub fn new(
        problem: Problem<'a>,
        settings: DescentSettings<'a>,
        initial: &Measure,
        workspace: &'a mut [f64],
    ) -> Result<Self> {
        let p = check_count("the number of particles", initial.len(), MAX_PARTICLES)?;
        let (alpha, beta) = settings.step_sizes.unwrap_or_default();
        Range::NonNegative.check("alpha", alpha)?;
        Range::NonNegative.check("beta", beta)?;
        Range::Positive.check("epsilon", settings.epsilon)?;
        Range::NonNegative.check("tolerance", settings.tolerance)?;
        let [current, next, jets, accumulators, corners, scratch] =
            split(workspace, Self::layout(&problem, p))?;
        let (lower, upper) = corners.split_at_mut(2 * problem.dimension());
        for i in 0..lower.len() {
            (lower[i], upper[i]) = (
                problem.domain.interpolate(i, 0.05),
                problem.domain.interpolate(i, 0.95),
            );
        }
        let inner = settings
            .inner
            .map_or_else(|| Domain::new(lower, upper), Ok)?;
        let accumulators = accumulators.as_chunks_mut().0;
        let report = StepReport::default();
        let mut descent = Self {
            problem,
            settings,
            inner,
            current,
            next,
            jets,
            accumulators,
            scratch,
            boost: 1.0,
            report,
            iterations: 0,
        };
        descent.warm_start(initial)?;
        descent.step_sizes(1.0)?;
        Ok(descent)
    }

    /// Starts again from `measure`, which has as many atoms as the first had.
    pub fn warm_start(&mut self, measure: &Measure) -> Result<()> {
        let p = self.accumulators.len();
        self.problem.check_measure(measure)?;
        crate::validate::check_length("omega", measure.len(), p)?;
        Range::Length.check_points("points", measure.points(), measure.dimension())?;
        if self.settings.algorithm != Algorithm::AdaGrad {
            self.problem.domain.check_inside(measure.points())?;
        }
        if measure.mass() == 0.0 {
            return Err(invalid(
                "the sum of omega",
                0.0,
                "positive, as weights change by factors",
            ));
        }
        self.current[..p].copy_from_slice(measure.omega());
        self.current[p..].copy_from_slice(measure.points());
        self.accumulators.fill([0.0; 2]);
        self.boost = 8.0;
        Ok(())
    }

    /// The present iterate.
    pub fn measure(&self) -> Measure<'_> {
        as_measure(self.problem.dimension(), self.current)
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The sizes of the last step, and the decrease that it guarantees.
    pub fn last_step(&self) -> StepReport {
        self.report
    }

    /// Steps until it converges or reaches a limit. It can be called again to go on.
    pub fn run(&mut self, control: &mut Control) -> Result<Status> {
        let limit = self.settings.max_iterations;
        for done in 0..limit {
            let status = match control.poll(Stage::Solve, done as u64, Some(limit as u64)) {
                Some(stop) => stop,
                None => self.step()?,
            };
            if status != Status::Running {
                return Ok(status);
            }
        }
        Ok(Status::IterationLimit)
    }

    /// Takes one step, and returns [`Status::Running`]; or returns why it took none.
    pub fn step(&mut self) -> Result<Status> {
        let (d, algorithm) = (self.problem.dimension(), self.settings.algorithm);
        let measure = as_measure(d, self.current);
        // Σ ω J'², Σ ω ‖grad J'‖², the same over the directions that are not blocked, the largest norm.
        let (mut weight_energy, mut move_energy, mut free_energy, mut steepest) =
            (0.0, 0.0, 0.0, 0.0f64);
        for ((omega, x), jet) in measure.atoms().zip(self.jets.chunks_exact_mut(1 + 2 * d)) {
            self.problem.jet(
                &measure,
                Point::new(x),
                &mut JetMut::new(Order::Gradient, d, jet),
                self.scratch,
            )?;
            if algorithm.is_guarded() && !self.inner.contains(x) {
                jet[1..].fill(0.0);
            }
            let norm_squared = 2.0 * dot(&jet[1..], &jet[1..]);
            let free = |i: &usize| {
                algorithm == Algorithm::AdaGrad || !self.problem.domain.blocks(x, *i, -jet[1 + i])
            };
            weight_energy += omega * square(jet[0]);
            move_energy += omega * norm_squared;
            free_energy += omega
                * 2.0
                * (0..2 * d)
                    .filter(free)
                    .map(|i| square(jet[1 + i]))
                    .sum::<f64>();
            steepest = steepest.max(sqrt(norm_squared));
        }
        if weight_energy + free_energy
            < measure.mass() * square(self.settings.tolerance * self.problem.kappa)
        {
            return Ok(Status::Converged);
        }
        let (safe_alpha, safe_beta, inside) = self.step_sizes(steepest)?;
        let (cap_alpha, cap_beta) = self
            .settings
            .step_sizes
            .unwrap_or((f64::INFINITY, f64::INFINITY));
        let backtracks = algorithm == Algorithm::Backtracking;
        let before = if backtracks {
            self.problem
                .relative_objective(&as_measure(d, self.current), self.scratch)?
        } else {
            0.0
        };
        let mut boost = if backtracks {
            (2.0 * self.boost).min((1u64 << 40) as f64)
        } else {
            1.0
        };
        loop {
            let (alpha, beta) = (
                (boost * safe_alpha).min(cap_alpha),
                (boost * safe_beta).min(cap_beta).min(inside),
            );
            let decrease = if algorithm.is_guarded() {
                0.5 * (alpha * weight_energy + beta * move_energy)
            } else {
                0.0
            };
            let valid = self.propose(alpha, beta);
            if boost == 1.0 && !valid {
                return Ok(Status::Degenerate);
            }
            if boost == 1.0
                || (valid
                    && self
                        .problem
                        .relative_objective(&as_measure(d, self.next), self.scratch)?
                        <= before - decrease)
            {
                self.boost = boost;
                self.report = StepReport {
                    alpha,
                    beta,
                    guaranteed_decrease: decrease,
                };
                break;
            }
            boost /= 2.0;
        }
        for (sums, jet) in self
            .accumulators
            .iter_mut()
            .zip(self.jets.chunks_exact(1 + 2 * d))
        {
            *sums = accumulated(*sums, jet);
        }
        core::mem::swap(&mut self.current, &mut self.next);
        self.iterations += 1;
        Ok(Status::Running)
    }

    /// (α, β, the β that keeps particles inside), before any backtracking.
    fn step_sizes(&self, steepest: f64) -> Result<(f64, f64, f64)> {
        let (problem, algorithm) = (&self.problem, self.settings.algorithm);
        if !algorithm.is_guarded()
            && let Some((alpha, beta)) = self
                .settings
                .step_sizes
                .or((algorithm == Algorithm::AdaGrad).then_some((1.0, 1.0)))
        {
            return Ok((alpha, beta, f64::INFINITY));
        }
        let limits = problem.step_limits(&self.measure())?;
        Ok(match algorithm {
            // A Euclidean step is at most 1 / (2 v²) times the natural one.
            Algorithm::Euclidean => {
                let u_min = problem.domain.lower()[problem.dimension()..]
                    .iter()
                    .fold(f64::INFINITY, |a, &b| a.min(b));
                (
                    limits.alpha,
                    limits.beta * 2.0 * width_squared(u_min, problem.tau),
                    f64::INFINITY,
                )
            }
            // The factor 0.999 is room for the rounding of the gradient and of the exp map.
            _ if algorithm.is_guarded() => {
                let inside = 0.999 * problem.domain_step_limit(&self.inner, 1.0)?;
                (
                    limits.alpha,
                    limits.beta,
                    if inside == 0.0 {
                        0.0
                    } else {
                        inside / steepest
                    },
                )
            }
            _ => (limits.alpha, limits.beta, f64::INFINITY),
        })
    }

    /// Writes the next iterate, and returns whether it is a valid measure with every u > 0.
    fn propose(&mut self, alpha: f64, beta: f64) -> bool {
        let (d, algorithm) = (self.problem.dimension(), self.settings.algorithm);
        let (omega, points) = self.next.split_at_mut(self.accumulators.len());
        for (j, (weight, x)) in as_measure(d, self.current).atoms().enumerate() {
            let (jet, next) = (
                &self.jets[j * (1 + 2 * d)..][..1 + 2 * d],
                &mut points[2 * d * j..][..2 * d],
            );
            let [weight_scale, move_scale] = match algorithm {
                Algorithm::AdaGrad => accumulated(self.accumulators[j], jet)
                    .map(|sum| sqrt(sum) + self.settings.epsilon),
                _ => [1.0; 2],
            };
            omega[j] = weight * exp(-alpha * jet[0] / weight_scale);
            algorithm.displace(&self.problem, x, &jet[1..], beta / move_scale, next);
            if next.iter().any(|value| value.is_nan()) {
                return false;
            }
            if algorithm != Algorithm::AdaGrad {
                self.problem.domain.clamp(next);
            }
        }
        omega.iter().sum::<f64>() <= LARGEST_MASS
            && Range::Length.check_points("", points, d).is_ok()
    }
}

/// AdaGrad's sums after one more jet: of J'², and of ‖grad J'‖² / 2d.
fn accumulated([weight, position]: [f64; 2], jet: &[f64]) -> [f64; 2] {
    [
        weight + square(jet[0]),
        position + 2.0 * dot(&jet[1..], &jet[1..]) / (jet.len() - 1) as f64,
    ]
}

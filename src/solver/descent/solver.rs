//! A descent's interface, and its step.

use super::adagrad::{Accumulators, Divisors};
use super::algorithm::Algorithm;
use super::energy::Energy;
use super::iterate::Iterate;
use super::settings::DescentSettings;
use super::step_sizes::StepSizes;
use crate::control::{Control, Status};
use crate::error::Result;
use crate::geometry::Domain;
use crate::geometry::point::{Point, PointMut};
use crate::kernel::Order;
use crate::measure::Measure;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::solver::MAX_PARTICLES;
use crate::solver::jets::Jets;
use crate::solver::run::{Count, run_steps};
use crate::validate::{Range, check_count, check_length, invalid};
use libm::exp;

/// The corners of the default inner domain, as fractions of each range. A wider margin allows longer
/// steps, and freezes more particles.
const INNER_CORNERS: [f64; 2] = [0.05, 0.95];

// Backtracking tries a multiple of the guarded step, its *boost*: twice the last one, and then half
// as much until J falls enough. Boosts are powers of 2, so halving reaches 1, which needs no test.

/// The boost that a start counts as the last one. Each halving too many costs an evaluation of J.
const FIRST_BOOST: f64 = 8.0;
/// The largest boost, which bounds the halvings of one step. Under a cap on the step sizes, the
/// boost could otherwise double for ever.
const MAX_BOOST: f64 = (1u64 << 40) as f64;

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
///
/// ```
/// use cpgd::{Algorithm, Descent, DescentSettings, Domain, Matrix, Measure, Problem, Sample};
///
/// let rows = [-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4];
/// let sample = Sample::new(Matrix::row_major(&rows, 8, 1)?, 0.5)?;
/// let problem = Problem::new(&sample, 0.01, Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?)?;
/// let start = Measure::new(1, &[0.1, 0.1], &[-1.0, 0.5, 1.0, 0.5])?;
///
/// let settings = DescentSettings::new(Algorithm::Guarded);
/// let mut workspace = vec![0.0; Descent::workspace_len(&problem, start.len())];
/// let mut descent = Descent::new(problem, settings, &start, &mut workspace)?;
/// descent.step()?;
///
/// // J falls by at least what the descent lemma says.
/// let mut scratch = vec![0.0; problem.workspace_len()];
/// let before = problem.relative_objective(&start, &mut scratch)?;
/// let after = problem.relative_objective(&descent.measure(), &mut scratch)?;
/// assert!(before - after >= descent.last_step().guaranteed_decrease);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Debug)]
pub struct Descent<'a> {
    problem: Problem<'a>,
    settings: DescentSettings<'a>,
    /// The guarded algorithms freeze a particle outside this.
    inner: Domain<'a>,
    current: Iterate<'a>,
    /// Where a step is proposed.
    next: Iterate<'a>,
    /// J' and its gradient at each particle, the gradient being 0 where it is frozen.
    jets: Jets<'a>,
    accumulators: Accumulators<'a>,
    scratch: &'a mut [f64],
    /// The boost of the last step.
    boost: f64,
    report: StepReport,
    iterations: usize,
}

impl<'a> Descent<'a> {
    /// The workspace, in doubles, for `particles` particles.
    pub fn workspace_len(problem: &Problem, particles: usize) -> usize {
        total(Self::layout(problem, particles))
    }

    fn layout(problem: &Problem, particles: usize) -> [usize; 6] {
        let d = problem.dimension();
        let iterate = Iterate::memory_len(d, particles);
        let jets = particles.saturating_mul(Order::Gradient.jet_len(d));
        let accumulators = Accumulators::memory_len(particles);
        let corners = 2 * (2 * d);
        let scratch = total([Order::Value.jet_len(d), problem.scratch_len]);

        [iterate, iterate, jets, accumulators, corners, scratch]
    }

    /// Starts from a copy of `initial`, which must lie in the domain unless the algorithm is AdaGrad.
    ///
    /// # Errors
    /// If `initial` has no atoms or more than 2²⁴, or [`warm_start`](Self::warm_start) refuses it;
    /// if a setting is out of range or the workspace is too small; if the step sizes come from the
    /// descent lemma and [`Problem::step_limits`] fails, as it does for κ > 1; or if a guarded
    /// algorithm's inner domain is not inside the problem's.
    pub fn new(
        problem: Problem<'a>,
        settings: DescentSettings<'a>,
        initial: &Measure,
        workspace: &'a mut [f64],
    ) -> Result<Self> {
        let d = problem.dimension();
        let particles = check_count("the number of particles", initial.len(), MAX_PARTICLES)?;
        settings.check()?;

        let [current, next, jets, accumulators, corners, scratch] =
            split(workspace, Self::layout(&problem, particles))?;
        let inner = match settings.inner {
            Some(inner) => inner,
            None => default_inner_domain(&problem.domain, corners)?,
        };

        let mut descent = Self {
            problem,
            settings,
            inner,
            current: Iterate::new(d, particles, current),
            next: Iterate::new(d, particles, next),
            jets: Jets::new(Order::Gradient, d, jets),
            accumulators: Accumulators::new(accumulators),
            scratch,
            boost: FIRST_BOOST,
            report: StepReport::default(),
            iterations: 0,
        };
        descent.warm_start(initial)?;

        // Settings that allow no step are refused now, and not at the first step.
        descent.step_sizes(1.0)?;
        Ok(descent)
    }

    /// Starts again from `measure`, which has as many atoms as the first had.
    ///
    /// # Errors
    /// If `measure` has another dimension or number of atoms, a standard deviation below 1e-130, no
    /// weight at all or, unless the algorithm is AdaGrad, an atom outside the domain.
    pub fn warm_start(&mut self, measure: &Measure) -> Result<()> {
        self.problem.check_measure(measure)?;
        check_length("omega", measure.len(), self.measure().len())?;
        Range::Length.check_points("points", measure.points(), measure.dimension())?;
        if self.settings.algorithm.is_confined() {
            self.problem.domain.check_inside(measure.points())?;
        }
        if measure.mass() == 0.0 {
            let expected = "positive, as weights change by factors";
            return Err(invalid("the sum of omega", 0.0, expected));
        }

        self.current.copy_from(measure);
        self.accumulators.reset();
        self.boost = FIRST_BOOST;
        Ok(())
    }

    /// The present iterate.
    pub fn measure(&self) -> Measure<'_> {
        self.current.measure()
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
    ///
    /// # Errors
    /// Those of [`step`](Self::step).
    pub fn run(&mut self, control: &mut Control) -> Result<Status> {
        let limit = self.settings.max_iterations;
        run_steps(control, limit, Count::ToLimit, || self.step())
    }

    /// Takes one step, and returns [`Status::Running`]; or returns why it took none.
    ///
    /// # Errors
    /// If the observation fails or gives a value that is not finite, if J overflows in backtracking,
    /// or if the step sizes come from the descent lemma and [`Problem::step_limits`] fails.
    pub fn step(&mut self) -> Result<Status> {
        let energy = self.take_derivatives()?;
        let stationary = self.settings.tolerance * self.problem.kappa;
        if energy.is_below(stationary, self.measure().mass()) {
            return Ok(Status::Converged);
        }

        let sizes = self.step_sizes(energy.steepest)?;

        if self.settings.algorithm == Algorithm::Backtracking
            && let Some(boost) = self.backtrack(&sizes, &energy)?
        {
            self.accept(&sizes, boost, &energy);
            return Ok(Status::Running);
        }

        let (alpha, beta) = sizes.boosted(1.0);
        if !self.propose(alpha, beta) {
            return Ok(Status::Degenerate);
        }
        self.accept(&sizes, 1.0, &energy);
        Ok(Status::Running)
    }

    /// Writes J' and its gradient at each particle, and sums their squares.
    fn take_derivatives(&mut self) -> Result<Energy> {
        let algorithm = self.settings.algorithm;
        let domain = self.problem.domain;
        let measure = self.current.measure();
        let mut energy = Energy::default();

        for (j, (omega, x)) in measure.atoms().enumerate() {
            let mut jet = self.jets.get_mut(j);
            self.problem
                .jet(&measure, Point::new(x), &mut jet, self.scratch)?;

            let frozen = algorithm.is_guarded() && !self.inner.contains(x);
            if frozen {
                jet.parts().gradient.fill(0.0);
            }

            let is_free = |i, slope: f64| !algorithm.is_confined() || !domain.blocks(x, i, -slope);
            energy.add(omega, jet.view(), is_free);
        }

        Ok(energy)
    }

    fn step_sizes(&self, steepest: f64) -> Result<StepSizes> {
        let measure = self.measure();
        StepSizes::new(
            &self.problem,
            &self.settings,
            &self.inner,
            &measure,
            steepest,
        )
    }

    /// Proposes ever smaller boosts above 1, and returns the first with which J falls by what the
    /// descent lemma would give for it.
    fn backtrack(&mut self, sizes: &StepSizes, energy: &Energy) -> Result<Option<f64>> {
        let before = self
            .problem
            .relative_objective(&self.current.measure(), self.scratch)?;

        let mut boost = (2.0 * self.boost).min(MAX_BOOST);
        while boost > 1.0 {
            let (alpha, beta) = sizes.boosted(boost);
            if self.propose(alpha, beta) {
                let after = self
                    .problem
                    .relative_objective(&self.next.measure(), self.scratch)?;
                if after <= before - energy.lemma_decrease(alpha, beta) {
                    return Ok(Some(boost));
                }
            }
            boost /= 2.0;
        }

        Ok(None)
    }

    /// Writes the next iterate, and returns whether it is a valid measure with every u > 0.
    fn propose(&mut self, alpha: f64, beta: f64) -> bool {
        let algorithm = self.settings.algorithm;
        let atoms = self.current.measure().atoms().zip(self.next.atoms_mut());

        for (j, ((omega, x), (next_omega, next_x))) in atoms.enumerate() {
            let jet = self.jets.get(j);
            let divisors = match algorithm {
                Algorithm::AdaGrad => self.accumulators.divisors(j, jet, self.settings.epsilon),
                _ => Divisors::NONE,
            };

            // The paper's weight update, ω ← ω e^(-α J').
            *next_omega = omega * exp(-alpha * jet.value() / divisors.weight);

            let beta = beta / divisors.position;
            let target = &mut PointMut::new(next_x);
            algorithm.displace(&self.problem, Point::new(x), jet.gradient(), beta, target);

            // The projection would hide a NaN.
            if next_x.iter().any(|value| value.is_nan()) {
                return false;
            }
            if algorithm.is_confined() {
                self.problem.domain.clamp(next_x);
            }
        }

        self.next.is_valid()
    }

    /// Moves to the iterate that was last proposed, which had these `sizes` times `boost`.
    fn accept(&mut self, sizes: &StepSizes, boost: f64, energy: &Energy) {
        let algorithm = self.settings.algorithm;

        let (alpha, beta) = sizes.boosted(boost);
        let guaranteed_decrease = if algorithm.is_guarded() {
            energy.lemma_decrease(alpha, beta)
        } else {
            0.0
        };
        self.report = StepReport {
            alpha,
            beta,
            guaranteed_decrease,
        };
        self.boost = boost;

        if algorithm == Algorithm::AdaGrad {
            for j in 0..self.measure().len() {
                self.accumulators.record(j, self.jets.get(j));
            }
        }

        core::mem::swap(&mut self.current, &mut self.next);
        self.iterations += 1;
    }
}

/// `domain` less a margin on each side, with its two corners in `corners`.
fn default_inner_domain<'a>(domain: &Domain, corners: &'a mut [f64]) -> Result<Domain<'a>> {
    let (lower, upper) = corners.split_at_mut(2 * domain.dimension());
    for (i, (low, high)) in lower.iter_mut().zip(&mut *upper).enumerate() {
        [*low, *high] = INNER_CORNERS.map(|fraction| domain.interpolate(i, fraction));
    }

    Domain::new(lower, upper)
}

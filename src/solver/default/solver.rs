//! The default solver's interface, and its two kinds of step.

use super::newton::Newton;
use super::particles::Particles;
use super::schedule::{FIRST_LEVEL, Phase, Round, Schedule, Slide};
use super::settings::{Mode, SolverSettings};
use super::slide::Slider;
use super::start::Starts;
use super::state::State;
use super::workspace::layout;
use crate::control::{Control, Status};
use crate::error::{Error, Result};
use crate::measure::Measure;
use crate::numeric::random::Random;
use crate::numeric::workspace::split;
use crate::problem::Problem;
use crate::solver::MAX_PARTICLES;
use crate::solver::run::{Count, run_steps};
use crate::validate::{Range, check_count};

/// A search that ends with a kernel value of this much to a particle born in the same round has
/// found the same dip of J', and gives no birth.
const SAME_DIP_OVERLAP: f64 = 0.5;

// A search stops when a step would gain less than its *accuracy* times |J'|. A finer one takes more
// passes over the data, to place a particle that the Newton steps will move anyway.

/// The accuracy of a search in rough mode.
const ROUGH_ACCURACY: f64 = 0.1;
/// Otherwise it is this share of the level.
const ACCURACY_PER_LEVEL: f64 = 0.1;
/// But it is never finer than this.
const FINEST_ACCURACY: f64 = 0.003;

/// The default solver. It needs no initial particles and no step size.
///
/// It alternates two phases: local searches that give birth where J' < 0, and damped Newton steps on
/// all particles, which prune and merge. J never rises by more than its rounding error. Convergence
/// is no proof of optimality: see [`run_certified`](Self::run_certified).
///
/// ```
/// use cpgd::{Control, Domain, Matrix, Problem, Sample, Solver, SolverSettings, Status};
///
/// let rows = [-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4];
/// let sample = Sample::new(Matrix::row_major(&rows, 8, 1)?, 0.5)?;
/// let problem = Problem::new(&sample, 0.01, Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?)?;
///
/// let settings = SolverSettings::default();
/// let mut workspace = vec![0.0; settings.workspace_len(&problem)];
/// let mut solver = Solver::new(problem, settings, &mut workspace)?;
///
/// assert_eq!(solver.run(&mut Control::new())?, Status::Converged);
/// assert_eq!(solver.measure().len(), 2);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Debug)]
pub struct Solver<'a> {
    pub(super) settings: SolverSettings,
    pub(super) state: State<'a>,
    slider: Slider<'a>,
    schedule: Schedule,
    phase: Phase,
    random: Random,
    iterations: usize,
}

impl<'a> Solver<'a> {
    /// Starts from the empty measure, in a workspace of [`SolverSettings::workspace_len`] doubles.
    ///
    /// # Errors
    /// If the room for particles is 0 or above 2²⁴, the tolerance is not positive and finite, or the
    /// workspace is too small.
    pub fn new(
        problem: Problem<'a>,
        settings: SolverSettings,
        workspace: &'a mut [f64],
    ) -> Result<Self> {
        let capacity = check_count("max_particles", settings.max_particles, MAX_PARTICLES)?;
        Range::Positive.check("tolerance", settings.tolerance)?;

        let d = problem.dimension();
        let order = settings.order(d);
        let [particles, trial, newton, point, scratch] =
            split(workspace, layout(&settings, &problem))?;
        let state = State {
            problem,
            particles: Particles::new(d, order, capacity, particles),
            trial: Particles::new(d, order, capacity, trial),
            point,
            scratch,
        };

        let schedule = Schedule::new(&settings, problem.kappa, FIRST_LEVEL);
        Ok(Self {
            settings,
            state,
            slider: Slider::new(Newton::new(d, order, capacity, settings.mode, newton)),
            phase: schedule.first_slide(),
            schedule,
            random: Random::new(settings.seed),
            iterations: 0,
        })
    }

    /// Starts again from the positions of `measure`, projected onto the domain, with the best
    /// weights for them.
    ///
    /// # Errors
    /// If `measure` has another dimension or more atoms than there is room for, or the observation
    /// fails or gives a value that is not finite. The solver is then unchanged.
    pub fn warm_start(&mut self, measure: &Measure) -> Result<()> {
        self.state.problem.check_measure(measure)?;
        if measure.len() > self.settings.max_particles {
            return Err(Error::TooLarge {
                argument: "the number of atoms",
                limit: self.settings.max_particles,
            });
        }

        self.state.load(measure)?;
        self.restart(FIRST_LEVEL);
        Ok(())
    }

    /// The present measure.
    pub fn measure(&self) -> Measure<'_> {
        self.state.particles.measure()
    }

    /// J(μ) - J(0) for the present measure, at no cost.
    pub fn relative_objective(&self) -> f64 {
        self.state.particles.objective
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Steps until it converges or reaches a limit. It can be called again to go on.
    ///
    /// # Errors
    /// Those of [`step`](Self::step).
    pub fn run(&mut self, control: &mut Control) -> Result<Status> {
        let limit = self.settings.max_iterations;
        run_steps(control, limit, Count::From(self.iterations), || self.step())
    }

    /// Takes one Newton step or makes one search. Returns [`Status::Running`] until it is done.
    ///
    /// # Errors
    /// If the observation fails, or gives a value that is not finite.
    pub fn step(&mut self) -> Result<Status> {
        self.phase = match self.phase {
            Phase::Slide(slide) => self.slide(slide)?,
            Phase::Search(round) => self.search(round)?,
            Phase::Done(status) => return Ok(status),
        };
        self.iterations += 1;

        match self.phase {
            Phase::Done(status) => Ok(status),
            Phase::Slide(_) | Phase::Search(_) => Ok(Status::Running),
        }
    }

    /// Keeps the measure, and begins the schedule again from `level`.
    pub(super) fn restart(&mut self, level: f64) {
        self.schedule = Schedule::new(&self.settings, self.state.problem.kappa, level);
        self.phase = self.schedule.first_slide();
        self.slider.reset();
    }

    /// Takes one Newton step, and returns what comes next.
    fn slide(&mut self, slide: Slide) -> Result<Phase> {
        if slide.steps_left > 0 {
            let step = self.slider.step(&mut self.state, slide.max_slope)?;
            if let Some(rest) = slide.after(step) {
                return Ok(Phase::Slide(rest));
            }
        }

        Ok(self.schedule.round(self.state.particles.len()))
    }

    /// Makes one search, and returns what comes next.
    fn search(&mut self, mut round: Round) -> Result<Phase> {
        self.draw_start();

        if let Some(depth) = self.dig(self.schedule.needed_depth(&round))?
            && self.is_new_dip(&round)
        {
            // With no room, the slide after this round's earlier births may still make some.
            if !self.state.particles.is_full() {
                self.state.give_birth(depth)?;
            } else if !round.has_found_birth() {
                return Ok(Phase::Done(Status::ParticleLimit));
            }
            round.violation = round.violation.max(depth);
        }

        round.starts_left -= 1;
        if self.schedule.is_over(&round) {
            Ok(self.end_round(&round))
        } else {
            Ok(Phase::Search(round))
        }
    }

    /// Makes a random start the point in hand.
    fn draw_start(&mut self) {
        let mut starts = Starts {
            problem: &self.state.problem,
            particles: &self.state.particles,
            mode: self.settings.mode,
            random: &mut self.random,
        };
        starts.draw(self.state.point, self.state.scratch);
    }

    /// Descends from the point in hand. Returns -J' at the end, if that is above `needed`.
    pub(super) fn dig(&mut self, needed: f64) -> Result<Option<f64>> {
        let accuracy = match self.settings.mode {
            Mode::Accurate => FINEST_ACCURACY.max(ACCURACY_PER_LEVEL * self.schedule.level()),
            Mode::Rough => ROUGH_ACCURACY,
        };
        self.state.dig(accuracy, needed)
    }

    /// Whether the point in hand stands apart from the particles born in `round`.
    fn is_new_dip(&self, round: &Round) -> bool {
        let state = &self.state;
        let overlap = state
            .particles
            .overlap(state.point, round.first_born, state.problem.tau);
        overlap < SAME_DIP_OVERLAP
    }

    fn end_round(&mut self, round: &Round) -> Phase {
        if round.has_found_birth() {
            self.state.reweight();
            if let Some(slide) = self
                .schedule
                .slide_after_births(round, &self.state.particles)
            {
                self.slider.relax();
                return slide;
            }
        }

        self.schedule.move_on(round, self.state.particles.len())
    }
}

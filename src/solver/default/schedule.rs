//! How long the solver slides and searches, and when it has converged.
//!
//! A birth needs J' < -level · κ. The *level* falls to the tolerance in stages, so that large errors
//! are mended before small ones are looked for. At each level, rounds of searches alternate with
//! slides until a round finds nothing, or until the births no longer lower J.

use super::particles::Particles;
use super::settings::{Mode, SolverSettings};
use super::slide::Step;
use crate::control::Status;
use libm::sqrt;

/// The level of a fresh start.
pub(super) const FIRST_LEVEL: f64 = 0.3;
/// The ratio of one level to the next. Each level costs at least a slide and a round.
const LEVEL_RATIO: f64 = 100.0;

/// Once a round has found a violation, it ignores those below this share of it. The slide that
/// follows may well remove them.
const MINOR_VIOLATION: f64 = 0.1;

/// The searches of a round, beside one for each particle. More miss less, and each takes passes.
const BASE_STARTS: usize = 3;
/// The same in rough mode, beside one for every two particles.
const ROUGH_BASE_STARTS: usize = 6;
/// The further rounds that must find nothing at the last level, before an accurate solver believes it.
const CONFIRMING_ROUNDS: u32 = 2;
/// Each of those has this many times the searches of the one before.
const CONFIRMING_GROWTH: usize = 4;

/// The rounds of births in a row that may fail to lower J. Births that rounding undoes would
/// otherwise go on for ever.
const MAX_STALLS: u32 = 4;

// A slope g at a particle makes J' dip by about g²/κ beside it. That must stay well below the
// violations that the next searches look for, so a slide aims for g ≤ factor · κ √level.

/// That factor before the last level, and in rough mode, where new births will move the particles.
const SLOPE_FACTOR: f64 = 0.3;
/// That factor at the last level, where the slide gives the answer.
const POLISH_SLOPE_FACTOR: f64 = 0.02;

/// The most steps of a slide before the last level. More would perfect particles that are too few.
const SLIDE_STEPS: usize = 12;
/// The most steps of any slide in rough mode.
const ROUGH_SLIDE_STEPS: usize = 6;
/// The most steps of a slide at the last level.
const POLISH_STEPS: usize = 400;
/// The steps that one [`Step::Unseen`] counts for, so that only a few are taken.
const UNSEEN_STEP_COST: usize = 50;

/// What the solver's next step is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Phase {
    Slide(Slide),
    Search(Round),
    Done(Status),
}

/// Newton steps, until no slope of J' at a particle exceeds `max_slope` or none are left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slide {
    pub max_slope: f64,
    pub steps_left: usize,
}

impl Slide {
    /// What is left of the slide after `step`, if it goes on.
    pub(super) fn after(self, step: Step) -> Option<Self> {
        let cost = match step {
            Step::Fell => 1,
            Step::Unseen => UNSEEN_STEP_COST,
            Step::NotTaken => return None,
        };

        let steps_left = self.steps_left.checked_sub(cost)?;
        Some(Self { steps_left, ..self })
    }
}

/// Searches for births.
#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    pub starts_left: usize,
    /// The particles from this one on were born in this round.
    pub first_born: usize,
    /// The largest -J' at which the round has found a birth, or 0 if it has found none.
    pub violation: f64,
}

impl Round {
    pub(super) fn has_found_birth(&self) -> bool {
        self.violation > 0.0
    }
}

#[derive(Debug)]
pub(super) struct Schedule {
    kappa: f64,
    tolerance: f64,
    mode: Mode,
    level: f64,
    /// How many rounds in a row have found nothing at the last level.
    empty_rounds: u32,
    /// The least objective after a round of births.
    best_objective: f64,
    /// How many rounds of births in a row have not lowered it.
    stalls: u32,
}

impl Schedule {
    /// Starts at `level`, or at the tolerance if that is higher.
    pub(super) fn new(settings: &SolverSettings, kappa: f64, level: f64) -> Self {
        Self {
            kappa,
            tolerance: settings.tolerance,
            mode: settings.mode,
            level: level.max(settings.tolerance),
            empty_rounds: 0,
            best_objective: f64::INFINITY,
            stalls: 0,
        }
    }

    pub(super) fn level(&self) -> f64 {
        self.level
    }

    /// The slide that opens a level.
    pub(super) fn first_slide(&self) -> Phase {
        self.slide(0.0)
    }

    /// A round of searches, for a measure that has this many `particles`.
    pub(super) fn round(&self, particles: usize) -> Phase {
        let starts_left = match self.mode {
            Mode::Accurate => (BASE_STARTS + particles) * CONFIRMING_GROWTH.pow(self.empty_rounds),
            Mode::Rough => ROUGH_BASE_STARTS + particles / 2,
        };

        Phase::Search(Round {
            starts_left,
            first_born: particles,
            violation: 0.0,
        })
    }

    /// The -J' that a search of `round` must exceed to give birth.
    pub(super) fn needed_depth(&self, round: &Round) -> f64 {
        (self.level * self.kappa).max(MINOR_VIOLATION * round.violation)
    }

    /// A round that was only to confirm convergence ends as soon as it has refuted it.
    pub(super) fn is_over(&self, round: &Round) -> bool {
        round.starts_left == 0 || (self.empty_rounds > 0 && round.has_found_birth())
    }

    /// The slide after a `round` of births, or `None` if such rounds no longer pay. The `particles`
    /// must have their best weights.
    pub(super) fn slide_after_births(
        &mut self,
        round: &Round,
        particles: &Particles,
    ) -> Option<Phase> {
        let fell = particles.objective < self.best_objective - particles.noise();
        self.best_objective = particles.objective.min(self.best_objective);
        self.stalls = if fell { 0 } else { self.stalls + 1 };
        if self.stalls >= MAX_STALLS {
            return None;
        }

        self.empty_rounds = 0;
        Some(self.slide(round.violation))
    }

    /// What follows a `round` that gained nothing: a lower level, a longer round, or the end.
    pub(super) fn move_on(&mut self, round: &Round, particles: usize) -> Phase {
        if !self.is_at_last_level() {
            self.level = (self.level / LEVEL_RATIO).max(self.tolerance);
            self.stalls = 0;
            return self.first_slide();
        }

        let needs_confirming = self.mode == Mode::Accurate
            && !round.has_found_birth()
            && self.empty_rounds < CONFIRMING_ROUNDS;
        if needs_confirming {
            self.empty_rounds += 1;
            return self.round(particles);
        }

        Phase::Done(Status::Converged)
    }

    fn is_at_last_level(&self) -> bool {
        self.level <= self.tolerance
    }

    /// The slide after a round whose largest -J' was `violation`.
    fn slide(&self, violation: f64) -> Phase {
        // After a large violation, the next round is likely to look no lower than this.
        let next_level = self.level.max(MINOR_VIOLATION * violation / self.kappa);

        let (factor, level, steps_left) = match self.mode {
            Mode::Accurate if self.is_at_last_level() => {
                (POLISH_SLOPE_FACTOR, self.level, POLISH_STEPS)
            }
            Mode::Accurate => (SLOPE_FACTOR, next_level, SLIDE_STEPS),
            Mode::Rough => (SLOPE_FACTOR, next_level, ROUGH_SLIDE_STEPS),
        };

        Phase::Slide(Slide {
            max_slope: factor * sqrt(level) * self.kappa,
            steps_left,
        })
    }
}

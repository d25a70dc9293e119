//! One damped Newton step, with the damping adapted as in Levenberg and Marquardt's method.
//!
//! Damping shortens the step and turns it towards the gradient. Too little of it wastes passes over
//! the data on steps that fail, and too much slows convergence.

use super::newton::Newton;
use super::state::State;
use crate::error::Result;

/// The damping of a fresh start, and the most that is carried past a round of births.
const FIRST_DAMPING: f64 = 1e-2;
/// The least damping, from which a few failures bring it back.
const MIN_DAMPING: f64 = 1e-12;
/// At this damping a step is too short to matter, and the slide ends.
const MAX_DAMPING: f64 = 1e8;
/// The damping that the next slide then starts from.
const DAMPING_AFTER_STALL: f64 = 1.0;

/// A step is good if J falls by more than this share of what the model predicts.
const GOOD_SHARE: f64 = 0.6;
/// It is poor if J falls by no more than this share. Between the two, the damping stays.
const POOR_SHARE: f64 = 0.2;

/// The factor on the damping after a good step.
const AFTER_GOOD_STEP: f64 = 0.2;
/// The factor after a poor step, which is still taken.
const AFTER_POOR_STEP: f64 = 3.0;
/// The factor after a step that does not lower J, which is tried again.
const AFTER_FAILED_STEP: f64 = 8.0;

/// What came of an attempt at a step.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// J fell.
    Fell,
    /// The step was taken, but its effect is below the rounding error of J, so only the model can
    /// vouch for it. A few such steps still shrink the slopes by orders of magnitude.
    Unseen,
    /// The slopes are small enough, or no step helps.
    NotTaken,
}

#[derive(Debug)]
pub(super) struct Slider<'a> {
    newton: Newton<'a>,
    damping: f64,
}

impl<'a> Slider<'a> {
    pub(super) fn new(newton: Newton<'a>) -> Self {
        Self {
            newton,
            damping: FIRST_DAMPING,
        }
    }

    /// Forgets the damping of earlier steps.
    pub(super) fn reset(&mut self) {
        self.damping = FIRST_DAMPING;
    }

    /// Forgets a high damping, which says nothing of the particles after new ones are born.
    pub(super) fn relax(&mut self) {
        self.damping = self.damping.min(FIRST_DAMPING);
    }

    /// Merges what has come together, and takes a step if a slope of J' exceeds `max_slope`.
    pub(super) fn step(&mut self, state: &mut State, max_slope: f64) -> Result<Step> {
        state.merge_close_pairs()?;

        let steepest = self
            .newton
            .prepare(&state.problem, &state.particles, state.scratch);
        if steepest <= max_slope {
            return Ok(Step::NotTaken);
        }

        while self.damping < MAX_DAMPING {
            match self.attempt(state)? {
                Step::NotTaken => self.damping *= AFTER_FAILED_STEP,
                taken => return Ok(taken),
            }
        }

        self.damping = DAMPING_AFTER_STALL;
        Ok(Step::NotTaken)
    }

    /// Tries the step of the present damping. If it takes it, it adapts the damping to the next.
    fn attempt(&mut self, state: &mut State) -> Result<Step> {
        let solved = self.newton.solve(
            &state.problem,
            &state.particles,
            self.damping,
            state.scratch,
        );
        let Some(predicted) = solved else {
            return Ok(Step::NotTaken);
        };

        let decrease = state.try_move(self.newton.direction())?;
        let noise = state.particles.noise();
        let step = if predicted <= noise && decrease >= -noise {
            Step::Unseen
        } else if decrease > 0.0 {
            Step::Fell
        } else {
            return Ok(Step::NotTaken);
        };
        state.accept_trial();

        let factor = if matches!(step, Step::Unseen) || decrease > GOOD_SHARE * predicted {
            AFTER_GOOD_STEP
        } else if decrease > POOR_SHARE * predicted {
            1.0
        } else {
            AFTER_POOR_STEP
        };
        self.damping = (factor * self.damping).max(MIN_DAMPING);

        Ok(step)
    }
}

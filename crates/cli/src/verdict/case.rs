//! A proof with what its report needs to know, and how its numbers are rounded.

use crate::args::{LimitArgs, ProveArgs};
use crate::text::number::{self, Direction, SCORE_PLACE};
use cpgd::{Mixture, Proof};

/// The finest place shown. The rounding terms of a bound are larger than this.
const FINEST_PLACE: i32 = -8;

pub struct Verdict<'a> {
    pub proof: &'a Proof,
    /// The model that the proof is about.
    pub(super) model: &'a Mixture,
    pub(super) flags: &'a ProveArgs,
    pub(super) limits: &'a LimitArgs,
}

impl<'a> Verdict<'a> {
    pub fn new(
        proof: &'a Proof,
        model: &'a Mixture,
        flags: &'a ProveArgs,
        limits: &'a LimitArgs,
    ) -> Self {
        Self {
            proof,
            model,
            flags,
            limits,
        }
    }

    /// The model's BIC, to within rounding.
    pub fn model_bic(&self) -> f64 {
        let proof = self.proof;
        proof.bic(proof.components, proof.log_likelihood)
    }

    /// A log-likelihood or a BIC that is no bound, to the nearest.
    pub(super) fn estimate(&self, score: f64) -> String {
        number::to_place(score, self.place())
    }

    /// A bound on one, rounded in `direction`.
    pub(super) fn bound(&self, score: f64, direction: Direction) -> String {
        number::bound_to_place(score, self.place(), direction)
    }

    /// The last place shown, which is fine enough for two digits of the gap that was asked for.
    fn place(&self) -> i32 {
        match self.flags.bic_gap {
            Some(gap) => (number::leading_place(gap) - 1).clamp(FINEST_PLACE, SCORE_PLACE),
            None => SCORE_PLACE,
        }
    }
}

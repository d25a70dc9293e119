//! What a move from the centre can change: step 2 of docs/uniqueness.md.
//!
//! The move changes the weight ωⱼ by at most Wⱼ, and takes atom j to an offset ξ with Σ|ξᵢ| ≤ Xⱼ.
//! That adds a vector Δ to the residual r. Each bound here is Cauchy-Schwarz, with the norms of
//! [`super::norms`], and is the upper end of the interval that is returned.

use super::norms::{MAX_OFFSET, PARTIAL_NORMS};
use crate::kernel::Order;
use crate::numeric::interval::Interval;

/// How far one atom may move.
#[derive(Clone, Copy, Debug)]
pub(super) struct AtomMove {
    /// Its weight ω at the centre.
    pub omega: f64,
    /// W.
    pub weight: f64,
    /// X.
    pub offset: f64,
}

/// How far a move of all the atoms takes the residual.
#[derive(Clone, Copy, Debug)]
pub(super) struct Movement {
    /// Bounds ‖r‖ at the centre.
    residual: Interval,
    /// Bounds ‖Δ‖.
    change: Interval,
    /// Bounds the norm of what is left of Δ without its part that is linear in the move.
    bend: Interval,
}

impl Movement {
    /// `residual` bounds ‖r‖ at the centre. `None` if an atom moves too far for the norms to hold.
    pub(super) fn new(residual: f64, moves: impl Iterator<Item = AtomMove>) -> Option<Self> {
        let [_, first, second, _] = PARTIAL_NORMS;

        let mut change = Interval::from(0.0);
        let mut bend = Interval::from(0.0);
        for atom in moves {
            if !(0.0..=MAX_OFFSET).contains(&atom.offset) {
                return None;
            }

            // The atom adds w φ(ξ) + ω (φ(ξ) - φ(0)) to Δ.
            let offset = Interval::from(atom.offset);
            let feature_change = offset * first;
            let feature_bend = offset.square() * second * 0.5;
            change = change + atom.weight + feature_change * atom.omega;
            bend = bend + feature_change * atom.weight + feature_bend * atom.omega;
        }

        Some(Self {
            residual: residual.into(),
            change,
            bend,
        })
    }

    /// Bounds ‖Δ‖, and so the change of J' at any fixed point.
    pub(super) fn change(&self) -> f64 {
        self.change.upper()
    }

    /// Bounds ‖r‖ after the move.
    pub(super) fn residual_after(&self) -> f64 {
        (self.residual + self.change).upper()
    }

    /// Bounds the change of a derivative of J' of this `order`, taken at an atom that moves by
    /// `offset`.
    pub(super) fn drift(&self, order: Order, offset: f64) -> f64 {
        let k = order as usize;
        let of_point = self.residual * PARTIAL_NORMS[k + 1] * offset;
        let of_residual = self.change * PARTIAL_NORMS[k];
        (of_point + of_residual).upper()
    }

    /// Bounds what is left of that change without its linear part, for a value or a gradient.
    pub(super) fn remainder(&self, order: Order, offset: f64) -> f64 {
        let k = order as usize;
        let offset = Interval::from(offset);
        let of_point_twice = self.residual * PARTIAL_NORMS[k + 2] * offset.square() * 0.5;
        let of_both = self.change * PARTIAL_NORMS[k + 1] * offset;
        let of_residual_twice = self.bend * PARTIAL_NORMS[k];
        (of_point_twice + of_both + of_residual_twice).upper()
    }
}

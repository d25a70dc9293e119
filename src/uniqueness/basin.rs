//! The ball around each atom in which the J' of the stationary measure is positive, but at that
//! atom: step 5 of docs/uniqueness.md. The same Hessian gives ε₂, in step 7.
//!
//! At the atom J' is 0, and so is its slope along each coordinate that is not held. Along one that
//! is, it has a slope g > 0 into the domain, and g |δ| ≥ g δ²/ρ for |δ| ≤ ρ. So a step δ of length up
//! to ρ ends at
//!
//! ```text
//! J' ≥ ½ δᵀ(∇²J' + diag(2g/ρ)) δ - ‖r‖ ‖φ‴‖ ρ |δ|²/6.
//! ```

use super::enclosed::EnclosedMatrix;
use super::halt::{Halt, Step, require};
use super::krawczyk::Stationary;
use super::norms::THIRD_NORM_ALONG_LINE;
use crate::control::{Control, Status};
use crate::kernel::Order;
use crate::numeric::interval::Interval;
use crate::numeric::workspace::{split, total};

/// The first ρ that is tried. No Hessian is large enough for a greater one.
const LARGEST_REACH: f64 = 0.5;
/// The least. At its edge J' would be lost in rounding.
const LEAST_REACH: f64 = 1e-8;
/// Each ρ is this share of the one before. A larger share finds a larger ball, in more tries.
const SHRINKAGE: f64 = 0.875;
/// The factorisation is shifted by this many times the eigenvalue that is needed. The rest is room
/// for the widths of the enclosures.
const SHIFT_PER_NEED: f64 = 1.0625;

/// The scratch of the methods here, for `d` axes.
pub(super) fn scratch_len(d: usize) -> usize {
    total(layout(d))
}

/// (a Hessian, its factor).
fn layout(d: usize) -> [usize; 2] {
    [EnclosedMatrix::memory_len(2 * d), 4 * d * d]
}

impl Stationary<'_> {
    /// The radius of a ball around an atom of the *centre*, in its local frame, that lies within ρ of
    /// the stationary measure's atom.
    pub(super) fn basin_radius(&self, atom: usize, scratch: &mut [f64]) -> Step<f64> {
        let domain = self.equations.problem.domain;
        let [hessian, factor] = split(scratch, layout(domain.dimension()))?;

        // No step leaves a flat side of the domain.
        let has_room = |&i: &usize| domain.lower()[i] < domain.upper()[i];
        let movable = self.coordinates().filter(has_room);
        let held = movable.clone().enumerate();
        let held = held.filter(|&(_, i)| self.is_held(atom, i));
        for (_, i) in held.clone() {
            require(self.inward_slope(atom, i) > 0.0, Status::FlatMinimum)?;
        }

        let mut reach = LARGEST_REACH;
        while reach >= LEAST_REACH {
            let mut matrix = self.enclose_hessian(atom, movable.clone(), hessian);
            for (row, i) in held.clone() {
                let steepening = Interval::from(self.inward_slope(atom, i)) * 2.0 / reach;
                matrix.set(row, row, matrix.get(row, row) + steepening);
            }

            let needed = curvature_needed(self.movement.residual_after(), reach);
            if matrix.eigenvalue_bound_near(SHIFT_PER_NEED * needed, factor) > needed {
                let radius = (Interval::from(reach) - self.atom_move(atom).offset).lower();
                require(radius > 0.0, Status::FlatMinimum)?;
                return Ok(radius);
            }
            reach *= SHRINKAGE;
        }
        Err(Halt::Unproved(Status::FlatMinimum))
    }

    /// A lower bound on ε₂ at an atom, along the coordinates that are not held, if there are any.
    pub(super) fn curvature(&self, atom: usize, scratch: &mut [f64]) -> Step<Option<f64>> {
        let problem = self.equations.problem;
        let [hessian, factor] = split(scratch, layout(problem.dimension()))?;

        let free = self.coordinates().filter(|&i| !self.is_held(atom, i));
        let matrix = self.enclose_hessian(atom, free, hessian);
        if matrix.size() == 0 {
            return Ok(None);
        }

        // -Hess η is Hess J' / κ, and the metric is I/2 in the local frame.
        let eigenvalue = matrix.eigenvalue_bound(&mut Control::new(), factor)?;
        let curvature = Interval::from(eigenvalue) * 2.0 / problem.kappa;
        Ok(Some(curvature.lower().max(0.0)))
    }

    /// A lower bound on the slope of J' into the domain, along a coordinate that is held.
    pub(super) fn inward_slope(&self, atom: usize, i: usize) -> f64 {
        let offset = self.atom_move(atom).offset;
        let slope_drift = self.movement.drift(Order::Gradient, offset);
        let slope = self.equations.jet(atom).gradient(i) + Interval::around(0.0, slope_drift);

        let x = self.equations.centre.point(atom);
        let is_at_lower_bound = x[i] == self.equations.problem.domain.lower()[i];
        let inward = if is_at_lower_bound { slope } else { -slope };
        inward.lower()
    }

    /// Encloses the rows and columns `kept` of ∇²J' at an atom, and on the way to it from the centre's.
    pub(super) fn enclose_hessian<'m>(
        &self,
        atom: usize,
        kept: impl Iterator<Item = usize> + Clone,
        memory: &'m mut [f64],
    ) -> EnclosedMatrix<'m> {
        let jet = self.equations.jet(atom);
        let offset = self.atom_move(atom).offset;
        let drift = Interval::around(0.0, self.movement.drift(Order::Hessian, offset));

        let mut matrix = EnclosedMatrix::new(kept.clone().count(), memory);
        for (row, i) in kept.clone().enumerate() {
            for (column, j) in kept.clone().enumerate() {
                matrix.set(row, column, jet.hessian(i, j) + drift);
            }
        }
        matrix
    }
}

/// Bounds ‖r‖ ‖φ‴‖ ρ/3, which the least eigenvalue must exceed for steps up to ρ = `reach`.
pub(super) fn curvature_needed(residual: f64, reach: f64) -> f64 {
    // Where v has shrunk by e^ρ, a step in t is that much longer in the point's own frame.
    let stretch = (Interval::from(reach) * 3.0).exp();
    let third_norm = stretch * THIRD_NORM_ALONG_LINE;
    (third_norm * residual * reach / 3.0).upper()
}

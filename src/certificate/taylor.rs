//! A proved lower bound on J' over one box: step 4 of docs/proof.md.
//!
//! J'(x) = κ + ⟨φₓ, r⟩, where the feature φₓ = Ψδₓ depends on x and the residual r does not. Expand
//! φₓ to second order at the box's centre c. The polynomial gives the Taylor model of J', and by
//! Cauchy-Schwarz the rest changes J' by at most ‖r‖ times its norm. So for every x of the box
//!
//! ```text
//! J'(x) ≥ J'(c) + dip - loss,
//!
//! dip  ≤ the least of ∇J'·δ + ½ δᵀ∇²J' δ over the offsets δ of the box      (step 5)
//! loss ≥ ‖r‖ · (the feature's remainder over the box)                        (step 4)
//!        + what the errors of the computed J'(c), ∇J' and ∇²J' can hide      (steps 6 to 8)
//! ```
//!
//! The data enter only through one jet at c and through ‖r‖. The remainder depends on the box's
//! half-widths alone, and falls as their cube: that is why splitting a box raises its bound.

use super::boxes::Corners;
use super::extent::{coordinate_to_split, write_centre, write_half_widths};
use super::quadratic::Quadratic;
use super::remainder::remainder;
use crate::error::Result;
use crate::geometry::point::{Point, PointMut};
use crate::kernel::jet::{JetMut, JetParts};
use crate::kernel::{JetErrors, Order};
use crate::measure::Measure;
use crate::numeric::rounding::roundings;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;

// These are part of the proof.

/// A box whose half-widths add up to more gets no bound of its own, which rules out overflow in the
/// model.
const MAX_REACH: f64 = 100.0;
/// Times ‖r‖, covers what underflow takes from the half-widths and from the remainder.
const REMAINDER_UNDERFLOW: f64 = 1e-40;
/// Covers what underflow takes from the model.
const MODEL_UNDERFLOW: f64 = 1e-300;
/// The roundings that each coordinate adds to the loss, through the square of the half-widths' sum.
const LOSS_ROUNDINGS_PER_COORDINATE: usize = 2;
/// The other roundings of the loss.
const LOSS_ROUNDINGS: usize = 8;

// These decide only what is worth working for.

/// A box is split unread if its remainder takes more than this share of the room between the guess
/// and the threshold. A smaller share reads the data less often, and splits more boxes that could
/// have closed.
const HOPELESS_SHARE: f64 = 0.75;
/// A box whose bound is within this many errors of the value at its centre is not split. Fewer gain
/// a last trace of the bound, for more boxes.
const NOISE_FLOOR_ERRORS: f64 = 4.0;

/// What one box showed.
pub(super) struct Verdict {
    /// J' is at least this on the box. It may be -∞.
    pub bound: f64,
    /// A finite upper bound on J' at the centre, if the data were read.
    pub centre_value: Option<f64>,
    /// The coordinate to split, or `None` if splitting cannot raise the bound.
    pub split: Option<usize>,
}

/// Bounds the J' of one measure on any box.
#[derive(Clone, Copy)]
pub(super) struct BoxBounder<'a> {
    pub problem: &'a Problem<'a>,
    pub measure: &'a Measure<'a>,
    /// An upper bound on ‖r‖.
    pub residual: f64,
}

impl BoxBounder<'_> {
    pub(super) fn scratch_len(problem: &Problem) -> usize {
        total(Self::layout(problem))
    }

    /// (the half-widths, a jet, the scratch of the model, the scratch of an evaluation).
    fn layout(problem: &Problem) -> [usize; 4] {
        let d = problem.dimension();
        [
            2 * d,
            Order::Hessian.jet_len(d),
            Quadratic::scratch_len(2 * d),
            problem.scratch_len,
        ]
    }

    /// Bounds J' on a box, and writes its centre to `centre`.
    ///
    /// `threshold`, the bound that would close the box, and `guess`, a value of J' nearby, only say
    /// what is worth working for. The bound is true whatever they are.
    pub(super) fn bound(
        &self,
        corners: Corners,
        threshold: f64,
        guess: Option<f64>,
        centre: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<Verdict> {
        let problem = self.problem;
        let [half, jet, model_scratch, scratch] = split(scratch, Self::layout(problem))?;

        // Measure the box from its centre. That alone gives the remainder.
        write_centre(corners, problem.tau, PointMut::new(centre));
        let centre = Point::new(centre);
        write_half_widths(corners, centre, problem.tau, PointMut::new(half));
        let reach: f64 = half.iter().sum();
        let remainder_loss = self.residual * remainder(half);

        let mut verdict = Verdict {
            bound: f64::NEG_INFINITY,
            centre_value: None,
            split: coordinate_to_split(corners, centre, half),
        };

        // If the remainder would take the guess to about the threshold, split without reading the
        // data.
        if let Some(guess) = guess
            && verdict.split.is_some()
            && remainder_loss > HOPELESS_SHARE * (guess - threshold)
        {
            return Ok(verdict);
        }

        // Steps 6 to 8: the jet of J' at the centre, with its errors.
        let mut jet = JetMut::new(Order::Hessian, centre.dimension(), jet);
        let errors = problem.proved_jet(self.measure, centre, &mut jet, scratch)?;
        let value = jet.view().value();
        let [value_error, ..] = errors;

        let value_at_most = (value + value_error).next_up();
        if value_at_most < f64::INFINITY {
            verdict.centre_value = Some(value_at_most);
        }
        if reach > MAX_REACH {
            return Ok(verdict);
        }

        // Step 4: how far J' can lie below the computed model. Step 5: how far the model dips.
        let loss = self.loss(remainder_loss, errors, reach, half.len());
        let dip_that_closes = threshold - value + loss;
        let dip = model_on_cube(&mut jet, half).lower_bound(dip_that_closes, model_scratch);

        // Each of the two operations is rounded down.
        let least_of_model = (value + dip).next_down();
        let bound = (least_of_model - loss).next_down();
        if bound.is_finite() {
            verdict.bound = bound;
        }

        // Halves would have the same error at their centres.
        if value - bound <= NOISE_FLOOR_ERRORS * value_error {
            verdict.split = None;
        }
        Ok(verdict)
    }

    /// An upper bound on how far J' lies below its computed model, on a box whose half-widths along
    /// its `coordinates` add up to `reach`.
    fn loss(&self, remainder_loss: f64, errors: JetErrors, reach: f64, coordinates: usize) -> f64 {
        // The errors of the jet move the model by at most e₀ + e₁ Σh + ½ e₂ (Σh)².
        let [value_error, gradient_error, hessian_error] = errors;
        let slope_error_from_hessian = 0.5 * reach * hessian_error;
        let slope_error = gradient_error + slope_error_from_hessian;
        let derivative_loss = reach * slope_error;
        let jet_loss = value_error + derivative_loss;

        let remainder_underflow = self.residual * REMAINDER_UNDERFLOW;
        let loss = remainder_loss + remainder_underflow + jet_loss + MODEL_UNDERFLOW;

        let own_roundings = LOSS_ROUNDINGS_PER_COORDINATE * coordinates + LOSS_ROUNDINGS;
        let round_up = 1.0 + roundings(own_roundings as f64);
        loss * round_up
    }
}

/// Scales a jet's derivatives by the half-widths, in place, so that the box lies in the cube
/// |zᵢ| ≤ 1. [`Quadratic`] allows for the roundings of that.
fn model_on_cube<'a>(jet: &'a mut JetMut, half: &[f64]) -> Quadratic<'a> {
    let JetParts {
        gradient,
        mut hessian,
        ..
    } = jet.parts();

    for (i, row) in hessian.rows_mut().enumerate() {
        gradient[i] *= half[i];
        for (entry, other_half) in row.iter_mut().zip(half) {
            *entry *= half[i] * other_half;
        }
    }

    Quadratic {
        gradient: jet.view().gradient(),
        hessian: jet.view().hessian(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::axis::width_squared;
    use crate::numeric::random::Random;
    use crate::{Domain, ExactMixture, Matrix, Observation, Sample};
    use std::{vec, vec::Vec};

    /// The bound of a box, and the least J' among its corners and random points.
    fn bound_and_least(
        y: &dyn Observation,
        measure: &Measure,
        domain: Domain,
        random: &mut Random,
    ) -> (f64, f64) {
        let point_len = 2 * domain.dimension();
        let problem = Problem::new(y, 0.01, domain).unwrap();
        let mut scratch = vec![0.0; BoxBounder::scratch_len(&problem)];
        let enclosures = problem.enclose(measure, &mut scratch).unwrap();

        let mut least = f64::INFINITY;
        for _ in 0..200 {
            let coordinate =
                |i| domain.interpolate(i, (0.5 + 1.5 * random.signed()).clamp(0.0, 1.0));
            let x: Vec<f64> = (0..point_len).map(coordinate).collect();
            let value = problem.enclose_value(measure, Point::new(&x), &mut scratch);
            least = least.min(value.unwrap().upper());
        }

        let bounder = BoxBounder {
            problem: &problem,
            measure,
            residual: enclosures.residual_norm.upper(),
        };
        let (lower, upper) = domain.corners();
        let corners = Corners { lower, upper };
        let mut centre = vec![0.0; point_len];
        let mut best = f64::NEG_INFINITY;
        for slack in [0.0, 1e-4, 1e-2, 1.0] {
            let verdict = bounder.bound(corners, least - slack, None, &mut centre, &mut scratch);
            best = best.max(verdict.unwrap().bound);
        }
        (best, least)
    }

    fn random_point(d: usize, random: &mut Random) -> Vec<f64> {
        let mut x: Vec<f64> = (0..d).map(|_| random.signed()).collect();
        x.extend((0..d).map(|_| 0.05 + random.uniform()));
        x
    }

    #[test]
    fn no_point_of_a_box_lies_below_its_bound() {
        let mut random = Random::new(7);
        for case in 0..600 {
            let d = 1 + case % 4;
            let rows = 1 + case % 7;
            let size = [1e-3, 0.05, 0.3, 1.0, 3.0][case / 4 % 5];

            let cells: Vec<f64> = (0..d * rows).map(|_| 2.0 * random.signed()).collect();
            let data = Matrix::row_major(&cells, rows, d).unwrap();
            let sample = Sample::new(data, 0.1 + random.uniform()).unwrap();

            let atom = random_point(d, &mut random);
            let lower = random_point(d, &mut random);
            let upper: Vec<f64> = lower
                .iter()
                .map(|low| low + size * random.uniform())
                .collect();
            let omega = [0.3 * random.uniform()];
            let measure = Measure::new(d, &omega, &atom).unwrap();
            let domain = Domain::new(&lower, &upper).unwrap();

            let (bound, least) = bound_and_least(&sample, &measure, domain, &mut random);
            assert!(bound <= least, "case {case}: {bound} > {least}");
        }
    }

    /// An odd residual with no slope at the centre has a flat Taylor model, so all of its dip is
    /// remainder. It attains sqrt(2/5) of the bound, and a remainder that is too small shows.
    #[test]
    fn the_bound_holds_and_is_nearly_attained_for_the_worst_residual() {
        let at = |steps: [f64; 2]| [0.1 * steps[0], 1.0, 0.1 * steps[1], 1.0];
        let (truth, atoms) = (at([1.0, -3.0]), at([-1.0, 3.0]));
        let omega = [3.0 * (-0.08 / (4.0 * width_squared(1.0, 0.1))).exp(), 1.0];
        let y = ExactMixture::new(Measure::new(1, &omega, &truth).unwrap(), 0.1).unwrap();
        let measure = Measure::new(1, &omega, &atoms).unwrap();
        let domain = Domain::new(&[-0.2, 1.0], &[0.2, 1.0]).unwrap();

        let (bound, least) = bound_and_least(&y, &measure, domain, &mut Random::new(1));
        let attained = (0.01 - least) / (0.01 - bound);
        assert!((0.6..=1.0).contains(&attained), "{attained}");
    }
}

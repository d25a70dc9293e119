//! How far a feature is from its quadratic Taylor polynomial, over a box: step 4 of
//! docs/proof.md.
//!
//! Along the segment θ ↦ centre + θ δ, the remainder is ½ ∫ (1 - θ)² φ‴(θ) dθ. Where the step is
//! (a, b) in the local frame, ‖φ‴‖² = ∂³∂'³ K(θ, θ') on the diagonal. With Δ = θ - θ' and
//! S = θ + θ', one axis has ln K = -½ ln cosh(bΔ) - ¼ a² Δ² e^(-bS) / cosh(bΔ). Expanding the product
//! over the axes to sixth order gives
//!
//! ```text
//! N² = 15 Q³/8 + Q (15 B₄/2 + 27 P₂) + 8 B₆ + 48 P₄ + 9 P₁²/2,
//! Q = Σ (a² + b²),   Bⱼ = Σ bʲ,   Pⱼ = Σ a² bʲ.
//! ```
//!
//! This norm of the whole third derivative is 4 times smaller than the sum of its terms' norms in
//! two dimensions, and more so above.

use crate::geometry::point::Point;
use crate::numeric::elementary::exp;
use crate::numeric::rounding::roundings;
use libm::sqrt;

/// The roundings that each coordinate adds to the remainder, through the sums over the axes.
const REMAINDER_ROUNDINGS_PER_COORDINATE: usize = 2;
/// The other roundings of the remainder.
const REMAINDER_ROUNDINGS: usize = 40;

/// An upper bound on ‖Ψδₓ - T₂(x)‖ for every x of a box with the half-widths `half`, in the local
/// frame of its centre.
///
/// N has no negative coefficient, so it is largest for the full half-widths, with v shrinking: at θ
/// the step in t has grown to a e^(θ b). N² is then a positive sum of exponentials in θ, so N is
/// convex and lies below its chord.
pub(super) fn remainder(half: &[f64]) -> f64 {
    let steps = Point::new(half).axes();
    let at_centre = third_derivative_norm(steps.clone());
    let at_edge = third_derivative_norm(steps.map(|(a, b)| (a * exp(b), b)));

    // ½ (1 - θ)² has the mass 1/6 and the mean 1/4, so this is its integral against the chord.
    let from_centre = 0.75 * at_centre;
    let from_edge = 0.25 * at_edge;
    let integral = (from_centre + from_edge) / 6.0;

    let own_roundings = REMAINDER_ROUNDINGS_PER_COORDINATE * half.len() + REMAINDER_ROUNDINGS;
    let round_up = 1.0 + roundings(own_roundings as f64);
    integral * round_up
}

/// N for the steps (aₖ, bₖ).
fn third_derivative_norm(steps: impl Iterator<Item = (f64, f64)>) -> f64 {
    let mut q = 0.0;
    let mut fourth = 0.0; // 15 B₄/2 + 27 P₂
    let mut sixth = 0.0; // 8 B₆ + 48 P₄
    let mut p1 = 0.0;
    for (a, b) in steps {
        let (a2, b2) = (a * a, b * b);
        q += a2 + b2;
        fourth += b2 * (7.5 * b2 + 27.0 * a2);
        sixth += b2 * b2 * (8.0 * b2 + 48.0 * a2);
        p1 += a2 * b;
    }

    let terms_in_q = q * (1.875 * q * q + fourth);
    let term_in_p1 = 4.5 * p1 * p1;
    sqrt(terms_in_q + sixth + term_in_p1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::precise::{Big, big};
    use std::vec::Vec;

    /// ‖Σ cᵢ φ(θᵢ)‖ from the definition of K, on the line (t, ln v) = θ · step.
    fn norm_of(combination: &[(Big, f64)], step: &[f64]) -> f64 {
        let (a, b) = step.split_at(step.len() / 2);
        let mut total = big(0.0);
        for ((c, theta), (other_c, other_theta)) in combination
            .iter()
            .flat_map(|p| combination.iter().map(move |q| (p, q)))
        {
            let mut term = c.clone() * other_c.clone();
            for (&a, &b) in a.iter().zip(b) {
                let (v, w) = ((big(b) * *theta).exp(), (big(b) * *other_theta).exp());
                let (sum, shift) = (v.square() + w.square(), (big(*theta) - *other_theta) * a);
                term =
                    term * (v * w * 2.0 / sum.clone()).sqrt() * (-shift.square() / sum / 2.0).exp();
            }
            total = total + term;
        }
        total.sqrt().to_f64()
    }

    const H: f64 = 1.0 / (1u64 << 26) as f64;

    #[test]
    fn the_closed_form_is_the_norm_of_the_third_derivative() {
        let mut random = Random::new(4);
        let third = [(-1.0, -1.5), (3.0, -0.5), (-3.0, 0.5), (1.0, 1.5)]
            .map(|(c, at)| (big(c / (H * H * H)), at * H));

        for d in [1, 1, 2, 2, 3, 4] {
            let step: Vec<f64> = (0..2 * d).map(|_| random.signed()).collect();
            let closed = third_derivative_norm((0..d).map(|k| (step[k], step[d + k])));
            approx::assert_relative_eq!(closed, norm_of(&third, &step), max_relative = 1e-12);
        }
    }

    #[test]
    fn the_remainder_is_bounded_and_the_bound_is_tight_on_small_boxes() {
        let mut random = Random::new(9);
        // φ(1) - φ(0) - φ'(0) - φ''(0)/2, by central differences.
        let (first, second) = (big(0.5 / H), big(0.5 / (H * H)));
        let taylor = [
            (big(1.0), 1.0),
            (second.clone() * 2.0 - 1.0, 0.0),
            (-first.clone() - second.clone(), H),
            (first - second, -H),
        ];

        for case in 0..24 {
            let d = 1 + case % 3;
            let size = [0.02, 0.3, 1.0, 2.5][case % 4];
            let half: Vec<f64> = (0..2 * d).map(|_| size * random.uniform()).collect();
            for sign in [1.0, -1.0] {
                let corner: Vec<f64> = half.iter().map(|h| sign * h).collect();
                let share = norm_of(&taylor, &corner) / remainder(&half);
                assert!(
                    share <= 1.0 && (size > 0.1 || share > 0.97),
                    "{half:?}: {share}"
                );
            }
        }
    }
}

//! The vector exponential, in base 2 so that its argument reduction is exact.
//!
//! # Method
//! For x ≤ 0, write x = k + f with k the nearest integer and |f| ≤ 1/2. Adding 1.5 · 2⁵² + 1023
//! rounds x to k and leaves k + 1023 in the low bits, from where a shift makes the double 2ᵏ. Both
//! subtractions that give f are exact. 2ᶠ is a polynomial P of degree 11, taken as
//! even(f²) + f · odd(f²) to shorten the chain of dependent operations.
//!
//! # Error, with ε = 2⁻⁵³ and rounding to nearest
//! * Approximation: |P(f) - 2ᶠ| ≤ 0.2 ε on [-1/2, 1/2], for the coefficients as stored. The test
//!   `polynomial_is_within_its_stated_bound` proves it, by summing the Chebyshev coefficients of
//!   the difference at 256 bits.
//! * Evaluation: the term cⱼ fʲ passes through at most 2j + 2 roundings, fused or not, so the
//!   error is at most ε Σ (2j + 2) cⱼ 2⁻ʲ < ε √2 (2 + ln 2) (1 + 10⁻⁹) < 3.81 ε.
//! * 2ᶠ ≥ 1/√2, so the relative error is below √2 (0.2 + 3.81) ε < 6 ε.
//! * The product with 2ᵏ is exact unless it is subnormal. Where k ≤ -1023 the factor is +0.
//!
//! Hence |exp2(x) - 2ˣ| ≤ 6 ε 2ˣ + 2⁻¹⁰²² for every x ≤ 0, and -∞ gives 0.
//! proofs/checks/exp2.py proves that with Sollya and Gappa, from the code of this file.

use super::simd::Vector;

/// The relative error of [`exp2`], as a count of roundings.
pub(crate) const EXP_ROUNDINGS: f64 = 6.0;

/// The Chebyshev interpolant of 2ᶠ on [-1/2, 1/2], lowest degree first.
const COEFFICIENTS: [f64; 12] = [
    1.0,
    core::f64::consts::LN_2,
    0.24022650695910158,
    0.055504108664821625,
    0.009618129107587256,
    0.001333355814640647,
    0.00015403530463724353,
    1.5252733841556773e-05,
    1.3215432535912375e-06,
    1.0178057087733941e-07,
    7.074194297288521e-09,
    4.4558179083360645e-10,
];

/// At and below this, the result is exactly 0.
const LEAST_ARGUMENT: f64 = -1023.0;

/// Adding it rounds to an integer, and leaves that integer, biased, in the low bits.
const SHIFTER: f64 = 1.5 * (1u64 << 52) as f64 + 1023.0;

/// 2ˣ for x ≤ 0.
#[inline(always)]
pub(crate) fn exp2<V: Vector>(x: V) -> V {
    // x = k + f.
    let x = x.max(V::splat(LEAST_ARGUMENT));
    let shifted = x + V::splat(SHIFTER);
    let f = x - (shifted - V::splat(SHIFTER));

    // 2ᶠ, by Horner's rule on the even and on the odd terms.
    let f2 = f * f;
    let mut even = V::splat(COEFFICIENTS[10]);
    let mut odd = V::splat(COEFFICIENTS[11]);
    for j in (0..5).rev() {
        even = even.mul_add(f2, V::splat(COEFFICIENTS[2 * j]));
        odd = odd.mul_add(f2, V::splat(COEFFICIENTS[2 * j + 1]));
    }

    odd.mul_add(f, even) * shifted.shift_into_exponent()
}

/// sqrt(log₂(e) / 2), to one rounding: with z = this · Δ / σ, the Gaussian e^(-Δ²/2σ²) is 2^(-z²).
pub(crate) const GAUSSIAN_SCALE: f64 = 0.8493218002880191;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::numeric::rounding::ROUNDOFF;
    use crate::numeric::simd::{Isa, Job, LANES};
    use crate::precise::{Big, big};
    use std::vec::Vec;

    struct Exp([f64; LANES]);

    impl Job for Exp {
        type Output = [f64; LANES];
        #[inline(always)]
        fn run<V: Vector>(self) -> Self::Output {
            exp2(V::load(&self.0)).to_array()
        }
    }

    #[test]
    fn polynomial_is_within_its_stated_bound() {
        // In y = 2f, on [-1, 1]. The Taylor series beyond degree 30 adds less than 1e-45.
        let mut taylor = big(1.0);
        let mut difference = Vec::new();
        for j in 0..=30 {
            difference
                .push(taylor.clone() - COEFFICIENTS.get(j).map_or(0.0, |c| c / (1 << j) as f64));
            taylor = taylor * big(2.0).ln() / (2 * j + 2) as f64;
        }
        // Horner's rule in the Chebyshev basis: y T₀ = T₁, and y Tⱼ = (Tⱼ₋₁ + Tⱼ₊₁) / 2.
        let mut series: Vec<Big> = Vec::new();
        for coefficient in difference.into_iter().rev() {
            let mut next = std::vec![big(0.0); series.len() + 1];
            for (j, c) in series.iter().enumerate() {
                for target in [j.abs_diff(1), j + 1] {
                    next[target] = next[target].clone() + c.clone() / 2.0;
                }
            }
            next[0] = next[0].clone() + coefficient;
            series = next;
        }
        let bound: f64 = series.iter().map(|c| c.to_f64().abs()).sum();
        assert!(bound < 0.2 * ROUNDOFF, "{} ε", bound / ROUNDOFF);
    }

    #[test]
    fn gaussian_scale_is_correctly_rounded() {
        assert_eq!((big(0.5) / big(2.0).ln()).sqrt().to_f64(), GAUSSIAN_SCALE);
    }

    #[test]
    fn every_path_meets_the_error_bound() {
        let mut random = Random::new(1);
        let edges = [0.0, -0.5, -1.5, -1021.9, -1022.4, -1022.5, -1023.0, -1100.0];
        for round in 0..150 {
            let reach = [1e-9, 2.0, 1030.0][round % 3];
            let x = if round == 0 {
                edges
            } else {
                core::array::from_fn(|_| -reach * random.uniform())
            };
            let exact = x.map(|x| (big(2.0).ln() * x).exp());
            for isa in Isa::available() {
                for (value, exact) in isa.run(Exp(x)).into_iter().zip(&exact) {
                    let allowed = EXP_ROUNDINGS * ROUNDOFF * exact.to_f64() + f64::MIN_POSITIVE;
                    assert!(
                        (exact.clone() - value).to_f64().abs() <= allowed,
                        "{isa:?} at {x:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn far_arguments_give_exactly_zero() {
        let far = [
            -1023.0,
            -1024.0,
            -2047.0,
            -4096.0,
            -1e17,
            -1e300,
            f64::MIN,
            f64::NEG_INFINITY,
        ];
        for isa in Isa::available() {
            assert_eq!(isa.run(Exp(far)), [0.0; LANES]);
        }
    }
}

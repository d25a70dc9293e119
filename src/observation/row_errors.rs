//! The error of a sum over the rows, from its computed value alone: step 7 of docs/proof.md.
//!
//! The sum is a jet of Σ w e⁻ᴱ, with Σ w = 1. A row's term in an entry is off by a count of
//! roundings of e⁻ᴱ times the entry's [`majorants`]. The count has a fixed part, and a part that
//! grows with E.

use super::pass::block_depth;
use super::smoothing::{PEAK_ROUNDINGS_PER_AXIS, RELATIVE_PEAK_ROUNDINGS_PER_AXIS};
use crate::kernel::JetErrors;
use crate::kernel::pair::majorants;
use crate::numeric::elementary::log;
use crate::numeric::exp::EXP_ROUNDINGS;
use crate::numeric::rounding::{Sum, roundings};

/// The roundings of E on one axis. The sum over the axes adds d. Each is worth E roundings of e⁻ᴱ.
const EXPONENT_ROUNDINGS: usize = 13;
/// The roundings of a row's weight, of a monomial in z and of its combination in
/// [`finish`](super::moments::finish), relative to the majorant.
const POLYNOMIAL_ROUNDINGS: usize = 70;
/// How many times the error of the total weight is allowed for.
const TOTAL_WEIGHT_ALLOWANCES: f64 = 3.0;

/// The near rows and the far rows each add the bound once. The spare 0.1 covers the error of the
/// computed mean, and all that underflow drops from the sums.
const NEAR_AND_FAR_FACTOR: f64 = 2.1;
/// The floor on the mean. It is so far above the subnormals that the spare 0.1 covers them.
const LEAST_MEAN: f64 = 1e-250;
/// The degree in E of a row's error over e⁻ᴱ. From this E on, the error falls.
const ERROR_DEGREE: f64 = 3.0;

/// The roundings of a row's term that do not grow with its exponent, in a sample of `rows` rows, if
/// `later_additions` more follow those of its block.
pub(super) fn fixed_roundings(d: usize, rows: usize, later_additions: usize) -> f64 {
    let count = later_additions
        + block_depth(d)
        + PEAK_ROUNDINGS_PER_AXIS * d
        + RELATIVE_PEAK_ROUNDINGS_PER_AXIS * d
        + POLYNOMIAL_ROUNDINGS;
    let total_weight_roundings = TOTAL_WEIGHT_ALLOWANCES * Sum::roundings(rows);

    count as f64 + EXP_ROUNDINGS + total_weight_roundings
}

/// Bounds the errors of the jet whose computed value is `mean`.
///
/// Call the bound on a row's error w e⁻ᴱ g(E). g is a polynomial of degree at most 3 with
/// coefficients ≥ 0, so it rises, and e⁻ᴱ g(E) falls from E = 3 on. For any T ≥ 3, the *near* rows,
/// with E ≤ T, then add at most g(T) Σ w e⁻ᴱ, and the *far* ones at most g(T) e⁻ᵀ. T = -ln(mean)
/// makes these equal.
pub(super) fn mean_errors(mean: f64, d: usize, fixed_roundings: f64) -> JetErrors {
    let mean = mean.max(LEAST_MEAN);
    let far_exponent = (-log(mean)).max(ERROR_DEGREE);

    let exponent_roundings = (d + EXPONENT_ROUNDINGS) as f64 * far_exponent;
    let error = NEAR_AND_FAR_FACTOR * mean * roundings(fixed_roundings + exponent_roundings);
    majorants(far_exponent).map(|majorant| error * majorant)
}

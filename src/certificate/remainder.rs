//! How far a feature is from its quadratic Taylor polynomial, over a box.

use crate::numeric::rounding::roundings;
use libm::{exp, sqrt};

/// An upper bound on ‖Ψδₓ - T₂(x)‖ for every x of a box with the half-widths `half`, in the local
/// frame of its centre: the sum of the norms of the third-order terms, at the box's least v.
pub(super) fn remainder(half: &[f64]) -> f64 {
    let (a, b) = half.split_at(half.len() / 2);
    let mut series = [1.0, 0.0, 0.0, 0.0];
    for (&a, &b) in a.iter().zip(b) {
        let a = a * exp(b);
        let first = sqrt(0.5) * (a + b);
        let second = (sqrt(0.75) * a * a + 2.0 * sqrt(1.25) * a * b + sqrt(1.75) * b * b) / 2.0;
        let third = (sqrt(15.0) * a * a * a
            + 3.0 * a * b * (sqrt(39.0) * a + sqrt(55.0) * b)
            + sqrt(139.0) * b * b * b)
            / (6.0 * sqrt(8.0));
        series = [
            1.0,
            series[1] + first,
            series[2] + series[1] * first + second,
            series[3] + series[2] * first + series[1] * second + third,
        ];
    }
    series[3] * (1.0 + roundings((8 * half.len() + 40) as f64))
}

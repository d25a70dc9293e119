//! A logarithm that the compiler can vectorise. No proof depends on its accuracy.

use core::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
/// An integer written into the low bits of this double is added to it.
const TWO_52: f64 = (1u64 << MANTISSA_BITS) as f64;
/// The terms of the series of atanh. Its argument is below 0.172, so ten reach 1e-17.
const TERMS: i32 = 10;

/// log₂ of a positive normal number, without a branch.
///
/// With x = 2ᵏ m and m within a factor √2 of 1, ln m = 2 atanh((m - 1) / (m + 1)).
#[inline(always)]
pub(crate) fn log2(x: f64) -> f64 {
    // The shift carries into the exponent just where the mantissa is √2 or more.
    let shifted = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent_bits = shifted >> MANTISSA_BITS;
    let mantissa_bits = shifted & ((1 << MANTISSA_BITS) - 1);
    let k = f64::from_bits(exponent_bits | TWO_52.to_bits()) - (TWO_52 + EXPONENT_BIAS);
    let m = f64::from_bits(mantissa_bits + FRAC_1_SQRT_2.to_bits());

    let t = (m - 1.0) / (m + 1.0);
    let mut series = 0.0;
    for j in (0..TERMS).rev() {
        series = series * (t * t) + 1.0 / f64::from(2 * j + 1);
    }
    k + 2.0 * LOG2_E * t * series
}

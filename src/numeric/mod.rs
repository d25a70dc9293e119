//! Arithmetic that knows nothing of mixtures.

pub(crate) mod exp;
pub(crate) mod interval;
pub(crate) mod linalg;
pub(crate) mod matrix;
pub(crate) mod parallel;
pub(crate) mod random;
pub(crate) mod rounding;
#[allow(unsafe_code)]
pub(crate) mod simd;
pub(crate) mod workspace;

/// x².
#[inline(always)]
pub(crate) fn square(x: f64) -> f64 {
    x * x
}

//! Arithmetic that knows nothing of mixtures.

pub(crate) mod elementary;
pub(crate) mod exp;
pub(crate) mod interval;
pub(crate) mod linalg;
#[cfg(feature = "alloc")]
pub(crate) mod log;
pub(crate) mod matrix;
#[cfg(feature = "alloc")]
pub(crate) mod normal;
pub(crate) mod random;
pub(crate) mod rounding;
#[allow(unsafe_code)]
pub(crate) mod simd;
pub(crate) mod square_matrix;
pub(crate) mod vectors;
pub(crate) mod workspace;

/// x².
#[inline(always)]
pub(crate) fn square(x: f64) -> f64 {
    x * x
}

/// The order of two points by their first coordinate that differs.
#[cfg(feature = "alloc")]
pub(crate) fn lexicographic(a: &[f64], b: &[f64]) -> core::cmp::Ordering {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.total_cmp(b))
        .find(|order| order.is_ne())
        .unwrap_or(core::cmp::Ordering::Equal)
}

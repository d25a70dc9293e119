//! Seeded random numbers, the same on every platform.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The bits of a double's significand, and so of a uniform draw.
const PRECISION: u32 = f64::MANTISSA_DIGITS;

#[derive(Clone, Debug)]
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform on [0, 1).
    pub(crate) fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> (u64::BITS - PRECISION)) as f64 / (1u64 << PRECISION) as f64
    }

    /// Uniform on [-1, 1).
    pub(crate) fn signed(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn normal(&mut self) -> f64 {
        rand_distr::Distribution::sample(&rand_distr::StandardNormal, &mut self.0)
    }
}

/// The index that `fraction`, in [0, 1), selects among `count` > 0.
pub(crate) fn index_at(fraction: f64, count: usize) -> usize {
    ((fraction * count as f64) as usize).min(count - 1)
}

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
        fraction_of(self.0.next_u64())
    }

    /// Uniform on [-1, 1).
    pub(crate) fn signed(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn lots(&mut self) -> Lots {
        Lots(self.0.next_u64())
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }
}

/// Uniform draws that can be had in any order: the terms of one SplitMix64 sequence.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, Default)]
pub(crate) struct Lots(u64);

#[cfg(feature = "alloc")]
impl Lots {
    /// What SplitMix64 adds to its state for each term.
    const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

    /// The draw at `place`, on [0, 1).
    #[inline]
    pub(crate) fn uniform(self, place: usize) -> f64 {
        let state = self.0.wrapping_add(Self::STEP.wrapping_mul(place as u64));
        fraction_of(rand_xoshiro::SplitMix64::seed_from_u64(state).next_u64())
    }
}

/// The number in [0, 1) that the high `bits` spell.
#[inline]
fn fraction_of(bits: u64) -> f64 {
    (bits >> (u64::BITS - PRECISION)) as f64 / (1u64 << PRECISION) as f64
}

/// The index that `fraction`, in [0, 1), selects among `count` > 0.
pub(crate) fn index_at(fraction: f64, count: usize) -> usize {
    ((fraction * count as f64) as usize).min(count - 1)
}

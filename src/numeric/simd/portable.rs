//! Vectors in plain arithmetic, for any processor. It has no fused multiply-add.

use super::{Job, LANES, Vector, arithmetic};

#[inline(never)]
pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run::<Portable>()
}

#[derive(Clone, Copy)]
struct Portable([f64; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self(core::array::from_fn(|i| operation(self.0[i], other.0[i])))
    }
}

arithmetic!(
    Portable,
    |a, b| a.zip(b, f64::add),
    a.zip(b, f64::sub),
    a.zip(b, f64::mul)
);

impl Vector for Portable {
    #[inline(always)]
    fn load(values: &[f64; LANES]) -> Self {
        Self(*values)
    }
    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        self.0
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }
    #[inline(always)]
    fn neg_mul_add(self, a: Self, b: Self) -> Self {
        b - self * a
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn any_above(self, other: Self) -> bool {
        (0..LANES).fold(false, |any, i| any | (self.0[i] > other.0[i]))
    }
    #[inline(always)]
    fn shift_into_exponent(self) -> Self {
        Self(self.0.map(|x| f64::from_bits(x.to_bits() << 52)))
    }
}

//! Vectors of eight doubles, on the widest instructions that the processor and the system allow.
//!
//! Every path has eight lanes and adds them in the same order, so AVX2, AVX-512 and NEON give the
//! same bits. The portable path differs only in rounding twice in `mul_add`; every error bound in
//! the crate allows for that.
//!
//! This is the crate's only `unsafe`. It uses `core::arch` directly because `pulp`, built without
//! `std`, reads CPUID but does not ask whether the system saves the wide registers.

#[cfg(all(test, feature = "serde"))]
mod fits;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use core::ops::{Add, Mul, Sub};

pub(crate) const LANES: usize = 8;

/// Eight doubles. Each operation is the IEEE 754 one, lane by lane.
pub(crate) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// Whether sixteen sums and their operands fit in the registers.
    const MANY_REGISTERS: bool = false;

    fn load(values: &[f64; LANES]) -> Self;
    fn to_array(self) -> [f64; LANES];
    /// self · a + b, rounded once or twice.
    fn mul_add(self, a: Self, b: Self) -> Self;
    /// b - self · a, rounded once or twice.
    fn neg_mul_add(self, a: Self, b: Self) -> Self;
    /// The larger of the two; `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The smaller of the two; `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// Whether any lane is greater than that of `other`. NaN is not.
    #[cfg(feature = "alloc")]
    fn any_above(self, other: Self) -> bool;
    /// Moves the low 12 bits of each lane into its sign and exponent.
    fn shift_into_exponent(self) -> Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::load(&[value; LANES])
    }

    /// The sum of the lanes, by a tree of depth 3.
    #[inline(always)]
    fn sum(self) -> f64 {
        let v = self.to_array();
        ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]))
    }
}

/// `values` as whole vectors. A shorter tail is left out.
#[inline(always)]
pub(crate) fn lanes(values: &[f64]) -> &[[f64; LANES]] {
    values.as_chunks().0
}

/// `values` as whole vectors. A shorter tail is left out.
#[inline(always)]
pub(crate) fn lanes_mut(values: &mut [f64]) -> &mut [[f64; LANES]] {
    values.as_chunks_mut().0
}

/// Drops up to `LANES - 1` leading elements, so that no vector straddles a cache line.
pub(crate) fn aligned(values: &mut [f64]) -> &mut [f64] {
    let skip = (values.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LANES;
    &mut values[skip..]
}

/// Work to compile once per instruction set. `run`, and all that it calls on vectors, must be
/// `#[inline(always)]`: that is how it inherits the instruction set.
pub(crate) trait Job {
    type Output;
    fn run<V: Vector>(self) -> Self::Output;
}

/// An instruction set that this machine can run. Only this module can make one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Isa(Kind);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Neon,
}

impl Isa {
    pub(crate) const PORTABLE: Self = Self(Kind::Portable);

    /// The instruction sets that can run here, widest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            x86::has_avx512().then_some(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx2().then_some(Kind::Avx2),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Some(Kind::Neon),
            Some(Kind::Portable),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    pub(crate) fn best() -> Self {
        #[cfg(all(test, feature = "serde"))]
        if let Some(isa) = fits::IMPOSED.get() {
            return isa;
        }
        Self::available().next().unwrap_or(Self::PORTABLE)
    }

    pub(crate) fn name(self) -> &'static str {
        match self.0 {
            Kind::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "avx2+fma",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "avx512",
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Kind::Neon => "neon",
        }
    }

    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Kind::Portable => portable::run(job),
            // SAFETY: `available` makes this kind only after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::run_avx2(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::run_avx512(job) },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Kind::Neon => neon::run(job),
        }
    }
}

/// Implements `+`, `-` and `*`, each from an expression in `$a` and `$b`.
macro_rules! arithmetic {
    ($vector:ty, |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr) => {
        arithmetic!($vector, $a, $b, Add, add, $add);
        arithmetic!($vector, $a, $b, Sub, sub, $sub);
        arithmetic!($vector, $a, $b, Mul, mul, $mul);
    };
    ($vector:ty, $a:ident, $b:ident, $operator:ident, $method:ident, $body:expr) => {
        impl core::ops::$operator for $vector {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
use arithmetic;

//! Vectors on the NEON of 64-bit ARM, with the bits of AVX2.
//!
//! SAFETY, for every block in this module: it is compiled only for targets that have NEON. The
//! transmutes are between types of 64 bytes for which every bit pattern is valid.

use super::{Job, LANES, Vector, arithmetic};
use core::arch::aarch64::*;
use core::mem::transmute;

#[inline(never)]
pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run::<Neon>()
}

/// Four registers of two lanes. The 32 registers thus hold eight vectors, as AVX2's 16 do.
#[derive(Clone, Copy)]
struct Neon([float64x2_t; 4]);

/// Applies a function of registers to each quarter of its operands.
macro_rules! quarters {
    ($function:expr, $($v:expr),+) => {
        unsafe {
            [
                $function($($v.0[0]),+),
                $function($($v.0[1]),+),
                $function($($v.0[2]),+),
                $function($($v.0[3]),+),
            ]
        }
    };
}

arithmetic!(
    Neon,
    |a, b| Neon(quarters!(vaddq_f64, a, b)),
    Neon(quarters!(vsubq_f64, a, b)),
    Neon(quarters!(vmulq_f64, a, b))
);

impl Vector for Neon {
    #[inline(always)]
    fn load(values: &[f64; LANES]) -> Self {
        Self(unsafe { transmute::<[f64; LANES], [float64x2_t; 4]>(*values) })
    }
    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        unsafe { transmute(self.0) }
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        Self(quarters!(vfmaq_f64, b, self, a))
    }
    #[inline(always)]
    fn neg_mul_add(self, a: Self, b: Self) -> Self {
        Self(quarters!(vfmsq_f64, b, self, a))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(quarters!(first_if_greater, self, other))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(quarters!(first_if_less, self, other))
    }
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn any_above(self, other: Self) -> bool {
        let [a, b, c, d] = quarters!(vcgtq_f64, self, other);
        unsafe {
            let any = vorrq_u64(vorrq_u64(a, b), vorrq_u64(c, d));
            vmaxvq_u32(vreinterpretq_u32_u64(any)) != 0
        }
    }
    #[inline(always)]
    fn shift_into_exponent(self) -> Self {
        Self(quarters!(shifted, self))
    }
}

/// The maximum as x86 has it. ARM's own two differ from that at NaN, and at zeros of both signs.
#[inline]
#[target_feature(enable = "neon")]
fn first_if_greater(a: float64x2_t, b: float64x2_t) -> float64x2_t {
    vbslq_f64(vcgtq_f64(a, b), a, b)
}

/// The minimum, likewise.
#[inline]
#[target_feature(enable = "neon")]
fn first_if_less(a: float64x2_t, b: float64x2_t) -> float64x2_t {
    vbslq_f64(vcltq_f64(a, b), a, b)
}

#[inline]
#[target_feature(enable = "neon")]
fn shifted(x: float64x2_t) -> float64x2_t {
    vreinterpretq_f64_u64(vshlq_n_u64::<52>(vreinterpretq_u64_f64(x)))
}

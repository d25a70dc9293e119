//! Vectors on AVX2 with FMA, and on AVX-512.
//!
//! SAFETY, for every block in this module: the two vector types are private, and are named only
//! by `run_avx2` and `run_avx512`, whose callers have detected the features. The transmutes are
//! between types of 64 bytes for which every bit pattern is valid.

use super::{Job, LANES, Vector, arithmetic};
use core::arch::x86_64::*;
use core::mem::transmute;

cpufeatures::new!(detect_avx2, "avx2", "fma");
cpufeatures::new!(detect_avx512, "avx2", "fma", "avx512f");

pub(super) fn has_avx2() -> bool {
    detect_avx2::get()
}

pub(super) fn has_avx512() -> bool {
    detect_avx512::get()
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_avx2<J: Job>(job: J) -> J::Output {
    job.run::<Avx2>()
}

#[target_feature(enable = "avx2,fma,avx512f")]
pub(super) fn run_avx512<J: Job>(job: J) -> J::Output {
    job.run::<Avx512>()
}

#[derive(Clone, Copy)]
struct Avx2([__m256d; 2]);

macro_rules! halves {
    ($intrinsic:ident, $($v:expr),+) => {
        unsafe { Avx2([$intrinsic($($v.0[0]),+), $intrinsic($($v.0[1]),+)]) }
    };
}

arithmetic!(
    Avx2,
    |a, b| halves!(_mm256_add_pd, a, b),
    halves!(_mm256_sub_pd, a, b),
    halves!(_mm256_mul_pd, a, b)
);

impl Vector for Avx2 {
    #[inline(always)]
    fn load(values: &[f64; LANES]) -> Self {
        Self(unsafe { transmute::<[f64; LANES], [__m256d; 2]>(*values) })
    }
    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        unsafe { transmute(self.0) }
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        halves!(_mm256_fmadd_pd, self, a, b)
    }
    #[inline(always)]
    fn neg_mul_add(self, a: Self, b: Self) -> Self {
        halves!(_mm256_fnmadd_pd, self, a, b)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        halves!(_mm256_max_pd, self, other)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        halves!(_mm256_min_pd, self, other)
    }
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn any_above(self, other: Self) -> bool {
        unsafe {
            let low = _mm256_cmp_pd::<_CMP_GT_OQ>(self.0[0], other.0[0]);
            let high = _mm256_cmp_pd::<_CMP_GT_OQ>(self.0[1], other.0[1]);
            _mm256_movemask_pd(_mm256_or_pd(low, high)) != 0
        }
    }
    #[inline(always)]
    fn shift_into_exponent(self) -> Self {
        unsafe {
            let low = _mm256_slli_epi64::<52>(_mm256_castpd_si256(self.0[0]));
            let high = _mm256_slli_epi64::<52>(_mm256_castpd_si256(self.0[1]));
            Self([_mm256_castsi256_pd(low), _mm256_castsi256_pd(high)])
        }
    }
}

#[derive(Clone, Copy)]
struct Avx512(__m512d);

arithmetic!(
    Avx512,
    |a, b| Avx512(unsafe { _mm512_add_pd(a.0, b.0) }),
    Avx512(unsafe { _mm512_sub_pd(a.0, b.0) }),
    Avx512(unsafe { _mm512_mul_pd(a.0, b.0) })
);

impl Vector for Avx512 {
    const MANY_REGISTERS: bool = true;

    #[inline(always)]
    fn load(values: &[f64; LANES]) -> Self {
        Self(unsafe { transmute::<[f64; LANES], __m512d>(*values) })
    }
    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        unsafe { transmute(self.0) }
    }
    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        Self(unsafe { _mm512_fmadd_pd(self.0, a.0, b.0) })
    }
    #[inline(always)]
    fn neg_mul_add(self, a: Self, b: Self) -> Self {
        Self(unsafe { _mm512_fnmadd_pd(self.0, a.0, b.0) })
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm512_max_pd(self.0, other.0) })
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(unsafe { _mm512_min_pd(self.0, other.0) })
    }
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn any_above(self, other: Self) -> bool {
        unsafe { _mm512_cmp_pd_mask::<_CMP_GT_OQ>(self.0, other.0) != 0 }
    }
    #[inline(always)]
    fn shift_into_exponent(self) -> Self {
        Self(unsafe { _mm512_castsi512_pd(_mm512_slli_epi64::<52>(_mm512_castpd_si512(self.0))) })
    }
}

//! Vectors of eight doubles, on the widest instructions that the processor and the system allow.
//!
//! Every path has eight lanes and adds them in the same order, so AVX2 and AVX-512 give the same
//! bits. The portable path differs only in rounding twice in `mul_add`; every error bound in the
//! crate allows for that.
//!
//! This is the crate's only `unsafe`. It uses `core::arch` directly because `pulp`, built without
//! `std`, reads CPUID but does not ask whether the system saves the wide registers.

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
}

impl Isa {
    pub(crate) const PORTABLE: Self = Self(Kind::Portable);

    /// The instruction sets that can run here, widest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            x86::has_avx512().then_some(Kind::Avx512),
            x86::has_avx2().then_some(Kind::Avx2),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide: [Option<Kind>; 0] = [];
        wide.into_iter().flatten().map(Self).chain([Self::PORTABLE])
    }

    pub(crate) fn best() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }

    pub(crate) fn name(self) -> &'static str {
        match self.0 {
            Kind::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "avx2+fma",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "avx512",
        }
    }

    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Kind::Portable => run_portable(job),
            // SAFETY: `available` makes this kind only after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::run_avx2(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::run_avx512(job) },
        }
    }
}

#[inline(never)]
fn run_portable<J: Job>(job: J) -> J::Output {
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

/// SAFETY, for every block in this module: the two vector types are private, and are named only
/// by `run_avx2` and `run_avx512`, whose callers have detected the features. The transmutes are
/// between types of 64 bytes for which every bit pattern is valid.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Job, LANES, Vector};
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
        #[cfg(feature = "alloc")]
        #[inline(always)]
        fn any_above(self, other: Self) -> bool {
            unsafe { _mm512_cmp_pd_mask::<_CMP_GT_OQ>(self.0, other.0) != 0 }
        }
        #[inline(always)]
        fn shift_into_exponent(self) -> Self {
            Self(unsafe {
                _mm512_castsi512_pd(_mm512_slli_epi64::<52>(_mm512_castpd_si512(self.0)))
            })
        }
    }
}

//! The operations of each instruction set of this machine, against scalar ones.
//!
//! These use nothing else of the crate, so that .ci/platforms can build them alone.

use super::{Isa, Job, LANES, Vector};
use core::array::from_fn;

type Lanes = [f64; LANES];

/// Values at which instruction sets are apt to differ. The square of 1 + ε shows a second rounding.
const AWKWARD: [f64; 13] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    1.0 + f64::EPSILON,
    -0.1,
    3.0,
    5e-324,
    f64::MIN_POSITIVE,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

/// Operands that bring every triple of awkward values to every lane.
fn awkward_operands() -> impl Iterator<Item = [Lanes; 3]> {
    let n = AWKWARD.len();
    (0..n * n * n).map(move |first| {
        [1, n, n * n].map(|place| from_fn(|lane| AWKWARD[(first + lane) / place % n]))
    })
}

/// IEEE 754 leaves the sign and the payload of a NaN open, and processors differ in them.
fn bits(values: Lanes) -> [Option<u64>; LANES] {
    values.map(|x| (!x.is_nan()).then_some(x.to_bits()))
}

struct Operations([Lanes; 3]);

impl Job for Operations {
    type Output = [Lanes; 8];

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let [a, b, c] = self.0.each_ref().map(V::load);
        let results = [
            a + b,
            a - b,
            a * b,
            a.mul_add(b, c),
            a.neg_mul_add(b, c),
            a.max(b),
            a.min(b),
            a.shift_into_exponent(),
        ];
        results.map(V::to_array)
    }
}

#[test]
fn every_operation_has_the_bits_of_the_scalar_one() {
    for isa in Isa::available() {
        let mul_add = match isa {
            Isa::PORTABLE => |a, b, c| a * b + c,
            _ => f64::mul_add,
        };

        for [a, b, c] in awkward_operands() {
            let expected: [Lanes; 8] = [
                from_fn(|i| a[i] + b[i]),
                from_fn(|i| a[i] - b[i]),
                from_fn(|i| a[i] * b[i]),
                from_fn(|i| mul_add(a[i], b[i], c[i])),
                from_fn(|i| mul_add(-a[i], b[i], c[i])),
                from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] }),
                from_fn(|i| if a[i] < b[i] { a[i] } else { b[i] }),
                from_fn(|i| f64::from_bits(a[i].to_bits() << 52)),
            ];
            assert_eq!(
                isa.run(Operations([a, b, c])).map(bits),
                expected.map(bits),
                "{isa:?} at {a:?}, {b:?}, {c:?}"
            );
        }
    }
}

struct AnyAbove(Lanes, Lanes);

impl Job for AnyAbove {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        V::load(&self.0).any_above(V::load(&self.1))
    }
}

#[test]
fn any_one_lane_decides_a_comparison() {
    let pairs = AWKWARD.map(|a| AWKWARD.map(|b| (a, b)));
    for isa in Isa::available() {
        for lane in 0..LANES {
            let alone = |x| from_fn(|i| if i == lane { x } else { 0.0 });
            for &(a, b) in pairs.as_flattened() {
                let is_above = isa.run(AnyAbove(alone(a), alone(b)));
                assert_eq!(is_above, a > b, "{isa:?} at {a}, {b} in lane {lane}");
            }
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[test]
fn arm_takes_the_neon_path() {
    assert_eq!(Isa::best().name(), "neon");
}

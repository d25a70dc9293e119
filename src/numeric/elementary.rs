//! The scalar exp and log that enter bounds.
//!
//! Both are *faithful*: the result is the true value if that is a double, and otherwise one of the two
//! doubles around it, where ∞ follows the largest. So the error is below 1 ulp, which is 2 roundings
//! unless the result is subnormal. They use no FMA, and give the same bits on every machine.
//!
//! Each ends in one addition, whose exact sum is within ε/2 of the true value, relatively. That is
//! less than half the spacing of the doubles there. proofs/checks/elementary.py proves it with Sollya
//! and Gappa, from the code and the tables of this file.

use core::f64::consts::{LOG2_E, SQRT_2};

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: i32 = 1023;

/// Adding this and taking it away again rounds to an integer.
const SHIFTER: f64 = 1.5 * (1u64 << MANTISSA_BITS) as f64;

/// ln 2 to 32 bits, so that its product with a small integer is exact.
const LN_2_HIGH: f64 = 0.6931471806019545;
/// The rest of ln 2.
const LN_2_LOW: f64 = -4.2009150726810846e-11;

/// From here down, eˣ rounds to 0.
const LEAST_ARGUMENT: f64 = -746.0;
/// From here up, eˣ overflows.
const GREATEST_ARGUMENT: f64 = 710.0;

/// The steps into which [`exp`] divides ln 2.
const STEPS: i32 = 16;

/// 2^(j / 16), as the nearest double and the rest.
const POWERS: [(f64, f64); STEPS as usize] = [
    (1.0, 0.0),
    (1.0442737824274138, 8.551889705537965e-17),
    (1.0905077326652577, -3.046782079812471e-17),
    (1.1387886347566916, 8.912812676025408e-17),
    (1.189207115002721, 3.982015231465646e-17),
    (1.241857812073484, 4.658027591836937e-17),
    (1.2968395546510096, 2.5382502794888315e-17),
    (1.3542555469368927, 7.70094837980299e-17),
    (SQRT_2, -9.667293313452913e-17),
    (1.4768261459394993, -3.483994556892796e-17),
    (1.5422108254079407, 7.949834809697621e-17),
    (1.6104903319492543, 2.4707192569797888e-17),
    (1.681792830507429, 8.199010020581497e-17),
    (1.7562521603732995, 2.960140695448873e-17),
    (1.8340080864093424, 3.283107224245627e-17),
    (1.9152065613971474, -1.0619946056195963e-16),
];

/// The Taylor coefficients of eʳ, from r² on.
const EXP_COEFFICIENTS: [f64; 6] = [
    1.0 / 2.0,
    1.0 / 6.0,
    1.0 / 24.0,
    1.0 / 120.0,
    1.0 / 720.0,
    1.0 / 5040.0,
];

/// eˣ. NaN gives NaN.
///
/// With x = (16 k + j) ln 2 / 16 + r and |r| < 0.022, it is 2ᵏ · 2^(j / 16) · eʳ.
#[inline]
pub(crate) fn exp(x: f64) -> f64 {
    let (steps, r) = in_steps(x.clamp(LEAST_ARGUMENT, GREATEST_ARGUMENT));
    let steps = steps as i32;

    let power = POWERS[steps.rem_euclid(STEPS) as usize];
    times_power_of_two(times_exp(power, r), steps.div_euclid(STEPS))
}

/// An integer n and the small rest r, with x = n ln 2 / 16 + r.
#[inline(always)]
fn in_steps(x: f64) -> (f64, f64) {
    const STEPS_PER_UNIT: f64 = STEPS as f64 * LOG2_E;
    const STEP_HIGH: f64 = LN_2_HIGH / STEPS as f64;
    const STEP_LOW: f64 = LN_2_LOW / STEPS as f64;

    let quotient = x * STEPS_PER_UNIT;
    let shifted = quotient + SHIFTER;
    let steps = shifted - SHIFTER;
    (steps, (x - steps * STEP_HIGH) - steps * STEP_LOW)
}

/// (`high` + `low`) eʳ, for a small r.
#[inline(always)]
fn times_exp((high, low): (f64, f64), r: f64) -> f64 {
    let [c2, c3, c4, c5, c6, c7] = EXP_COEFFICIENTS;
    let r2 = r * r;
    let tail = r2 * (c2 + r * c3) + (r2 * r2) * ((c4 + r * c5) + r2 * (c6 + r * c7));

    let growth = r + tail;
    high + (low + high * growth)
}

/// y · 2ᵏ, for a y near 1. 2ᵏ may be no double, so it goes in two halves. Only the second can round.
#[inline(always)]
fn times_power_of_two(y: f64, k: i32) -> f64 {
    let power = |k: i32| f64::from_bits(((k + EXPONENT_BIAS) as u64) << MANTISSA_BITS);
    let half = k >> 1;
    y * power(half) * power(k - half)
}

/// A mantissa m runs from this to twice this, so that an x near 1 is its own.
const LEAST_MANTISSA: f64 = 0.75;
/// The mantissas are divided into cells, whose centres are the multiples of 1 over this.
const CELLS_PER_UNIT: f64 = 32.0;
/// The multiple that is the centre of the first cell.
const FIRST_CELL: usize = (LEAST_MANTISSA * CELLS_PER_UNIT) as usize;

/// For each cell, a number c near 1 / m, and -ln c as a multiple of 2⁻³² and the rest. c has so few
/// bits that c m - 1 is a double.
const CELLS: [(f64, f64, f64); 25] = [
    (1.3125, -0.27193371555767953, 7.403777512676557e-11),
    (1.28125, -0.24783616396598518, 6.140392216684597e-11),
    (1.21875, -0.19782574335113168, 2.1211797264991407e-11),
    (1.1875, -0.17185025685466826, -7.199096271943244e-11),
    (1.15625, -0.14518200978636742, -5.8130480900099126e-11),
    (1.09375, -0.0896121587138623, 2.4175167299176948e-11),
    (1.0625, -0.0606246218085289, -7.905942434121756e-12),
    (1.03125, -0.03077165875583887, 8.908518263116906e-11),
    (1.0, 0.0, 0.0),
    (0.96875, 0.03174869832582772, -1.1247416624070612e-11),
    (0.9375, 0.0645385212264955, -8.892433270634855e-11),
    (0.921875, 0.08134563942439854, 2.955386443684187e-11),
    (0.890625, 0.1158318156376481, -1.1252640052221784e-10),
    (0.859375, 0.15154989808797836, 3.922257480358044e-11),
    (0.84375, 0.16989903687499464, -7.959716268154532e-11),
    (0.828125, 0.18859116989187896, -8.432894015786108e-11),
    (0.796875, 0.22705745068378747, -4.844138023690714e-11),
    (0.78125, 0.2468600778374821, 9.404370311993247e-11),
    (0.765625, 0.26706278533674777, -8.770251924838942e-11),
    (0.75, 0.28768207249231637, -4.053543780278539e-11),
    (0.734375, 0.30873548169620335, -4.659008133837093e-11),
    (0.71875, 0.33024168689735234, -2.6775481557811462e-11),
    (0.703125, 0.3522205934859812, 1.0337087314473569e-10),
    (0.6875, 0.3746934493537992, 8.76114697071436e-11),
    (0.671875, 0.39768296759575605, 7.035337910598966e-11),
];

/// The coefficients from r² on of Sollya's `fpminimax` for ln(1 + r), on |r| ≤ 0.03.
const LOG_COEFFICIENTS: [f64; 8] = [
    -0.4999999999999977,
    0.3333333333333287,
    -0.2500000000340012,
    0.20000000004735316,
    -0.1666665302040514,
    0.14285698811120312,
    -0.12520248340657741,
    0.11131263912265484,
];

/// ln x. It is -∞ for 0, and NaN for NaN or a negative x.
///
/// With x = 2ᵏ m, and r = c m - 1 for the c of m's cell, it is k ln 2 - ln c + ln(1 + r).
#[inline]
pub(crate) fn log(x: f64) -> f64 {
    if (f64::MIN_POSITIVE..f64::INFINITY).contains(&x) {
        log_of_normal(x, 0)
    } else if x > 0.0 && x < f64::MIN_POSITIVE {
        log_of_normal(x * (1u64 << MANTISSA_BITS) as f64, -(MANTISSA_BITS as i64))
    } else if x == 0.0 {
        f64::NEG_INFINITY
    } else if x < 0.0 {
        f64::NAN
    } else {
        x
    }
}

/// ln(x · 2^`scale`), for a positive normal x.
#[inline(always)]
fn log_of_normal(x: f64, scale: i64) -> f64 {
    let bits = x.to_bits() as i64;
    let k = (bits - LEAST_MANTISSA.to_bits() as i64) >> MANTISSA_BITS;
    let mantissa = f64::from_bits((bits - (k << MANTISSA_BITS)) as u64);
    log_of_parts((k + scale) as f64, mantissa)
}

/// ln(2ᵏ m).
#[inline(always)]
fn log_of_parts(k: f64, m: f64) -> f64 {
    const CELL_SHIFTER: f64 = SHIFTER / CELLS_PER_UNIT;

    // The sum is rounded to a cell's centre, whose number it has in its lowest byte.
    let shifted = m + CELL_SHIFTER;
    let centre = shifted - CELL_SHIFTER;
    let (c, high, low) = CELLS[(shifted.to_bits() & 0xff) as usize - FIRST_CELL];

    // No operation here rounds.
    let r = (m - centre) * c + (centre * c - 1.0);
    plus_log(k, (high, low), r)
}

/// k ln 2 + (`high` + `low`) + ln(1 + r), for a small r.
#[inline(always)]
fn plus_log(k: f64, (high, low): (f64, f64), r: f64) -> f64 {
    let [c2, c3, c4, c5, c6, c7, c8, c9] = LOG_COEFFICIENTS;
    let r2 = r * r;
    let early = (c2 + r * c3) + r2 * (c4 + r * c5);
    let late = (c6 + r * c7) + r2 * (c8 + r * c9);
    let tail = r2 * (early + (r2 * r2) * late);

    // The large terms add up to exactly `sum` + `lost`.
    let large = k * LN_2_HIGH + high;
    let sum = large + r;
    let taken = sum - large;
    let lost = r - taken;

    let small = k * LN_2_LOW + low;
    let rest = (lost + small) + tail;
    sum + rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::precise::{Big, big};

    /// Whether `exact` lies strictly between the two neighbours of `value`.
    fn is_faithful(value: f64, exact: &Big) -> bool {
        big(value.next_down()) < *exact && *exact < big(value.next_up())
    }

    #[test]
    fn exp_is_faithful() {
        let mut random = Random::new(1);
        let edges = [709.78, -708.39, -708.4, -744.4, -745.13, -745.14, 1e-300];
        let drawn = (0..1500).map(|i| [1e-12, 0.03, 1.0, 40.0, 709.0][i % 5] * random.signed());
        let subnormal = (0..100).map(|i| -708.0 - 0.37 * f64::from(i));

        for x in drawn.chain(subnormal).chain(edges) {
            assert!(is_faithful(exp(x), &big(x).exp()), "{x:e}");
        }
    }

    #[test]
    fn log_is_faithful() {
        let mut random = Random::new(2);
        let drawn =
            (0..1000).map(|i| libm::exp([1e-13, 0.05, 0.5, 3.0, 709.0][i % 5] * random.signed()));
        let subnormal = (0..52).map(|i| f64::from_bits((1 << i) + i));
        let cell_ends = (48..=96).map(|i| f64::from(i) / 64.0).filter(|&x| x != 1.0);
        let edges = [
            1f64.next_down(),
            1f64.next_up(),
            f64::MIN_POSITIVE,
            f64::MAX,
        ];

        for x in drawn.chain(subnormal).chain(cell_ends).chain(edges) {
            assert!(is_faithful(log(x), &big(x).ln()), "{x:e}");
        }
    }

    #[test]
    fn special_arguments_give_the_limits() {
        let infinity = f64::INFINITY;
        assert_eq!([0.0, -0.0, 5e-324].map(exp), [1.0; 3]);
        assert_eq!([-746.0, f64::MIN, -infinity].map(exp), [0.0; 3]);
        assert_eq!([709.79, f64::MAX, infinity].map(exp), [infinity; 3]);
        assert!(exp(f64::NAN).is_nan());

        assert_eq!(
            [1.0, 0.0, -0.0, infinity].map(log),
            [0.0, -infinity, -infinity, infinity]
        );
        for x in [-5e-324, -1.0, -infinity, f64::NAN] {
            assert!(log(x).is_nan(), "{x:e}");
        }
    }
}

//! What the source takes from `f64`, from libm and from `numeric/elementary.rs`, on [`Counted`].

use crate::Counted;
use crate::kernel::Order;
use crate::kernel::pair::Side;
use crate::polynomial::Polynomial;
use crate::probes::{self, Probe};
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::f64::consts;
use std::fmt;

/// The error of the scalar `exp` and `log`, below 1 ulp, which has a proof of its own.
pub const ELEMENTARY_ROUNDINGS: f64 = 2.0;

pub const LN_2: Counted = Counted::literal(consts::LN_2);
pub const PI: Counted = Counted::literal(consts::PI);
pub const SQRT_2: Counted = Counted::literal(consts::SQRT_2);
pub const TAU: Counted = Counted::literal(consts::TAU);

pub fn sqrt(x: Counted) -> Counted {
    x.exact_power(0.5, x.value.sqrt()).rounded(1.0)
}

pub fn exp(x: Counted) -> Counted {
    exponential(x, 1.0, ELEMENTARY_ROUNDINGS)
}

/// e^(`rate` · x), from a function that errs by `own_roundings`.
///
/// A rounding of x is worth as many of the result as the exponent is large. `error` has those, and
/// `chain` does not. An exponent that comes from positions is E, which defines η.
pub fn exponential(x: Counted, rate: f64, own_roundings: f64) -> Counted {
    probes::note(Probe::Exponent, x);
    let exponent = match x.size.degree() {
        0 => Polynomial::constant(rate * x.value.abs()),
        2 => Polynomial::EXPONENT,
        _ => Polynomial::UNBOUNDED,
    };

    let mut power = Counted::input((rate * x.value).exp()).rounded(own_roundings);
    power.error = power.error + exponent * (power.value * x.roundings());
    power
}

/// A relative error of x is an absolute one of its logarithm. Only `error` has it.
pub fn log(x: Counted) -> Counted {
    probes::note(Probe::LogArgument, x);
    let mut logarithm = Counted::signed(x.value.ln()).rounded(ELEMENTARY_ROUNDINGS);
    logarithm.error = logarithm.error + x.error * (1.0 / x.value);
    logarithm
}

pub fn scalbn(x: Counted, exponent: i32) -> Counted {
    x * Counted::literal(2f64.powi(exponent))
}

pub fn ilogb(x: Counted) -> i32 {
    x.value.log2().floor() as i32
}

/// Functions that the copied files name, and that enter no bound.
macro_rules! outside_the_proof {
    ($($name:ident($($argument:ty),*) -> $result:ty;)*) => {$(
        pub fn $name($(_: $argument),*) -> $result {
            panic!("`{}` enters no bound", stringify!($name))
        }
    )*};
}

outside_the_proof! {
    asinh(Counted) -> Counted;
    expm1(Counted) -> Counted;
    log1p(Counted) -> Counted;
    sinh(Counted) -> Counted;
    tanh(Counted) -> Counted;
    hypot(Counted, Counted) -> Counted;
    index_at(Counted, usize) -> usize;
}

pub fn copysign(x: Counted, sign: Counted) -> Counted {
    if sign.value.is_sign_negative() {
        -x.abs()
    } else {
        x.abs()
    }
}

impl Counted {
    pub const EPSILON: Self = Self::literal(f64::EPSILON);
    pub const INFINITY: Self = Self::input(f64::INFINITY);
    pub const MAX: Self = Self::input(f64::MAX);
    pub const MIN_POSITIVE: Self = Self::input(f64::MIN_POSITIVE);
    pub const NAN: Self = Self::input(f64::NAN);
    pub const NEG_INFINITY: Self = Self::input(f64::NEG_INFINITY);

    /// The operand that is chosen keeps its own accounts, so a check must take each branch.
    pub fn max(self, other: Self) -> Self {
        if self < other || self.is_nan() {
            other
        } else {
            self
        }
    }

    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    pub fn clamp(self, least: Self, most: Self) -> Self {
        self.max(least).min(most)
    }

    /// The next double makes up for one rounding, so [`probes::allowance`] sees it as one.
    pub fn next_up(mut self) -> Self {
        let magnified = self.value + probes::roundoff() * self.value.abs();
        self.value = self.value.next_up().max(magnified);
        self
    }

    pub fn next_down(self) -> Self {
        -(-self).next_up()
    }

    pub fn is_finite(self) -> bool {
        self.value.is_finite()
    }

    pub fn is_nan(self) -> bool {
        self.value.is_nan()
    }

    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.value.total_cmp(&other.value)
    }

    pub fn to_bits(self) -> u64 {
        self.value.to_bits()
    }

    pub fn from_bits(bits: u64) -> Self {
        Self::unbounded(f64::from_bits(bits))
    }
}

impl Default for Counted {
    fn default() -> Self {
        Self::literal(0.0)
    }
}

impl<T: Borrow<Counted>> std::iter::Sum<T> for Counted {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term.borrow())
    }
}

impl fmt::Display for Counted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.value, f)
    }
}

impl fmt::LowerExp for Counted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerExp::fmt(&self.value, f)
    }
}

/// Takes the place of `as usize` and `as f64`.
pub trait Cast: Sized {
    fn as_usize(self) -> usize;

    fn as_f64(self) -> Counted {
        Counted::literal(self.as_usize() as f64)
    }
}

impl Cast for Counted {
    fn as_usize(self) -> usize {
        self.value as usize
    }
}

macro_rules! whole_numbers {
    ($($whole:ty),*) => {$(
        impl Cast for $whole {
            fn as_usize(self) -> usize {
                self as usize
            }
        }
    )*};
}

whole_numbers!(usize, u64, u32, Order, Side);

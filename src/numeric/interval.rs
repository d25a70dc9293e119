//! Closed intervals of real numbers, rounded outward.
//!
//! An operation is done to nearest, and each end then moves out by one double. That covers the
//! half ulp of `+ - * / sqrt`, with underflow and overflow, and never touches the rounding mode.
//! After [`elementary`]'s `exp` and `log` the ends move by two doubles. They are faithful, so one of
//! the two is to spare.

use super::elementary;
use crate::error::Result;
use crate::validate::invalid;
use core::f64::consts::{LN_2, TAU};
use core::ops::{Add, Div, Mul, Neg, Sub};

/// An enclosure: the true value lies between the two ends, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    lower: f64,
    upper: f64,
}

impl Interval {
    /// The whole line, which says nothing.
    pub const ENTIRE: Self = Self {
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
    };

    /// The interval [lower, upper], which must hold a real number.
    ///
    /// ```
    /// let third = cpgd::Interval::new(1.0, 1.0)? / 3.0;
    /// assert!((third * 3.0).contains(1.0));
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`InvalidValue`](crate::Error::InvalidValue) if the ends are NaN, out of order or the same
    /// infinity.
    pub fn new(lower: f64, upper: f64) -> Result<Self> {
        if lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY {
            Ok(Self { lower, upper })
        } else {
            Err(invalid(
                "an interval's lower end",
                lower,
                "at most its upper end, around a real number",
            ))
        }
    }

    /// The lower end.
    pub fn lower(self) -> f64 {
        self.lower
    }

    /// The upper end.
    pub fn upper(self) -> f64 {
        self.upper
    }

    /// The centre, as an estimate of the value. It is 0 for the whole line.
    pub fn midpoint(self) -> f64 {
        if self == Self::ENTIRE {
            0.0
        } else {
            0.5 * self.lower + 0.5 * self.upper
        }
    }

    /// The distance between the ends, to nearest.
    pub fn width(self) -> f64 {
        self.upper - self.lower
    }

    /// Whether `value` lies inside.
    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// Encloses the square roots of the part that is not negative.
    pub fn sqrt(self) -> Self {
        let part = self.non_negative();
        Self::outward(libm::sqrt(part.lower), libm::sqrt(part.upper)).non_negative()
    }

    /// Encloses the squares.
    pub fn square(self) -> Self {
        let least = self.lower.max(-self.upper).max(0.0);
        let most = self.upper.max(-self.lower);
        Self::outward(least * least, most * most).non_negative()
    }

    /// Encloses the exponentials.
    pub fn exp(self) -> Self {
        Self::outward(
            elementary::exp(self.lower).next_down(),
            elementary::exp(self.upper).next_up(),
        )
        .non_negative()
    }

    /// Encloses the natural logarithms of the part that is positive.
    pub fn ln(self) -> Self {
        let part = self.non_negative();
        Self::outward(
            elementary::log(part.lower).next_down(),
            elementary::log(part.upper).next_up(),
        )
    }

    /// Encloses ln 2.
    pub(crate) fn log_two() -> Self {
        Self::outward(LN_2, LN_2)
    }

    /// Encloses ln 2π.
    pub(crate) fn log_two_pi() -> Self {
        Self::outward(TAU, TAU).ln()
    }

    /// Ends that are known to be in order. Any others give the whole line.
    pub(crate) fn between(lower: f64, upper: f64) -> Self {
        Self::new(lower, upper).unwrap_or(Self::ENTIRE)
    }

    /// Encloses everything within `radius` of `centre`.
    pub(crate) fn around(centre: f64, radius: f64) -> Self {
        Self::outward(centre - radius, centre + radius)
    }

    /// Encloses max(0, x).
    pub(crate) fn non_negative(self) -> Self {
        Self {
            lower: self.lower.max(0.0),
            upper: self.upper.max(0.0),
        }
    }

    /// NaN in either end gives the whole line.
    #[inline]
    fn outward(lower: f64, upper: f64) -> Self {
        if lower <= upper {
            Self {
                lower: lower.next_down(),
                upper: upper.next_up(),
            }
        } else {
            Self::ENTIRE
        }
    }

    /// `min` and `max` skip the NaN of 0 · ∞ and ∞ / ∞. The other corners then span the range.
    #[inline]
    fn hull([a, b, c, d]: [f64; 4]) -> Self {
        Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}

impl From<f64> for Interval {
    /// A single point. Infinity and NaN give the whole line.
    fn from(value: f64) -> Self {
        Self::between(value, value)
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            lower: -self.upper,
            upper: -self.lower,
        }
    }
}

impl<T: Into<Interval>> Add<T> for Interval {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::outward(self.lower + other.lower, self.upper + other.upper)
    }
}

impl<T: Into<Interval>> Sub<T> for Interval {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self::outward(self.lower - other.upper, self.upper - other.lower)
    }
}

impl<T: Into<Interval>> Mul<T> for Interval {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let (a, b) = (self, other.into());
        Self::hull([
            a.lower * b.lower,
            a.lower * b.upper,
            a.upper * b.lower,
            a.upper * b.upper,
        ])
    }
}

impl<T: Into<Interval>> Div<T> for Interval {
    type Output = Self;
    /// A divisor that contains zero gives the whole line.
    fn div(self, other: T) -> Self {
        let (a, b) = (self, other.into());
        if b.contains(0.0) {
            return Self::ENTIRE;
        }
        Self::hull([
            a.lower / b.lower,
            a.lower / b.upper,
            a.upper / b.lower,
            a.upper / b.upper,
        ])
    }
}

/// A double or an interval, so that a formula is written once for an estimate and its enclosure.
pub(crate) trait Real:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn root(self) -> Self;
}

impl Real for f64 {
    #[inline(always)]
    fn root(self) -> Self {
        libm::sqrt(self)
    }
}

impl Real for Interval {
    fn root(self) -> Self {
        self.sqrt()
    }
}

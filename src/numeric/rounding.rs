//! The model of rounding that every error bound in the crate rests on.

use super::interval::Interval;
use crate::error::{Error, Result};
use core::hint::black_box;

/// The unit roundoff ε = 2⁻⁵³: the relative error of one operation, barring underflow.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// A bound on the relative error that `count` roundings cause.
///
/// The extra 1% covers the terms of second order (for count ≤ 10¹³) and the roundings made in
/// evaluating a bound that has this as a factor.
#[inline]
pub(crate) fn roundings(count: f64) -> f64 {
    count * (1.01 * ROUNDOFF)
}

/// Refuses unless this thread rounds to nearest and keeps subnormal numbers.
pub(crate) fn check_mode() -> Result<()> {
    let one = black_box(1.0);
    let nearest =
        one + 0.25 * f64::EPSILON == 1.0 && one + 0.75 * f64::EPSILON == 1.0 + f64::EPSILON;

    let least_normal = black_box(f64::MIN_POSITIVE);
    let gradual = black_box(least_normal * 0.25) * 4.0 == f64::MIN_POSITIVE;

    if nearest && gradual {
        Ok(())
    } else {
        Err(Error::FloatingPointMode)
    }
}

/// A compensated sum. For n terms of one sign its relative error is at most ε + (n ε)² / (1 - n ε)²
/// (Ogita, Rump and Oishi's Sum2).
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    /// The sum of one term.
    #[cfg(feature = "alloc")]
    pub(crate) fn of_one(term: f64) -> Self {
        Self {
            high: term,
            low: 0.0,
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let taken = sum - self.high;
        self.low += (self.high - (sum - taken)) + (term - taken);
        self.high = sum;
    }

    pub(crate) fn value(self) -> f64 {
        self.high + self.low
    }

    pub(crate) fn of(terms: &[f64]) -> f64 {
        let mut sum = Self::default();
        for &term in terms {
            sum.add(term);
        }
        sum.value()
    }

    /// Encloses the true sum of `terms` terms that are not negative, if this sum gave `value`.
    pub(crate) fn enclosure(value: f64, terms: usize) -> Interval {
        Interval::around(value, roundings(Self::roundings(terms)) * value)
    }

    /// The error of a sum of `terms` terms of one sign, as a count of roundings.
    pub(crate) fn roundings(terms: usize) -> f64 {
        1.0 + 2.0 * ROUNDOFF * terms as f64 * terms as f64
    }
}

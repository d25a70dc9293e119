//! The limits of the library, and the checks that hold arguments to them.

use crate::error::{COORDINATE_RANGE, Error, Result};

/// The largest magnitude of a length. Its square, and sums of such squares, stay finite.
pub(crate) const LARGEST: f64 = 1e130;
/// The least positive length. Its square stays far from the subnormal numbers.
pub(crate) const SMALLEST: f64 = 1e-130;
/// The most axes. The rounding analysis needs d ε ≪ 1, and a Hessian's length must fit 32 bits.
pub(crate) const MAX_DIMENSION: usize = 16_384;
/// The most components in a mixture.
#[cfg(feature = "alloc")]
pub(crate) const MAX_COMPONENTS: usize = 10_000;

/// The ranges that arguments are held to.
#[derive(Clone, Copy)]
pub(crate) enum Range {
    /// A cell or a mean.
    Coordinate,
    /// A standard deviation or a smoothing.
    Length,
    LengthOrZero,
    Finite,
    Positive,
    NonNegative,
    Fraction,
}

impl Range {
    #[inline]
    pub(crate) fn holds(self, value: f64) -> bool {
        match self {
            Self::Coordinate => value.abs() <= LARGEST,
            Self::Length => (SMALLEST..=LARGEST).contains(&value),
            Self::LengthOrZero => (0.0..=LARGEST).contains(&value),
            Self::Finite => value.is_finite(),
            Self::Positive => value > 0.0 && value.is_finite(),
            Self::NonNegative => value >= 0.0 && value.is_finite(),
            Self::Fraction => (0.0..=1.0).contains(&value),
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Coordinate => COORDINATE_RANGE,
            Self::Length => "positive, between 1e-130 and 1e130",
            Self::LengthOrZero => "between 0 and 1e130",
            Self::Finite => "finite",
            Self::Positive => "positive and finite",
            Self::NonNegative => "finite and not negative",
            Self::Fraction => "between 0 and 1",
        }
    }

    pub(crate) fn check(self, argument: &'static str, value: f64) -> Result<f64> {
        if self.holds(value) {
            Ok(value)
        } else {
            Err(invalid(argument, value, self.words()))
        }
    }

    /// Checks `values`, which start at position `offset` of `argument`.
    pub(crate) fn check_from(
        self,
        argument: &'static str,
        values: &[f64],
        offset: usize,
    ) -> Result<()> {
        match values.iter().position(|&value| !self.holds(value)) {
            None => Ok(()),
            Some(i) => Err(Error::InvalidValue {
                argument,
                index: Some(offset + i),
                value: values[i],
                expected: self.words(),
            }),
        }
    }

    pub(crate) fn check_all(self, argument: &'static str, values: &[f64]) -> Result<()> {
        self.check_from(argument, values, 0)
    }

    /// Checks points (t, u) of `d` axes, stored one after another, with each u in this range.
    /// Returns how many there are.
    pub(crate) fn check_points(
        self,
        argument: &'static str,
        points: &[f64],
        d: usize,
    ) -> Result<usize> {
        let count = points.len().div_ceil(2 * d);
        check_length(argument, points.len(), count * 2 * d)?;

        for (j, x) in points.chunks_exact(2 * d).enumerate() {
            let (means, std_devs) = x.split_at(d);
            Self::Coordinate.check_from(argument, means, 2 * d * j)?;
            self.check_from(argument, std_devs, 2 * d * j + d)?;
        }
        Ok(count)
    }

    /// Checks one point, and returns its number of axes.
    pub(crate) fn check_point(self, argument: &'static str, x: &[f64]) -> Result<usize> {
        let d = check_dimension(x.len().div_ceil(2))?;
        self.check_points(argument, x, d)?;
        Ok(d)
    }

    /// Checks two points of the same dimension, and returns it.
    pub(crate) fn check_pair(self, x: &[f64], y: &[f64]) -> Result<usize> {
        check_length("y", y.len(), x.len())?;
        self.check_point("x", x)?;
        self.check_point("y", y)
    }
}

/// The error for a single number that is not what was `expected`.
pub(crate) fn invalid(argument: &'static str, value: f64, expected: &'static str) -> Error {
    Error::InvalidValue {
        argument,
        index: None,
        value,
        expected,
    }
}

pub(crate) fn check_length(argument: &'static str, actual: usize, expected: usize) -> Result<()> {
    if actual == expected {
        Ok(())
    } else {
        Err(Error::WrongLength {
            argument,
            expected,
            actual,
        })
    }
}

/// Holds `count` between 1 and `limit`.
pub(crate) fn check_count(argument: &'static str, count: usize, limit: usize) -> Result<usize> {
    match count {
        0 => Err(invalid(argument, 0.0, "at least 1")),
        _ if count > limit => Err(Error::TooLarge { argument, limit }),
        _ => Ok(count),
    }
}

pub(crate) fn check_dimension(d: usize) -> Result<usize> {
    check_count("the dimension", d, MAX_DIMENSION)
}

/// Refuses results that overflowed, so that no infinity or NaN reaches a caller.
pub(crate) fn check_result(what: &'static str, values: &[f64]) -> Result<()> {
    if values.iter().all(|v| v.is_finite()) {
        Ok(())
    } else {
        Err(Error::Overflow(what))
    }
}

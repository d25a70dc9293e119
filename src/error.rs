//! What can be wrong with an input. Stopping at a limit is a [`Status`](crate::Status) instead.

use core::fmt;

/// The result of a call that validates its input.
pub type Result<T> = core::result::Result<T, Error>;

/// Why a call was refused. Indices count from zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its range.
    InvalidValue {
        /// The argument that holds it.
        argument: &'static str,
        /// Its position, if the argument is an array.
        index: Option<usize>,
        /// The number.
        value: f64,
        /// The range, in words.
        expected: &'static str,
    },
    /// A cell of the data is NaN, infinite or beyond ±1e130.
    InvalidCell {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
        /// Its value.
        value: f64,
    },
    /// An array has the wrong number of elements.
    WrongLength {
        /// The array.
        argument: &'static str,
        /// The nearest length that would do.
        expected: usize,
        /// Its length.
        actual: usize,
    },
    /// The workspace is shorter than its size query asks.
    WorkspaceTooSmall {
        /// The number of `f64` needed.
        needed: usize,
        /// The number given.
        actual: usize,
    },
    /// A count is past a limit of the library.
    TooLarge {
        /// What was counted.
        argument: &'static str,
        /// The most that is accepted.
        limit: usize,
    },
    /// A point lies outside the domain.
    OutsideDomain {
        /// Which point or atom.
        atom: usize,
        /// Which of its 2d coordinates.
        coordinate: usize,
        /// That coordinate.
        value: f64,
    },
    /// A geodesic leaves the domain.
    LeavesDomain {
        /// The axis on which it leaves first.
        axis: usize,
        /// The largest multiple of the velocity that stays inside, in [0, 1).
        fraction: f64,
    },
    /// The named quantity does not fit a double. Rescale the data.
    Overflow(&'static str),
    /// A proof was asked for under flush-to-zero or a rounding mode other than to nearest.
    FloatingPointMode,
    /// A proof was asked of an observation that states no error bounds.
    NoErrorBounds,
    /// A caller's observation failed, with this code of its own.
    Observation(i32),
    /// This many bytes could not be allocated.
    OutOfMemory(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::InvalidValue { argument, index: Some(i), value, expected } => {
                write!(f, "{argument}[{i}] is {value:?}, but must be {expected}")
            }
            Self::InvalidValue { argument, index: None, value, expected } => {
                write!(f, "{argument} is {value:?}, but must be {expected}")
            }
            Self::InvalidCell { row, column, value } => write!(
                f,
                "row {row}, column {column} (counting from 0) is {value:?}, but must be {}",
                Range::Coordinate.words()
            ),
            Self::WrongLength { argument, expected, actual } => {
                write!(f, "{argument} has length {actual}, but needs {expected}")
            }
            Self::WorkspaceTooSmall { needed, actual } => {
                write!(f, "the workspace holds {actual} doubles, but needs {needed}")
            }
            Self::TooLarge { argument, limit } => {
                write!(f, "{argument} exceeds the limit of {limit}")
            }
            Self::OutsideDomain { atom, coordinate, value } => write!(
                f,
                "atom {atom} lies outside the domain: its coordinate {coordinate} \
                 (means first, then standard deviations, counting from 0) is {value:?}"
            ),
            Self::LeavesDomain { axis, fraction } => write!(
                f,
                "the step leaves the domain on axis {axis}; a fraction {fraction:?} of it stays inside"
            ),
            Self::Overflow(what) => write!(f, "{what} does not fit a double: rescale the data"),
            Self::FloatingPointMode => f.write_str(
                "nothing can be proved under flush-to-zero or a rounding mode other than to nearest",
            ),
            Self::NoErrorBounds => {
                f.write_str("nothing can be proved: the observation states no error bounds")
            }
            Self::Observation(code) => write!(f, "the observation failed with code {code}"),
            Self::OutOfMemory(bytes) => write!(f, "out of memory: {bytes} bytes were needed"),
        }
    }
}

impl core::error::Error for Error {}

/// The largest magnitude of a length. Its square, and sums of such squares, stay finite.
pub(crate) const LARGEST: f64 = 1e130;
/// The least positive length. Its square stays far from the subnormal numbers.
pub(crate) const SMALLEST: f64 = 1e-130;
/// The most axes. The rounding analysis needs d ε ≪ 1, and a Hessian's length must fit 32 bits.
pub(crate) const MAX_DIMENSION: usize = 16_384;

/// The ranges that arguments are held to.
#[derive(Clone, Copy)]
pub(crate) enum Range {
    Coordinate,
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
            Self::Coordinate => "a number between -1e130 and 1e130",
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
            Self::Coordinate.check_from(argument, &x[..d], 2 * d * j)?;
            self.check_from(argument, &x[d..], 2 * d * j + d)?;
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

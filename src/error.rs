//! What can be wrong with an input. Stopping at a limit is a [`Status`](crate::Status) instead.

use core::fmt;

/// The result of a call that validates its input.
pub type Result<T> = core::result::Result<T, Error>;

/// The range of a cell or a mean, in words.
pub(crate) const COORDINATE_RANGE: &str = "a number between -1e130 and 1e130";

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
    /// A proof found a mixture above its own bound. This is a fault in cpgd, and nothing is proved.
    FalseBound {
        /// The mixture's number of components.
        components: usize,
        /// The bound on the log-likelihood.
        bound: f64,
        /// The mixture's log-likelihood is at least this.
        attained: f64,
    },
    /// A proof was asked of an observation that states no error bounds.
    NoErrorBounds,
    /// A caller's observation failed, with this code of its own.
    Observation(i32),
    /// This many bytes could not be allocated.
    OutOfMemory(usize),
    /// Two things were asked for that cannot be had together.
    Incompatible {
        /// One of them, in words.
        first: &'static str,
        /// The other.
        second: &'static str,
        /// Why not.
        reason: &'static str,
    },
    /// A caller's source of rows failed, with this code of its own.
    Source(i32),
    /// A source of rows gave other rows than in its first pass.
    SourceChanged,
    /// The ranks that share a fit cannot go on, for this reason: another has failed, or they do not match.
    Ranks(&'static str),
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
                "row {row}, column {column} (counting from 0) is {value:?}, but must be {COORDINATE_RANGE}"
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
            Self::FalseBound {
                components,
                bound,
                attained,
            } => write!(
                f,
                "a fault in cpgd, so nothing is proved: the log-likelihood of {components} components was bounded by {bound:?}, but a mixture attains {attained:?}. Please report this"
            ),
            Self::NoErrorBounds => f.write_str(
                "nothing can be proved: the observation states no error bounds, for its data term or for its norm",
            ),
            Self::Observation(code) => write!(f, "the observation failed with code {code}"),
            Self::Incompatible { first, second, reason } => {
 write!(f, "{first} cannot be combined with {second}: {reason}")
}
            Self::Source(code) => write!(f, "the source of rows failed with code {code}"),
            Self::SourceChanged => f.write_str(
                "the source's rows changed between passes: each must give the same rows in the same order",
            ),
            Self::Ranks(reason) => f.write_str(reason),
            Self::OutOfMemory(bytes) => write!(f, "out of memory: {bytes} bytes were needed"),
        }
    }
}

impl core::error::Error for Error {}

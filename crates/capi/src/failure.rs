//! Why a call failed, and how that is written into a `cpgd_error`.

use crate::error::*;
use core::ffi::c_char;
use core::fmt::{self, Write};
use cpgd::Error;

pub(crate) type Result<T> = core::result::Result<T, Failure>;

pub(crate) enum Failure {
    /// The library refused its input.
    Library(Error),
    /// An argument has a fault that only C can give it. The message is its name, then the fault.
    Argument {
        code: cpgd_code,
        name: &'static str,
        fault: &'static str,
    },
    /// An integer is none of the constants of its type.
    Enum { name: &'static str, value: i32 },
    /// The two named arguments share memory, and one of them is written.
    Overlap(&'static str, &'static str),
    /// A message that is known only at run time.
    #[cfg(feature = "std")]
    Message(cpgd_code, std::string::String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

#[cfg(feature = "std")]
impl From<cpgd::FileError> for Failure {
    fn from(error: cpgd::FileError) -> Self {
        Self::Message(CPGD_ERROR_TEXT, std::format!("{error}"))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(error) => write!(f, "{error}"),
            Self::Argument { name, fault, .. } => write!(f, "{name} {fault}"),
            Self::Enum { name, value } => {
                write!(
                    f,
                    "{name} is {value}, which is none of the constants of its type"
                )
            }
            Self::Overlap(first, second) => write!(f, "{first} overlaps {second}"),
            #[cfg(feature = "std")]
            Self::Message(_, message) => f.write_str(message),
        }
    }
}

impl Failure {
    pub(crate) fn argument(code: cpgd_code, name: &'static str, fault: &'static str) -> Self {
        Self::Argument { code, name, fault }
    }

    pub(crate) fn unknown_constant(name: &'static str, value: i32) -> Self {
        Self::Enum { name, value }
    }

    /// A number is outside its range, which `expected` gives in words.
    pub(crate) fn invalid(argument: &'static str, value: f64, expected: &'static str) -> Self {
        Self::Library(Error::InvalidValue {
            argument,
            index: None,
            value,
            expected,
        })
    }

    /// A memory or a workspace of `actual` doubles is too short.
    pub(crate) fn too_short(needed: usize, actual: usize) -> Self {
        Self::Library(Error::WorkspaceTooSmall { needed, actual })
    }

    pub(crate) fn report(&self) -> cpgd_error {
        let mut report = cpgd_error {
            code: self.code(),
            index: 0,
            coordinate: 0,
            value: 0.0,
            message: [0; _],
        };
        if let Self::Library(error) = *self {
            set_numbers(&mut report, error);
        }

        // The write fails only if the message does not fit, and then it is cut short.
        let mut message = MessageWriter {
            bytes: &mut report.message,
            len: 0,
        };
        let _ = write!(message, "{self}");
        report
    }

    fn code(&self) -> cpgd_code {
        match *self {
            Self::Library(error) => error_code(error),
            Self::Argument { code, .. } => code,
            Self::Enum { .. } => CPGD_ERROR_ENUM,
            Self::Overlap(..) => CPGD_ERROR_OVERLAP,
            #[cfg(feature = "std")]
            Self::Message(code, _) => code,
        }
    }
}

fn error_code(error: Error) -> cpgd_code {
    match error {
        Error::InvalidValue { .. } => CPGD_ERROR_INVALID_VALUE,
        Error::InvalidCell { .. } => CPGD_ERROR_INVALID_CELL,
        Error::WrongLength { .. } => CPGD_ERROR_WRONG_LENGTH,
        Error::WorkspaceTooSmall { .. } => CPGD_ERROR_WORKSPACE_TOO_SMALL,
        Error::TooLarge { .. } => CPGD_ERROR_TOO_LARGE,
        Error::OutsideDomain { .. } => CPGD_ERROR_OUTSIDE_DOMAIN,
        Error::LeavesDomain { .. } => CPGD_ERROR_LEAVES_DOMAIN,
        Error::Overflow(_) => CPGD_ERROR_OVERFLOW,
        Error::FloatingPointMode => CPGD_ERROR_FLOATING_POINT_MODE,
        Error::NoErrorBounds => CPGD_ERROR_NO_ERROR_BOUNDS,
        Error::Observation(_) => CPGD_ERROR_OBSERVATION,
        Error::OutOfMemory(_) => CPGD_ERROR_OUT_OF_MEMORY,
        Error::Incompatible { .. } => CPGD_ERROR_INCOMPATIBLE,
        Error::Source(_) => CPGD_ERROR_SOURCE,
        Error::SourceChanged => CPGD_ERROR_SOURCE_CHANGED,
        Error::Ranks(_) => CPGD_ERROR_RANKS,
        Error::FalseBound { .. } => CPGD_ERROR_FALSE_BOUND,
        // `Error` is non-exhaustive. A test in `variants` fails if one of its variants gets here.
        _ => CPGD_ERROR_UNSUPPORTED,
    }
}

/// Sets the numbers that the comment on the error's code promises.
fn set_numbers(report: &mut cpgd_error, error: Error) {
    match error {
        Error::InvalidValue { index, value, .. } => {
            report.index = index.unwrap_or(0);
            report.value = value;
        }
        Error::InvalidCell { row, column, value } => {
            report.index = row;
            report.coordinate = column;
            report.value = value;
        }
        Error::WorkspaceTooSmall { needed, .. } => report.index = needed,
        Error::OutsideDomain {
            atom,
            coordinate,
            value,
        } => {
            report.index = atom;
            report.coordinate = coordinate;
            report.value = value;
        }
        Error::LeavesDomain { axis, fraction } => {
            report.coordinate = axis;
            report.value = fraction;
        }
        Error::Observation(code) | Error::Source(code) => report.value = code.into(),
        _ => {}
    }
}

/// Takes whole characters while they fit, and leaves room for the NUL.
struct MessageWriter<'a> {
    bytes: &'a mut [c_char],
    len: usize,
}

impl Write for MessageWriter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            if self.len + character.len_utf8() >= self.bytes.len() {
                return Err(fmt::Error);
            }

            // C would take a NUL for the end of the message.
            let shown = if character == '\0' { '?' } else { character };
            for byte in shown.encode_utf8(&mut [0; 4]).bytes() {
                self.bytes[self.len] = byte as c_char;
                self.len += 1;
            }
        }
        Ok(())
    }
}

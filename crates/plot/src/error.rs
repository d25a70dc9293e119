//! The error of every plot.

use std::fmt;

/// An argument that cannot be plotted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(&'static str);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot plot: {}", self.0)
    }
}

impl std::error::Error for Error {}

/// Fails with `message` unless `condition` holds.
pub(crate) fn require(condition: bool, message: &'static str) -> Result<(), Error> {
    if condition {
        Ok(())
    } else {
        Err(Error(message))
    }
}

//! What can be wrong with a file.

use crate::error::Error;
use alloc::string::{String, ToString};
use core::fmt;

/// Why a text is not a model or a solution. Its message names the key, or the line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError(pub(super) String);

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for FileError {}

impl From<Error> for FileError {
    fn from(error: Error) -> Self {
        Self(error.to_string())
    }
}

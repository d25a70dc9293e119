//! Model and solution files, as JSON that keeps every bit. docs/files.md lists the keys.
//!
//! Each `…File` struct is one JSON object, with its keys in the order in which they are written.
//! Its `new` copies a value of the library, and its `load` validates what was read and returns one.

mod annotations;
mod axes;
mod certificate;
mod error;
mod evidence;
mod fit;
mod format;
mod json;
mod limits;
mod mixture;
mod proof;
mod solution;
mod uniqueness;
mod whole;

pub use annotations::Annotations;
pub use error::FileError;

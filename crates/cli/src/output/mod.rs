//! Where results go. A file is checked before the work, and replaced in one step after it.

mod destination;
mod file;
mod results;

pub use destination::Destination;
pub use results::Outputs;

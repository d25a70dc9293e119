//! The progress bar, and the `Control` under which the library works.

mod meter;
mod outlook;
mod watch;

pub use meter::Meter;
pub use watch::{Goal, watch};

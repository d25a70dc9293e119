//! Floating-point estimates about a measure. Nothing here is proved, and no proof uses it.

mod diagnostics;
mod dual;
mod separation;

pub use diagnostics::Diagnostics;

//! What can be proved about a measure. docs/proof.md follows the code step by step.

mod diagnostics;
mod gap;
mod guards;
mod open_boxes;
mod quadratic;
mod remainder;
mod search;
mod taylor;

pub use diagnostics::Diagnostics;
pub use gap::{Bounds, DualPoint};
pub use guards::StepLimits;
pub(crate) use search::Goal;
pub use search::{Certificate, CertifySettings};

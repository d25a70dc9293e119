//! The default solver, and the paper's algorithms. Each is a state inside a caller's workspace.

mod default;
mod descent;
mod jets;
mod run;

pub use default::{Solver, SolverSettings};
pub use descent::{Algorithm, CesaroAverage, Descent, DescentSettings, StepReport};

/// The most particles in a solver. Its p × p matrices must be addressable.
pub(crate) const MAX_PARTICLES: usize = 1 << 24;

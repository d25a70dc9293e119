//! The paper's algorithms, and the default solver. Each is a state inside a caller's workspace.

mod birth;
mod certified;
mod cesaro;
mod default;
mod descent;
mod newton;
mod particles;
mod update;

pub use cesaro::CesaroAverage;
pub use default::{Solver, SolverSettings};
pub use descent::{Descent, DescentSettings, StepReport};
pub use update::Algorithm;

/// The most particles in a solver. Its p × p matrices must be addressable.
const MAX_PARTICLES: usize = 1 << 24;

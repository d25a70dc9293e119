//! The paper's algorithms, and the default solver. Each is a state inside a caller's workspace.

mod birth;
mod certified;
mod cesaro;
mod default;
mod default_settings;
mod descent;
mod descent_settings;
mod newton;
mod particles;
mod update;

pub use cesaro::CesaroAverage;
pub use default::Solver;
pub use default_settings::SolverSettings;
pub use descent::{Descent, StepReport};
pub use descent_settings::DescentSettings;
pub use update::Algorithm;

/// The most particles in a solver. Its p × p matrices must be addressable.
const MAX_PARTICLES: usize = 1 << 24;

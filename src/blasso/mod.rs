//! The BLASSO on a table in one call, with results that own their memory.
//!
//! [`solve`] and [`certify`] choose what the core leaves to its caller: the observation
//! (`prepare`), the solver and its start (`solvers`), and the workspaces.

mod certify;
mod prepare;
pub(crate) mod scaled;
mod settings;
mod solution;
mod solve;
mod solvers;

pub use certify::certify;
pub(crate) use prepare::sample_of;
pub use scaled::ScaledSolution;
pub use settings::SolveSettings;
pub use solution::Solution;
pub(crate) use solve::run;
pub use solve::solve;

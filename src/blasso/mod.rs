//! The BLASSO on a table in one call, with results that own their memory.
//!
//! [`solve`] and [`certify`] choose what the core leaves to its caller: the observation
//! (`prepare`), the solver and its start (`solvers`), and the workspaces. `unique` brings a
//! solution to the optimum, for a proof that it is the only one.

mod certify;
mod prepare;
pub(crate) mod scaled;
mod settings;
mod solution;
mod solve;
mod solvers;
mod unique;

pub use certify::{certify, certify_unique};
pub(crate) use prepare::sample_of;
pub use scaled::ScaledSolution;
pub use settings::SolveSettings;
pub use solution::Solution;
pub(crate) use solve::run;
pub use solve::solve;

//! The BLASSO on a table in one call, with results that own their memory.

mod scaled;
mod solution;
mod solve;

pub use scaled::ScaledSolution;
pub use solution::Solution;
pub use solve::{SolveSettings, certify, solve};
pub(crate) use solve::{run, sample_of};

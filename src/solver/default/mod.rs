//! The default solver: birth, damped Newton, prune and merge.
//!
//! At the optimum J' ≥ 0 on the whole domain, and J' = 0 at each particle. The solver takes turns
//! at the two conditions.
//!
//! - A *round* of searches looks for points where J' < 0. Each search draws a start (`start`) and
//!   descends J' from there (`dig`). Where it ends deep enough, a particle is born.
//! - A *slide* moves all particles by damped Newton steps (`slide`, `newton`, `system`). After each
//!   move the weights are solved exactly, which prunes (`weights`).
//!
//! `schedule` says how long each lasts and when to stop, and `solver` puts them together.
//! `certified` adds the branch and bound as a last search, which misses nothing.

mod certified;
mod dig;
mod newton;
mod particles;
mod schedule;
mod settings;
mod slide;
mod solver;
mod start;
mod state;
mod system;
mod unknowns;
mod weights;
mod workspace;

pub use settings::SolverSettings;
pub use solver::Solver;

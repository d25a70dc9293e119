//! Conic particle gradient descent, as the paper states it.
//!
//! | the paper's algorithm | [`Algorithm`] |
//! | --- | --- |
//! | 1, "CPGD", the general one | `Euclidean`, `Natural`, `Riemannian` |
//! | 2, "Conic Particles Riemannian Descent with freezing process" | `Guarded` |
//! | 3, "CPGD with NGD and AdaGrad" | `AdaGrad` |
//!
//! `LogScale` is a variant of the first, and `Backtracking` of the second. The *descent lemma* is
//! the lemma under the heading "Descent property".

mod adagrad;
mod algorithm;
mod cesaro;
mod energy;
mod iterate;
mod settings;
mod solver;
mod step_sizes;

pub use algorithm::Algorithm;
pub use cesaro::CesaroAverage;
pub use settings::DescentSettings;
pub use solver::{Descent, StepReport};

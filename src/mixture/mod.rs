//! The fitted model, its scores, and `fit`.

mod ascent;
mod components;
pub(crate) mod fit;
mod model;
mod posterior;
mod scores;
mod transport;

pub use fit::{Fit, FitSettings, PathStep, ScaledSolution, Selection, fit};
pub use model::{Mixture, Prediction};
pub use scores::GroundDistance;

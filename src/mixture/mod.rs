//! The fitted model, and its scores against a known truth.

mod model;
mod scores;
mod transport;

pub use model::{Mixture, Prediction};
pub use scores::GroundDistance;

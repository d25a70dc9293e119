//! The fitted model, and its scores against a known truth.

pub(crate) mod axes;
mod density;
mod model;
mod scores;
mod transport;

pub use density::Prediction;
pub use model::Mixture;
pub use scores::GroundDistance;

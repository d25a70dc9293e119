//! The Fisher-Rao geometry of Gaussians with diagonal covariances.

pub(crate) mod axis;
mod domain;
mod manifold;
pub(crate) mod point;

pub use domain::Domain;
pub use manifold::{Christoffel, Geometry};

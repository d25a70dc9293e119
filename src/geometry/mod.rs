//! The Fisher-Rao geometry of Gaussians with diagonal covariances.

pub(crate) mod axis;
mod domain;
mod manifold;

pub use domain::Domain;
pub use manifold::{Christoffel, Geometry};

//! The key `uniqueness`, of a solution or a certificate.

use crate::control::Status;
use crate::uniqueness::Uniqueness;
use serde::{Deserialize, Serialize};

/// `S` is the status's name, borrowed to write it and owned to read it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct UniquenessFile<S> {
    status: S,
    #[serde(deserialize_with = "super::whole::one")]
    atoms: usize,
    radius: Option<f64>,
    atoms_on_boundary: Option<usize>,
    least_curvature: Option<f64>,
    least_gram_eigenvalue: Option<f64>,
    #[serde(deserialize_with = "super::whole::one")]
    boxes: u64,
}

impl UniquenessFile<&'static str> {
    pub(super) fn new(uniqueness: &Uniqueness) -> Self {
        Self {
            status: uniqueness.status.name(),
            atoms: uniqueness.atoms,
            radius: uniqueness.radius,
            atoms_on_boundary: uniqueness.atoms_on_boundary,
            least_curvature: uniqueness.least_curvature,
            least_gram_eigenvalue: uniqueness.least_gram_eigenvalue,
            boxes: uniqueness.boxes,
        }
    }
}

impl UniquenessFile<alloc::string::String> {
    /// `None` if the status is unknown.
    pub(super) fn load(self) -> Option<Uniqueness> {
        Some(Uniqueness {
            status: Status::from_name(&self.status)?,
            atoms: self.atoms,
            radius: self.radius,
            atoms_on_boundary: self.atoms_on_boundary,
            least_curvature: self.least_curvature,
            least_gram_eigenvalue: self.least_gram_eigenvalue,
            boxes: self.boxes,
        })
    }
}

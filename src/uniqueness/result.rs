//! What a proof of uniqueness gives.

use crate::control::Status;

/// Whether the BLASSO is proved to have one optimum on the domain, with an atom near each atom of a
/// measure and no other. Rounding is included.
///
/// Unless the status is [`Status::Proved`] nothing is claimed, and every bound is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uniqueness {
    /// [`Status::Proved`], or what failed: [`Status::NotIsolated`], [`Status::FlatMinimum`],
    /// [`Status::NotOptimal`], or a limit. [`Status::PrecisionLimit`] says that, away from the
    /// atoms, J' comes too close to 0 to tell its sign. [`Status::MemoryLimit`] before any box says
    /// that the atoms have more than 2,048 parameters.
    pub status: Status,
    /// The number of atoms of the measure, and so, if proved, of the optimum.
    pub atoms: usize,
    /// Each ω, t and u of the optimum is within this of the measure's.
    pub radius: Option<f64>,
    /// How many of the optimum's atoms lie on the boundary of the domain. The paper's assumption
    /// "Non-degenerate certificate for the solution" allows none.
    pub atoms_on_boundary: Option<usize>,
    /// A lower bound on ε₂ at the optimum: the least eigenvalue of -Hess η against the metric, over
    /// the atoms. For an atom on the boundary, η is restricted to the face on which it lies. Also
    /// `None` if there are no atoms but at corners.
    pub least_curvature: Option<f64>,
    /// A lower bound on the least eigenvalue of Υ at the optimum. It is 0 if rounding hides that
    /// eigenvalue. Also `None` if there are no atoms.
    pub least_gram_eigenvalue: Option<f64>,
    /// The number of boxes bounded.
    pub boxes: u64,
}

impl Uniqueness {
    /// The result that claims nothing of a measure of `atoms` atoms.
    pub(super) fn unproved(status: Status, atoms: usize, boxes: u64) -> Self {
        Self {
            status,
            atoms,
            radius: None,
            atoms_on_boundary: None,
            least_curvature: None,
            least_gram_eigenvalue: None,
            boxes,
        }
    }
}

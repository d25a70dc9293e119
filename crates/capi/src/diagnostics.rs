//! Estimates of how near a measure is to being degenerate.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::{Out, check_workspace_len};
use crate::problem::cpgd_problem;
use crate::tagged::{Tagged, TaggedOut};
use crate::views::cpgd_measure;
use cpgd::Diagnostics;

/// Floating-point estimates of the quantities in the paper's non-degeneracy assumption. A field that
/// does not apply is NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_diagnostics {
    /// sizeof this struct.
    pub size: usize,
    /// The least curvature over the atoms. It should be positive.
    pub least_curvature: f64,
    /// The least eigenvalue of the Gram matrix of the atoms' features and their derivatives. It should
    /// be positive.
    pub least_gram_eigenvalue: f64,
    /// The least semi-distance between two atoms.
    pub separation: f64,
    /// The separation that the paper's theorem asks for. It needs two atoms and tau <= u_min.
    pub required_separation: f64,
    /// The number of atoms on the boundary of the domain. The assumption allows none.
    pub atoms_on_boundary: usize,
}

unsafe impl Tagged for cpgd_diagnostics {}

impl From<Diagnostics> for cpgd_diagnostics {
    fn from(diagnostics: Diagnostics) -> Self {
        Self {
            size: size_of::<Self>(),
            least_curvature: diagnostics.least_curvature.unwrap_or(f64::NAN),
            least_gram_eigenvalue: diagnostics.least_gram_eigenvalue.unwrap_or(f64::NAN),
            separation: diagnostics.separation.unwrap_or(f64::NAN),
            required_separation: diagnostics.required_separation.unwrap_or(f64::NAN),
            atoms_on_boundary: diagnostics.atoms_on_boundary,
        }
    }
}

/// The workspace, in doubles, to diagnose a measure of `atoms` atoms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_diagnostics_workspace_len(
    problem: *const cpgd_problem,
    atoms: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let out = Out::new("len", len)?;

            let needed = problem.diagnostics_workspace_len(atoms);
            out.set(check_workspace_len(needed)?)
        })
    }
}

/// Estimates the diagnostics, and writes the curvature at each atom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_diagnostics(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    workspace: *mut f64,
    workspace_len: usize,
    curvatures: *mut f64,
    diagnostics: *mut cpgd_diagnostics,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let needed = problem.diagnostics_workspace_len(measure.len());
            let workspace = call.workspace(workspace, workspace_len, needed)?;
            let out = TaggedOut::new("diagnostics", diagnostics)?;
            let curvatures = call.output("curvatures", curvatures, measure.len())?;

            out.set(problem.diagnostics(&measure, curvatures, workspace)?.into())
        })
    }
}

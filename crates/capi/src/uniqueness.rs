//! The proof that the optimum is unique.

use crate::call::Call;
use crate::certificate::{certify_settings, cpgd_certify_settings};
use crate::control::{controlled, cpgd_control};
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::{Out, check_workspace_len};
use crate::problem::cpgd_problem;
use crate::status::{cpgd_status, status_code};
use crate::tagged::{Tagged, TaggedOut};
use crate::views::cpgd_measure;
use cpgd::{CertifySettings, Uniqueness};

/// Whether the BLASSO is proved to have one optimum on the domain, with an atom near each atom of a
/// measure and no other. Rounding is included. Unless the status is CPGD_STATUS_PROVED nothing is
/// claimed, and the bounds are NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_uniqueness {
    /// sizeof this struct.
    pub size: usize,
    /// The number of atoms of the measure, and so, if proved, of the optimum.
    pub atoms: usize,
    /// Each omega, t and u of the optimum is within this of the measure's.
    pub radius: f64,
    /// How many of the optimum's atoms lie on the boundary of the domain, or 0 if it is not proved.
    pub atoms_on_boundary: usize,
    /// A lower bound on the least curvature at the optimum. For an atom on the boundary, it is taken
    /// along the face on which that lies. NaN if there are no atoms but at corners.
    pub least_curvature: f64,
    /// A lower bound on the least eigenvalue of the Gram matrix of the optimum's features and their
    /// derivatives. NaN if there are no atoms.
    pub least_gram_eigenvalue: f64,
    /// The number of boxes bounded.
    pub boxes: u64,
    /// CPGD_STATUS_PROVED, or what failed: CPGD_STATUS_NOT_ISOLATED, CPGD_STATUS_FLAT_MINIMUM,
    /// CPGD_STATUS_NOT_OPTIMAL, or a limit.
    pub status: cpgd_status,
}

unsafe impl Tagged for cpgd_uniqueness {}

impl From<Uniqueness> for cpgd_uniqueness {
    fn from(uniqueness: Uniqueness) -> Self {
        Self {
            size: size_of::<Self>(),
            atoms: uniqueness.atoms,
            radius: uniqueness.radius.unwrap_or(f64::NAN),
            atoms_on_boundary: uniqueness.atoms_on_boundary.unwrap_or(0),
            least_curvature: uniqueness.least_curvature.unwrap_or(f64::NAN),
            least_gram_eigenvalue: uniqueness.least_gram_eigenvalue.unwrap_or(f64::NAN),
            boxes: uniqueness.boxes,
            status: status_code(uniqueness.status),
        }
    }
}

/// The workspace, in doubles, of cpgd_problem_certify_unique for a measure of `atoms` atoms, on up to
/// `threads` threads. With any settings, it is also enough for cpgd_problem_polish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_uniqueness_workspace_len(
    problem: *const cpgd_problem,
    settings: *const cpgd_certify_settings,
    atoms: usize,
    threads: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = certify_settings(settings)?;
            let problem = call.handle(problem)?.inner;
            let out = Out::new("len", len)?;

            let needed = problem.uniqueness_workspace_len(&settings, atoms, threads);
            out.set(check_workspace_len(needed)?)
        })
    }
}

/// Writes the stationary measure near `measure` to `omega` and `points`, to within rounding, so that
/// cpgd_problem_certify_unique can prove the least radius for it. It keeps the atoms and their order,
/// and proves nothing. Unless `status` is CPGD_STATUS_CONVERGED, it writes `measure` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_polish(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    control: *const cpgd_control,
    workspace: *mut f64,
    workspace_len: usize,
    omega: *mut f64,
    points: *mut f64,
    status: *mut cpgd_status,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?;
            let measure = call.measure(measure)?;
            let least = CertifySettings::default().open_boxes(1);
            let needed = problem
                .inner
                .uniqueness_workspace_len(&least, measure.len(), 1);
            let workspace = call.workspace(workspace, workspace_len, needed)?;
            let omega = call.output("omega", omega, measure.len())?;
            let points = call.output("points", points, measure.points().len())?;
            let out = Out::new("status", status)?;

            let status = controlled(control, problem.threads, |control| {
                problem
                    .inner
                    .polish(&measure, control, omega, points, workspace)
            })?;
            out.set(status_code(status))
        })
    }
}

/// Proves that the problem has one optimum, with an atom near each atom of `measure` and no other, and
/// bounds their distance. The atoms must lie in the domain. Of `settings`, only the budgets count. With
/// CPGD_STATUS_NOT_OPTIMAL, `best_point` gets a point where an atom is missing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_certify_unique(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    settings: *const cpgd_certify_settings,
    control: *const cpgd_control,
    workspace: *mut f64,
    workspace_len: usize,
    best_point: *mut f64,
    uniqueness: *mut cpgd_uniqueness,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?;
            let measure = call.measure(measure)?;
            let settings = certify_settings(settings)?;
            let needed = problem
                .inner
                .uniqueness_workspace_len(&settings, measure.len(), 1);
            let workspace = call.workspace(workspace, workspace_len, needed)?;
            let best_point = call.point_mut("best_point", best_point, problem.inner.dimension())?;
            let out = TaggedOut::new("uniqueness", uniqueness)?;

            let uniqueness = controlled(control, problem.threads, |control| {
                problem
                    .inner
                    .certify_unique(&measure, &settings, control, best_point, workspace)
            })?;
            out.set(uniqueness.into())
        })
    }
}

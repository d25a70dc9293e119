//! The certificate of global optimality.

use crate::call::Call;
use crate::control::{controlled, cpgd_control};
use crate::defaults::{CPGD_DEFAULT, given_count, given_number};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::Result;
use crate::pointer::{Out, check_workspace_len};
use crate::problem::cpgd_problem;
use crate::status::{cpgd_status, status_code};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::views::{cpgd_interval, cpgd_measure};
use cpgd::{Certificate, CertifySettings};

/// The aim and the budget of a certificate.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_certify_settings {
    /// sizeof this struct.
    pub size: usize,
    /// The relative gap to prove, in [0, 1]. The default is 1e-6.
    pub gap: f64,
    /// The most boxes to bound. The default is 1e8; 0 gives the paper's fallback.
    pub max_boxes: i64,
    /// The most boxes held at once, which sets the workspace. The default is 2^18; a few hundred can
    /// finish a search.
    pub open_boxes: i64,
}

unsafe impl Tagged for cpgd_certify_settings {}

impl Default for cpgd_certify_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            gap: CPGD_DEFAULT.into(),
            max_boxes: CPGD_DEFAULT.into(),
            open_boxes: CPGD_DEFAULT.into(),
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_certify_settings_init(
    settings: *mut cpgd_certify_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

pub(crate) unsafe fn certify_settings(
    settings: *const cpgd_certify_settings,
) -> Result<CertifySettings> {
    let given = unsafe { tagged::read("the certify settings", settings)? };

    let mut settings = CertifySettings::default();
    if let Some(gap) = given_number(given.gap) {
        settings = settings.gap(gap);
    }
    if let Some(max_boxes) = given_count("max_boxes", given.max_boxes)? {
        settings = settings.max_boxes(max_boxes as u64);
    }
    if let Some(open_boxes) = given_count("open_boxes", given.open_boxes)? {
        settings = settings.open_boxes(open_boxes);
    }
    Ok(settings)
}

/// What is proved about a measure, rounding included. It speaks of the BLASSO objective on the domain,
/// not of the likelihood or the true number of components. Every bound is true whatever the status.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_certificate {
    /// sizeof this struct.
    pub size: usize,
    /// No measure on the domain has a smaller objective.
    pub lower_bound: f64,
    /// This measure's objective is no larger.
    pub upper_bound: f64,
    /// Their difference, rounded up.
    pub gap: f64,
    /// gap / upper_bound, rounded up.
    pub relative_gap: f64,
    /// Encloses the infimum of J' over the domain.
    pub least_first_variation: cpgd_interval,
    /// The number of boxes bounded.
    pub boxes: u64,
    /// CPGD_STATUS_CERTIFIED if the gap asked for is proved, and else why not.
    pub status: cpgd_status,
}

unsafe impl Tagged for cpgd_certificate {}

impl From<Certificate> for cpgd_certificate {
    fn from(certificate: Certificate) -> Self {
        let bounds = certificate.bounds;
        Self {
            size: size_of::<Self>(),
            lower_bound: bounds.lower_bound,
            upper_bound: bounds.upper_bound,
            gap: bounds.gap,
            relative_gap: bounds.relative_gap,
            least_first_variation: certificate.least_first_variation.into(),
            boxes: certificate.boxes,
            status: status_code(certificate.status),
        }
    }
}

/// The workspace, in doubles, of cpgd_problem_certify and cpgd_solver_run_certified on up to `threads`
/// threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_certify_workspace_len(
    problem: *const cpgd_problem,
    settings: *const cpgd_certify_settings,
    threads: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = certify_settings(settings)?;
            let problem = call.handle(problem)?.inner;
            let out = Out::new("len", len)?;

            let needed = settings.workspace_len(&problem, threads);
            out.set(check_workspace_len(needed)?)
        })
    }
}

/// Proves how far `measure` is from the global optimum. It may come from any solver, but its atoms
/// must lie in the domain. `best_point` gets the point with the least J' that was found, which is
/// where a particle should be born if J' < 0 there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_certify(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    settings: *const cpgd_certify_settings,
    control: *const cpgd_control,
    workspace: *mut f64,
    workspace_len: usize,
    best_point: *mut f64,
    certificate: *mut cpgd_certificate,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?;
            let measure = call.measure(measure)?;
            let settings = certify_settings(settings)?;
            let needed = settings.workspace_len(&problem.inner, 1);
            let workspace = call.workspace(workspace, workspace_len, needed)?;
            let best_point = call.point_mut("best_point", best_point, problem.inner.dimension())?;
            let out = TaggedOut::new("certificate", certificate)?;

            let certificate = controlled(control, problem.threads, |control| {
                problem
                    .inner
                    .certify(&measure, &settings, control, best_point, workspace)
            })?;
            out.set(certificate.into())
        })
    }
}

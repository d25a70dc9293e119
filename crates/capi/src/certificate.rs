//! The duality gap, and the certificate of global optimality.

use crate::call::{Out, call, check_len};
use crate::control::*;
use crate::error::*;
use crate::problem::cpgd_problem;
use crate::tagged::{self, Given, Tagged, TaggedOut, count, number, variant};
use crate::views::*;
use cpgd::{Bounds, Certificate, CertifySettings, DualPoint};

/// How cpgd_problem_duality_gap chooses its dual point: one of CPGD_DUAL_POINT_*.
pub type cpgd_dual_point = i32;

/// From J' >= kappa - |r|, which always holds. `value` is ignored.
pub const CPGD_DUAL_POINT_FALLBACK: cpgd_dual_point = 0;
/// `value` is a lower bound on J' over the domain. The result holds if that bound does.
pub const CPGD_DUAL_POINT_LOWER_BOUND: cpgd_dual_point = 1;
/// `value` is an alpha in [0, 1]. The result holds if alpha J' >= (alpha - 1) kappa over the domain.
pub const CPGD_DUAL_POINT_ALPHA: cpgd_dual_point = 2;

/// lower_bound <= the optimum <= J(mu) <= upper_bound.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_bounds {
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
}

unsafe impl Tagged for cpgd_bounds {}

/// The paper's duality gap, without a search. The atoms must lie in the domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_duality_gap(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    dual: cpgd_dual_point,
    value: f64,
    workspace: *mut f64,
    workspace_len: usize,
    bounds: *mut cpgd_bounds,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let dual = variant(
                "dual",
                dual,
                &[
                    DualPoint::Fallback,
                    DualPoint::LowerBound(value),
                    DualPoint::Alpha(value),
                ],
            )?;
            let out = TaggedOut::new("bounds", bounds)?;
            let Bounds {
                lower_bound,
                upper_bound,
                gap,
                relative_gap,
                ..
            } = problem.duality_gap(&measure, dual, workspace)?;
            out.set(cpgd_bounds {
                size: size_of::<cpgd_bounds>(),
                lower_bound,
                upper_bound,
                gap,
                relative_gap,
            })
        })
    }
}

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
            gap: -1.0,
            max_boxes: -1,
            open_boxes: -1,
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
    let s = unsafe { tagged::read("the certify settings", settings)? };
    Ok(CertifySettings::default()
        .given(number(s.gap), CertifySettings::gap)
        .given(count("max_boxes", s.max_boxes)?, |settings, boxes| {
            settings.max_boxes(boxes as u64)
        })
        .given(
            count("open_boxes", s.open_boxes)?,
            CertifySettings::open_boxes,
        ))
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
        let Bounds {
            lower_bound,
            upper_bound,
            gap,
            relative_gap,
            ..
        } = certificate.bounds;
        Self {
            size: size_of::<Self>(),
            lower_bound,
            upper_bound,
            gap,
            relative_gap,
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
        call(error, |c| {
            let needed =
                certify_settings(settings)?.workspace_len(&c.handle(problem)?.inner, threads);
            Out::new("len", len)?.set(check_len::<f64>("the workspace", needed)?)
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
        call(error, |c| {
            let (problem, measure, settings) = (
                c.handle(problem)?,
                c.measure(measure)?,
                certify_settings(settings)?,
            );
            let workspace = c.workspace(
                workspace,
                workspace_len,
                settings.workspace_len(&problem.inner, 1),
            )?;
            let best_point = c.point_mut("best_point", best_point, problem.inner.dimension())?;
            let out = TaggedOut::new("certificate", certificate)?;
            let found = controlled(control, problem.parallel, |control| {
                problem
                    .inner
                    .certify(&measure, &settings, control, best_point, workspace)
            })?;
            out.set(found.into())
        })
    }
}

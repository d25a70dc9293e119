//! Limits on step sizes, within which a step lowers J.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::Out;
use crate::problem::cpgd_problem;
use crate::tagged::{Tagged, TaggedOut};
use crate::views::{cpgd_domain, cpgd_measure};
use cpgd::StepLimits;

/// Limits on the step sizes of Riemannian descent, rounded down.
///
/// Take omega <- omega exp(-alpha J') for every particle and x <- exp_x(-beta grad J') for any of them,
/// all from the same measure. Within the limits, and in exact arithmetic, J falls by at least half the
/// sum of omega (alpha J'^2 + beta |grad J'|^2), the second term over the particles that move.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_step_limits {
    /// sizeof this struct.
    pub size: usize,
    /// The limit on alpha.
    pub alpha: f64,
    /// The limit on beta. cpgd_problem_domain_step_limit gives the one that keeps particles inside.
    pub beta: f64,
    /// An upper bound on the norm of grad J' anywhere.
    pub gradient_bound: f64,
}

unsafe impl Tagged for cpgd_step_limits {}

impl From<StepLimits> for cpgd_step_limits {
    fn from(limits: StepLimits) -> Self {
        Self {
            size: size_of::<Self>(),
            alpha: limits.alpha,
            beta: limits.beta,
            gradient_bound: limits.gradient_bound,
        }
    }
}

/// The limits for the next step from `measure`. They need kappa <= 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_step_limits(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    limits: *mut cpgd_step_limits,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = TaggedOut::new("limits", limits)?;
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;

            out.set(problem.step_limits(&measure)?.into())
        })
    }
}

/// The paper's limits, which hold for every step from `initial` on while the particles stay in the
/// domain. They are often tiny or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_a_priori_step_limits(
    problem: *const cpgd_problem,
    initial: *const cpgd_measure,
    limits: *mut cpgd_step_limits,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = TaggedOut::new("limits", limits)?;
            let problem = call.handle(problem)?.inner;
            let initial = call.measure(initial)?;

            out.set(problem.a_priori_step_limits(&initial)?.into())
        })
    }
}

/// The largest beta <= 1 with which no particle in the box `inner` can leave the domain, if the norm
/// of grad J' is at most `gradient_norm`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_domain_step_limit(
    problem: *const cpgd_problem,
    inner: *const cpgd_domain,
    gradient_norm: f64,
    beta: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("beta", beta)?;
            let problem = call.handle(problem)?.inner;
            let inner = call.domain(inner)?;

            out.set(problem.domain_step_limit(&inner, gradient_norm)?)
        })
    }
}

//! The handle of a BLASSO problem.

use crate::call::Call;
use crate::control::{Threads, controlled, cpgd_control};
use crate::error::{cpgd_code, cpgd_error};
use crate::handle::{Handle, checked_handle_len};
use crate::observation::cpgd_observation;
use crate::pointer::{Out, check_workspace_len};
use crate::status::{cpgd_status, status_code};
use crate::views::{copy_domain, corners_len, cpgd_domain};
use cpgd::{Order, Problem, Status};

/// Minimise J(mu) = |Psi mu - y|^2 / 2 + kappa |mu| over the measures mu >= 0 on a domain. A measure
/// is optimal exactly when the first variation J' is >= 0 on the domain and 0 at its atoms.
pub struct cpgd_problem {
    pub(crate) inner: Problem<'static>,
    pub(crate) threads: Threads,
}

impl Handle for cpgd_problem {
    const TAG: [u8; 8] = *b"cpgdprob";
    const NAME: &'static str = "problem";
}

/// The library's workspace, and room to hold a jet of intervals until it is complete.
pub(crate) fn workspace_needed(problem: &Problem) -> usize {
    let intervals = Order::Hessian.jet_len(problem.dimension());
    let ends = intervals.saturating_mul(2);
    problem.workspace_len().saturating_add(ends)
}

/// The memory, in doubles, of a problem on `observation`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_memory_len(
    observation: *const cpgd_observation,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let dimension = call.handle(observation)?.as_dyn().dimension();
            let out = Out::new("len", len)?;

            out.set(checked_handle_len::<cpgd_problem>(corners_len(dimension))?)
        })
    }
}

/// The problem with the penalty kappa > 0. It copies the domain and borrows the observation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_init(
    observation: *const cpgd_observation,
    kappa: f64,
    domain: *const cpgd_domain,
    memory: *mut f64,
    memory_len: usize,
    problem: *mut *mut cpgd_problem,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let observation = call.handle(observation)?;
            let domain = call.domain(domain)?;
            let out = Out::new("problem", problem)?;

            // A bad problem is refused before the memory is touched.
            let y = observation.as_dyn();
            Problem::new(y, kappa, domain)?;

            let extra_len = corners_len(domain.dimension());
            let handle = call.place(memory, memory_len, extra_len, |corners| {
                let domain = copy_domain(domain, corners)?;
                Ok(cpgd_problem {
                    inner: Problem::new(y, kappa, domain)?,
                    threads: observation.threads(),
                })
            })?;
            out.set(handle)
        })
    }
}

/// The workspace, in doubles, of the cpgd_problem_* functions that have no query of their own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_workspace_len(
    problem: *const cpgd_problem,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("len", len)?;
            let problem = call.handle(problem)?.inner;

            out.set(check_workspace_len(workspace_needed(&problem))?)
        })
    }
}

/// Computes |y|^2 once and keeps it, for this problem and the solvers made from it later. J and the
/// certificates otherwise compute it on each call, and the step limits are larger with it. `status`
/// is CPGD_STATUS_CONVERGED, or says why nothing was kept. For t threads, give t times the workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_with_norm(
    problem: *mut cpgd_problem,
    control: *const cpgd_control,
    workspace: *mut f64,
    workspace_len: usize,
    status: *mut cpgd_status,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(problem, |call, problem| {
                let out = Out::new("status", status)?;
                let needed = workspace_needed(&problem.inner);
                let workspace = call.workspace(workspace, workspace_len, needed)?;

                let status = controlled(control, problem.threads, |control| {
                    problem.inner = problem.inner.with_norm(control, workspace)?;
                    Ok(control.stopped().unwrap_or(Status::Converged))
                })?;
                out.set(status_code(status))
            })
        })
    }
}

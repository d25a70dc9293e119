//! The BLASSO problem: J, and J' with its derivatives.

use crate::call::{Call, Out, call, check_len, points_len};
use crate::control::*;
use crate::error::*;
use crate::handle::{self, Handle};
use crate::observation::cpgd_observation;
use crate::tagged::variant;
use crate::views::*;
use cpgd::{Measure, Metric, Order, Problem, Status};

/// Minimise J(mu) = |Psi mu - y|^2 / 2 + kappa |mu| over the measures mu >= 0 on a domain. A measure
/// is optimal exactly when the first variation J' is >= 0 on the domain and 0 at its atoms.
pub struct cpgd_problem {
    pub(crate) inner: Problem<'static>,
    pub(crate) parallel: bool,
}

impl Handle for cpgd_problem {
    const TAG: [u8; 8] = *b"cpgdprob";
    const NAME: &'static str = "problem";
}

/// Which gradient or Hessian is meant: one of CPGD_METRIC_*. Both are in the coordinates (t, u).
pub type cpgd_metric = i32;

/// The plain partial derivatives.
pub const CPGD_METRIC_EUCLIDEAN: cpgd_metric = 0;
/// The Fisher-Rao gradient, and the covariant Hessian as a bilinear form. They need u > 0.
pub const CPGD_METRIC_RIEMANNIAN: cpgd_metric = 1;

fn metric_of(metric: cpgd_metric) -> Result<Metric> {
    variant("metric", metric, &[Metric::Euclidean, Metric::Riemannian])
}

/// The library's workspace, and room to hold a jet of intervals until it is complete.
fn workspace_needed(problem: &Problem) -> usize {
    problem.workspace_len().saturating_add(
        Order::Hessian
            .jet_len(problem.dimension())
            .saturating_mul(2),
    )
}

impl Call {
    /// The three arguments that most functions of a problem share.
    pub(crate) unsafe fn evaluation<'a>(
        &mut self,
        problem: *const cpgd_problem,
        measure: *const cpgd_measure,
        (workspace, len): (*mut f64, usize),
    ) -> Result<(Problem<'a>, Measure<'a>, &'a mut [f64])> {
        unsafe {
            let problem = self.handle(problem)?.inner;
            Ok((
                problem,
                self.measure(measure)?,
                self.workspace(workspace, len, workspace_needed(&problem))?,
            ))
        }
    }
}

/// The memory, in doubles, of a problem on `observation`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_memory_len(
    observation: *const cpgd_observation,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let corners = 4 * c.handle(observation)?.get().dimension();
            Out::new("len", len)?.set(handle::checked_memory_len::<cpgd_problem>(corners)?)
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
        call(error, |c| {
            let (y, domain, out) = (
                c.handle(observation)?,
                c.domain(domain)?,
                Out::new("problem", problem)?,
            );
            Problem::new(y.get(), kappa, domain)?;
            out.set(
                c.place((memory, memory_len), 4 * domain.dimension(), |corners| {
                    let inner = Problem::new(y.get(), kappa, copy_domain(domain, corners)?)?;
                    Ok(cpgd_problem {
                        inner,
                        parallel: y.is_parallel(),
                    })
                })?,
            )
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
        call(error, |c| {
            Out::new("len", len)?.set(check_len::<f64>(
                "the workspace",
                workspace_needed(&c.handle(problem)?.inner),
            )?)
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
        call(error, |c| {
            c.change(problem, |c, problem| {
                let out = Out::new("status", status)?;
                let workspace =
                    c.workspace(workspace, workspace_len, workspace_needed(&problem.inner))?;
                out.set(controlled(control, problem.parallel, |control| {
                    problem.inner = problem.inner.with_norm(control, workspace)?;
                    Ok(status_code(control.stopped().unwrap_or(Status::Converged)))
                })?)
            })
        })
    }
}

/// J(mu), with its constant term |y|^2 / 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_objective(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    workspace: *mut f64,
    workspace_len: usize,
    objective: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            Out::new("objective", objective)?.set(problem.objective(&measure, workspace)?)
        })
    }
}

/// J(mu) - J(0), which needs no |y|^2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_relative_objective(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    workspace: *mut f64,
    workspace_len: usize,
    objective: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            Out::new("objective", objective)?.set(problem.relative_objective(&measure, workspace)?)
        })
    }
}

/// Writes J' at each of `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_first_variation(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    points: *const f64,
    count: usize,
    workspace: *mut f64,
    workspace_len: usize,
    values: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let points = c.input("points", points, points_len(problem.dimension(), count))?;
            Ok(problem.first_variation(
                &measure,
                points,
                c.output("values", values, count)?,
                workspace,
            )?)
        })
    }
}

/// Writes an estimate of the dual certificate eta = 1 - J'/kappa at each of `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_dual_certificate(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    points: *const f64,
    count: usize,
    workspace: *mut f64,
    workspace_len: usize,
    values: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let points = c.input("points", points, points_len(problem.dimension(), count))?;
            Ok(problem.dual_certificate(
                &measure,
                points,
                c.output("values", values, count)?,
                workspace,
            )?)
        })
    }
}

/// Writes the 2d entries of the gradient of J' at each of `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_gradient(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    metric: cpgd_metric,
    points: *const f64,
    count: usize,
    workspace: *mut f64,
    workspace_len: usize,
    gradients: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let points = c.input("points", points, points_len(problem.dimension(), count))?;
            let gradients = c.output("gradients", gradients, points.len())?;
            Ok(problem.gradient(&measure, metric_of(metric)?, points, gradients, workspace)?)
        })
    }
}

/// Writes the 2d by 2d entries of the Hessian of J' at each of `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_hessian(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    metric: cpgd_metric,
    points: *const f64,
    count: usize,
    workspace: *mut f64,
    workspace_len: usize,
    hessians: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let points = c.input("points", points, points_len(problem.dimension(), count))?;
            let hessians = c.output(
                "hessians",
                hessians,
                points_len(problem.dimension(), points.len()),
            )?;
            Ok(problem.hessian(&measure, metric_of(metric)?, points, hessians, workspace)?)
        })
    }
}

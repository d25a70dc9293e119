//! J, and J' with its derivatives.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::pointer::{Out, points_len};
use crate::problem::{cpgd_problem, workspace_needed};
use crate::views::cpgd_measure;
use cpgd::Metric;

/// Which gradient or Hessian is meant: one of CPGD_METRIC_*. Both are in the coordinates (t, u).
pub type cpgd_metric = i32;

/// The plain partial derivatives.
pub const CPGD_METRIC_EUCLIDEAN: cpgd_metric = 0;
/// The Fisher-Rao gradient, and the covariant Hessian as a bilinear form. They need u > 0.
pub const CPGD_METRIC_RIEMANNIAN: cpgd_metric = 1;

pub(crate) fn metric_of(metric: cpgd_metric) -> Result<Metric> {
    match metric {
        CPGD_METRIC_EUCLIDEAN => Ok(Metric::Euclidean),
        CPGD_METRIC_RIEMANNIAN => Ok(Metric::Riemannian),
        _ => Err(Failure::unknown_constant("metric", metric)),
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let out = Out::new("objective", objective)?;

            out.set(problem.objective(&measure, workspace)?)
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let out = Out::new("objective", objective)?;

            out.set(problem.relative_objective(&measure, workspace)?)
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let points = call.input("points", points, points_len(problem.dimension(), count))?;
            let values = call.output("values", values, count)?;

            Ok(problem.first_variation(&measure, points, values, workspace)?)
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let points = call.input("points", points, points_len(problem.dimension(), count))?;
            let values = call.output("values", values, count)?;

            Ok(problem.dual_certificate(&measure, points, values, workspace)?)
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let points = call.input("points", points, points_len(problem.dimension(), count))?;
            let gradients = call.output("gradients", gradients, points.len())?;
            let metric = metric_of(metric)?;

            Ok(problem.gradient(&measure, metric, points, gradients, workspace)?)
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let points = call.input("points", points, points_len(problem.dimension(), count))?;
            // A Hessian has a row of 2d entries for each coordinate of its point.
            let hessians_len = points_len(problem.dimension(), points.len());
            let hessians = call.output("hessians", hessians, hessians_len)?;
            let metric = metric_of(metric)?;

            Ok(problem.hessian(&measure, metric, points, hessians, workspace)?)
        })
    }
}

//! The default solver.

use crate::call::Call;
use crate::certificate::{certify_settings, cpgd_certificate, cpgd_certify_settings};
use crate::control::{Threads, controlled, cpgd_control};
use crate::defaults::{CPGD_DEFAULT, given_count, given_number};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::Result;
use crate::handle::{Handle, checked_handle_len};
use crate::pointer::Out;
use crate::problem::cpgd_problem;
use crate::status::{cpgd_status, status_code};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::views::cpgd_measure;
use cpgd::{Problem, Solver, SolverSettings};

/// The default solver: birth, damped Newton, prune and merge. It needs no initial particles and no
/// step size.
pub struct cpgd_solver {
    inner: Solver<'static>,
    problem: Problem<'static>,
    threads: Threads,
}

impl Handle for cpgd_solver {
    const TAG: [u8; 8] = *b"cpgdsolv";
    const NAME: &'static str = "solver";
}

/// The options of the default solver.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_solver_settings {
    /// sizeof this struct.
    pub size: usize,
    /// The room for particles, which sets the memory. The default is 256.
    pub max_particles: i64,
    /// It has converged when its searches find no J' below -kappa times this. The default is 1e-7.
    pub tolerance: f64,
    /// The most steps in one run. The default is 100000.
    pub max_iterations: i64,
    /// The seed of the searches' starting points. The default is 0.
    pub seed: u64,
}

unsafe impl Tagged for cpgd_solver_settings {}

impl Default for cpgd_solver_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            max_particles: CPGD_DEFAULT.into(),
            tolerance: CPGD_DEFAULT.into(),
            max_iterations: CPGD_DEFAULT.into(),
            seed: 0,
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_settings_init(
    settings: *mut cpgd_solver_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

unsafe fn solver_settings(settings: *const cpgd_solver_settings) -> Result<SolverSettings> {
    let given = unsafe { tagged::read("settings", settings)? };

    let mut settings = SolverSettings::default().seed(given.seed);
    if let Some(max_particles) = given_count("max_particles", given.max_particles)? {
        settings = settings.max_particles(max_particles);
    }
    if let Some(tolerance) = given_number(given.tolerance) {
        settings = settings.tolerance(tolerance);
    }
    if let Some(max_iterations) = given_count("max_iterations", given.max_iterations)? {
        settings = settings.max_iterations(max_iterations);
    }
    Ok(settings)
}

/// The memory, in doubles, of a solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_memory_len(
    problem: *const cpgd_problem,
    settings: *const cpgd_solver_settings,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = solver_settings(settings)?;
            let problem = call.handle(problem)?.inner;
            let out = Out::new("len", len)?;

            let extra_len = settings.workspace_len(&problem);
            out.set(checked_handle_len::<cpgd_solver>(extra_len)?)
        })
    }
}

/// A solver at the empty measure. It borrows the problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_init(
    problem: *const cpgd_problem,
    settings: *const cpgd_solver_settings,
    memory: *mut f64,
    memory_len: usize,
    solver: *mut *mut cpgd_solver,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?;
            let threads = problem.threads;
            let problem = problem.inner;
            let settings = solver_settings(settings)?;
            let out = Out::new("solver", solver)?;

            let extra_len = settings.workspace_len(&problem);
            let handle = call.place(memory, memory_len, extra_len, |workspace| {
                Ok(cpgd_solver {
                    inner: Solver::new(problem, settings, workspace)?,
                    problem,
                    threads,
                })
            })?;
            out.set(handle)
        })
    }
}

/// Starts again from the positions of `measure`, projected onto the domain, with the best weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_warm_start(
    solver: *mut cpgd_solver,
    measure: *const cpgd_measure,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(solver, |call, solver| {
                let measure = call.measure(measure)?;
                Ok(solver.inner.warm_start(&measure)?)
            })
        })
    }
}

/// Takes one Newton step or makes one search. The status is CPGD_STATUS_RUNNING until it is done.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_step(
    solver: *mut cpgd_solver,
    status: *mut cpgd_status,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(solver, |_, solver| {
                let out = Out::new("status", status)?;
                out.set(status_code(solver.inner.step()?))
            })
        })
    }
}

/// Steps until it converges or reaches a limit. It can be called again to go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_run(
    solver: *mut cpgd_solver,
    control: *const cpgd_control,
    status: *mut cpgd_status,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(solver, |_, solver| {
                let out = Out::new("status", status)?;

                let status =
                    controlled(control, solver.threads, |control| solver.inner.run(control))?;
                out.set(status_code(status))
            })
        })
    }
}

/// Solves until the gap in `settings` is proved, giving birth where the branch and bound finds J' < 0.
/// The certificate is that of the solver's measure on return.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_run_certified(
    solver: *mut cpgd_solver,
    settings: *const cpgd_certify_settings,
    control: *const cpgd_control,
    workspace: *mut f64,
    workspace_len: usize,
    certificate: *mut cpgd_certificate,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(solver, |call, solver| {
                let settings = certify_settings(settings)?;
                let out = TaggedOut::new("certificate", certificate)?;
                let needed = settings.workspace_len(&solver.problem, 1);
                let workspace = call.workspace(workspace, workspace_len, needed)?;

                let certificate = controlled(control, solver.threads, |control| {
                    solver.inner.run_certified(&settings, control, workspace)
                })?;
                out.set(certificate.into())
            })
        })
    }
}

/// Where a solver stands.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_solver_info {
    /// sizeof this struct.
    pub size: usize,
    /// The present measure. Its arrays are valid until the solver next changes.
    pub measure: cpgd_measure,
    /// J(mu) - J(0).
    pub relative_objective: f64,
    /// The number of steps taken.
    pub iterations: usize,
}

unsafe impl Tagged for cpgd_solver_info {}

/// Tells where the solver stands, at no cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solver_inspect(
    solver: *const cpgd_solver,
    info: *mut cpgd_solver_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let solver = &call.handle(solver)?.inner;
            let out = TaggedOut::new("info", info)?;

            out.set(cpgd_solver_info {
                size: size_of::<cpgd_solver_info>(),
                measure: solver.measure().into(),
                relative_objective: solver.relative_objective(),
                iterations: solver.iterations(),
            })
        })
    }
}

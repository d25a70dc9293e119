//! The paper's algorithms.

use crate::call::Call;
use crate::control::{Threads, controlled, cpgd_control};
use crate::defaults::{CPGD_DEFAULT, given_count, given_number, given_step_sizes};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::handle::{Handle, checked_handle_len};
use crate::pointer::Out;
use crate::problem::cpgd_problem;
use crate::status::{cpgd_status, status_code};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::views::{copy_domain, corners_len, cpgd_domain, cpgd_measure};
use core::ptr::null;
use cpgd::{Algorithm, Descent, DescentSettings, Domain, Error, Problem};

/// One of the paper's algorithms: one of CPGD_ALGORITHM_*.
pub type cpgd_algorithm = i32;

/// Euclidean gradient steps, projected onto the domain.
pub const CPGD_ALGORITHM_EUCLIDEAN: cpgd_algorithm = 0;
/// Natural gradient steps, projected onto the domain.
pub const CPGD_ALGORITHM_NATURAL: cpgd_algorithm = 1;
/// Steps along geodesics, projected onto the domain.
pub const CPGD_ALGORITHM_RIEMANNIAN: cpgd_algorithm = 2;
/// Natural steps in ln(u - u_min).
pub const CPGD_ALGORITHM_LOG_SCALE: cpgd_algorithm = 3;
/// Riemannian steps within the step limits, with the particles outside an inner domain frozen.
pub const CPGD_ALGORITHM_GUARDED: cpgd_algorithm = 4;
/// As guarded, but it tries larger steps first.
pub const CPGD_ALGORITHM_BACKTRACKING: cpgd_algorithm = 5;
/// Natural steps scaled by AdaGrad. It ignores the domain.
pub const CPGD_ALGORITHM_ADAGRAD: cpgd_algorithm = 6;

pub(crate) fn algorithm_of(algorithm: cpgd_algorithm) -> Result<Algorithm> {
    match algorithm {
        CPGD_ALGORITHM_EUCLIDEAN => Ok(Algorithm::Euclidean),
        CPGD_ALGORITHM_NATURAL => Ok(Algorithm::Natural),
        CPGD_ALGORITHM_RIEMANNIAN => Ok(Algorithm::Riemannian),
        CPGD_ALGORITHM_LOG_SCALE => Ok(Algorithm::LogScale),
        CPGD_ALGORITHM_GUARDED => Ok(Algorithm::Guarded),
        CPGD_ALGORITHM_BACKTRACKING => Ok(Algorithm::Backtracking),
        CPGD_ALGORITHM_ADAGRAD => Ok(Algorithm::AdaGrad),
        _ => Err(Failure::unknown_constant("algorithm", algorithm)),
    }
}

/// One of the paper's algorithms, with a fixed number of particles. It stops at a stationary point,
/// which need not be optimal.
pub struct cpgd_descent {
    inner: Descent<'static>,
    threads: Threads,
}

impl Handle for cpgd_descent {
    const TAG: [u8; 8] = *b"cpgddesc";
    const NAME: &'static str = "descent";
}

/// The options of a descent.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_descent_settings {
    /// sizeof this struct.
    pub size: usize,
    /// The step size of the weights: a cap for the guarded algorithms, and a factor for AdaGrad. Give
    /// both step sizes or neither. The default is the step limits at each step, or 1 for AdaGrad.
    pub alpha: f64,
    /// The step size of the positions, likewise.
    pub beta: f64,
    /// The box outside which the guarded algorithms freeze a particle. It is copied. The default, NULL,
    /// leaves 5% of the domain on each side.
    pub inner_domain: *const cpgd_domain,
    /// AdaGrad's term for numerical stability. The default is 1e-8.
    pub epsilon: f64,
    /// It has converged once the root mean square of J' and its gradient is below kappa times this. The
    /// default is 1e-6; 0 never stops.
    pub tolerance: f64,
    /// The most steps in one run. The default is 5000.
    pub max_iterations: i64,
}

unsafe impl Tagged for cpgd_descent_settings {}

impl Default for cpgd_descent_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            alpha: CPGD_DEFAULT.into(),
            beta: CPGD_DEFAULT.into(),
            inner_domain: null(),
            epsilon: CPGD_DEFAULT.into(),
            tolerance: CPGD_DEFAULT.into(),
            max_iterations: CPGD_DEFAULT.into(),
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_settings_init(
    settings: *mut cpgd_descent_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

/// All the settings but the inner domain, which must first be copied into the descent's memory.
fn descent_settings(
    algorithm: Algorithm,
    given: &cpgd_descent_settings,
) -> Result<DescentSettings<'static>> {
    let mut settings = DescentSettings::new(algorithm);
    if let Some((alpha, beta)) = given_step_sizes(given.alpha, given.beta)? {
        settings = settings.step_sizes(alpha, beta);
    }
    if let Some(epsilon) = given_number(given.epsilon) {
        settings = settings.epsilon(epsilon);
    }
    if let Some(tolerance) = given_number(given.tolerance) {
        settings = settings.tolerance(tolerance);
    }
    if let Some(max_iterations) = given_count("max_iterations", given.max_iterations)? {
        settings = settings.max_iterations(max_iterations);
    }
    Ok(settings)
}

impl Call {
    /// The inner domain of a descent on `problem`, or `None` for NULL.
    unsafe fn inner_domain<'a>(
        &mut self,
        domain: *const cpgd_domain,
        problem: &Problem,
    ) -> Result<Option<Domain<'a>>> {
        if domain.is_null() {
            return Ok(None);
        }
        let domain = unsafe { self.domain(domain)? };

        // The room for its corners is that of the problem's dimension.
        let expected = 2 * problem.dimension();
        let actual = domain.lower().len();
        if actual != expected {
            return Err(Failure::Library(Error::WrongLength {
                argument: "a corner of inner_domain",
                expected,
                actual,
            }));
        }
        Ok(Some(domain))
    }
}

/// The doubles behind the handle: the corners of an inner domain, then the library's workspace.
fn extra_len(problem: &Problem, particles: usize) -> usize {
    let workspace_len = Descent::workspace_len(problem, particles);
    workspace_len.saturating_add(corners_len(problem.dimension()))
}

/// The memory, in doubles, of a descent with `particles` particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_memory_len(
    problem: *const cpgd_problem,
    particles: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let out = Out::new("len", len)?;

            let extra_len = extra_len(&problem, particles);
            out.set(checked_handle_len::<cpgd_descent>(extra_len)?)
        })
    }
}

/// A descent from a copy of `initial`, which must lie in the domain unless the algorithm is AdaGrad.
/// It borrows the problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_init(
    problem: *const cpgd_problem,
    algorithm: cpgd_algorithm,
    settings: *const cpgd_descent_settings,
    initial: *const cpgd_measure,
    memory: *mut f64,
    memory_len: usize,
    descent: *mut *mut cpgd_descent,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?;
            let threads = problem.threads;
            let problem = problem.inner;
            let given = tagged::read("settings", settings)?;
            let initial = call.measure(initial)?;
            let mut settings = descent_settings(algorithm_of(algorithm)?, &given)?;
            let inner_domain = call.inner_domain(given.inner_domain, &problem)?;
            let out = Out::new("descent", descent)?;

            let extra_len = extra_len(&problem, initial.len());
            let handle = call.place(memory, memory_len, extra_len, |extra| {
                let (corners, workspace) = extra.split_at_mut(corners_len(problem.dimension()));
                if let Some(inner_domain) = inner_domain {
                    settings = settings.inner_domain(copy_domain(inner_domain, corners)?);
                }

                Ok(cpgd_descent {
                    inner: Descent::new(problem, settings, &initial, workspace)?,
                    threads,
                })
            })?;
            out.set(handle)
        })
    }
}

/// Starts again from `measure`, which has as many atoms as the first had.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_warm_start(
    descent: *mut cpgd_descent,
    measure: *const cpgd_measure,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(descent, |call, descent| {
                let measure = call.measure(measure)?;
                Ok(descent.inner.warm_start(&measure)?)
            })
        })
    }
}

/// Takes one step, with CPGD_STATUS_RUNNING; or tells why it took none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_step(
    descent: *mut cpgd_descent,
    status: *mut cpgd_status,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(descent, |_, descent| {
                let out = Out::new("status", status)?;
                out.set(status_code(descent.inner.step()?))
            })
        })
    }
}

/// Steps until it converges or reaches a limit. It can be called again to go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_run(
    descent: *mut cpgd_descent,
    control: *const cpgd_control,
    status: *mut cpgd_status,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(descent, |_, descent| {
                let out = Out::new("status", status)?;

                let status = controlled(control, descent.threads, |control| {
                    descent.inner.run(control)
                })?;
                out.set(status_code(status))
            })
        })
    }
}

/// Where a descent stands.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_descent_info {
    /// sizeof this struct.
    pub size: usize,
    /// The present iterate. Its arrays are valid until the descent next changes.
    pub measure: cpgd_measure,
    /// The number of steps taken.
    pub iterations: usize,
    /// The last step size of the weights.
    pub alpha: f64,
    /// The last step size of the positions.
    pub beta: f64,
    /// The least fall of J in the last step, up to its rounding. It is 0 for the algorithms that are
    /// not guarded.
    pub guaranteed_decrease: f64,
}

unsafe impl Tagged for cpgd_descent_info {}

/// Tells where the descent stands, at no cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_descent_inspect(
    descent: *const cpgd_descent,
    info: *mut cpgd_descent_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let descent = &call.handle(descent)?.inner;
            let out = TaggedOut::new("info", info)?;

            let last_step = descent.last_step();
            out.set(cpgd_descent_info {
                size: size_of::<cpgd_descent_info>(),
                measure: descent.measure().into(),
                iterations: descent.iterations(),
                alpha: last_step.alpha,
                beta: last_step.beta,
                guaranteed_decrease: last_step.guaranteed_decrease,
            })
        })
    }
}

//! The paper's algorithms, and the average of their iterates.

use crate::call::{Out, call};
use crate::control::*;
use crate::error::*;
use crate::handle::{self, Handle};
use crate::problem::cpgd_problem;
use crate::tagged::{self, Given, Tagged, TaggedOut, count, number, step_sizes, variant};
use crate::views::*;
use core::ptr::null;
use cpgd::{Algorithm, CesaroAverage, Descent, DescentSettings, Problem, StepReport};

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
    use Algorithm::*;
    variant(
        "algorithm",
        algorithm,
        &[
            Euclidean,
            Natural,
            Riemannian,
            LogScale,
            Guarded,
            Backtracking,
            AdaGrad,
        ],
    )
}

/// One of the paper's algorithms, with a fixed number of particles. It stops at a stationary point,
/// which need not be optimal.
pub struct cpgd_descent {
    inner: Descent<'static>,
    parallel: bool,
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
            alpha: -1.0,
            beta: -1.0,
            inner_domain: null(),
            epsilon: -1.0,
            tolerance: -1.0,
            max_iterations: -1,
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

/// The corners of an inner domain, then the library's workspace.
fn extra_len(problem: &Problem, particles: usize) -> usize {
    Descent::workspace_len(problem, particles).saturating_add(4 * problem.dimension())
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
        call(error, |c| {
            let extra = extra_len(&c.handle(problem)?.inner, particles);
            Out::new("len", len)?.set(handle::checked_memory_len::<cpgd_descent>(extra)?)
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
        call(error, |c| {
            let &cpgd_problem {
                inner: problem,
                parallel,
            } = c.handle(problem)?;
            let (s, initial) = (tagged::read("settings", settings)?, c.measure(initial)?);
            let settings = DescentSettings::new(algorithm_of(algorithm)?)
                .given(step_sizes(s.alpha, s.beta)?, |settings, (alpha, beta)| {
                    settings.step_sizes(alpha, beta)
                })
                .given(number(s.epsilon), DescentSettings::epsilon)
                .given(number(s.tolerance), DescentSettings::tolerance)
                .given(
                    count("max_iterations", s.max_iterations)?,
                    DescentSettings::max_iterations,
                );
            let inner = (!s.inner_domain.is_null())
                .then(|| c.domain(s.inner_domain))
                .transpose()?;
            let expected = 2 * problem.dimension();
            if let Some(actual) = inner
                .map(|inner| inner.lower().len())
                .filter(|&len| len != expected)
            {
                return Err(cpgd::Error::WrongLength {
                    argument: "a corner of inner_domain",
                    expected,
                    actual,
                }
                .into());
            }
            Out::new("descent", descent)?.set(c.place(
                (memory, memory_len),
                extra_len(&problem, initial.len()),
                |extra| {
                    let (corners, workspace) = extra.split_at_mut(2 * expected);
                    let inner = inner.map(|inner| copy_domain(inner, corners)).transpose()?;
                    let settings = settings.given(inner, DescentSettings::inner_domain);
                    Ok(cpgd_descent {
                        inner: Descent::new(problem, settings, &initial, workspace)?,
                        parallel,
                    })
                },
            )?)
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
        call(error, |c| {
            c.change(descent, |c, descent| {
                Ok(descent.inner.warm_start(&c.measure(measure)?)?)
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
        call(error, |c| {
            c.change(descent, |_, descent| {
                Out::new("status", status)?.set(status_code(descent.inner.step()?))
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
        call(error, |c| {
            c.change(descent, |_, descent| {
                let out = Out::new("status", status)?;
                out.set(status_code(controlled(
                    control,
                    descent.parallel,
                    |control| descent.inner.run(control),
                )?))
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
        call(error, |c| {
            let descent = &c.handle(descent)?.inner;
            let StepReport {
                alpha,
                beta,
                guaranteed_decrease,
                ..
            } = descent.last_step();
            TaggedOut::new("info", info)?.set(cpgd_descent_info {
                size: size_of::<cpgd_descent_info>(),
                measure: descent.measure().into(),
                iterations: descent.iterations(),
                alpha,
                beta,
                guaranteed_decrease,
            })
        })
    }
}

/// The Cesaro average of a descent's iterates, of which the paper's global rate speaks.
pub struct cpgd_cesaro_average(CesaroAverage<'static>);

impl Handle for cpgd_cesaro_average {
    const TAG: [u8; 8] = *b"cpgdcesa";
    const NAME: &'static str = "cesaro_average";
}

/// The memory, in doubles, of an average of up to `atoms` atoms. Iterates whose particles stand still
/// share their atoms; otherwise each adds its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_memory_len(
    dimension: usize,
    atoms: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            let extra = CesaroAverage::workspace_len(dimension, atoms);
            Out::new("len", len)?.set(handle::checked_memory_len::<cpgd_cesaro_average>(extra)?)
        })
    }
}

/// An average of no iterates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_init(
    dimension: usize,
    atoms: usize,
    memory: *mut f64,
    memory_len: usize,
    average: *mut *mut cpgd_cesaro_average,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (out, extra) = (
                Out::new("average", average)?,
                CesaroAverage::workspace_len(dimension, atoms),
            );
            out.set(c.place((memory, memory_len), extra, |room| {
                Ok(cpgd_cesaro_average(CesaroAverage::new(dimension, room)?))
            })?)
        })
    }
}

/// Adds an iterate. If there is no room for it, the call fails and the average is left as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_push(
    average: *mut cpgd_cesaro_average,
    iterate: *const cpgd_measure,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            c.change(average, |c, average| {
                Ok(average.0.push(&c.measure(iterate)?)?)
            })
        })
    }
}

/// The average so far. Its arrays are valid until the next push.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_measure(
    average: *const cpgd_cesaro_average,
    measure: *mut cpgd_measure,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            Out::new("measure", measure)?.set(c.handle(average)?.0.measure().into())
        })
    }
}

//! The BLASSO on a table in one call.

use super::{boxed, release, text::c_string};
use crate::call::{Out, borrow, call};
use crate::certificate::*;
use crate::control::*;
use crate::descent::{algorithm_of, cpgd_algorithm};
use crate::error::*;
use crate::tagged::{self, Given, Tagged, TaggedOut, count, number, step_sizes};
use crate::views::*;
use core::ffi::c_char;
use core::ptr::{from_ref, null};
use cpgd::{Solution, SolveSettings};

/// A measure, with the tau, kappa and domain of its problem.
pub struct cpgd_solution {
    pub(super) inner: Solution,
    certificate: Option<cpgd_certificate>,
}

impl From<Solution> for cpgd_solution {
    fn from(inner: Solution) -> Self {
        Self {
            certificate: inner.certificate().map(|&certificate| certificate.into()),
            inner,
        }
    }
}

/// The options of cpgd_solve.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_solve_settings {
    /// sizeof this struct.
    pub size: usize,
    /// The least standard deviation. The default is tau, or `u_max` if that is less.
    pub u_min: f64,
    /// The greatest standard deviation. The default is half of each column's range, or `u_min`.
    pub u_max: f64,
    /// One of the paper's algorithms, from particles at random rows. The default is the default solver.
    pub algorithm: cpgd_algorithm,
    /// The particles of one of the paper's algorithms (20), or the default solver's room (256).
    pub particles: i64,
    /// See cpgd_descent_settings.
    pub alpha: f64,
    /// See cpgd_descent_settings.
    pub beta: f64,
    /// The most steps. The default is that of the solver or the descent.
    pub max_iterations: i64,
    /// Also gives a certificate; the default solver then goes on until the gap is proved. The default
    /// is NULL, for none.
    pub certify: *const cpgd_certify_settings,
    /// The seed of the starting points. The default is 0.
    pub seed: u64,
}

unsafe impl Tagged for cpgd_solve_settings {}

impl Default for cpgd_solve_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            u_min: -1.0,
            u_max: -1.0,
            algorithm: -1,
            particles: -1,
            alpha: -1.0,
            beta: -1.0,
            max_iterations: -1,
            certify: null(),
            seed: 0,
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solve_settings_init(
    settings: *mut cpgd_solve_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

/// Solves the BLASSO for the rows of `data`, in their own units, with the means in their bounding box.
/// `weights` is NULL or has one weight a row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solve(
    data: *const cpgd_matrix,
    weights: *const f64,
    tau: f64,
    kappa: f64,
    settings: *const cpgd_solve_settings,
    control: *const cpgd_control,
    solution: *mut *mut cpgd_solution,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let ((data, weights), out) = (c.table(data, weights)?, Out::new("solution", solution)?);
            let s = tagged::read("settings", settings)?;
            let algorithm = (s.algorithm != CPGD_DEFAULT)
                .then(|| algorithm_of(s.algorithm))
                .transpose()?;
            let certify = (!s.certify.is_null())
                .then(|| certify_settings(s.certify))
                .transpose()?;
            let settings = SolveSettings::new(tau, kappa)
                .seed(s.seed)
                .given(number(s.u_min), SolveSettings::u_min)
                .given(number(s.u_max), SolveSettings::u_max)
                .given(algorithm, SolveSettings::algorithm)
                .given(count("particles", s.particles)?, SolveSettings::particles)
                .given(step_sizes(s.alpha, s.beta)?, |settings, (alpha, beta)| {
                    settings.step_sizes(alpha, beta)
                })
                .given(
                    count("max_iterations", s.max_iterations)?,
                    SolveSettings::max_iterations,
                )
                .given(certify, SolveSettings::certify);
            let solution = controlled(control, true, |control| {
                cpgd::solve(data, weights, &settings, control)
            })?;
            out.set(boxed(solution.into()))
        })
    }
}

/// Proves how far `solution` is from the optimum for the rows of `data`. Only its tau, kappa, domain
/// and measure are read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_certify(
    data: *const cpgd_matrix,
    weights: *const f64,
    solution: *const cpgd_solution,
    settings: *const cpgd_certify_settings,
    control: *const cpgd_control,
    certificate: *mut cpgd_certificate,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let ((data, weights), solution) = (
                c.table(data, weights)?,
                &borrow("solution", solution)?.inner,
            );
            let (settings, out) = (
                certify_settings(settings)?,
                TaggedOut::new("certificate", certificate)?,
            );
            out.set(
                controlled(control, true, |control| {
                    cpgd::certify(data, weights, solution, &settings, control)
                })?
                .into(),
            )
        })
    }
}

/// A copy of `measure`, from any solver, as an answer to the problem with these parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solution_new(
    tau: f64,
    kappa: f64,
    domain: *const cpgd_domain,
    measure: *const cpgd_measure,
    solution: *mut *mut cpgd_solution,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let out = Out::new("solution", solution)?;
            out.set(boxed(
                Solution::new(tau, kappa, c.domain(domain)?, c.measure(measure)?)?.into(),
            ))
        })
    }
}

/// The contents of a solution. The pointers are valid while it lives.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_solution_info {
    /// sizeof this struct.
    pub size: usize,
    /// The smoothing.
    pub tau: f64,
    /// The penalty.
    pub kappa: f64,
    /// The domain.
    pub domain: cpgd_domain,
    /// The measure.
    pub measure: cpgd_measure,
    /// J, with its constant term; or NaN if that was not computed.
    pub objective: f64,
    /// NULL if none was asked for. Read from a file, it is only what the file says: cpgd_certify proves
    /// it again.
    pub certificate: *const cpgd_certificate,
    /// Why the solver stopped.
    pub status: cpgd_status,
}

unsafe impl Tagged for cpgd_solution_info {}

/// Tells the contents of a solution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solution_inspect(
    solution: *const cpgd_solution,
    info: *mut cpgd_solution_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            let cpgd_solution { inner, certificate } = borrow("solution", solution)?;
            TaggedOut::new("info", info)?.set(cpgd_solution_info {
                size: size_of::<cpgd_solution_info>(),
                tau: inner.tau(),
                kappa: inner.kappa(),
                domain: inner.domain().into(),
                measure: inner.measure().into(),
                objective: inner.objective().unwrap_or(f64::NAN),
                certificate: certificate.as_ref().map_or(null(), from_ref),
                status: status_code(inner.status()),
            })
        })
    }
}

/// The solution file, which keeps every bit. Release it with cpgd_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solution_to_json(
    solution: *const cpgd_solution,
    json: *mut *mut c_char,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            Out::new("json", json)?
                .set(c_string("json", &borrow("solution", solution)?.inner.to_json())?.into_raw())
        })
    }
}

/// Reads a solution file of `len` bytes, from this library or any other solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solution_from_json(
    json: *const c_char,
    len: usize,
    solution: *mut *mut cpgd_solution,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            Out::new("solution", solution)?
                .set(boxed(Solution::from_json(c.json(json, len)?)?.into()))
        })
    }
}

/// Releases a solution. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solution_free(solution: *mut cpgd_solution) {
    unsafe { release(solution) }
}

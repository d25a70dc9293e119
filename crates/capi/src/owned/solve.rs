//! The BLASSO on a table in one call.

use super::heap::boxed;
use super::solution::cpgd_solution;
use crate::call::Call;
use crate::certificate::{certify_settings, cpgd_certificate, cpgd_certify_settings};
use crate::control::{Threads, controlled, cpgd_control};
use crate::defaults::{CPGD_DEFAULT, given_count, given_flag, given_number, given_step_sizes};
use crate::descent::{algorithm_of, cpgd_algorithm};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::Result;
use crate::pointer::{Out, borrow};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::uniqueness::cpgd_uniqueness;
use crate::views::cpgd_matrix;
use core::ptr::null;
use cpgd::SolveSettings;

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
    /// 1 also proves that the optimum is unique; the solution is then that optimum, to within rounding.
    /// It implies a certificate, with the defaults if `certify` is NULL. The default is 0.
    pub unique: i32,
    /// Points at the least mean, in every column. The default is NULL, for each column's least value.
    pub t_min: *const f64,
    /// Points at the greatest mean. The default is NULL, for each column's greatest value.
    pub t_max: *const f64,
}

unsafe impl Tagged for cpgd_solve_settings {}

impl Default for cpgd_solve_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            u_min: CPGD_DEFAULT.into(),
            u_max: CPGD_DEFAULT.into(),
            algorithm: CPGD_DEFAULT,
            particles: CPGD_DEFAULT.into(),
            alpha: CPGD_DEFAULT.into(),
            beta: CPGD_DEFAULT.into(),
            max_iterations: CPGD_DEFAULT.into(),
            certify: null(),
            seed: 0,
            unique: CPGD_DEFAULT,
            t_min: null(),
            t_max: null(),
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

unsafe fn solve_settings(
    tau: f64,
    kappa: f64,
    settings: *const cpgd_solve_settings,
) -> Result<SolveSettings> {
    let given = unsafe { tagged::read("settings", settings)? };

    let mut settings = SolveSettings::new(tau, kappa).seed(given.seed);
    if given.algorithm != CPGD_DEFAULT {
        settings = settings.algorithm(algorithm_of(given.algorithm)?);
    }
    if !given.certify.is_null() {
        settings = settings.certify(unsafe { certify_settings(given.certify)? });
    }
    if let Some(u_min) = given_number(given.u_min) {
        settings = settings.u_min(u_min);
    }
    if !given.t_min.is_null() {
        settings = settings.t_min(*unsafe { borrow("t_min", given.t_min)? });
    }
    if !given.t_max.is_null() {
        settings = settings.t_max(*unsafe { borrow("t_max", given.t_max)? });
    }
    if let Some(u_max) = given_number(given.u_max) {
        settings = settings.u_max(u_max);
    }
    if let Some(particles) = given_count("particles", given.particles)? {
        settings = settings.particles(particles);
    }
    if let Some((alpha, beta)) = given_step_sizes(given.alpha, given.beta)? {
        settings = settings.step_sizes(alpha, beta);
    }
    if let Some(max_iterations) = given_count("max_iterations", given.max_iterations)? {
        settings = settings.max_iterations(max_iterations);
    }
    if let Some(unique) = given_flag("unique", given.unique)? {
        settings = settings.unique(unique);
    }
    Ok(settings)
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
        Call::run(error, |call| {
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;
            let out = Out::new("solution", solution)?;
            let settings = solve_settings(tau, kappa, settings)?;

            let solution = controlled(control, Threads::Any, |control| {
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
        Call::run(error, |call| {
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;
            let solution = &borrow("solution", solution)?.inner;
            let settings = certify_settings(settings)?;
            let out = TaggedOut::new("certificate", certificate)?;

            let certificate = controlled(control, Threads::Any, |control| {
                cpgd::certify(data, weights, solution, &settings, control)
            })?;
            out.set(certificate.into())
        })
    }
}

/// As cpgd_certify, and then proves that the optimum is unique and bounds its distance from `solution`
/// as given. Each of the two proofs has the budget of boxes in `settings`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_certify_unique(
    data: *const cpgd_matrix,
    weights: *const f64,
    solution: *const cpgd_solution,
    settings: *const cpgd_certify_settings,
    control: *const cpgd_control,
    certificate: *mut cpgd_certificate,
    uniqueness: *mut cpgd_uniqueness,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;
            let solution = &borrow("solution", solution)?.inner;
            let settings = certify_settings(settings)?;
            let certificate_out = TaggedOut::new("certificate", certificate)?;
            let uniqueness_out = TaggedOut::new("uniqueness", uniqueness)?;

            let (certificate, uniqueness) = controlled(control, Threads::Any, |control| {
                cpgd::certify_unique(data, weights, solution, &settings, control)
            })?;
            certificate_out.set(certificate.into())?;
            uniqueness_out.set(uniqueness.into())
        })
    }
}

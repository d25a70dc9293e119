//! A solution of the BLASSO that owns its arrays.

use super::heap::{boxed, release};
use super::text::json_for_c;
use crate::call::Call;
use crate::certificate::cpgd_certificate;
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::{Out, borrow};
use crate::status::{CPGD_STATUS_NONE, cpgd_status, status_code};
use crate::tagged::{Tagged, TaggedOut};
use crate::uniqueness::cpgd_uniqueness;
use crate::views::{cpgd_domain, cpgd_measure};
use core::ffi::c_char;
use core::ptr::{from_ref, null};
use cpgd::Solution;

/// A measure, with the tau, kappa and domain of its problem.
pub struct cpgd_solution {
    pub(super) inner: Solution,
    /// The C form of the certificate, kept so that `cpgd_solution_info` can point at it.
    certificate: Option<cpgd_certificate>,
    /// The same for the proof of uniqueness.
    uniqueness: Option<cpgd_uniqueness>,
}

impl From<Solution> for cpgd_solution {
    fn from(inner: Solution) -> Self {
        Self {
            certificate: inner.certificate().map(|&certificate| certificate.into()),
            uniqueness: inner.uniqueness().map(|&uniqueness| uniqueness.into()),
            inner,
        }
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
        Call::run(error, |call| {
            let out = Out::new("solution", solution)?;
            let domain = call.domain(domain)?;
            let measure = call.measure(measure)?;

            let solution = Solution::new(tau, kappa, domain, measure)?;
            out.set(boxed(solution.into()))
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
    /// NULL if no proof of uniqueness was asked for. Read from a file, it is only what the file says:
    /// cpgd_certify_unique proves it again.
    pub uniqueness: *const cpgd_uniqueness,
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
        Call::run(error, |_| {
            let cpgd_solution {
                inner,
                certificate,
                uniqueness,
            } = borrow("solution", solution)?;
            let out = TaggedOut::new("info", info)?;

            out.set(cpgd_solution_info {
                size: size_of::<cpgd_solution_info>(),
                tau: inner.tau(),
                kappa: inner.kappa(),
                domain: inner.domain().into(),
                measure: inner.measure().into(),
                objective: inner.objective().unwrap_or(f64::NAN),
                certificate: certificate.as_ref().map_or(null(), from_ref),
                status: inner.status().map_or(CPGD_STATUS_NONE, status_code),
                uniqueness: uniqueness.as_ref().map_or(null(), from_ref),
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
        Call::run(error, |_| {
            let out = Out::new("json", json)?;
            let solution = &borrow("solution", solution)?.inner;

            out.set(json_for_c(&solution.to_json())?)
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
        Call::run(error, |call| {
            let out = Out::new("solution", solution)?;
            let json = call.json(json, len)?;

            let solution = Solution::from_json(json)?;
            out.set(boxed(solution.into()))
        })
    }
}

/// Releases a solution. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_solution_free(solution: *mut cpgd_solution) {
    unsafe { release(solution) }
}

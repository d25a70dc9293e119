//! Box domains.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::points_len;
use crate::views::cpgd_domain;

/// Moves x to the nearest point of `domain` in the Euclidean distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_domain_project(
    domain: *const cpgd_domain,
    x: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let domain = call.domain(domain)?;
            let x = call.point_mut("x", x, domain.dimension())?;

            Ok(domain.project(x)?)
        })
    }
}

/// The paper's grid initialisation: equal weights of total 1 at the centres of a grid, even in t and
/// in ln u. `counts` holds the cells along each of the 2d coordinates, and `len` is their product.
/// Writes `len` weights and `len` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_domain_grid(
    domain: *const cpgd_domain,
    counts: *const usize,
    len: usize,
    omega: *mut f64,
    points: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let domain = call.domain(domain)?;
            let dimension = domain.dimension();
            let counts = call.input("counts", counts, 2 * dimension)?;
            let omega = call.output("omega", omega, len)?;
            let points = call.output("points", points, points_len(dimension, len))?;

            Ok(domain.grid(counts, omega, points)?)
        })
    }
}

//! The kernel K, the feature and W.

use crate::call::{Out, call, points_len};
use crate::error::*;
use cpgd::Kernel;

/// The normalised kernel K(x, y) of two points, for the smoothing tau > 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_value(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Out::new("value", value)?.set(Kernel::new(tau)?.value(x, y)?)
        })
    }
}

/// Writes the 2d derivatives of K(x, y) in x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_gradient(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    gradient: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Ok(Kernel::new(tau)?.gradient(x, y, c.point_mut("gradient", gradient, dimension)?)?)
        })
    }
}

/// Writes the 2d by 2d second derivatives of K(x, y) in x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_hessian(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    hessian: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Ok(Kernel::new(tau)?.hessian(
                x,
                y,
                c.output("hessian", hessian, points_len(dimension, x.len()))?,
            )?)
        })
    }
}

/// Writes the 2d by 2d mixed derivatives: `mixed[2 d i + j]` is that in `x[i]` and `y[j]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_mixed(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    mixed: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Ok(Kernel::new(tau)?.mixed(
                x,
                y,
                c.output("mixed", mixed, points_len(dimension, x.len()))?,
            )?)
        })
    }
}

/// The feature of the point x at the location z, which has d coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_feature(
    tau: f64,
    dimension: usize,
    x: *const f64,
    z: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (x, z) = (c.point("x", x, dimension)?, c.input("z", z, dimension)?);
            Out::new("value", value)?.set(Kernel::new(tau)?.feature(x, z)?)
        })
    }
}

/// The paper's W(x). A mixture component of probability a is an atom of weight omega = a W(x).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_normalisation(
    tau: f64,
    dimension: usize,
    x: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            Out::new("value", value)?
                .set(Kernel::new(tau)?.normalisation(c.point("x", x, dimension)?)?)
        })
    }
}

/// The paper's bound B_ij on the covariant derivative of K of order i in one point and j in the
/// other, each at most 2. It holds for every tau, and is rounded up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_kernel_derivative_bound(
    dimension: usize,
    i: usize,
    j: usize,
    bound: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            Out::new("bound", bound)?.set(Kernel::derivative_bound(dimension, i, j)?)
        })
    }
}

//! The kernel K, the feature and W.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::Out;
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
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let out = Out::new("value", value)?;
            let kernel = Kernel::new(tau)?;

            out.set(kernel.value(x, y)?)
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
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let kernel = Kernel::new(tau)?;
            let gradient = call.point_mut("gradient", gradient, dimension)?;

            Ok(kernel.gradient(x, y, gradient)?)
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
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let kernel = Kernel::new(tau)?;
            let hessian = call.output("hessian", hessian, x.len().saturating_mul(x.len()))?;

            Ok(kernel.hessian(x, y, hessian)?)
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
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let kernel = Kernel::new(tau)?;
            let mixed = call.output("mixed", mixed, x.len().saturating_mul(y.len()))?;

            Ok(kernel.mixed(x, y, mixed)?)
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
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let z = call.input("z", z, dimension)?;
            let out = Out::new("value", value)?;
            let kernel = Kernel::new(tau)?;

            out.set(kernel.feature(x, z)?)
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
        Call::run(error, |call| {
            let out = Out::new("value", value)?;
            let kernel = Kernel::new(tau)?;
            let x = call.point("x", x, dimension)?;

            out.set(kernel.normalisation(x)?)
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
        Call::run(error, |_| {
            let out = Out::new("bound", bound)?;
            out.set(Kernel::derivative_bound(dimension, i, j)?)
        })
    }
}

//! The Fisher-Rao geometry.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::pointer::Out;
use crate::views::cpgd_domain;
use cpgd::Geometry;

/// Writes the 2d diagonal entries of the Fisher-Rao metric at x. The geometry takes tau >= 0, points
/// with u > 0, and tangent vectors of 2d doubles (dt, du).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_metric(
    tau: f64,
    dimension: usize,
    x: *const f64,
    diagonal: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let geometry = Geometry::new(tau)?;
            let diagonal = call.point_mut("diagonal", diagonal, dimension)?;

            Ok(geometry.metric(x, diagonal)?)
        })
    }
}

/// The inner product of the tangent vectors a and b at x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_inner_product(
    tau: f64,
    dimension: usize,
    x: *const f64,
    a: *const f64,
    b: *const f64,
    product: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let a = call.point("a", a, dimension)?;
            let b = call.point("b", b, dimension)?;
            let out = Out::new("product", product)?;
            let geometry = Geometry::new(tau)?;

            out.set(geometry.inner_product(x, a, b)?)
        })
    }
}

/// Writes the 3 Christoffel symbols that are not zero on an axis whose standard deviation is u:
/// Gamma^t_tu, Gamma^u_tt and Gamma^u_uu.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_christoffel(
    tau: f64,
    u: f64,
    symbols: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let geometry = Geometry::new(tau)?;
            let gamma = geometry.christoffel(u)?;

            let out = Out::new("symbols", symbols.cast::<[f64; 3]>())?;
            out.set([gamma.t_tu, gamma.u_tt, gamma.u_uu])
        })
    }
}

/// The Fisher-Rao distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_distance(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    distance: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let out = Out::new("distance", distance)?;
            let geometry = Geometry::new(tau)?;

            out.set(geometry.distance(x, y)?)
        })
    }
}

/// The semi-distance sqrt(-2 ln K(x, y)), which breaks the triangle inequality.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_semi_distance(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    distance: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let out = Out::new("distance", distance)?;
            let geometry = Geometry::new(tau)?;

            out.set(geometry.semi_distance(x, y)?)
        })
    }
}

/// The exponential map: writes the end of the geodesic that leaves x with `velocity`. One that
/// reaches u = 0 gives CPGD_ERROR_LEAVES_DOMAIN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_exp(
    tau: f64,
    dimension: usize,
    x: *const f64,
    velocity: *const f64,
    end: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let velocity = call.point("velocity", velocity, dimension)?;
            let geometry = Geometry::new(tau)?;
            let end = call.point_mut("end", end, dimension)?;

            Ok(geometry.exp(x, velocity, end)?)
        })
    }
}

/// As cpgd_geometry_exp, but the whole geodesic must stay in `domain`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_exp_within(
    tau: f64,
    domain: *const cpgd_domain,
    x: *const f64,
    velocity: *const f64,
    end: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let domain = call.domain(domain)?;
            let dimension = domain.dimension();
            let x = call.point("x", x, dimension)?;
            let velocity = call.point("velocity", velocity, dimension)?;
            let geometry = Geometry::new(tau)?;
            let end = call.point_mut("end", end, dimension)?;

            Ok(geometry.exp_within(&domain, x, velocity, end)?)
        })
    }
}

/// The logarithm: writes the velocity at x of the geodesic that reaches y at time 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_log(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    velocity: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let geometry = Geometry::new(tau)?;
            let velocity = call.point_mut("velocity", velocity, dimension)?;

            Ok(geometry.log(x, y, velocity)?)
        })
    }
}

/// Writes the point of the geodesic from x to y at `time`, between 0 and 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_geodesic(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    time: f64,
    point: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let geometry = Geometry::new(tau)?;
            let point = call.point_mut("point", point, dimension)?;

            Ok(geometry.geodesic(x, y, time, point)?)
        })
    }
}

/// Parallel transport of `vector` along the geodesic from x to y.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_transport(
    tau: f64,
    dimension: usize,
    x: *const f64,
    y: *const f64,
    vector: *const f64,
    transported: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let x = call.point("x", x, dimension)?;
            let y = call.point("y", y, dimension)?;
            let vector = call.point("vector", vector, dimension)?;
            let geometry = Geometry::new(tau)?;
            let transported = call.point_mut("transported", transported, dimension)?;

            Ok(geometry.transport(x, y, vector, transported)?)
        })
    }
}

/// Moves x to the nearest point of `domain` in the Fisher-Rao distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_geometry_project(
    tau: f64,
    domain: *const cpgd_domain,
    x: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let domain = call.domain(domain)?;
            let geometry = Geometry::new(tau)?;
            let x = call.point_mut("x", x, domain.dimension())?;

            Ok(geometry.project(&domain, x)?)
        })
    }
}

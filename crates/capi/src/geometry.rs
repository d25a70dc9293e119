//! The Fisher-Rao geometry, and box domains.

use crate::call::{Out, call, points_len};
use crate::error::*;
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
        call(error, |c| {
            let x = c.point("x", x, dimension)?;
            Ok(Geometry::new(tau)?.metric(x, c.point_mut("diagonal", diagonal, dimension)?)?)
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
        call(error, |c| {
            let x = c.point("x", x, dimension)?;
            let (a, b) = (c.point("a", a, dimension)?, c.point("b", b, dimension)?);
            Out::new("product", product)?.set(Geometry::new(tau)?.inner_product(x, a, b)?)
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
        call(error, |_| {
            let gamma = Geometry::new(tau)?.christoffel(u)?;
            Out::new("symbols", symbols.cast())?.set([gamma.t_tu, gamma.u_tt, gamma.u_uu])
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
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Out::new("distance", distance)?.set(Geometry::new(tau)?.distance(x, y)?)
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
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Out::new("distance", distance)?.set(Geometry::new(tau)?.semi_distance(x, y)?)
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
        call(error, |c| {
            let (x, velocity) = (
                c.point("x", x, dimension)?,
                c.point("velocity", velocity, dimension)?,
            );
            Ok(Geometry::new(tau)?.exp(x, velocity, c.point_mut("end", end, dimension)?)?)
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
        call(error, |c| {
            let domain = c.domain(domain)?;
            let d = domain.dimension();
            let (x, velocity) = (c.point("x", x, d)?, c.point("velocity", velocity, d)?);
            Ok(
                Geometry::new(tau)?.exp_within(
                    &domain,
                    x,
                    velocity,
                    c.point_mut("end", end, d)?,
                )?,
            )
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
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Ok(Geometry::new(tau)?.log(x, y, c.point_mut("velocity", velocity, dimension)?)?)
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
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            Ok(
                Geometry::new(tau)?.geodesic(
                    x,
                    y,
                    time,
                    c.point_mut("point", point, dimension)?,
                )?,
            )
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
        call(error, |c| {
            let (x, y) = (c.point("x", x, dimension)?, c.point("y", y, dimension)?);
            let vector = c.point("vector", vector, dimension)?;
            Ok(Geometry::new(tau)?.transport(
                x,
                y,
                vector,
                c.point_mut("transported", transported, dimension)?,
            )?)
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
        call(error, |c| {
            let domain = c.domain(domain)?;
            Ok(Geometry::new(tau)?.project(&domain, c.point_mut("x", x, domain.dimension())?)?)
        })
    }
}

/// Moves x to the nearest point of `domain` in the Euclidean distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_domain_project(
    domain: *const cpgd_domain,
    x: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let domain = c.domain(domain)?;
            Ok(domain.project(c.point_mut("x", x, domain.dimension())?)?)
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
        call(error, |c| {
            let domain = c.domain(domain)?;
            let d = domain.dimension();
            let (counts, omega) = (
                c.input("counts", counts, 2 * d)?,
                c.output("omega", omega, len)?,
            );
            Ok(domain.grid(
                counts,
                omega,
                c.output("points", points, points_len(d, len))?,
            )?)
        })
    }
}

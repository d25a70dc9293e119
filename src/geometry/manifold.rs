//! The product of the axes, with checked arguments.

use super::Domain;
use super::axis::{Site, width_squared};
use super::point::Point;
use crate::error::{Error, Result};
use crate::numeric::square;
use crate::validate::{LARGEST, Range, SMALLEST, check_length, check_result};
use core::f64::consts::FRAC_1_SQRT_2;
use libm::hypot;

/// The Fisher-Rao geometry that the kernel induces, for a smoothing τ ≥ 0.
///
/// A point is (t₁…t_d, u₁…u_d) with u > 0, and a tangent vector is (dt₁…dt_d, du₁…du_d).
///
/// ```
/// let geometry = cpgd::Geometry::new(0.5)?;
/// let (x, y) = ([0.0, 1.0], [2.0, 0.5]);
/// let (mut velocity, mut end) = ([0.0; 2], [0.0; 2]);
/// geometry.log(&x, &y, &mut velocity)?;
/// geometry.exp(&x, &velocity, &mut end)?;
/// assert!(geometry.distance(&end, &y)? < 1e-14);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    tau: f64,
}

/// The Christoffel symbols of one axis that are not zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Christoffel {
    /// Γᵗ_tu, which equals Γᵗ_ut.
    pub t_tu: f64,
    /// Γᵘ_tt.
    pub u_tt: f64,
    /// Γᵘ_uu.
    pub u_uu: f64,
}

impl Geometry {
    /// The geometry for the smoothing `tau`. Zero gives that of the Gaussians themselves.
    pub fn new(tau: f64) -> Result<Self> {
        Ok(Self {
            tau: Range::LengthOrZero.check("tau", tau)?,
        })
    }

    /// Writes the diagonal of the metric tensor 𝔤 at `x`.
    pub fn metric(&self, x: &[f64], diagonal: &mut [f64]) -> Result<()> {
        let d = Range::Length.check_point("x", x)?;
        self.write_axes(d, "diagonal", diagonal, |k| {
            let (a, b) = self.site(x, k).to_frame(1.0, 1.0);
            (0.5 * a * a, 0.5 * b * b)
        })
    }

    /// The inner product of the tangent vectors `a` and `b` at `x`.
    pub fn inner_product(&self, x: &[f64], a: &[f64], b: &[f64]) -> Result<f64> {
        let d = Range::Length.check_point("x", x)?;
        check_tangent("a", a, d)?;
        check_tangent("b", b, d)?;
        let product = (0..d).fold(0.0, |sum, k| {
            let (p, q) = (self.in_frame(x, a, k), self.in_frame(x, b, k));
            sum + 0.5 * (p.0 * q.0 + p.1 * q.1)
        });
        check_result("the inner product", &[product]).map(|()| product)
    }

    /// The Christoffel symbols of an axis whose standard deviation is `u`.
    pub fn christoffel(&self, u: f64) -> Result<Christoffel> {
        let slope = Range::Length.check("u", u)? / width_squared(u, self.tau);
        Ok(Christoffel {
            t_tu: -slope,
            u_tt: 1.0 / u,
            u_uu: 1.0 / u - 2.0 * slope,
        })
    }

    /// The Fisher-Rao distance.
    pub fn distance(&self, x: &[f64], y: &[f64]) -> Result<f64> {
        let d = Range::Length.check_pair(x, y)?;
        let lengths = (0..d).map(|k| self.site(x, k).length_to(self.site(y, k)));
        Ok(FRAC_1_SQRT_2 * lengths.fold(0.0, hypot))
    }

    /// The semi-distance sqrt(-2 ln K(x, y)), which breaks the triangle inequality.
    pub fn semi_distance(&self, x: &[f64], y: &[f64]) -> Result<f64> {
        let d = Range::Length.check_pair(x, y)?;
        let distance = (0..d).fold(0.0, |distance, k| {
            let (p, q) = (self.site(x, k), self.site(y, k));
            let widths = libm::log1p(square(p.rise_to(q)) / (2.0 * p.v * q.v));
            hypot(
                distance,
                hypot((q.t - p.t) / hypot(p.v, q.v), libm::sqrt(widths)),
            )
        });
        Ok(distance)
    }

    /// The exponential map: writes the end of the geodesic that leaves `x` with `velocity`.
    ///
    /// For τ > 0 the manifold is incomplete: a geodesic that reaches u = 0 gives
    /// [`Error::LeavesDomain`], and `end` is left as it was.
    pub fn exp(&self, x: &[f64], velocity: &[f64], end: &mut [f64]) -> Result<()> {
        self.exp_between(x, velocity, end, |_| {
            [(-LARGEST, SMALLEST), (LARGEST, LARGEST)]
        })
    }

    /// As [`exp`](Self::exp), but the whole geodesic must stay in `domain`.
    pub fn exp_within(
        &self,
        domain: &Domain,
        x: &[f64],
        velocity: &[f64],
        end: &mut [f64],
    ) -> Result<()> {
        let (d, lower, upper) = (domain.dimension(), domain.lower(), domain.upper());
        check_length("x", x.len(), 2 * d)?;
        domain.check_inside(x)?;
        self.exp_between(x, velocity, end, |k| {
            [(lower[k], lower[d + k]), (upper[k], upper[d + k])]
        })
    }

    /// The logarithm: writes the velocity at `x` of the geodesic that reaches `y` at time 1.
    pub fn log(&self, x: &[f64], y: &[f64], velocity: &mut [f64]) -> Result<()> {
        let d = Range::Length.check_pair(x, y)?;
        self.write_axes(d, "velocity", velocity, |k| {
            let site = self.site(x, k);
            let (a, b) = site.log(self.site(y, k));
            site.to_coordinates(a, b)
        })
    }

    /// Writes the point of the geodesic from `x` to `y` at `time`, between 0 and 1.
    pub fn geodesic(&self, x: &[f64], y: &[f64], time: f64, point: &mut [f64]) -> Result<()> {
        let d = Range::Length.check_pair(x, y)?;
        Range::Fraction.check("time", time)?;
        // Starting from the nearer end keeps both ends exact.
        let (from, to, time) = if time <= 0.5 {
            (x, y, time)
        } else {
            (y, x, 1.0 - time)
        };
        self.write_axes(d, "point", point, |k| {
            let (p, q) = (self.site(from, k), self.site(to, k));
            let (a, b) = p.log(q);
            let (t, u) = p.exp(time * a, time * b);
            (t, u.max(p.u.min(q.u)))
        })
    }

    /// Parallel transport of `vector` along the geodesic from `x` to `y`.
    pub fn transport(
        &self,
        x: &[f64],
        y: &[f64],
        vector: &[f64],
        transported: &mut [f64],
    ) -> Result<()> {
        let d = Range::Length.check_pair(x, y)?;
        check_tangent("vector", vector, d)?;
        self.write_axes(d, "transported", transported, |k| {
            let (to, (a, b)) = (self.site(y, k), self.in_frame(x, vector, k));
            let (a, b) = self.site(x, k).transport(to, a, b);
            to.to_coordinates(a, b)
        })
    }

    /// Moves `x` to the nearest point of `domain` in the Fisher-Rao distance.
    pub fn project(&self, domain: &Domain, x: &mut [f64]) -> Result<()> {
        check_length("x", x.len(), 2 * domain.dimension())?;
        let d = Range::Length.check_point("x", x)?;
        for k in 0..d {
            // The nearest point of a vertical line at Δt has v'² = v² + Δt².
            let shift = x[k] - x[k].clamp(domain.lower()[k], domain.upper()[k]);
            x[d + k] = hypot(x[d + k], shift);
        }
        domain.clamp(x);
        Ok(())
    }

    fn site(&self, x: &[f64], k: usize) -> Site {
        Site::of(Point::new(x), k, self.tau)
    }

    fn in_frame(&self, x: &[f64], vector: &[f64], k: usize) -> (f64, f64) {
        self.site(x, k).to_frame(vector[k], vector[x.len() / 2 + k])
    }

    fn write_axes(
        &self,
        d: usize,
        name: &'static str,
        out: &mut [f64],
        axis: impl Fn(usize) -> (f64, f64),
    ) -> Result<()> {
        check_length(name, out.len(), 2 * d)?;
        for k in 0..d {
            (out[k], out[d + k]) = axis(k);
        }
        check_result(name, out)
    }

    fn exp_between(
        &self,
        x: &[f64],
        velocity: &[f64],
        end: &mut [f64],
        corners: impl Fn(usize) -> [(f64, f64); 2],
    ) -> Result<()> {
        let d = Range::Length.check_point("x", x)?;
        check_tangent("velocity", velocity, d)?;
        check_length("end", end.len(), 2 * d)?;
        let axis_that_leaves = |fraction: f64| {
            (0..d).find(|&k| {
                let (site, [lower, upper]) = (self.site(x, k), corners(k));
                !site.stays_within(
                    site.to_frame(fraction * velocity[k], fraction * velocity[d + k]),
                    lower,
                    upper,
                )
            })
        };
        let Some(mut axis) = axis_that_leaves(1.0) else {
            return self.write_axes(d, "end", end, |k| {
                let (a, b) = self.in_frame(x, velocity, k);
                self.site(x, k).exp(a, b)
            });
        };
        // Bisecting the bit patterns finds a fraction of any size, and one that was itself tried.
        let (mut inside, mut outside) = (0u64, 1f64.to_bits());
        while outside - inside > 1 {
            let middle = inside.midpoint(outside);
            match axis_that_leaves(f64::from_bits(middle)) {
                Some(k) => (outside, axis) = (middle, k),
                None => inside = middle,
            }
        }
        Err(Error::LeavesDomain {
            axis,
            fraction: f64::from_bits(inside),
        })
    }
}

fn check_tangent(name: &'static str, vector: &[f64], d: usize) -> Result<()> {
    check_length(name, vector.len(), 2 * d)?;
    Range::Finite.check_all(name, vector)
}

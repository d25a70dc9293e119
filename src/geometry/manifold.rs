//! The product of the axes, with checked arguments.

use super::axis::{Rectangle, Site, width_squared};
use super::domain::Domain;
use super::point::{Point, PointMut};
use crate::error::{Error, Result};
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
///
/// # Errors in arguments
/// Every method that takes points or tangent vectors returns
/// * [`Error::WrongLength`] unless they, and its output, all have the same even length;
/// * [`Error::InvalidValue`] for an empty point, a mean that is not within ±1e130, a u that is not
///   between 1e-130 and 1e130, or a tangent vector that is not finite;
/// * [`Error::TooLarge`] for more than 16,384 axes.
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
    ///
    /// # Errors
    /// [`Error::InvalidValue`] unless `tau` is between 0 and 1e130.
    pub fn new(tau: f64) -> Result<Self> {
        Range::LengthOrZero.check("tau", tau)?;
        Ok(Self { tau })
    }

    /// Writes the diagonal of the metric tensor 𝔤 at `x`, as in the paper's paragraph "Kernel and
    /// geometry".
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), and [`Error::Overflow`] if an entry does
    /// not fit a double.
    pub fn metric(&self, x: &[f64], diagonal: &mut [f64]) -> Result<()> {
        let d = Range::Length.check_point("x", x)?;

        write_axes(d, "diagonal", diagonal, |k| {
            let (a, b) = self.site(x, k).to_frame(1.0, 1.0);
            (0.5 * a * a, 0.5 * b * b)
        })
    }

    /// The inner product of the tangent vectors `a` and `b` at `x`.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), and [`Error::Overflow`] if the product does
    /// not fit a double.
    pub fn inner_product(&self, x: &[f64], a: &[f64], b: &[f64]) -> Result<f64> {
        let d = Range::Length.check_point("x", x)?;
        check_tangent("a", a, d)?;
        check_tangent("b", b, d)?;

        let mut product = 0.0;
        for k in 0..d {
            let (a_across, a_up) = self.in_frame(x, a, k);
            let (b_across, b_up) = self.in_frame(x, b, k);
            product += 0.5 * (a_across * b_across + a_up * b_up);
        }

        check_result("the inner product", &[product])?;
        Ok(product)
    }

    /// The Christoffel symbols of an axis whose standard deviation is `u`, as in the paper's
    /// appendix "Riemannian derivatives".
    ///
    /// # Errors
    /// [`Error::InvalidValue`] unless `u` is between 1e-130 and 1e130.
    pub fn christoffel(&self, u: f64) -> Result<Christoffel> {
        Range::Length.check("u", u)?;

        // d(ln v)/du.
        let slope = u / width_squared(u, self.tau);
        Ok(Christoffel {
            t_tu: -slope,
            u_tt: 1.0 / u,
            u_uu: 1.0 / u - 2.0 * slope,
        })
    }

    /// The Fisher-Rao distance.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments).
    pub fn distance(&self, x: &[f64], y: &[f64]) -> Result<f64> {
        let d = Range::Length.check_pair(x, y)?;

        let lengths = (0..d).map(|k| self.site(x, k).length_to(self.site(y, k)));
        Ok(FRAC_1_SQRT_2 * lengths.fold(0.0, hypot))
    }

    /// The semi-distance sqrt(-2 ln K(x, y)), which breaks the triangle inequality. The paper defines
    /// it in the paragraph "Checking the non-degeneracy assumption".
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments).
    pub fn semi_distance(&self, x: &[f64], y: &[f64]) -> Result<f64> {
        let d = Range::Length.check_pair(x, y)?;

        let distances = (0..d).map(|k| self.site(x, k).semi_distance_to(self.site(y, k)));
        Ok(distances.fold(0.0, hypot))
    }

    /// The exponential map: writes the end of the geodesic that leaves `x` with `velocity`.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), and [`Error::LeavesDomain`] if the geodesic
    /// leaves the range of valid points. For τ > 0 the manifold is incomplete, so one of finite
    /// length can reach u = 0. `end` is then left as it was.
    pub fn exp(&self, x: &[f64], velocity: &[f64], end: &mut [f64]) -> Result<()> {
        self.exp_inside(x, velocity, end, |_| Rectangle {
            t: -LARGEST..=LARGEST,
            u: SMALLEST..=LARGEST,
        })
    }

    /// As [`exp`](Self::exp), but the whole geodesic must stay in `domain`.
    ///
    /// # Errors
    /// * [Errors in arguments](Self#errors-in-arguments), with the dimension of `domain`.
    /// * [`Error::OutsideDomain`] if `x` is not in `domain`.
    /// * [`Error::LeavesDomain`] if the geodesic leaves it. `end` is then left as it was.
    pub fn exp_within(
        &self,
        domain: &Domain,
        x: &[f64],
        velocity: &[f64],
        end: &mut [f64],
    ) -> Result<()> {
        check_length("x", x.len(), 2 * domain.dimension())?;
        domain.check_inside(x)?;

        self.exp_inside(x, velocity, end, |k| domain.rectangle(k))
    }

    /// The logarithm: writes the velocity at `x` of the geodesic that reaches `y` at time 1.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), and [`Error::Overflow`] if the velocity
    /// does not fit a double.
    pub fn log(&self, x: &[f64], y: &[f64], velocity: &mut [f64]) -> Result<()> {
        let d = Range::Length.check_pair(x, y)?;

        write_axes(d, "velocity", velocity, |k| {
            let from = self.site(x, k);
            let (a, b) = from.log(self.site(y, k));
            from.to_coordinates(a, b)
        })
    }

    /// Writes the point of the geodesic from `x` to `y` at `time`, between 0 and 1.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), [`Error::InvalidValue`] for any other
    /// `time`, and [`Error::Overflow`] if the point does not fit a double.
    pub fn geodesic(&self, x: &[f64], y: &[f64], time: f64, point: &mut [f64]) -> Result<()> {
        let d = Range::Length.check_pair(x, y)?;
        Range::Fraction.check("time", time)?;

        // Starting from the nearer end keeps both ends exact.
        let (near, far) = if time <= 0.5 { (x, y) } else { (y, x) };
        let time = if time <= 0.5 { time } else { 1.0 - time };

        write_axes(d, "point", point, |k| {
            let (from, to) = (self.site(near, k), self.site(far, k));
            let (a, b) = from.log(to);
            let (t, u) = from.exp(time * a, time * b);

            // Only rounding can take a geodesic below both of its ends.
            (t, u.max(from.u.min(to.u)))
        })
    }

    /// Parallel transport of `vector` along the geodesic from `x` to `y`.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), and [`Error::Overflow`] if the result does
    /// not fit a double.
    pub fn transport(
        &self,
        x: &[f64],
        y: &[f64],
        vector: &[f64],
        transported: &mut [f64],
    ) -> Result<()> {
        let d = Range::Length.check_pair(x, y)?;
        check_tangent("vector", vector, d)?;

        write_axes(d, "transported", transported, |k| {
            let (from, to) = (self.site(x, k), self.site(y, k));
            let (a, b) = self.in_frame(x, vector, k);
            let (a, b) = from.transport(to, a, b);
            to.to_coordinates(a, b)
        })
    }

    /// Moves `x` to the nearest point of `domain` in the Fisher-Rao distance.
    ///
    /// # Errors
    /// [Errors in arguments](Self#errors-in-arguments), with the dimension of `domain`.
    pub fn project(&self, domain: &Domain, x: &mut [f64]) -> Result<()> {
        check_length("x", x.len(), 2 * domain.dimension())?;
        let d = Range::Length.check_point("x", x)?;

        // The nearest point of a vertical line at Δt has v'² = v² + Δt².
        let (lower, upper) = domain.corners();
        let mut point = PointMut::new(x);
        for k in 0..d {
            let (t, u) = point.view().axis(k);
            let shift = t - t.clamp(lower.mean(k), upper.mean(k));
            point.set_axis(k, (t, hypot(u, shift)));
        }

        domain.clamp(x);
        Ok(())
    }

    fn site(&self, x: &[f64], k: usize) -> Site {
        Site::of(Point::new(x), k, self.tau)
    }

    /// Axis `k` of the tangent `vector`, in the local frame at `x`.
    fn in_frame(&self, x: &[f64], vector: &[f64], k: usize) -> (f64, f64) {
        let (dt, du) = Point::new(vector).axis(k);
        self.site(x, k).to_frame(dt, du)
    }

    /// The exponential map, for a geodesic that must stay in `allowed(k)` on each axis k.
    fn exp_inside(
        &self,
        x: &[f64],
        velocity: &[f64],
        end: &mut [f64],
        allowed: impl Fn(usize) -> Rectangle,
    ) -> Result<()> {
        let d = Range::Length.check_point("x", x)?;
        check_tangent("velocity", velocity, d)?;
        check_length("end", end.len(), 2 * d)?;

        let axis_that_leaves = |fraction: f64| {
            (0..d).find(|&k| {
                let site = self.site(x, k);
                let (dt, du) = Point::new(velocity).axis(k);
                let (a, b) = site.to_frame(fraction * dt, fraction * du);
                !site.stays_within(a, b, &allowed(k))
            })
        };
        if let Some(axis) = axis_that_leaves(1.0) {
            return Err(first_exit(axis, axis_that_leaves));
        }

        write_axes(d, "end", end, |k| {
            let (a, b) = self.in_frame(x, velocity, k);
            self.site(x, k).exp(a, b)
        })
    }
}

/// The error for a step that leaves on `axis`: where it first leaves, and how much of it is inside.
/// `axis_that_leaves` tries a fraction of the step.
fn first_exit(mut axis: usize, axis_that_leaves: impl Fn(f64) -> Option<usize>) -> Error {
    // Bisecting the bit patterns finds a fraction of any size, and one that was itself tried.
    let mut inside = 0f64.to_bits();
    let mut outside = 1f64.to_bits();
    while outside - inside > 1 {
        let middle = inside.midpoint(outside);
        if let Some(k) = axis_that_leaves(f64::from_bits(middle)) {
            outside = middle;
            axis = k;
        } else {
            inside = middle;
        }
    }

    Error::LeavesDomain {
        axis,
        fraction: f64::from_bits(inside),
    }
}

/// Fills the caller's argument `name` with the pair `axis(k)` on each of `d` axes.
fn write_axes(
    d: usize,
    name: &'static str,
    out: &mut [f64],
    axis: impl Fn(usize) -> (f64, f64),
) -> Result<()> {
    check_length(name, out.len(), 2 * d)?;

    let mut point = PointMut::new(out);
    for k in 0..d {
        point.set_axis(k, axis(k));
    }

    check_result(name, out)
}

fn check_tangent(name: &'static str, vector: &[f64], d: usize) -> Result<()> {
    check_length(name, vector.len(), 2 * d)?;
    Range::Finite.check_all(name, vector)
}

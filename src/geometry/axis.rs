//! One axis of the manifold.
//!
//! With v² = u² + τ²/2 the metric is (dt² + dv²) / (2 v²), half that of the Poincaré half-plane.
//! A tangent vector is held in the *local frame* (a, b) = (dt / v, dv / v), where its squared
//! norm is (a² + b²) / 2. The second coordinate is the differential of s = ln v.

use super::point::Point;
use crate::numeric::interval::Real;
use crate::numeric::square;
use crate::validate::Range;
use libm::{asinh, exp, expm1, hypot, sinh, sqrt, tanh};

/// v², to two roundings.
#[inline(always)]
pub(crate) fn width_squared<T: Real>(u: T, tau: T) -> T {
    u * u + T::from(0.5) * (tau * tau)
}

/// v, to two roundings.
#[inline(always)]
pub(crate) fn width<T: Real>(u: T, tau: T) -> T {
    width_squared(u, tau).root()
}

/// The u whose v is e^b times that of `u`, or 0 if there is none.
pub(crate) fn rescale(u: f64, tau: f64, b: f64) -> f64 {
    let squared = if b > -0.5 {
        u * u + width_squared(u, tau) * expm1(2.0 * b)
    } else {
        width_squared(u, tau) * exp(2.0 * b) - 0.5 * tau * tau
    };
    if b == 0.0 { u } else { sqrt(squared.max(0.0)) }
}

/// A point of one axis.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub t: f64,
    pub u: f64,
    pub v: f64,
    tau: f64,
}

impl Site {
    pub(crate) fn new(t: f64, u: f64, tau: f64) -> Self {
        Self {
            t,
            u,
            v: width(u, tau),
            tau,
        }
    }

    /// Axis `k` of the point `x`.
    pub(crate) fn of(x: Point, k: usize, tau: f64) -> Self {
        Self::new(x.mean(k), x.std_dev(k), tau)
    }

    /// (dt, du) in the local frame.
    pub(crate) fn to_frame(self, dt: f64, du: f64) -> (f64, f64) {
        (dt / self.v, self.u / self.v * (du / self.v))
    }

    /// (a, b) as (dt, du).
    pub(crate) fn to_coordinates(self, a: f64, b: f64) -> (f64, f64) {
        (a * self.v, b * self.v * (self.v / self.u))
    }

    /// v' - v, without the cancellation of τ.
    pub(crate) fn rise_to(self, other: Self) -> f64 {
        (other.u - self.u) * ((other.u + self.u) / (other.v + self.v))
    }

    /// The half-plane's distance, which is √2 times the Fisher-Rao one.
    pub(crate) fn length_to(self, other: Self) -> f64 {
        2.0 * asinh(hypot(other.t - self.t, self.rise_to(other)) / (2.0 * sqrt(self.v * other.v)))
    }

    /// The end (t, u) of the geodesic with velocity (a, b). u is 0 if it leaves the manifold
    /// downward, and either may be infinite or NaN if it overflows.
    ///
    /// With L = hypot(a, b), the end has v₁ = v / D for D = cosh L - (b / L) sinh L. That cancels
    /// on upward steps, so it is taken as 2 e⁻ᴸ D = (1 - b/L) + e⁻²ᴸ (1 + b/L), with the smaller of
    /// 1 ∓ b/L from their product (a/L)². On short steps u₁² = u² + v² (1/D² - 1) keeps u ≪ τ.
    pub(crate) fn exp(self, a: f64, b: f64) -> (f64, f64) {
        let length = hypot(a, b);
        if length == 0.0 {
            return (self.t, self.u);
        }
        let (across, up) = (a / length, b / length);
        let large = 1.0 + up.abs();
        let small = across * across / large;
        let (one_minus, one_plus) = if up > 0.0 {
            (small, large)
        } else {
            (large, small)
        };
        let decay = exp(-length);
        let scaled = one_minus + decay * decay * one_plus;
        let t = self.t - self.v * (across / scaled) * expm1(-2.0 * length);
        let growth = 2.0 * decay / scaled;
        let squared = if length < 1.0 {
            let one_minus_d = up * sinh(length) - 2.0 * square(sinh(0.5 * length));
            self.u * self.u + square(self.v) * one_minus_d * growth * (growth + 1.0)
        } else {
            square(self.v * growth) - 0.5 * self.tau * self.tau
        };
        (t, if squared < 0.0 { 0.0 } else { sqrt(squared) })
    }

    /// Whether the whole geodesic stays in the rectangle with these corners (t, u).
    ///
    /// t is monotone along it and v has no interior minimum, so the end decides all but the top
    /// of the arc. That is at v L / |a|, and is passed once tanh L > b / L.
    pub(crate) fn stays_within(
        self,
        (a, b): (f64, f64),
        lower: (f64, f64),
        upper: (f64, f64),
    ) -> bool {
        let (t, u) = self.exp(a, b);
        let length = hypot(a, b);
        let passes_top = b > 0.0 && tanh(length) > b / length;
        (lower.0..=upper.0).contains(&t)
            && (lower.1..=upper.1).contains(&u)
            && Range::Length.holds(u)
            && !(passes_top && hypot(self.u, self.v * (b / a)) > upper.1)
    }

    /// The velocity (a, b) of the geodesic that reaches `other` at time 1.
    pub(crate) fn log(self, other: Self) -> (f64, f64) {
        let (shift, rise) = (other.t - self.t, self.rise_to(other));
        let chord = hypot(shift, rise);
        if chord == 0.0 {
            return (0.0, 0.0);
        }
        let a = 2.0 * self.v * (shift / chord);
        let b = shift * (shift / chord) + rise / chord * (self.v + other.v);
        let norm = hypot(a, b);
        let length = self.length_to(other);
        (a / norm * length, b / norm * length)
    }

    /// Carries (a, b) along the geodesic to `other`. The frame turns by -2 atan(Δt / (v + v')).
    pub(crate) fn transport(self, other: Self, a: f64, b: f64) -> (f64, f64) {
        let (shift, sum) = (other.t - self.t, self.v + other.v);
        let norm = hypot(shift, sum);
        let (half_sin, half_cos) = (shift / norm, sum / norm);
        let (sin, cos) = (
            2.0 * half_sin * half_cos,
            (half_cos - half_sin) * (half_cos + half_sin),
        );
        (cos * a + sin * b, cos * b - sin * a)
    }
}

//! One axis of the manifold.
//!
//! With v² = u² + τ²/2 the paper's Fisher-Rao metric 𝔤 (paragraph "Kernel and geometry") is
//! (dt² + dv²) / (2 v²), half that of the Poincaré half-plane. A tangent vector is held in the
//! *local frame* (a, b) = (dt / v, dv / v), where its squared norm is (a² + b²) / 2. The second
//! coordinate is the differential of s = ln v.

use super::point::Point;
use crate::numeric::interval::Real;
use crate::numeric::square;
use crate::validate::Range;
use core::ops::RangeInclusive;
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
    /// Above this b, the new u² is the old one plus a change, which keeps a u ≪ τ. Below it that
    /// sum would cancel, and the new v² is the better start.
    const STEEP_FALL: f64 = -0.5;

    if b == 0.0 {
        return u;
    }

    let u_squared = if b > STEEP_FALL {
        u * u + width_squared(u, tau) * expm1(2.0 * b)
    } else {
        width_squared(u, tau) * exp(2.0 * b) - 0.5 * tau * tau
    };
    sqrt(u_squared.max(0.0))
}

/// The means and the standard deviations that are allowed on one axis.
pub(crate) struct Rectangle {
    pub t: RangeInclusive<f64>,
    pub u: RangeInclusive<f64>,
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
    /// Axis `k` of the point `x`.
    pub(crate) fn of(x: Point, k: usize, tau: f64) -> Self {
        let (t, u) = x.axis(k);
        let v = width(u, tau);
        Self { t, u, v, tau }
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
        let chord = hypot(other.t - self.t, self.rise_to(other));
        2.0 * asinh(chord / (2.0 * sqrt(self.v * other.v)))
    }

    /// sqrt(-2 ln K) on this axis.
    pub(crate) fn semi_distance_to(self, other: Self) -> f64 {
        let of_means = (other.t - self.t) / hypot(self.v, other.v);
        let of_widths = libm::log1p(square(self.rise_to(other)) / (2.0 * self.v * other.v));
        hypot(of_means, sqrt(of_widths))
    }

    /// The end (t, u) of the geodesic with velocity (a, b). u is 0 if it leaves the manifold
    /// downward, and either may be infinite or NaN if it overflows.
    ///
    /// With L = hypot(a, b), the end has v₁ = v / D for D = cosh L - (b / L) sinh L.
    pub(crate) fn exp(self, a: f64, b: f64) -> (f64, f64) {
        /// Below this L, the new u² is the old one plus a change, which keeps a u ≪ τ.
        const SHORT_STEP: f64 = 1.0;

        let length = hypot(a, b);
        if length == 0.0 {
            return (self.t, self.u);
        }
        let (across, up) = (a / length, b / length);

        // D cancels on upward steps, so it is taken as 2 e⁻ᴸ D = (1 - b/L) + e⁻²ᴸ (1 + b/L). The
        // smaller of 1 ∓ b/L comes from their product, (a/L)².
        let large = 1.0 + up.abs();
        let small = across * across / large;
        let (one_minus_up, one_plus_up) = if up > 0.0 {
            (small, large)
        } else {
            (large, small)
        };
        let decay = exp(-length);
        let scaled_d = one_minus_up + decay * decay * one_plus_up;

        let t = self.t - self.v * (across / scaled_d) * expm1(-2.0 * length);

        // v₁/v = 1/D.
        let growth = 2.0 * decay / scaled_d;
        let u_squared = if length < SHORT_STEP {
            // u₁² = u² + v² (1/D² - 1).
            let one_minus_d = up * sinh(length) - 2.0 * square(sinh(0.5 * length));
            self.u * self.u + square(self.v) * one_minus_d * growth * (growth + 1.0)
        } else {
            square(self.v * growth) - 0.5 * self.tau * self.tau
        };
        let u = if u_squared < 0.0 {
            0.0
        } else {
            sqrt(u_squared)
        };

        (t, u)
    }

    /// Whether the whole geodesic with velocity (a, b) stays in `allowed`.
    pub(crate) fn stays_within(self, a: f64, b: f64, allowed: &Rectangle) -> bool {
        // t is monotone along it and v has no interior minimum, so the end decides all but the top
        // of the arc.
        let (t, u) = self.exp(a, b);
        let ends_inside =
            allowed.t.contains(&t) && allowed.u.contains(&u) && Range::Length.holds(u);

        // The top is at the width v L / |a|, and is passed once tanh L > b / L.
        let length = hypot(a, b);
        let passes_top = b > 0.0 && tanh(length) > b / length;
        let rises_above = passes_top && hypot(self.u, self.v * (b / a)) > *allowed.u.end();

        ends_inside && !rises_above
    }

    /// The velocity (a, b) of the geodesic that reaches `other` at time 1.
    pub(crate) fn log(self, other: Self) -> (f64, f64) {
        let shift = other.t - self.t;
        let rise = self.rise_to(other);
        let chord = hypot(shift, rise);
        if chord == 0.0 {
            return (0.0, 0.0);
        }

        // The tangent of the arc through both points is along (2 v Δt, Δt² + v'² - v²). It is
        // divided by the chord, so that it is a length and not a square.
        let a = 2.0 * self.v * (shift / chord);
        let b = shift * (shift / chord) + rise / chord * (self.v + other.v);

        let norm = hypot(a, b);
        let length = self.length_to(other);
        (a / norm * length, b / norm * length)
    }

    /// Carries (a, b) along the geodesic to `other`. The frame turns by -2 atan(Δt / (v + v')).
    pub(crate) fn transport(self, other: Self, a: f64, b: f64) -> (f64, f64) {
        let shift = other.t - self.t;
        let widths = self.v + other.v;
        let norm = hypot(shift, widths);
        let (half_sin, half_cos) = (shift / norm, widths / norm);

        let sin = 2.0 * half_sin * half_cos;
        let cos = (half_cos - half_sin) * (half_cos + half_sin);
        (cos * a + sin * b, cos * b - sin * a)
    }
}

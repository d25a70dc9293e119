//! The kernel between two points, and the derivatives of its logarithm in the local frame.
//!
//! K is the paper's K_norm (paragraph "Kernel and geometry"), a product over the axes. On one axis
//! put σ² = v² + v'², ρ = v²/σ² and y = v (t' - t)/σ². Then ln K has the derivatives
//!
//! ```text
//! ∂a = y          ∂aa = -ρ        ∂ss = 2 (1 - 2ρ) y² - 2ρ (1 - ρ)
//! ∂s = ½ - ρ + y² ∂as = -2ρ y
//! ```
//!
//! A data row is the case u' = 0, so the data term shares these formulas. See step 6 of
//! docs/proof.md.

use crate::geometry::axis::{width, width_squared};
use crate::geometry::point::Point;
use crate::numeric::elementary::exp;
use crate::numeric::square_matrix::SquareMut;
use libm::sqrt;

/// K(x, y), for any u ≥ 0.
pub(crate) fn value(x: &[f64], y: &[f64], tau: f64) -> f64 {
    let (x, y) = (Point::new(x), Point::new(y));

    let mut prefactor_squared = 1.0;
    let mut exponent = 0.0;
    for k in 0..x.dimension() {
        let own = width_squared(x.std_dev(k), tau);
        let other = width_squared(y.std_dev(k), tau);
        let variance = own + other;
        let shift = y.mean(k) - x.mean(k);

        // 2 v v'/σ², written so that it is symmetric, and exactly 1 for equal widths.
        prefactor_squared *=
            sqrt(2.0 * own.min(other) / variance) * sqrt(2.0 * own.max(other) / variance);
        exponent += 0.5 * (shift * shift) / variance;
    }

    sqrt(prefactor_squared) * exp(-exponent)
}

/// One of the two points of a pair.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    First,
    Second,
}

/// One axis of a pair of points.
#[derive(Clone, Copy)]
pub(crate) struct AxisPair {
    /// y, as seen from each [`Side`].
    y: [f64; 2],
    /// ρ, as seen from each [`Side`].
    rho: [f64; 2],
    /// v v'/σ².
    cross: f64,
    /// (t' - t)² / 2σ²: this axis's share of E in K = prefactor · e⁻ᴱ.
    pub exponent: f64,
}

impl AxisPair {
    /// `shift` is t' - t.
    #[inline(always)]
    pub(crate) fn new(shift: f64, v: f64, other_v: f64) -> Self {
        let precision = 1.0 / (v * v + other_v * other_v);
        let own = v * precision;
        let other = other_v * precision;
        Self {
            y: [shift * own, -shift * other],
            rho: [v * own, other_v * other],
            cross: other_v * own,
            exponent: 0.5 * (shift * shift) * precision,
        }
    }

    /// Axis `k` of the pair (x, y).
    pub(crate) fn of(x: Point, y: Point, k: usize, tau: f64) -> Self {
        let shift = y.mean(k) - x.mean(k);
        Self::new(shift, width(x.std_dev(k), tau), width(y.std_dev(k), tau))
    }

    /// 2 v v'/σ²: this axis's factor in the square of the prefactor.
    #[inline(always)]
    pub(crate) fn prefactor_squared(&self) -> f64 {
        2.0 * self.cross
    }

    /// (∂a, ∂s) of ln K, in the point on `side`.
    #[inline(always)]
    pub(crate) fn slopes(&self, side: Side) -> [f64; 2] {
        let y = self.y[side as usize];
        let rho = self.rho[side as usize];
        [y, 0.5 - rho + y * y]
    }

    /// (∂aa, ∂as, ∂ss) of ln K, in the first point.
    #[inline(always)]
    pub(crate) fn curvature(&self) -> [f64; 3] {
        let y = self.y[Side::First as usize];
        let rho = self.rho[Side::First as usize];
        log_curvature(rho, [1.0, y, y * y])
    }

    /// The mixed derivatives of ln K: rows (a, s) of the first point, columns of the second.
    #[inline(always)]
    pub(crate) fn mixed(&self) -> [[f64; 2]; 2] {
        let [y, other_y] = self.y;
        let [rho, other_rho] = self.rho;
        [
            [self.cross, -2.0 * other_rho * y],
            [-2.0 * rho * other_y, 2.0 * other_rho * (rho - 2.0 * y * y)],
        ]
    }
}

/// The second derivatives (∂aa, ∂as, ∂ss) of ln K on one axis, summed under any weights whose
/// moments of 1, y and y² are given.
#[inline(always)]
pub(crate) fn log_curvature(rho: f64, [one, y, y2]: [f64; 3]) -> [f64; 3] {
    [
        -rho * one,
        -2.0 * rho * y,
        2.0 * (1.0 - 2.0 * rho) * y2 - 2.0 * rho * (1.0 - rho) * one,
    ]
}

/// Adds (∂aa, ∂as, ∂ss) of axis `k` to the upper triangle of a Hessian.
#[inline(always)]
pub(crate) fn add_curvature(hessian: &mut SquareMut, k: usize, [aa, a_s, ss]: [f64; 3]) {
    let (a, s) = (k, hessian.size() / 2 + k);
    hessian[(a, a)] += aa;
    hessian[(a, s)] += a_s;
    hessian[(s, s)] += ss;
}

/// For a Gaussian factor e⁻ᴱ, each derivative of order j is at most the value times entry j of
/// this, and so is the sum of the magnitudes of the terms that make it up.
#[inline]
pub(crate) fn majorants(exponent: f64) -> [f64; 3] {
    let m = 1.0 + 2.0 * exponent;
    [1.0, m, 3.0 * m * m]
}

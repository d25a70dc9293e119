//! The kernel between two points, and its sums over atoms, in the local frame.
//!
//! On one axis put σ² = v² + v'², ρ = v²/σ² and y = v (t' - t)/σ². Then ln K has the derivatives
//!
//! ```text
//! ∂a = y          ∂aa = -ρ        ∂ss = 2 (1 - 2ρ) y² - 2ρ (1 - ρ)
//! ∂s = ½ - ρ + y² ∂as = -2ρ y
//! ```
//!
//! A data row is the case u' = 0, so the data term shares these formulas.

use super::jet::{JetErrors, Order, majorants, mirror};
use crate::geometry::axis::{width, width_squared};
use crate::numeric::rounding::roundings;
use libm::{exp, sqrt};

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

/// Adds one axis's (∂aa, ∂as, ∂ss) to the upper triangle of a Hessian.
#[inline(always)]
pub(crate) fn add_curvature(hessian: &mut [f64], d: usize, k: usize, [aa, a_s, ss]: [f64; 3]) {
    let m = 2 * d;
    hessian[k * m + k] += aa;
    hessian[k * m + d + k] += a_s;
    hessian[(d + k) * m + d + k] += ss;
}

/// One axis of a pair of points. Index 0 is the first point and index 1 the second.
#[derive(Clone, Copy)]
pub(crate) struct AxisPair {
    y: [f64; 2],
    rho: [f64; 2],
    cross: f64,
    exponent: f64,
}

impl AxisPair {
    /// `shift` is t' - t.
    #[inline(always)]
    pub(crate) fn new(shift: f64, v: f64, other_v: f64) -> Self {
        let inverse = 1.0 / (v * v + other_v * other_v);
        let (own, other) = (v * inverse, other_v * inverse);
        Self {
            y: [shift * own, -shift * other],
            rho: [v * own, other_v * other],
            cross: other_v * own,
            exponent: 0.5 * (shift * shift) * inverse,
        }
    }

    pub(crate) fn of(x: &[f64], y: &[f64], k: usize, tau: f64) -> Self {
        let d = x.len() / 2;
        Self::new(y[k] - x[k], width(x[d + k], tau), width(y[d + k], tau))
    }

    /// (∂a, ∂s) of ln K, in point `side`.
    #[inline(always)]
    pub(crate) fn slopes(&self, side: usize) -> [f64; 2] {
        let y = self.y[side];
        [y, 0.5 - self.rho[side] + y * y]
    }

    /// (∂aa, ∂as, ∂ss) of ln K, in the first point.
    #[inline(always)]
    pub(crate) fn curvature(&self) -> [f64; 3] {
        log_curvature(self.rho[0], [1.0, self.y[0], self.y[0] * self.y[0]])
    }

    /// The mixed derivatives of ln K: rows (a, s) of the first point, columns of the second.
    #[inline(always)]
    pub(crate) fn mixed(&self) -> [[f64; 2]; 2] {
        let ([y, other_y], [rho, other_rho]) = (self.y, self.rho);
        [
            [self.cross, -2.0 * other_rho * y],
            [-2.0 * rho * other_y, 2.0 * other_rho * (rho - 2.0 * y * y)],
        ]
    }
}

/// K(x, y), for any u ≥ 0.
pub(crate) fn value(x: &[f64], y: &[f64], tau: f64) -> f64 {
    let d = x.len() / 2;
    let (mut prefactor, mut exponent) = (1.0, 0.0);
    for k in 0..d {
        let (q, other_q) = (width_squared(x[d + k], tau), width_squared(y[d + k], tau));
        let (sum, shift) = (q + other_q, y[k] - x[k]);
        // Written so that it is symmetric, and exactly 1 for equal widths.
        prefactor *= sqrt(2.0 * q.min(other_q) / sum) * sqrt(2.0 * q.max(other_q) / sum);
        exponent += 0.5 * (shift * shift) / sum;
    }
    sqrt(prefactor) * exp(-exponent)
}

/// Atoms whose Gaussian factor is below e^-CUTOFF are left out of a sum.
const CUTOFF: f64 = 100.0;
/// What such an atom of weight 1 adds to any entry, e⁻¹⁰⁰ · 3 · 201², and what underflow loses.
const NEGLECTED: f64 = 1e-38;

/// The scratch that [`add_atoms`] needs.
pub(crate) fn atoms_scratch_len(d: usize) -> usize {
    d.saturating_mul(6)
}

/// Adds the jet at `x` of Σ ωⱼ K(x, xⱼ), for ω ≥ 0, to `jet`, whose Hessian must be symmetric.
///
/// # Error
/// The bounds that it returns cover the atoms' terms, and their share of the rounding of the sums.
/// Counted in roundings: v takes 2, σ² 6 and its inverse 7. An atom's exponent E takes d + 10, and
/// its prefactor 8d + 1; `exp` adds 2 and the products 2. A factor y takes 12, and ρ takes 13, so
/// the polynomial of an entry takes at most 58 relative to its [`majorants`]. An entry receives at
/// most two additions for each atom.
pub(crate) fn add_atoms(
    x: &[f64],
    (omega, points): (&[f64], &[f64]),
    tau: f64,
    order: Order,
    jet: &mut [f64],
    scratch: &mut [f64],
) -> JetErrors {
    let (d, m) = (x.len() / 2, x.len());
    let (widths, scratch) = scratch.split_at_mut(d);
    let (slopes, curvatures) = scratch.split_at_mut(m);
    let curvatures = curvatures[..3 * d].as_chunks_mut::<3>().0;
    widths
        .iter_mut()
        .zip(&x[d..])
        .for_each(|(v, &u)| *v = width(u, tau));
    let fixed = (2 * omega.len() + 8 * d + 63) as f64;
    let (mut errors, mut mass) = ([0.0; 3], 0.0);
    for (&weight, atom) in omega.iter().zip(points.chunks_exact(m)) {
        mass += weight;
        let (mut prefactor, mut exponent) = (1.0, 0.0);
        for k in 0..d {
            let pair = AxisPair::new(atom[k] - x[k], widths[k], width(atom[d + k], tau));
            prefactor *= 2.0 * pair.cross;
            exponent += pair.exponent;
            [slopes[k], slopes[d + k]] = pair.slopes(0);
            curvatures[k] = pair.curvature();
        }
        if exponent > CUTOFF {
            continue;
        }
        let term = weight * (sqrt(prefactor) * exp(-exponent));
        let error = term * roundings(fixed + (d + 10) as f64 * exponent);
        errors
            .iter_mut()
            .zip(majorants(exponent))
            .for_each(|(sum, majorant)| *sum += error * majorant);
        jet[0] += term;
        if order >= Order::Gradient {
            jet[1..=m]
                .iter_mut()
                .zip(&*slopes)
                .for_each(|(sum, slope)| *sum += term * slope);
        }
        if order == Order::Hessian {
            let hessian = &mut jet[1 + m..];
            for (i, row) in hessian.chunks_exact_mut(m).take(m).enumerate() {
                let factor = term * slopes[i];
                row[i..]
                    .iter_mut()
                    .zip(&slopes[i..])
                    .for_each(|(sum, slope)| *sum += factor * slope);
            }
            for (k, curvature) in curvatures.iter().enumerate() {
                add_curvature(hessian, d, k, curvature.map(|c| term * c));
            }
        }
    }
    if order == Order::Hessian {
        mirror(&mut jet[1 + m..], m);
    }
    errors.map(|error| error + NEGLECTED * mass + f64::MIN_POSITIVE)
}

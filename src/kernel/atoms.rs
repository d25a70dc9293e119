//! The jet of Σ ωⱼ K(x, xⱼ), with proved bounds on its errors: step 6 of docs/proof.md.
//!
//! Write K = prefactor · e⁻ᴱ. Counted in roundings, v takes 2, σ² 6 and its inverse 7. A factor y
//! takes 12, and ρ takes 13. The constants below continue from there.

use super::jet::{JetErrors, JetMut, JetParts, Order};
use super::pair::{AxisPair, Side, add_curvature, majorants};
use crate::geometry::axis::width;
use crate::geometry::point::Point;
use crate::numeric::elementary::exp;
use crate::numeric::linalg::add_scaled;
use crate::numeric::rounding::roundings;
use libm::sqrt;

/// The roundings of E on one axis. The sum over the axes adds d. Each is worth E roundings of e⁻ᴱ.
const EXPONENT_ROUNDINGS: usize = 10;
/// The roundings that each axis adds to the prefactor.
const PREFACTOR_ROUNDINGS_PER_AXIS: usize = 8;
/// The rounding of the square root that ends the prefactor.
const PREFACTOR_ROOT_ROUNDINGS: usize = 1;
/// The error of `exp`, 1 ulp.
const SCALAR_EXP_ROUNDINGS: usize = 2;
/// The two products in ω · prefactor · e⁻ᴱ.
const PRODUCT_ROUNDINGS: usize = 2;
/// The roundings of an entry's polynomial in y and ρ, relative to its [`majorants`].
const POLYNOMIAL_ROUNDINGS: usize = 58;
/// The most additions that an entry of the jet receives for each atom.
pub(crate) const ADDITIONS_PER_ATOM: usize = 2;

/// An atom with a larger E is left out of the sum.
const CUTOFF: f64 = 100.0;
/// Covers what such an atom of weight 1 adds to any entry, e⁻¹⁰⁰ · 3 · 201², and what underflow
/// takes from a term before it is weighted.
const NEGLECTED: f64 = 1e-38;
/// Covers the underflow that does not scale with the weights.
const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// Weights ω ≥ 0, and their points one after another.
#[derive(Clone, Copy)]
pub(crate) struct Atoms<'a> {
    pub omega: &'a [f64],
    pub points: &'a [f64],
}

/// The scratch that [`add_atoms`] needs: d widths, 2d slopes and 3d curvatures.
pub(crate) fn atoms_scratch_len(d: usize) -> usize {
    d.saturating_mul(6)
}

/// Adds the jet at `x` of Σ ωⱼ K(x, xⱼ) to `jet`, whose Hessian must be symmetric.
///
/// The bounds that it returns cover the atoms' terms, and their share of the rounding of the sums.
pub(crate) fn add_atoms(
    x: Point,
    atoms: Atoms,
    tau: f64,
    jet: &mut JetMut,
    scratch: &mut [f64],
) -> JetErrors {
    let d = x.dimension();
    let order = jet.order();
    let mut sums = jet.parts();
    let mut pair = Pair::new(x, tau, scratch);

    let fixed_roundings = fixed_roundings(d, atoms.omega.len());
    let exponent_roundings = (d + EXPONENT_ROUNDINGS) as f64;

    let mut errors = [0.0; 3];
    let mut mass = 0.0;
    for (&weight, atom) in atoms.omega.iter().zip(atoms.points.chunks_exact(2 * d)) {
        mass += weight;
        let (prefactor_squared, exponent) = pair.load(Point::new(atom));
        if exponent > CUTOFF {
            continue;
        }

        let term = weight * (sqrt(prefactor_squared) * exp(-exponent));
        pair.add_term(term, order, &mut sums);

        let error = term * roundings(fixed_roundings + exponent_roundings * exponent);
        for (sum, majorant) in errors.iter_mut().zip(majorants(exponent)) {
            *sum += error * majorant;
        }
    }
    sums.hessian.mirror_upper();

    let neglected = NEGLECTED * mass;
    errors.map(|error| error + neglected + UNDERFLOW)
}

/// The roundings of an atom's term that do not grow with its exponent.
#[inline]
fn fixed_roundings(d: usize, atoms: usize) -> f64 {
    let count = PREFACTOR_ROUNDINGS_PER_AXIS * d
        + PREFACTOR_ROOT_ROUNDINGS
        + SCALAR_EXP_ROUNDINGS
        + PRODUCT_ROUNDINGS
        + POLYNOMIAL_ROUNDINGS
        + ADDITIONS_PER_ATOM * atoms;
    count as f64
}

/// The point x, and the derivatives there of ln K(x, the atom in hand).
struct Pair<'a> {
    x: Point<'a>,
    tau: f64,
    /// v at x, on each axis.
    widths: &'a [f64],
    /// The gradient of ln K.
    slopes: &'a mut [f64],
    /// (∂aa, ∂as, ∂ss) of ln K, on each axis.
    curvatures: &'a mut [[f64; 3]],
}

impl<'a> Pair<'a> {
    #[inline(always)]
    fn new(x: Point<'a>, tau: f64, scratch: &'a mut [f64]) -> Self {
        let d = x.dimension();
        let (widths, scratch) = scratch.split_at_mut(d);
        let (slopes, scratch) = scratch.split_at_mut(2 * d);
        let curvatures = scratch[..3 * d].as_chunks_mut().0;

        for (v, &u) in widths.iter_mut().zip(x.std_devs()) {
            *v = width(u, tau);
        }
        Self {
            x,
            tau,
            widths,
            slopes,
            curvatures,
        }
    }

    /// Takes `atom` in hand, and returns the square of K's prefactor and its exponent E.
    #[inline(always)]
    fn load(&mut self, atom: Point) -> (f64, f64) {
        let d = self.x.dimension();
        let mut prefactor_squared = 1.0;
        let mut exponent = 0.0;
        for k in 0..d {
            let shift = atom.mean(k) - self.x.mean(k);
            let axis = AxisPair::new(shift, self.widths[k], width(atom.std_dev(k), self.tau));

            prefactor_squared *= axis.prefactor_squared();
            exponent += axis.exponent;
            [self.slopes[k], self.slopes[d + k]] = axis.slopes(Side::First);
            self.curvatures[k] = axis.curvature();
        }
        (prefactor_squared, exponent)
    }

    /// Adds the jet of `term` = ω K, but for the lower triangle of its Hessian:
    /// ∇K = K ∇ln K, and ∇²K = K (∇ln K ∇ln Kᵀ + ∇²ln K).
    #[inline(always)]
    fn add_term(&self, term: f64, order: Order, sums: &mut JetParts) {
        *sums.value += term;

        if order >= Order::Gradient {
            add_scaled(sums.gradient, term, self.slopes);
        }

        if order == Order::Hessian {
            for (i, row) in sums.hessian.rows_mut().enumerate() {
                add_scaled(&mut row[i..], term * self.slopes[i], &self.slopes[i..]);
            }
            for (k, curvature) in self.curvatures.iter().enumerate() {
                add_curvature(&mut sums.hessian, k, curvature.map(|entry| term * entry));
            }
        }
    }
}

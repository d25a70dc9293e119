//! From derivatives in the local frame to Euclidean ones in (t, u), or to Riemannian ones.

use super::jet::{JetMut, JetParts};
use crate::geometry::axis::width;
use crate::geometry::point::{Coordinate, Point};
use crate::numeric::interval::Real;

/// The change from the local frame at a point to the coordinates (t, u).
///
/// Its methods work in doubles or in intervals.
pub(crate) struct Chart<'a> {
    pub point: Point<'a>,
    pub tau: f64,
}

impl Chart<'_> {
    /// The derivative of local coordinate `i` by its counterpart: 1/v for t, and u/v² for u.
    pub(crate) fn slope<T: Real>(&self, i: usize) -> T {
        let coordinate = Coordinate::at(i, self.point.dimension());
        let (u, v) = self.widths::<T>(coordinate.axis());
        match coordinate {
            Coordinate::Mean(_) => T::from(1.0) / v,
            Coordinate::StdDev(_) => u / v / v,
        }
    }

    /// Entry (i, j) of the Euclidean Hessian, from the local Hessian's entry and gradient's entry i.
    pub(crate) fn second<T: Real>(&self, i: usize, j: usize, hessian: T, gradient: T) -> T {
        let tensor = hessian * self.slope(i) * self.slope(j);

        // Only ln v is not linear in its counterpart: d²(ln v)/du² = (1 - 2u²/v²) / v².
        match Coordinate::at(i, self.point.dimension()) {
            Coordinate::StdDev(k) if i == j => {
                let (u, v) = self.widths::<T>(k);
                let ratio = u / v;
                tensor + gradient * (T::from(1.0) - T::from(2.0) * ratio * ratio) / v / v
            }
            _ => tensor,
        }
    }

    /// (u, v) on axis `k`.
    fn widths<T: Real>(&self, k: usize) -> (T, T) {
        let u = T::from(self.point.std_dev(k));
        (u, width(u, T::from(self.tau)))
    }
}

/// Turns the Hessian of a jet into that of the paper's definition "Riemannian Hessian", still in
/// the local frame.
///
/// In (t, s) the Christoffel symbols that are not zero are Γˢ_tt = 1/v² and Γᵗ_ts = -1.
pub(crate) fn make_covariant(jet: &mut JetMut) {
    let JetParts {
        gradient,
        mut hessian,
        ..
    } = jet.parts();

    let d = hessian.size() / 2;
    for k in 0..d {
        let (a, s) = (k, d + k);
        hessian[(a, a)] -= gradient[s];
        hessian[(a, s)] += gradient[a];
        hessian[(s, a)] += gradient[a];
    }
}

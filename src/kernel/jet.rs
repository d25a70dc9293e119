//! A function's value and derivatives at a point, in the local frame.

use crate::geometry::axis::width;
use crate::numeric::interval::Real;
use core::ops::Range;

/// How many derivatives a *jet* holds.
///
/// A jet is an array: the value, then the 2d first derivatives, then the 2d × 2d second ones, row
/// by row. With vₖ² = uₖ² + τ²/2 at the point, they are taken in the coordinates
/// (t₁/v₁ … t_d/v_d, ln v₁ … ln v_d), where the divisors are held fixed. So every entry has the
/// units of the value, and none overflows or cancels at any scale of the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// The value alone.
    Value,
    /// The value and the gradient.
    Gradient,
    /// The value, the gradient and the Hessian.
    Hessian,
}

impl Order {
    /// The length of a jet for `dimension` axes.
    pub fn jet_len(self, dimension: usize) -> usize {
        self.entries(dimension).end
    }

    /// Where the derivatives of exactly this order stand in a jet.
    #[inline]
    pub(crate) fn entries(self, dimension: usize) -> Range<usize> {
        let m = dimension.saturating_mul(2);
        let first = m.saturating_add(1);
        match self {
            Self::Value => 0..1,
            Self::Gradient => 1..first,
            Self::Hessian => first..first.saturating_add(m.saturating_mul(m)),
        }
    }

    /// This order and those below it.
    pub(crate) fn and_below(self) -> impl Iterator<Item = Self> {
        [Self::Value, Self::Gradient, Self::Hessian]
            .into_iter()
            .take(self as usize + 1)
    }
}

/// Proved bounds on the absolute error of a jet's value, of each first derivative and of each
/// second one. Infinity states no bound.
pub type JetErrors = [f64; 3];

/// For a Gaussian factor e⁻ᴱ, each derivative of order j is at most the value times entry j of
/// this, and so is the sum of the magnitudes of the terms that make it up. See docs/proof.md.
#[inline]
pub(crate) fn majorants(exponent: f64) -> [f64; 3] {
    let m = 1.0 + 2.0 * exponent;
    [1.0, m, 3.0 * m * m]
}

/// Copies the upper triangle of an m × m matrix to the lower one.
#[inline]
pub(crate) fn mirror(matrix: &mut [f64], m: usize) {
    for i in 1..m {
        for j in 0..i {
            matrix[i * m + j] = matrix[j * m + i];
        }
    }
}

/// The change from the local frame at a point to the coordinates (t, u).
pub(crate) struct Chart<'a> {
    pub x: &'a [f64],
    pub tau: f64,
}

impl Chart<'_> {
    /// (u / v, v) on the axis of coordinate `i`.
    fn axis<T: Real>(&self, i: usize) -> (T, T) {
        let d = self.x.len() / 2;
        let u = T::from(self.x[d + i % d]);
        let v = width(u, T::from(self.tau));
        (u / v, v)
    }

    /// The derivative of local coordinate `i` by its counterpart: 1/v for t, and u/v² for u.
    pub(crate) fn slope<T: Real>(&self, i: usize) -> T {
        let (ratio, v) = self.axis::<T>(i);
        if 2 * i < self.x.len() {
            T::from(1.0) / v
        } else {
            ratio / v
        }
    }

    /// Entry (i, j) of the Euclidean Hessian, from the local Hessian's entry and gradient's entry i.
    pub(crate) fn second<T: Real>(&self, i: usize, j: usize, hessian: T, gradient: T) -> T {
        let tensor = hessian * self.slope(i) * self.slope(j);
        if i != j || 2 * i < self.x.len() {
            return tensor;
        }
        let (ratio, v) = self.axis::<T>(i);
        tensor + gradient * (T::from(1.0) - T::from(2.0) * ratio * ratio) / v / v
    }
}

/// Turns the Hessian of a jet into the Riemannian one, still in the local frame.
///
/// In (t, s) the Christoffel symbols that are not zero are Γˢ_tt = 1/v² and Γᵗ_ts = -1.
pub(crate) fn make_covariant(jet: &mut [f64], d: usize) {
    let m = 2 * d;
    let (gradient, hessian) = jet[1..].split_at_mut(m);
    for k in 0..d {
        hessian[k * m + k] -= gradient[d + k];
        hessian[k * m + d + k] += gradient[k];
        hessian[(d + k) * m + k] += gradient[k];
    }
}

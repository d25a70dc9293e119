//! A proved lower bound on q(z) = g·z + ½ zᵀHz over the cube |zᵢ| ≤ 1: step 5 of
//! docs/proof.md.
//!
//! For *any* matrix L and vector w, put E = H - LLᵀ and c = g + Lw. As ½|Lᵀz|² ≥ w·Lᵀz - ½|w|²,
//!
//! ```text
//! q(z) ≥ -½|w|² + Σᵢ min over |z| ≤ 1 of (cᵢ z + ½ Eᵢᵢ z²) - Σ_{i>j} |Eᵢⱼ|.
//! ```
//!
//! Only [`Quadratic::bound_from`] is part of the proof. The rest guesses a good L and w: the
//! Cholesky factor of H shifted to convex, and the tangent plane at a rough minimum.

use crate::numeric::linalg::{add_scaled, cholesky, dot, max_abs, sum_abs};
use crate::numeric::rounding::roundings;
use crate::numeric::square_matrix::{Square, SquareMut};

// With n coordinates, a term of the bound passes through fewer than n² + 4n + 8 roundings.

/// The factor of n² in that count.
const ROUNDINGS_PER_ENTRY: usize = 1;
/// The factor of n.
const ROUNDINGS_PER_COORDINATE: usize = 4;
/// The rest, of which two are allowed for in the entries of g and H as they are given.
const FIXED_ROUNDINGS: usize = 8;

/// The shifts that are tried in turn to make H convex, over its largest entry. A shift loosens the
/// bound, and each one that fails costs a factorisation.
const SHIFTS: [f64; 5] = [1e-9, 1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0];
/// The most sweeps of coordinate descent. More find a better tangent plane, and take longer.
const MAX_SWEEPS: usize = 12;
/// Descent ends once a sweep moves z by less than this in all. The trade is the same.
const SETTLED: f64 = 1e-2;

/// q(z) = g·z + ½ zᵀHz.
pub(super) struct Quadratic<'a> {
    pub gradient: &'a [f64],
    /// Symmetric.
    pub hessian: Square<'a>,
}

/// A choice of L and w. Any choice gives a true bound.
#[derive(Clone, Copy)]
struct Guess<'a> {
    /// L is its lower triangle.
    factor: Square<'a>,
    w: &'a [f64],
}

impl<'a> Guess<'a> {
    /// L and w with no columns, which bound each entry of q on its own.
    fn none() -> Self {
        Self {
            factor: Square::new(0, &[]),
            w: &[],
        }
    }

    /// Row `i` of L, without the zeros at its end.
    #[inline]
    fn row(self, i: usize) -> &'a [f64] {
        if self.w.is_empty() {
            &[]
        } else {
            &self.factor.row(i)[..=i]
        }
    }
}

/// A rough minimum over the cube of q(z) + ½ Σ shiftᵢ zᵢ².
struct RoughMinimum<'a> {
    z: &'a mut [f64],
    /// ∇q(z).
    slope: &'a mut [f64],
    shifts: &'a mut [f64],
}

impl Quadratic<'_> {
    /// The scratch for `m` coordinates: L, w and a [`RoughMinimum`].
    pub(super) fn scratch_len(m: usize) -> usize {
        m * m + 4 * m
    }

    /// A lower bound on q. It works no harder than it must to tell whether q stays above `needed`.
    pub(super) fn lower_bound(&self, needed: f64, scratch: &mut [f64]) -> f64 {
        // The cheap bound may be enough. And as q(0) = 0, no bound is above 0.
        let cheap = self.bound_from(Guess::none());
        if cheap >= needed || needed > 0.0 {
            return cheap;
        }

        let m = self.gradient.len();
        let (factor, scratch) = scratch.split_at_mut(m * m);
        let (w, scratch) = scratch.split_at_mut(m);
        let mut minimum = RoughMinimum::at_origin(self, scratch);

        // If q itself falls below what is needed, no bound can help.
        minimum.descend(self);
        if minimum.value(self) < needed {
            return cheap;
        }

        let mut factor = SquareMut::new(m, factor);
        if !self.factor_shifted(&mut minimum, &mut factor) {
            return cheap;
        }

        // The tangent plane of ½|Lᵀz|² at the minimum of the shifted q has w = Lᵀz.
        let factor = factor.view();
        minimum.descend(self);
        w.fill(0.0);
        for (i, row) in factor.rows().enumerate() {
            add_scaled(&mut w[..=i], minimum.z[i], row);
        }
        cheap.max(self.bound_from(Guess { factor, w }))
    }

    /// Writes the Cholesky factor of H plus the first diagonal that makes it convex, and leaves that
    /// diagonal in `minimum`. Returns whether there was one.
    fn factor_shifted(&self, minimum: &mut RoughMinimum, factor: &mut SquareMut) -> bool {
        let m = self.gradient.len();
        let largest_entry = max_abs(self.hessian.entries());

        // No eigenvalue is below -m times the largest entry, so that is the last resort.
        for relative_shift in SHIFTS.into_iter().chain([m as f64]) {
            factor.entries_mut().copy_from_slice(self.hessian.entries());
            for i in 0..m {
                minimum.shifts[i] = relative_shift * largest_entry + minimum.multiplier(i);
                factor[(i, i)] += minimum.shifts[i];
            }
            if cholesky(factor) {
                return true;
            }
        }
        false
    }

    /// The bound of the module's comment, less all that rounding can add to it. NaN means no bound.
    fn bound_from(&self, guess: Guess) -> f64 {
        let w = guess.w;
        let mut bound = -0.5 * dot(w, w);
        let mut model_size = 0.0; // Σ|g| + Σ|H|, over one triangle
        let mut guess_size = sum_abs(w); // Σ|w| + Σ|L|

        for (i, hessian_row) in self.hessian.rows().enumerate() {
            let factor_row = guess.row(i);
            guess_size += sum_abs(factor_row);

            // The terms in zᵢ alone.
            let c = self.gradient[i] + dot(factor_row, w);
            let e = hessian_row[i] - dot(factor_row, factor_row);
            bound += least_on_segment(c, e);
            model_size += self.gradient[i].abs() + hessian_row[i].abs();

            // The terms Eᵢⱼ zᵢ zⱼ.
            for (j, entry) in hessian_row[..i].iter().enumerate() {
                let coupling = entry - dot(guess.row(j), factor_row);
                bound -= coupling.abs();
                model_size += entry.abs();
            }
        }

        let m = self.gradient.len();
        let count = ROUNDINGS_PER_ENTRY * m * m + ROUNDINGS_PER_COORDINATE * m + FIXED_ROUNDINGS;
        let guess_products = guess_size * guess_size;
        let all_magnitudes = model_size + guess_products;
        let rounding = all_magnitudes * roundings(count as f64);
        bound - rounding
    }
}

/// The least value of c z + ½ e z² on [-1, 1], which moves by no more than c or e does.
#[inline]
fn least_on_segment(c: f64, e: f64) -> f64 {
    if e > c.abs() {
        -0.5 * c * (c / e)
    } else {
        0.5 * e - c.abs()
    }
}

/// The z at which [`least_on_segment`] is attained.
#[inline]
fn minimiser_on_segment(c: f64, e: f64) -> f64 {
    if e > c.abs() {
        -c / e
    } else {
        -libm::copysign(1.0, c)
    }
}

impl<'a> RoughMinimum<'a> {
    /// The start z = 0, with no shifts.
    fn at_origin(q: &Quadratic, scratch: &'a mut [f64]) -> Self {
        let m = q.gradient.len();
        let (z, scratch) = scratch.split_at_mut(m);
        let (slope, scratch) = scratch.split_at_mut(m);
        let shifts = &mut scratch[..m];

        z.fill(0.0);
        slope.copy_from_slice(q.gradient);
        shifts.fill(0.0);
        Self { z, slope, shifts }
    }

    /// Improves z by coordinate descent.
    fn descend(&mut self, q: &Quadratic) {
        let Self { z, slope, shifts } = self;
        for _ in 0..MAX_SWEEPS {
            let mut moved = 0.0;
            for (i, row) in q.hessian.rows().enumerate() {
                let best = minimiser_on_segment(slope[i] - row[i] * z[i], row[i] + shifts[i]);
                let step = best - z[i];

                z[i] = best;
                add_scaled(slope, step, row);
                moved += step.abs();
            }
            if moved < SETTLED {
                break;
            }
        }
    }

    /// q(z).
    fn value(&self, q: &Quadratic) -> f64 {
        0.5 * (dot(self.z, self.slope) + dot(self.z, q.gradient))
    }

    /// How hard coordinate `i` is pressed against a face. It can be shifted by that much at no loss.
    fn multiplier(&self, i: usize) -> f64 {
        let is_on_face = self.z[i].abs() == 1.0;
        if is_on_face { self.slope[i].abs() } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use std::{vec, vec::Vec};

    fn value_at(q: &Quadratic, z: &[f64]) -> f64 {
        let rows = q.hessian.rows().zip(z);
        dot(q.gradient, z) + 0.5 * rows.map(|(row, zi)| zi * dot(z, row)).sum::<f64>()
    }

    #[test]
    fn no_point_of_the_cube_lies_below_the_bound() {
        let mut random = Random::new(11);
        for case in 0..600 {
            let m = 1 + case % 6;
            let steepness = [0.0, 0.3, 3.0][case / 6 % 3];
            let gradient: Vec<f64> = (0..m).map(|_| random.signed() * steepness).collect();
            let mut entries: Vec<f64> = (0..m * m).map(|_| random.signed()).collect();
            let mut hessian = SquareMut::new(m, &mut entries);
            hessian.mirror_upper();
            hessian.add_to_diagonal((case / 18 % 3) as f64);
            let q = Quadratic {
                gradient: &gradient,
                hessian: hessian.view(),
            };

            let mut least = 0.0f64;
            for _ in 0..2000 {
                let coordinate = |_| (2.0 * random.signed()).clamp(-1.0, 1.0);
                let z: Vec<f64> = (0..m).map(coordinate).collect();
                least = least.min(value_at(&q, &z));
            }

            let mut scratch = vec![0.0; Quadratic::scratch_len(m)];
            for needed in [0.0, 1.1 * least, 1.5 * least] {
                assert!(q.lower_bound(needed, &mut scratch) <= least);
            }
        }
    }

    #[test]
    fn the_bound_is_tight_for_a_convex_model_with_coupling() {
        let quadratic = Quadratic {
            gradient: &[-0.5, -0.5],
            hessian: Square::new(2, &[2.0, 1.0, 1.0, 2.0]),
        };
        let bound = quadratic.lower_bound(-0.1, &mut [0.0; 12]);
        assert!(
            (-1.0 / 12.0 - 5e-3..=-1.0 / 12.0).contains(&bound),
            "{bound}"
        );
    }
}

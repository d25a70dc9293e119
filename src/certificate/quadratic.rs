//! A proved lower bound on q(z) = g·z + ½ zᵀHz over the cube |zᵢ| ≤ 1.
//!
//! For *any* matrix L and vector w, put E = H - LLᵀ and c = g + Lw. As ½|Lᵀz|² ≥ w·Lᵀz - ½|w|²,
//!
//! ```text
//! q(z) ≥ -½|w|² + Σᵢ min over |z| ≤ 1 of (cᵢ z + ½ Eᵢᵢ z²) - Σ_{i>j} |Eᵢⱼ|.
//! ```
//!
//! Only [`Quadratic::bound_from`] is part of the proof. The rest guesses a good L and w: the
//! Cholesky factor of H shifted to convex, and the tangent plane at a rough minimum.

use crate::numeric::linalg::{add_scaled, cholesky, dot, max_abs};
use crate::numeric::rounding::roundings;
use crate::numeric::square_matrix::SquareMut;

pub(super) struct Quadratic<'a> {
    pub gradient: &'a [f64],
    /// Symmetric, row by row.
    pub hessian: &'a [f64],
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

impl Quadratic<'_> {
    pub(super) fn scratch_len(m: usize) -> usize {
        m * m + 4 * m
    }

    /// A lower bound on q. It works no harder than it must to tell whether q stays above `needed`.
    pub(super) fn lower_bound(&self, needed: f64, scratch: &mut [f64]) -> f64 {
        let m = self.gradient.len();
        let separable = self.bound_from(&[], &[]);
        if separable >= needed || needed > 0.0 {
            return separable;
        }
        let (factor, scratch) = scratch.split_at_mut(m * m);
        let (z, scratch) = scratch.split_at_mut(m);
        let (slope, scratch) = scratch.split_at_mut(m);
        let (shifts, w) = scratch[..2 * m].split_at_mut(m);
        z.fill(0.0);
        shifts.fill(0.0);
        slope.copy_from_slice(self.gradient);
        self.descend(shifts, z, slope);
        if 0.5 * (dot(z, slope) + dot(z, self.gradient)) < needed {
            return separable;
        }
        // A coordinate pressed against a face can be shifted by its multiplier at no loss.
        let size = max_abs(self.hessian);
        for extra in [1e-9, 1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0, m as f64] {
            factor.copy_from_slice(self.hessian);
            for i in 0..m {
                shifts[i] = extra * size
                    + if z[i].abs() == 1.0 {
                        slope[i].abs()
                    } else {
                        0.0
                    };
                factor[i * m + i] += shifts[i];
            }
            if cholesky(&mut SquareMut::new(m, factor)) {
                self.descend(shifts, z, slope);
                w.fill(0.0);
                (0..m).for_each(|i| add_scaled(&mut w[..=i], z[i], &factor[i * m..]));
                return separable.max(self.bound_from(factor, w));
            }
        }
        separable
    }

    /// Coordinate descent on q(z) + ½ Σ shiftᵢ zᵢ², keeping `slope` = ∇q(z).
    fn descend(&self, shifts: &[f64], z: &mut [f64], slope: &mut [f64]) {
        let m = z.len();
        for _ in 0..12 {
            let mut moved = 0.0;
            for (i, row) in self.hessian.chunks_exact(m).enumerate() {
                let (c, e) = (slope[i] - row[i] * z[i], row[i] + shifts[i]);
                let best = if e > c.abs() {
                    -c / e
                } else {
                    -libm::copysign(1.0, c)
                };
                add_scaled(slope, best - z[i], row);
                moved += (best - z[i]).abs();
                z[i] = best;
            }
            if moved < 1e-2 {
                break;
            }
        }
    }

    /// The bound of the module's comment, for the lower triangle of `factor`, or for L = 0 if `w` is
    /// empty. NaN means no bound.
    ///
    /// Every term passes through fewer than m² + 4m + 8 roundings, two of them allowed for in the
    /// entries of g and H, and the magnitudes of all terms add up to at most `size`.
    fn bound_from(&self, factor: &[f64], w: &[f64]) -> f64 {
        let m = self.gradient.len();
        let row = |i: usize| {
            if w.is_empty() {
                &[][..]
            } else {
                &factor[i * m..=i * m + i]
            }
        };
        let mut bound = -0.5 * dot(w, w);
        let (mut size, mut reach) = (0.0, w.iter().map(|v| v.abs()).sum::<f64>());
        for (i, h) in self.hessian.chunks_exact(m).enumerate() {
            let own = row(i);
            bound += least_on_segment(self.gradient[i] + dot(own, w), h[i] - dot(own, own));
            size += self.gradient[i].abs() + h[i].abs();
            for (j, entry) in h[..i].iter().enumerate() {
                bound -= (entry - dot(row(j), own)).abs();
                size += entry.abs();
            }
            reach += own.iter().map(|v| v.abs()).sum::<f64>();
        }
        bound - (size + reach * reach) * roundings((m * m + 4 * m + 8) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use std::{vec, vec::Vec};

    #[test]
    fn no_point_of_the_cube_lies_below_the_bound() {
        let mut random = Random::new(11);
        for case in 0..600 {
            let m = 1 + case % 6;
            let gradient: Vec<f64> = (0..m)
                .map(|_| random.signed() * [0.0, 0.3, 3.0][case / 6 % 3])
                .collect();
            let mut hessian: Vec<f64> = (0..m * m).map(|_| random.signed()).collect();
            SquareMut::new(m, &mut hessian).mirror_upper();
            (0..m).for_each(|i| hessian[i * m + i] += (case / 18 % 3) as f64);
            let q = |z: &[f64]| {
                dot(&gradient, z)
                    + 0.5
                        * (0..m)
                            .map(|i| z[i] * dot(z, &hessian[i * m..]))
                            .sum::<f64>()
            };
            let mut probe = || {
                q(&(0..m)
                    .map(|_| (2.0 * random.signed()).clamp(-1.0, 1.0))
                    .collect::<Vec<_>>())
            };
            let least = (0..2000).map(|_| probe()).fold(0.0, f64::min);
            let quadratic = Quadratic {
                gradient: &gradient,
                hessian: &hessian,
            };
            for needed in [0.0, 1.1 * least, 1.5 * least] {
                assert!(
                    quadratic.lower_bound(needed, &mut vec![0.0; Quadratic::scratch_len(m)])
                        <= least
                );
            }
        }
    }

    #[test]
    fn the_bound_is_tight_for_a_convex_model_with_coupling() {
        let quadratic = Quadratic {
            gradient: &[-0.5, -0.5],
            hessian: &[2.0, 1.0, 1.0, 2.0],
        };
        let bound = quadratic.lower_bound(-0.1, &mut [0.0; 12]);
        assert!(
            (-1.0 / 12.0 - 5e-3..=-1.0 / 12.0).contains(&bound),
            "{bound}"
        );
    }
}

//! The Gram matrix of some atoms' features and of their first derivatives in the local frame.
//!
//! Each atom has 1 + 2d rows: its feature, then its derivatives. The diagonal blocks are
//! diag(1, ½ … ½). Scaled to a unit diagonal, it is the matrix Υ of the paper's assumption
//! "Non-degenerate certificate for the solution", with its rows in another order.

use super::pair::{self, AxisPair, Side};
use crate::geometry::axis::width;
use crate::geometry::point::Point;
use crate::numeric::linalg::dot;
use crate::numeric::square_matrix::{Square, SquareMut};

/// Pairs with a smaller kernel value are taken as orthogonal. A larger value would skip more of
/// them, and change the matrix by more.
const ORTHOGONAL: f64 = 1e-20;

/// Writes the p × p matrix of kernel values, for p points of `d` axes.
pub(crate) fn kernel_matrix(points: &[f64], d: usize, tau: f64, matrix: &mut SquareMut) {
    for (i, x) in points.chunks_exact(2 * d).enumerate() {
        for (j, y) in points.chunks_exact(2 * d).enumerate().take(i) {
            let value = pair::value(x, y, tau);
            matrix[(i, j)] = value;
            matrix[(j, i)] = value;
        }
        matrix[(i, i)] = 1.0;
    }
}

/// The Gram matrix, held as its kernel values, from which it builds one block at a time.
pub(crate) struct Gram<'a> {
    d: usize,
    points: &'a [f64],
    kernel: Square<'a>,
    /// v on each axis of each atom.
    widths: &'a [f64],
    /// For the pair in hand: (1, ∇ln K) in its first point.
    left: &'a mut [f64],
    /// For the pair in hand: (1, ∇ln K) in its second point.
    right: &'a mut [f64],
    /// For the pair in hand: the mixed derivatives (aa, as, sa, ss) of ln K on each axis.
    mixed: &'a mut [[f64; 4]],
}

impl<'a> Gram<'a> {
    /// The scratch for `p` atoms: the kernel values, the widths and the pair in hand.
    pub(crate) fn scratch_len(d: usize, p: usize) -> usize {
        let pair_len = 2 * (1 + 2 * d) + 4 * d;
        p.saturating_mul(p.saturating_add(d))
            .saturating_add(pair_len)
    }

    pub(crate) fn new(points: &'a [f64], d: usize, tau: f64, scratch: &'a mut [f64]) -> Self {
        let p = points.len() / (2 * d);
        let (kernel, scratch) = scratch.split_at_mut(p * p);
        let (widths, scratch) = scratch.split_at_mut(p * d);
        let (left, scratch) = scratch.split_at_mut(1 + 2 * d);
        let (right, scratch) = scratch.split_at_mut(1 + 2 * d);
        let mixed = scratch[..4 * d].as_chunks_mut().0;

        kernel_matrix(points, d, tau, &mut SquareMut::new(p, kernel));
        for (widths, x) in widths.chunks_exact_mut(d).zip(points.chunks_exact(2 * d)) {
            for (v, &u) in widths.iter_mut().zip(Point::new(x).std_devs()) {
                *v = width(u, tau);
            }
        }
        left[0] = 1.0;
        right[0] = 1.0;

        Self {
            d,
            points,
            kernel: Square::new(p, kernel),
            widths,
            left,
            right,
            mixed,
        }
    }

    /// The diagonal entry of row `row`.
    pub(crate) fn diagonal(&self, row: usize) -> f64 {
        let is_feature = row.is_multiple_of(self.block_size());
        if is_feature { 1.0 } else { 0.5 }
    }

    /// Writes the lower triangle of the matrix, of size p (1 + 2d), and zeros above it.
    pub(crate) fn write_lower(&mut self, matrix: &mut SquareMut) {
        matrix.entries_mut().fill(0.0);
        for row in 0..matrix.size() {
            matrix[(row, row)] = self.diagonal(row);
        }

        let size = self.block_size();
        for i in 0..self.kernel.size() {
            for j in 0..i {
                if let Some(value) = self.load(i, j) {
                    self.write_block(value, i * size, j * size, matrix);
                }
            }
        }
    }

    /// Writes the product with `vector`, in O(p² d) and without the matrix.
    pub(crate) fn apply(&mut self, vector: &[f64], product: &mut [f64]) {
        for (row, (out, entry)) in product.iter_mut().zip(vector).enumerate() {
            *out = self.diagonal(row) * entry;
        }

        let size = self.block_size();
        for i in 0..self.kernel.size() {
            for j in 0..i {
                if let Some(value) = self.load(i, j) {
                    let parts = [&vector[i * size..][..size], &vector[j * size..][..size]];
                    let (before_i, from_i) = product.split_at_mut(i * size);
                    self.apply_block(value, parts, [from_i, &mut before_i[j * size..]]);
                }
            }
        }
    }

    /// The rows of one atom.
    #[inline]
    fn block_size(&self) -> usize {
        1 + 2 * self.d
    }

    /// Takes the pair (i, j) in hand, whose block is K (left rightᵀ + mixed), and returns K.
    /// Returns `None` if the block counts as zero.
    fn load(&mut self, i: usize, j: usize) -> Option<f64> {
        let value = self.kernel[(i, j)];
        if value < ORTHOGONAL {
            return None;
        }

        let d = self.d;
        for k in 0..d {
            let shift = self.points[2 * d * j + k] - self.points[2 * d * i + k];
            let pair = AxisPair::new(shift, self.widths[d * i + k], self.widths[d * j + k]);

            let (a, s) = (1 + k, 1 + d + k);
            [self.left[a], self.left[s]] = pair.slopes(Side::First);
            [self.right[a], self.right[s]] = pair.slopes(Side::Second);
            let [[aa, a_s], [sa, ss]] = pair.mixed();
            self.mixed[k] = [aa, a_s, sa, ss];
        }
        Some(value)
    }

    /// Writes the block of the pair in hand, from the entry (`top`, `start`) on.
    #[inline]
    fn write_block(&self, value: f64, top: usize, start: usize, matrix: &mut SquareMut) {
        for (r, left) in self.left.iter().enumerate() {
            let row = &mut matrix.row_mut(top + r)[start..];
            for (cell, right) in row.iter_mut().zip(&*self.right) {
                *cell = value * left * right;
            }
        }

        for (k, &[aa, a_s, sa, ss]) in self.mixed.iter().enumerate() {
            let (a, s) = (1 + k, 1 + self.d + k);
            matrix[(top + a, start + a)] += value * aa;
            matrix[(top + a, start + s)] += value * a_s;
            matrix[(top + s, start + a)] += value * sa;
            matrix[(top + s, start + s)] += value * ss;
        }
    }

    /// Adds the block of the pair (i, j) in hand times `vj` to `out_i`, and its transpose times
    /// `vi` to `out_j`.
    #[inline]
    fn apply_block(&self, value: f64, [vi, vj]: [&[f64]; 2], [out_i, out_j]: [&mut [f64]; 2]) {
        let along_j = value * dot(self.right, vj);
        let along_i = value * dot(self.left, vi);
        for r in 0..self.block_size() {
            out_i[r] += along_j * self.left[r];
            out_j[r] += along_i * self.right[r];
        }

        for (k, &[aa, a_s, sa, ss]) in self.mixed.iter().enumerate() {
            let (a, s) = (1 + k, 1 + self.d + k);
            out_i[a] += value * (aa * vj[a] + a_s * vj[s]);
            out_i[s] += value * (sa * vj[a] + ss * vj[s]);
            out_j[a] += value * (aa * vi[a] + sa * vi[s]);
            out_j[s] += value * (a_s * vi[a] + ss * vi[s]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use std::{vec, vec::Vec};

    #[test]
    fn the_matrix_free_product_equals_the_dense_one() {
        let (d, p) = (3, 4);
        let mut random = Random::new(5);
        let n = p * (1 + 2 * d);
        let points: Vec<f64> = (0..2 * d * p).map(|_| 0.3 + random.uniform()).collect();
        let vector: Vec<f64> = (0..n).map(|_| random.signed()).collect();

        let mut scratch = vec![0.0; Gram::scratch_len(d, p)];
        let mut gram = Gram::new(&points, d, 0.4, &mut scratch);
        let (mut matrix, mut product) = (vec![0.0; n * n], vec![0.0; n]);
        gram.write_lower(&mut SquareMut::new(n, &mut matrix));
        gram.apply(&vector, &mut product);

        for (i, got) in product.iter().enumerate() {
            let dense: f64 = (0..n)
                .map(|j| matrix[i.max(j) * n + i.min(j)] * vector[j])
                .sum();
            // The terms are near 1 and of either sign, so the error is absolute.
            approx::assert_abs_diff_eq!(dense, got, epsilon = 1e-14);
        }
    }
}

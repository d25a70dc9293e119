//! The Gram matrix of some atoms' features and of their first derivatives in the local frame.
//!
//! Each atom has 1 + 2d rows: its feature, then its derivatives. The diagonal blocks are
//! diag(1, ½ … ½).

use super::pair::{self, AxisPair};
use crate::geometry::axis::width;
use crate::numeric::linalg::dot;

/// Pairs with a smaller kernel value are taken as orthogonal.
const ORTHOGONAL: f64 = 1e-20;

/// Writes the p × p matrix of kernel values.
pub(crate) fn kernel_matrix(points: &[f64], d: usize, tau: f64, matrix: &mut [f64]) {
    let p = points.len() / (2 * d);
    for (i, x) in points.chunks_exact(2 * d).enumerate() {
        for (j, y) in points.chunks_exact(2 * d).enumerate().take(i) {
            matrix[i * p + j] = pair::value(x, y, tau);
            matrix[j * p + i] = matrix[i * p + j];
        }
        matrix[i * p + i] = 1.0;
    }
}

pub(crate) struct Gram<'a> {
    d: usize,
    p: usize,
    points: &'a [f64],
    kernel: &'a [f64],
    widths: &'a [f64],
    /// For the pair in hand: (1, ∂ ln K) in each point, and the mixed derivatives of each axis.
    slopes: [&'a mut [f64]; 2],
    mixed: &'a mut [[f64; 4]],
}

impl<'a> Gram<'a> {
    pub(crate) fn scratch_len(d: usize, p: usize) -> usize {
        p.saturating_mul(p.saturating_add(d))
            .saturating_add(8 * d + 2)
    }

    pub(crate) fn new(points: &'a [f64], d: usize, tau: f64, scratch: &'a mut [f64]) -> Self {
        let p = points.len() / (2 * d);
        let (kernel, scratch) = scratch.split_at_mut(p * p);
        let (widths, scratch) = scratch.split_at_mut(p * d);
        let (first, scratch) = scratch.split_at_mut(1 + 2 * d);
        let (second, scratch) = scratch.split_at_mut(1 + 2 * d);
        kernel_matrix(points, d, tau, kernel);
        for (v, x) in widths.chunks_exact_mut(d).zip(points.chunks_exact(2 * d)) {
            v.iter_mut()
                .zip(&x[d..])
                .for_each(|(v, &u)| *v = width(u, tau));
        }
        (first[0], second[0]) = (1.0, 1.0);
        Self {
            d,
            p,
            points,
            kernel,
            widths,
            slopes: [first, second],
            mixed: scratch[..4 * d].as_chunks_mut().0,
        }
    }

    /// The diagonal entry of row `row`.
    pub(crate) fn diagonal(&self, row: usize) -> f64 {
        if row.is_multiple_of(1 + 2 * self.d) {
            1.0
        } else {
            0.5
        }
    }

    /// Prepares the pair (i, j), whose block is K (slopes₀ slopes₁ᵀ + mixed), and returns K.
    fn load(&mut self, i: usize, j: usize) -> Option<f64> {
        let (d, value) = (self.d, self.kernel[i * self.p + j]);
        if value < ORTHOGONAL {
            return None;
        }
        for k in 0..d {
            let shift = self.points[2 * d * j + k] - self.points[2 * d * i + k];
            let pair = AxisPair::new(shift, self.widths[d * i + k], self.widths[d * j + k]);
            for (side, slopes) in self.slopes.iter_mut().enumerate() {
                [slopes[1 + k], slopes[1 + d + k]] = pair.slopes(side);
            }
            let [[aa, a_s], [sa, ss]] = pair.mixed();
            self.mixed[k] = [aa, a_s, sa, ss];
        }
        Some(value)
    }

    /// Writes the lower triangle of the matrix, and zeros above it.
    pub(crate) fn write_lower(&mut self, matrix: &mut [f64]) {
        let (d, each) = (self.d, 1 + 2 * self.d);
        let n = self.p * each;
        matrix[..n * n].fill(0.0);
        (0..n).for_each(|row| matrix[row * n + row] = self.diagonal(row));
        for i in 0..self.p {
            for j in 0..i {
                let Some(value) = self.load(i, j) else {
                    continue;
                };
                let block = &mut matrix[i * each * n + j * each..];
                for (r, left) in self.slopes[0].iter().enumerate() {
                    block[r * n..]
                        .iter_mut()
                        .zip(&*self.slopes[1])
                        .for_each(|(cell, right)| *cell = value * left * right);
                }
                for (k, mixed) in self.mixed.iter().enumerate() {
                    let (a, s) = (1 + k, 1 + d + k);
                    for (cell, entry) in [a * n + a, a * n + s, s * n + a, s * n + s]
                        .into_iter()
                        .zip(mixed)
                    {
                        block[cell] += value * entry;
                    }
                }
            }
        }
    }

    /// Writes the product with `vector`, in O(p² d) and without the matrix.
    pub(crate) fn apply(&mut self, vector: &[f64], product: &mut [f64]) {
        let (d, each) = (self.d, 1 + 2 * self.d);
        product
            .iter_mut()
            .zip(vector)
            .enumerate()
            .for_each(|(row, (out, v))| *out = self.diagonal(row) * v);
        for i in 0..self.p {
            for j in 0..i {
                let Some(value) = self.load(i, j) else {
                    continue;
                };
                let (vi, vj) = (&vector[i * each..][..each], &vector[j * each..][..each]);
                let (below, own) = product.split_at_mut(i * each);
                let other = &mut below[j * each..];
                let (along_j, along_i) = (
                    value * dot(self.slopes[1], vj),
                    value * dot(self.slopes[0], vi),
                );
                for r in 0..each {
                    own[r] += along_j * self.slopes[0][r];
                    other[r] += along_i * self.slopes[1][r];
                }
                for (k, &[aa, a_s, sa, ss]) in self.mixed.iter().enumerate() {
                    let (a, s) = (1 + k, 1 + d + k);
                    own[a] += value * (aa * vj[a] + a_s * vj[s]);
                    own[s] += value * (sa * vj[a] + ss * vj[s]);
                    other[a] += value * (aa * vi[a] + sa * vi[s]);
                    other[s] += value * (a_s * vi[a] + ss * vi[s]);
                }
            }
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
        let (d, p, mut random) = (3, 4, Random::new(5));
        let n = p * (1 + 2 * d);
        let points: Vec<f64> = (0..2 * d * p).map(|_| 0.3 + random.uniform()).collect();
        let vector: Vec<f64> = (0..n).map(|_| random.signed()).collect();
        let mut scratch = vec![0.0; Gram::scratch_len(d, p)];
        let mut gram = Gram::new(&points, d, 0.4, &mut scratch);
        let (mut matrix, mut product) = (vec![0.0; n * n], vec![0.0; n]);
        gram.write_lower(&mut matrix);
        gram.apply(&vector, &mut product);
        for (i, got) in product.iter().enumerate() {
            let dense: f64 = (0..n)
                .map(|j| matrix[i.max(j) * n + i.min(j)] * vector[j])
                .sum();
            assert!((dense - got).abs() < 1e-14);
        }
    }
}

//! Small dense linear algebra.
//!
//! No proof depends on the accuracy of a factorisation or an eigenvalue. The sums and products do
//! enter bounds, and their roundings are counted where they are used.

use super::square_matrix::{Square, SquareMut};
use libm::sqrt;

/// Σ aᵢ bᵢ over the length of `a`. `b` may be longer.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_tail) = a.as_chunks::<4>();
    let (b_fours, b_tail) = b[..a.len()].as_chunks::<4>();

    // Four sums that do not wait for each other.
    let mut sums = [0.0; 4];
    for (x, y) in a_fours.iter().zip(b_fours) {
        for i in 0..4 {
            sums[i] += x[i] * y[i];
        }
    }

    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (x, y) in a_tail.iter().zip(b_tail) {
        sum += x * y;
    }
    sum
}

/// y += factor · x, over the shorter of the two.
#[inline]
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

/// The largest magnitude, or 0 if there is none. NaN is skipped.
#[inline]
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |most, v| if v.abs() > most { v.abs() } else { most })
}

/// The sum of the magnitudes.
#[inline]
pub(crate) fn sum_abs(values: &[f64]) -> f64 {
    values.iter().map(|v| v.abs()).sum()
}

/// Overwrites the lower triangle of `a` with its Cholesky factor, and reads no other entry.
/// Returns whether `a` was positive definite.
pub(crate) fn cholesky(a: &mut SquareMut) -> bool {
    let n = a.size();
    for i in 0..n {
        let (above, row) = a.entries_mut().split_at_mut(i * n);
        for j in 0..i {
            let earlier = &above[j * n..];
            row[j] = (row[j] - dot(&row[..j], earlier)) / earlier[j];
        }

        let pivot = row[i] - dot(&row[..i], row);
        if !(pivot > 0.0 && pivot.is_finite()) {
            return false;
        }
        row[i] = sqrt(pivot);
    }
    true
}

/// Solves L Lᵀ x = b in place, for the lower triangle L of `factor`.
pub(crate) fn cholesky_solve(factor: Square, b: &mut [f64]) {
    // Forward, with L.
    for i in 0..b.len() {
        let row = factor.row(i);
        b[i] = (b[i] - dot(&b[..i], row)) / row[i];
    }

    // Backward, with Lᵀ.
    for i in (0..b.len()).rev() {
        let row = factor.row(i);
        let x = b[i] / row[i];
        b[i] = x;
        add_scaled(&mut b[..i], -x, row);
    }
}

/// The least eigenvalue of the symmetric `a`, to about 1e-15 of its norm: the largest shift that
/// leaves it positive definite, by bisection. `scratch` holds n² doubles.
pub(crate) fn least_eigenvalue(a: Square, scratch: &mut [f64]) -> f64 {
    /// One for each bit of a double's mantissa.
    const BISECTIONS: usize = 52;

    // It lies above the lowest of Gershgorin's discs, and below the least diagonal entry.
    let mut low = f64::INFINITY;
    let mut high = f64::INFINITY;
    for (i, row) in a.rows().enumerate() {
        let radius = sum_abs(row) - row[i].abs();
        low = low.min(row[i] - radius);
        high = high.min(row[i]);
    }

    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        if is_positive_after_shift(a, -middle, scratch) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// Whether a + shift · I is positive definite. If so, `scratch` holds its Cholesky factor.
pub(crate) fn is_positive_after_shift(a: Square, shift: f64, scratch: &mut [f64]) -> bool {
    let mut shifted = SquareMut::copy_of(a, scratch);
    shifted.add_to_diagonal(shift);
    cholesky(&mut shifted)
}

/// Writes the inverse of the n × n matrix `a`, which it overwrites, by Gauss-Jordan elimination with
/// the largest pivot of each column. Returns ln |det a|, which is -∞ if `a` is singular.
#[cfg(feature = "alloc")]
pub(crate) fn invert(a: &mut [f64], n: usize, inverse: &mut [f64]) -> f64 {
    inverse.fill(0.0);
    SquareMut::new(n, inverse).add_to_diagonal(1.0);

    let mut log_determinant = 0.0;
    for k in 0..n {
        let size = |row: usize| a[row * n + k].abs();
        let best = (k..n)
            .max_by(|&i, &j| size(i).total_cmp(&size(j)))
            .unwrap_or(k);
        let pivot = a[best * n + k];
        if pivot == 0.0 {
            return f64::NEG_INFINITY;
        }
        log_determinant += libm::log(pivot.abs());

        for matrix in [&mut *a, &mut *inverse] {
            for column in 0..n {
                matrix.swap(k * n + column, best * n + column);
                matrix[k * n + column] /= pivot;
            }
        }

        for row in (0..n).filter(|&row| row != k) {
            let factor = a[row * n + k];
            for matrix in [&mut *a, &mut *inverse] {
                for column in 0..n {
                    matrix[row * n + column] -= factor * matrix[k * n + column];
                }
            }
        }
    }
    log_determinant
}

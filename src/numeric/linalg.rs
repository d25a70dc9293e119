//! Small dense linear algebra on row-major slices. No proof depends on its accuracy.

use libm::sqrt;

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a4, a_tail), (b4, b_tail)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (x, y) in a4.iter().zip(b4) {
        for i in 0..4 {
            sums[i] += x[i] * y[i];
        }
    }
    a_tail
        .iter()
        .zip(b_tail)
        .fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (x, y)| {
            sum + x * y
        })
}

/// y += factor · x.
#[inline]
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// The largest magnitude, or 0 if there is none. NaN is skipped.
#[inline]
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |most, v| if v.abs() > most { v.abs() } else { most })
}

/// Overwrites the lower triangle of `a` with its Cholesky factor, and reads no other entry.
/// Returns whether `a` was positive definite.
pub(crate) fn cholesky(a: &mut [f64], n: usize) -> bool {
    for i in 0..n {
        let (above, row) = a.split_at_mut(i * n);
        for j in 0..i {
            row[j] = (row[j] - dot(&row[..j], &above[j * n..])) / above[j * n + j];
        }
        let pivot = row[i] - dot(&row[..i], row);
        if !(pivot > 0.0 && pivot.is_finite()) {
            return false;
        }
        row[i] = sqrt(pivot);
    }
    true
}

/// Solves L Lᵀ x = b in place.
pub(crate) fn cholesky_solve(factor: &[f64], b: &mut [f64]) {
    let n = b.len();
    for i in 0..n {
        b[i] = (b[i] - dot(&b[..i], &factor[i * n..])) / factor[i * n + i];
    }
    for i in (0..n).rev() {
        let x = b[i] / factor[i * n + i];
        b[i] = x;
        add_scaled(&mut b[..i], -x, &factor[i * n..]);
    }
}

/// The least eigenvalue of the symmetric `a`, to about 1e-15 of its norm: the largest shift that
/// leaves it positive definite, by bisection. `scratch` holds n² doubles.
pub(crate) fn least_eigenvalue(a: &[f64], n: usize, scratch: &mut [f64]) -> f64 {
    let (mut low, mut high) = (f64::INFINITY, f64::INFINITY);
    for (i, row) in a.chunks_exact(n).take(n).enumerate() {
        let radius = row.iter().map(|v| v.abs()).sum::<f64>() - row[i].abs();
        (low, high) = (low.min(row[i] - radius), high.min(row[i]));
    }
    for _ in 0..52 {
        let shift = 0.5 * (low + high);
        if is_positive_after_shift(a, n, -shift, scratch) {
            low = shift
        } else {
            high = shift
        }
    }
    low
}

/// Whether a + shift · I is positive definite. If so, `scratch` holds its Cholesky factor.
pub(crate) fn is_positive_after_shift(
    a: &[f64],
    n: usize,
    shift: f64,
    scratch: &mut [f64],
) -> bool {
    scratch[..n * n].copy_from_slice(&a[..n * n]);
    (0..n).for_each(|i| scratch[i * n + i] += shift);
    cholesky(scratch, n)
}

//! Matrices of intervals in a caller's doubles, and a proved bound on the least eigenvalue: step 8
//! of docs/uniqueness.md.

use super::halt::{Step, poll};
use crate::control::Control;
use crate::numeric::interval::Interval;
use crate::numeric::linalg::cholesky;
use crate::numeric::square_matrix::{Square, SquareMut};

/// The matrices here have entries of order 1. A guess below this is taken as 0, and an enclosure is
/// widened by it, so that no product is subnormal: those are slow.
const NEGLIGIBLE: f64 = 1e-100;

/// An eigenvalue below this share of the least diagonal entry is lost in rounding.
const LEAST_SHARE: f64 = 1e-17;
/// The halvings of the logarithm's range that find an eigenvalue. These give 6 digits, and each
/// costs a factorisation.
const BISECTIONS: usize = 26;

/// An upper bound on |x|.
pub(super) fn magnitude(x: Interval) -> f64 {
    x.upper().max(-x.lower())
}

/// `guess`, or 0 if it is negligible.
pub(super) fn flushed(guess: f64) -> f64 {
    if guess.abs() < NEGLIGIBLE { 0.0 } else { guess }
}

/// Encloses an n × n matrix. n may be 0.
pub(super) struct EnclosedMatrix<'a> {
    size: usize,
    ends: &'a mut [[f64; 2]],
}

impl<'a> EnclosedMatrix<'a> {
    pub(super) fn memory_len(size: usize) -> usize {
        size.saturating_mul(size).saturating_mul(2)
    }

    /// A matrix whose entries are yet to be set.
    pub(super) fn new(size: usize, memory: &'a mut [f64]) -> Self {
        let ends = memory[..Self::memory_len(size)].as_chunks_mut().0;
        Self { size, ends }
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub(super) fn get(&self, row: usize, column: usize) -> Interval {
        let [lower, upper] = self.ends[row * self.size + column];
        Interval::between(lower, upper)
    }

    #[inline]
    pub(super) fn set(&mut self, row: usize, column: usize, entry: Interval) {
        let entry = entry + Interval::between(-NEGLIGIBLE, NEGLIGIBLE);
        self.ends[row * self.size + column] = [entry.lower(), entry.upper()];
    }

    /// Writes the midpoints of the lower triangle, with `shift` added to the diagonal.
    pub(super) fn write_midpoints(&self, shift: f64, matrix: &mut SquareMut) {
        for i in 0..self.size {
            for j in 0..=i {
                matrix[(i, j)] = flushed(self.get(i, j).midpoint());
            }
        }
        matrix.add_to_diagonal(shift);
    }

    /// A lower bound on the least eigenvalue of every symmetric matrix that this encloses. It is a
    /// little below `guess` if that is too low, and else -∞. `scratch` holds n² doubles.
    pub(super) fn eigenvalue_bound_near(&self, guess: f64, scratch: &mut [f64]) -> f64 {
        let mut factor = SquareMut::new(self.size, scratch);
        if !self.factor_above(guess, &mut factor) {
            return f64::NEG_INFINITY;
        }

        for entry in factor.entries_mut() {
            *entry = flushed(*entry);
        }
        self.eigenvalue_bound_from(guess, factor.view())
    }

    /// A lower bound on that least eigenvalue, which is tight if it is positive. n must not be 0.
    pub(super) fn eigenvalue_bound(&self, control: &mut Control, scratch: &mut [f64]) -> Step<f64> {
        let diagonal = (0..self.size).map(|i| self.get(i, i).midpoint());
        let mut high = diagonal.fold(f64::INFINITY, f64::min);
        let mut low = LEAST_SHARE * high;

        for _ in 0..BISECTIONS {
            poll(control)?;
            let middle = libm::sqrt(low) * libm::sqrt(high);
            if self.factor_above(middle, &mut SquareMut::new(self.size, scratch)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        Ok(self.eigenvalue_bound_near(low, scratch))
    }

    /// Writes a Cholesky factor of the midpoints less `shift` · I, and returns whether there is one.
    fn factor_above(&self, shift: f64, factor: &mut SquareMut) -> bool {
        self.write_midpoints(-shift, factor);
        cholesky(factor)
    }

    /// For any shift σ and lower triangle L, a symmetric M is σI + LLᵀ + E. So no eigenvalue is
    /// below σ less the largest row sum of |E|.
    pub(super) fn eigenvalue_bound_from(&self, shift: f64, factor: Square) -> f64 {
        let mut largest_sum = 0.0f64;
        for i in 0..self.size {
            let mut sum = Interval::from(0.0);
            for j in 0..self.size {
                let mut rest = self.get(i, j) - if i == j { shift } else { 0.0 };
                for (&left, &right) in factor.row(i).iter().zip(&factor.row(j)[..=i.min(j)]) {
                    if left != 0.0 && right != 0.0 {
                        rest = rest - Interval::from(left) * right;
                    }
                }
                sum = sum + magnitude(rest);
            }
            largest_sum = largest_sum.max(sum.upper());
        }
        (Interval::from(shift) - largest_sum).lower()
    }
}

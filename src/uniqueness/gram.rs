//! Enclosures of the Gram matrix of the atoms' features and first derivatives, and the bound on Υ:
//! steps 3 and 7 of docs/uniqueness.md.
//!
//! The rows are those of [`crate::kernel::gram`], and the formulas those of [`crate::kernel::pair`].

use super::enclosed::EnclosedMatrix;
use super::halt::Step;
use super::norms::PARTIAL_NORMS;
use crate::control::Control;
use crate::geometry::axis::width_squared;
use crate::geometry::point::Point;
use crate::measure::Measure;
use crate::numeric::interval::Interval;

/// Encloses the Gram matrix, which has 1 + 2d rows for each atom.
pub(super) fn enclose_gram(measure: &Measure, tau: f64, matrix: &mut EnclosedMatrix) {
    let block = 1 + 2 * measure.dimension();
    for i in 0..measure.len() {
        for j in 0..=i {
            let pair = [i, j].map(|atom| Point::new(measure.point(atom)));
            enclose_block(pair, tau, [i * block, j * block], matrix);
        }
    }

    for row in 0..matrix.size() {
        for column in 0..row {
            matrix.set(column, row, matrix.get(row, column));
        }
    }
}

/// A lower bound on the least eigenvalue of Υ, for all atoms within `offsets` of those of `centre`.
/// `matrix` is overwritten, and `scratch` holds as many doubles as it has entries.
pub(super) fn least_gram_eigenvalue(
    centre: &Measure,
    tau: f64,
    offsets: impl Iterator<Item = f64>,
    control: &mut Control,
    matrix: &mut EnclosedMatrix,
    scratch: &mut [f64],
) -> Step<f64> {
    // Υ = ΦᵀΦ, where the columns of Φ are the features, and their derivatives times √2.
    let block = 1 + 2 * centre.dimension();
    let root_two = Interval::from(2.0).sqrt();
    enclose_gram(centre, tau, matrix);
    for row in 0..matrix.size() {
        for column in 0..matrix.size() {
            let derivatives = [row, column].into_iter().filter(|i| i % block != 0);
            let scaled = derivatives.fold(matrix.get(row, column), |entry, _| entry * root_two);
            matrix.set(row, column, scaled);
        }
    }
    let at_centre = Interval::from(matrix.eigenvalue_bound(control, scratch)?.max(0.0));

    // The least singular value of Φ moves by no more than the Frobenius norm of its change.
    let mut change_squared = Interval::from(0.0);
    for offset in offsets {
        let of_column = root_two * PARTIAL_NORMS[2] * offset;
        change_squared = change_squared + of_column.square() * block as f64;
    }
    let singular_value = at_centre.sqrt() - change_squared.sqrt();
    Ok(singular_value.non_negative().square().lower())
}

/// Encloses the block of a pair of atoms, whose first entry is at (`top`, `start`). It is
/// K (1, ∇ln K)(1, ∇'ln K)ᵀ, plus K ∇∇'ln K within each axis.
fn enclose_block(
    pair: [Point; 2],
    tau: f64,
    [top, start]: [usize; 2],
    matrix: &mut EnclosedMatrix,
) {
    let d = pair[0].dimension();
    let rows_of = |k: usize| [1 + k, 1 + d + k];

    // At first, the first column and row hold the derivatives of ln K.
    let mut prefactor_squared = Interval::from(1.0);
    let mut exponent = Interval::from(0.0);
    for k in 0..d {
        let axis = Axis::new(pair, k, tau);
        prefactor_squared = prefactor_squared * axis.cross * 2.0;
        exponent = exponent + axis.exponent;

        for (place, row) in rows_of(k).into_iter().enumerate() {
            matrix.set(top + row, start, axis.slopes(0)[place]);
            matrix.set(top, start + row, axis.slopes(1)[place]);
        }
    }
    let kernel = prefactor_squared.sqrt() * (-exponent).exp();

    for row in 1..=2 * d {
        let left = kernel * matrix.get(top + row, start);
        for column in 1..=2 * d {
            let right = matrix.get(top, start + column);
            matrix.set(top + row, start + column, left * right);
        }
    }

    for k in 0..d {
        let mixed = Axis::new(pair, k, tau).mixed();
        for (row, mixed_row) in rows_of(k).into_iter().zip(mixed) {
            for (column, entry) in rows_of(k).into_iter().zip(mixed_row) {
                let sum = matrix.get(top + row, start + column) + kernel * entry;
                matrix.set(top + row, start + column, sum);
            }
        }
    }

    matrix.set(top, start, kernel);
    for i in 1..=2 * d {
        matrix.set(top + i, start, kernel * matrix.get(top + i, start));
        matrix.set(top, start + i, kernel * matrix.get(top, start + i));
    }
}

/// One axis of a pair of points: [`AxisPair`](crate::kernel::pair::AxisPair), in intervals.
struct Axis {
    /// y = v (t' - t)/σ², as seen from each point.
    y: [Interval; 2],
    /// ρ = v²/σ², as seen from each point.
    rho: [Interval; 2],
    /// v v'/σ².
    cross: Interval,
    /// (t' - t)² / 2σ².
    exponent: Interval,
}

impl Axis {
    fn new(pair: [Point; 2], k: usize, tau: f64) -> Self {
        let squares = pair.map(|x| width_squared(Interval::from(x.std_dev(k)), tau.into()));
        let variance = squares[0] + squares[1];
        let rho = squares.map(|square| square / variance);
        let shares = rho.map(Interval::sqrt);
        let shift = (Interval::from(pair[1].mean(k)) - pair[0].mean(k)) / variance.sqrt();

        Self {
            y: [shift * shares[0], -shift * shares[1]],
            rho,
            cross: shares[0] * shares[1],
            exponent: shift.square() * 0.5,
        }
    }

    /// (∂a, ∂s) of ln K, in the first point or in the second.
    fn slopes(&self, side: usize) -> [Interval; 2] {
        let y = self.y[side];
        [y, y.square() - self.rho[side] + 0.5]
    }

    /// The mixed derivatives of ln K: rows (a, s) of the first point, columns of the second.
    fn mixed(&self) -> [[Interval; 2]; 2] {
        let [y, other_y] = self.y;
        let [rho, other_rho] = self.rho;
        let both_widths = other_rho * (rho - y.square() * 2.0) * 2.0;
        [
            [self.cross, other_rho * y * -2.0],
            [rho * other_y * -2.0, both_widths],
        ]
    }
}

//! The value and gradient of the data term, by the library and by a scalar loop over `libm::exp`.

use cpgd::{Matrix, Mixture, Observation, Order, Result, Sample};
use std::f64::consts::PI;

pub const ROWS: usize = 10_000;
const TAU: f64 = 0.5;

/// Standard normal rows, in the layout that suits each loop, and a point among them.
pub struct Workload {
    d: usize,
    by_row: Vec<f64>,
    by_column: Vec<f64>,
    x: Vec<f64>,
}

impl Workload {
    /// Panics if the two loops disagree, as their times would then compare nothing.
    pub fn new(d: usize) -> Result<Self> {
        let normal = Mixture::new(d, &[1.0], &vec![0.0; d], &vec![1.0; d])?;
        let by_row: Vec<f64> = normal
            .sample(1)
            .take(ROWS)
            .flat_map(|(_, row)| row)
            .collect();
        let by_column = (0..d)
            .flat_map(|k| by_row.iter().skip(k).step_by(d).copied())
            .collect();
        let x = [vec![0.3; d], vec![1.2; d]].concat();
        let workload = Self {
            d,
            by_row,
            by_column,
            x,
        };
        let (mut vector, mut scalar) = (workload.jet(), workload.jet());
        workload.vector()?(&mut vector);
        workload.scalar(&mut scalar);
        // The scalar loop's plain sums of 10⁴ terms may be off by 10⁴ roundings.
        let allowed = ROWS as f64 * f64::EPSILON * scalar[0];
        assert!(
            allowed > 0.0
                && vector
                    .iter()
                    .zip(&scalar)
                    .all(|(a, b)| (a - b).abs() <= allowed),
            "the loops disagree at d = {d}: {vector:?} and {scalar:?}"
        );
        Ok(workload)
    }

    pub fn jet(&self) -> Vec<f64> {
        vec![0.0; Order::Gradient.jet_len(self.d)]
    }

    pub fn sample(&self) -> Result<Sample<'_>> {
        Sample::new(Matrix::column_major(&self.by_column, ROWS, self.d)?, TAU)
    }

    /// The library's pass, with its scratch allocated.
    pub fn vector(&self) -> Result<impl FnMut(&mut [f64])> {
        let sample = self.sample()?;
        let mut scratch = vec![0.0; sample.scratch_len()];
        Ok(move |jet: &mut [f64]| {
            sample
                .data_term(&self.x, Order::Gradient, jet, &mut scratch)
                .expect("the point is valid");
        })
    }

    /// The mean over the rows of Π N(Xₖ; tₖ, σₖ²) (4π vₖ²)^¼, with σ² = u² + τ² and v² = u² + τ²/2,
    /// and its derivatives in (t/v, ln v). No division or logarithm is inside the loop.
    pub fn scalar(&self, jet: &mut [f64]) {
        let (t, u) = self.x.split_at(self.d);
        let inverse: Vec<f64> = u.iter().map(|u| 1.0 / u.hypot(TAU)).collect();
        let (mut z, mut total) = (vec![0.0; self.d], 0.0);
        jet.fill(0.0);
        let (first, second) = jet[1..].split_at_mut(self.d);
        for row in self.by_row.chunks_exact(self.d) {
            let mut squares = 0.0;
            for (((z, cell), t), inverse) in z.iter_mut().zip(row).zip(t).zip(&inverse) {
                *z = (cell - t) * inverse;
                squares += *z * *z;
            }
            let e = libm::exp(-0.5 * squares);
            total += e;
            for ((z, first), second) in z.iter().zip(&mut *first).zip(&mut *second) {
                *first += e * z;
                *second += e * z * z;
            }
        }
        let mut factor = 1.0 / ROWS as f64;
        for k in 0..self.d {
            let v = (u[k] * u[k] + 0.5 * TAU * TAU).sqrt();
            let ratio = v * inverse[k];
            factor *= inverse[k] / (2.0 * PI).sqrt() * (4.0 * PI * v * v).powf(0.25);
            first[k] *= ratio;
            second[k] = ratio * ratio * (second[k] - total) + 0.5 * total;
        }
        jet[0] = total;
        jet.iter_mut().for_each(|entry| *entry *= factor);
    }
}

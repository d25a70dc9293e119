//! A convex quadratic's minimum over weights that are not negative, by the active-set method.

use crate::numeric::linalg::{add_scaled, dot};
use crate::numeric::square_matrix::Square;
use alloc::vec::Vec;
use libm::sqrt;

/// The Hessian's diagonal is raised by this share. Neighbouring controls are nearly dependent, and
/// much less would be lost in the rounding of the Hessian.
const RIDGE: f64 = 1e-12;
/// The most changes to the set of free weights, for each weight. Rounding could make them cycle.
const CHANGES_PER_WEIGHT: usize = 4;

/// The solver, with memory that it keeps between calls.
#[derive(Default)]
pub(super) struct Nonnegative {
    /// The weights that are not held at 0, in the order of the factor's rows.
    free: Vec<usize>,
    /// The Cholesky factor of their Hessian, in rows that are `stride` apart.
    factor: Vec<f64>,
    stride: usize,
    step: Vec<f64>,
}

impl Nonnegative {
    /// Moves `weights` to the maximum of `slope` · δ - ½ δᵀ `hessian` δ, for the change δ in them.
    /// `slope` follows them. A weight is freed only if its slope is above `least_slope`.
    pub(super) fn maximise(
        &mut self,
        hessian: Square,
        slope: &mut [f64],
        weights: &mut [f64],
        least_slope: f64,
    ) {
        let count = weights.len();
        self.stride = count;
        self.factor.resize(count * count, 0.0);
        self.free.clear();
        for (j, &weight) in weights.iter().enumerate() {
            if weight > 0.0 {
                self.release(j, hessian);
            }
        }

        for _ in 0..CHANGES_PER_WEIGHT * count {
            if let Some(blocked) = self.advance(hessian, slope, weights) {
                self.hold(blocked);
                continue;
            }

            // At the best for the free weights: release the one that is pulled on hardest.
            let held = (0..count).filter(|&j| {
                weights[j] == 0.0 && slope[j] > least_slope && !self.free.contains(&j)
            });
            let Some(steepest) = held.max_by(|&a, &b| slope[a].total_cmp(&slope[b])) else {
                return;
            };
            self.release(steepest, hessian);
        }
    }

    /// Takes Newton's step for the free weights, as far as they stay positive. Returns the place
    /// among them of one that reached 0.
    fn advance(
        &mut self,
        hessian: Square,
        slope: &mut [f64],
        weights: &mut [f64],
    ) -> Option<usize> {
        self.step.clear();
        self.step.extend(self.free.iter().map(|&j| slope[j]));
        self.solve_step();

        let mut share = 1.0;
        let mut blocked = None;
        for (place, (&j, &change)) in self.free.iter().zip(&self.step).enumerate() {
            if weights[j] + share * change < 0.0 {
                share = -weights[j] / change;
                blocked = Some(place);
            }
        }

        for (&j, &change) in self.free.iter().zip(&self.step) {
            weights[j] = (weights[j] + share * change).max(0.0);
            add_scaled(slope, -share * change, hessian.row(j));
            slope[j] -= share * change * RIDGE * hessian[(j, j)];
        }
        if let Some(place) = blocked {
            weights[self.free[place]] = 0.0;
        }
        blocked
    }

    /// Solves L Lᵀ x = `step` in place.
    fn solve_step(&mut self) {
        let step = &mut self.step;
        for i in 0..step.len() {
            let row = &self.factor[i * self.stride..];
            step[i] = (step[i] - dot(&step[..i], row)) / row[i];
        }
        for i in (0..step.len()).rev() {
            let row = &self.factor[i * self.stride..];
            let entry = step[i] / row[i];
            step[i] = entry;
            add_scaled(&mut step[..i], -entry, row);
        }
    }

    /// Frees weight j, which adds a row to the factor.
    fn release(&mut self, j: usize, hessian: Square) {
        let size = self.free.len();
        let (above, row) = self.factor.split_at_mut(size * self.stride);
        for (i, &other) in self.free.iter().enumerate() {
            let earlier = &above[i * self.stride..];
            row[i] = (hessian[(j, other)] - dot(&row[..i], earlier)) / earlier[i];
        }

        let ridge = (RIDGE * hessian[(j, j)]).max(f64::MIN_POSITIVE);
        row[size] = sqrt((hessian[(j, j)] - dot(&row[..size], row)).max(0.0) + ridge);
        self.free.push(j);
    }

    /// Holds the free weight at `place`, which takes its row from the factor. Rotations of pairs of
    /// columns make the rest triangular again.
    fn hold(&mut self, place: usize) {
        let stride = self.stride;
        self.factor.copy_within(
            (place + 1) * stride..self.free.len() * stride,
            place * stride,
        );
        self.free.remove(place);

        for i in place..self.free.len() {
            let diagonal = self.factor[i * stride + i];
            let beyond = self.factor[i * stride + i + 1];
            let length = sqrt(diagonal * diagonal + beyond * beyond);
            let (cosine, sine) = (diagonal / length, beyond / length);
            for row in self
                .factor
                .chunks_exact_mut(stride)
                .take(self.free.len())
                .skip(i)
            {
                (row[i], row[i + 1]) = (
                    cosine * row[i] + sine * row[i + 1],
                    cosine * row[i + 1] - sine * row[i],
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linalg::dot;
    use crate::numeric::random::Random;

    #[test]
    fn the_weights_of_the_quadratic_model_meet_its_optimality_conditions() {
        let mut random = Random::new(4);
        let mut solver = Nonnegative::default();
        for count in 1..30 {
            let columns: Vec<Vec<f64>> = (0..count)
                .map(|_| (0..20).map(|_| random.uniform()).collect())
                .collect();
            let entries: Vec<f64> = columns
                .iter()
                .flat_map(|a| columns.iter().map(|b| dot(a, b)))
                .collect();
            let hessian = Square::new(count, &entries);
            let start: Vec<f64> = (0..count).map(|_| random.signed().max(0.0)).collect();
            let slope: Vec<f64> = (0..count).map(|_| random.signed()).collect();

            let mut weights = start.clone();
            solver.maximise(hessian, &mut slope.clone(), &mut weights, 1e-12);

            let change: Vec<f64> = weights
                .iter()
                .zip(&start)
                .map(|(new, old)| new - old)
                .collect();
            for j in 0..count {
                let left = slope[j] - dot(hessian.row(j), &change);
                assert!(weights[j] >= 0.0 && left < 1e-8 && (weights[j] == 0.0 || left > -1e-8));
            }
        }
    }
}

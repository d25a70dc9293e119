//! The coordinates in which the likelihood is climbed, and its gradient in them.
//!
//! A vector holds, for each component in turn, the logarithm of its weight and then, for each
//! column, its mean and the logarithm of its standard deviation.

use super::components::Components;
use super::floors::Floors;
use super::moments::Moments;
use alloc::vec::Vec;
use libm::exp;

/// The least weight of rows that a component is taken to have, so that 1 over it is finite.
const LEAST_COUNT: f64 = 1e-100;

/// One component's part of a vector.
struct Part<'a> {
    log_weight: f64,
    /// For each column: the mean, and the logarithm of the standard deviation.
    axes: &'a [[f64; 2]],
}

fn parts(vector: &[f64], d: usize) -> impl Iterator<Item = Part<'_>> {
    vector.chunks_exact(1 + 2 * d).map(|part| Part {
        log_weight: part[0],
        axes: part[1..].as_chunks().0,
    })
}

/// The gradient of the log-likelihood, and the scaling that makes it EM's step.
pub(super) struct Slope {
    pub gradient: Vec<f64>,
    /// The inverse of the complete-data information, which is diagonal. It is 0 for a standard
    /// deviation that its floor holds.
    pub scaling: Vec<f64>,
}

impl Slope {
    pub(super) fn new(components: &Components, moments: &Moments, floors: &Floors) -> Self {
        let all_rows: f64 = (0..components.len()).map(|j| moments.count(j)).sum();
        let rows_per_weight = all_rows / components.total();

        let length = components.len() * (1 + 2 * components.d);
        let mut slope = Self {
            gradient: Vec::with_capacity(length),
            scaling: Vec::with_capacity(length),
        };
        for j in 0..components.len() {
            let count = moments.count(j).max(LEAST_COUNT);
            let expected = rows_per_weight * components.weights[j];
            slope.push(count - expected, 1.0 / count.max(expected));

            for (k, &sigma) in components.std_devs(j).iter().enumerate() {
                let z = moments.standardised(j, k);
                slope.push(count * z.mean / sigma, sigma * sigma / count);

                let held = sigma <= floors.at(k, components.mean(j)[k]) && z.mean_square < 1.0;
                if held {
                    slope.push(0.0, 0.0);
                } else {
                    slope.push(count * (z.mean_square - 1.0), 0.5 / count);
                }
            }
        }
        slope
    }

    fn push(&mut self, gradient: f64, scaling: f64) {
        self.gradient.push(gradient);
        self.scaling.push(scaling);
    }

    /// EM's step, to first order.
    pub(super) fn em_step(&self) -> Vec<f64> {
        self.gradient
            .iter()
            .zip(&self.scaling)
            .map(|(gradient, scaling)| gradient * scaling)
            .collect()
    }
}

/// The largest entry of a step from `components`, with means in their standard deviations.
pub(super) fn step_length(components: &Components, step: &[f64]) -> f64 {
    let mut longest = 0.0;
    for (j, part) in parts(step, components.d).enumerate() {
        longest = part.log_weight.abs().max(longest);
        for ([mean, log_sigma], sigma) in part.axes.iter().zip(components.std_devs(j)) {
            longest = longest.max(mean.abs() / sigma).max(log_sigma.abs());
        }
    }
    longest
}

/// Where `step` leads from `components`. The total weight stays as it is.
pub(super) fn moved(components: &Components, step: &[f64]) -> Components {
    let mut moved = components.clone();
    for (j, part) in parts(step, components.d).enumerate() {
        moved.weights[j] *= exp(part.log_weight);
        for (k, &[mean, log_sigma]) in part.axes.iter().enumerate() {
            moved.mean_mut(j)[k] += mean;
            moved.std_devs_mut(j)[k] *= exp(log_sigma);
        }
    }
    moved.rescale(components.total());
    moved
}

//! The parameters of a mixture, as the fit works on them.

use crate::kernel::{Kernel, pair};
use crate::measure::Measure;
use crate::numeric::{lexicographic, square};
use alloc::vec::Vec;
use libm::{exp, sqrt};

/// Weights, and a point (means, then standard deviations) for each. The weights of a part of a
/// mixture do not sum to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Components {
    pub d: usize,
    pub weights: Vec<f64>,
    pub points: Vec<f64>,
}

impl Components {
    pub(crate) fn empty(d: usize) -> Self {
        Self {
            d,
            weights: Vec::new(),
            points: Vec::new(),
        }
    }

    /// The mixture that a measure stands for: the weights ω / W, normalised.
    pub(crate) fn from_measure(measure: &Measure, kernel: &Kernel) -> Self {
        let logs: Vec<f64> = measure
            .atoms()
            .map(|(omega, x)| libm::log(omega) - kernel.log_normalisation(x))
            .collect();
        let largest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut components = Self::empty(measure.dimension());
        for (log, (_, x)) in logs
            .iter()
            .zip(measure.atoms())
            .filter(|(log, _)| **log - largest > -700.0)
        {
            components.push(exp(log - largest), x);
        }
        components.rescale(1.0);
        components
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn point(&self, j: usize) -> &[f64] {
        &self.points[2 * self.d * j..][..2 * self.d]
    }

    pub(crate) fn point_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.points[2 * self.d * j..][..2 * self.d]
    }

    pub(crate) fn mean(&self, j: usize) -> &[f64] {
        &self.point(j)[..self.d]
    }

    pub(crate) fn std_devs(&self, j: usize) -> &[f64] {
        &self.point(j)[self.d..]
    }

    pub(crate) fn total(&self) -> f64 {
        self.weights.iter().sum()
    }

    pub(crate) fn push(&mut self, weight: f64, point: &[f64]) {
        self.weights.push(weight);
        self.points.extend_from_slice(point);
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.weights.extend_from_slice(&other.weights);
        self.points.extend_from_slice(&other.points);
    }

    pub(crate) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut chosen = Self::empty(self.d);
        indices
            .into_iter()
            .for_each(|j| chosen.push(self.weights[j], self.point(j)));
        chosen
    }

    /// Scales the weights to sum to `total`.
    pub(crate) fn rescale(&mut self, total: f64) {
        let sum = self.total();
        self.weights
            .iter_mut()
            .for_each(|weight| *weight = *weight / sum * total);
    }

    /// The same components in the order of their coordinates.
    pub(crate) fn sorted(&self) -> Self {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by(|&i, &j| lexicographic(self.point(i), self.point(j)));
        self.select(order)
    }

    /// How alike two components are, from 0 to 1: the cosine between their densities.
    pub(crate) fn likeness(&self, i: usize, j: usize) -> f64 {
        pair::value(self.point(i), self.point(j), 0.0)
    }

    /// The one component with the weight, mean and variances of `i` and `j` together.
    pub(crate) fn merged(&self, i: usize, j: usize) -> Self {
        let (d, weight) = (self.d, self.weights[i] + self.weights[j]);
        let (own, other) = (self.weights[i] / weight, self.weights[j] / weight);
        let (a, b, mut merged) = (self.point(i), self.point(j), self.select([i]));
        merged.weights[0] = weight;
        for k in 0..d {
            merged.points[k] = a[k] + other * (b[k] - a[k]);
            merged.points[d + k] = sqrt(
                own * square(a[d + k])
                    + other * square(b[d + k])
                    + own * other * square(b[k] - a[k]),
            );
        }
        merged
    }
}

//! The accumulators of the paper's algorithm "CPGD with NGD and AdaGrad".

use super::energy::gradient_norm_squared;
use crate::kernel::jet::Jet;
use crate::numeric::square;
use libm::sqrt;

/// What one particle's step sizes are divided by.
pub(super) struct Divisors {
    pub weight: f64,
    pub position: f64,
}

impl Divisors {
    /// Those of every other algorithm.
    pub(super) const NONE: Self = Self {
        weight: 1.0,
        position: 1.0,
    };
}

#[derive(Debug)]
pub(super) struct Accumulators<'a> {
    /// For each particle, the sums over the steps of J'² and of ‖grad J'‖² / 2d.
    sums: &'a mut [[f64; 2]],
}

impl<'a> Accumulators<'a> {
    pub(super) fn memory_len(particles: usize) -> usize {
        particles.saturating_mul(2)
    }

    /// `memory` needs a [`reset`](Self::reset) before use.
    pub(super) fn new(memory: &'a mut [f64]) -> Self {
        let (sums, _) = memory.as_chunks_mut();
        Self { sums }
    }

    pub(super) fn reset(&mut self) {
        self.sums.fill([0.0; 2]);
    }

    /// The divisors for a step of particle `j`, where J' has this `jet`. They count that step, but
    /// only [`record`](Self::record) keeps it, for it may yet be refused.
    pub(super) fn divisors(&self, j: usize, jet: Jet, epsilon: f64) -> Divisors {
        let [weight, position] = self.sums_with(j, jet).map(|sum| sqrt(sum) + epsilon);
        Divisors { weight, position }
    }

    /// Counts a step that particle `j` has taken.
    pub(super) fn record(&mut self, j: usize, jet: Jet) {
        self.sums[j] = self.sums_with(j, jet);
    }

    fn sums_with(&self, j: usize, jet: Jet) -> [f64; 2] {
        let [weight, position] = self.sums[j];
        let coordinates = jet.gradient().len() as f64;
        [
            weight + square(jet.value()),
            position + gradient_norm_squared(jet) / coordinates,
        ]
    }
}

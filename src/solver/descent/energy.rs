//! How far an iterate is from stationary.

use crate::kernel::jet::Jet;
use crate::numeric::linalg::dot;
use crate::numeric::square;
use libm::sqrt;

/// ‖grad J'‖² in the Fisher-Rao metric, which is I/2 in the local frame.
#[inline]
pub(super) fn gradient_norm_squared(jet: Jet) -> f64 {
    2.0 * dot(jet.gradient(), jet.gradient())
}

/// Sums over the particles. The first two are the integrals of the descent lemma.
#[derive(Default)]
pub(super) struct Energy {
    /// Σ ω J'².
    weights: f64,
    /// Σ ω ‖grad J'‖².
    positions: f64,
    /// The same, over the coordinates that can move down their slope.
    free_positions: f64,
    /// The largest ‖grad J'‖.
    pub steepest: f64,
}

impl Energy {
    /// Adds a particle of weight `omega`, where J' has this `jet`. `is_free` says whether a
    /// coordinate can move down its slope.
    #[inline]
    pub(super) fn add(&mut self, omega: f64, jet: Jet, is_free: impl Fn(usize, f64) -> bool) {
        let norm_squared = gradient_norm_squared(jet);
        self.weights += omega * square(jet.value());
        self.positions += omega * norm_squared;
        self.steepest = self.steepest.max(sqrt(norm_squared));

        let mut free_squares = 0.0;
        for (i, &slope) in jet.gradient().iter().enumerate() {
            if is_free(i, slope) {
                free_squares += square(slope);
            }
        }
        self.free_positions += omega * 2.0 * free_squares;
    }

    /// Whether the root mean square of J' and of its free slopes, under a measure of this `mass`,
    /// is below `bound`.
    pub(super) fn is_below(&self, bound: f64, mass: f64) -> bool {
        self.weights + self.free_positions < mass * square(bound)
    }

    /// The fall of J that the descent lemma gives for these step sizes.
    pub(super) fn lemma_decrease(&self, alpha: f64, beta: f64) -> f64 {
        0.5 * (alpha * self.weights + beta * self.positions)
    }
}

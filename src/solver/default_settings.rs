//! The default solver's options, and the memory that they imply.

use super::birth;
use super::newton::Newton;
use super::particles::Particles;
use crate::kernel::Order;
use crate::numeric::workspace::total;
use crate::problem::Problem;

/// The options of a [`Solver`](crate::Solver).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolverSettings {
    pub(super) max_particles: usize,
    pub(super) tolerance: f64,
    pub(super) max_iterations: usize,
    pub(super) seed: u64,
}

impl Default for SolverSettings {
    fn default() -> Self {
        Self {
            max_particles: 256,
            tolerance: 1e-7,
            max_iterations: 100_000,
            seed: 0,
        }
    }
}

impl SolverSettings {
    /// For a solution that only has to propose atoms, which something else will refine.
    #[cfg(feature = "alloc")]
    pub(crate) fn rough() -> Self {
        Self::default().tolerance(0.3)
    }

    /// The room for particles, which sets the memory. The default is 256.
    pub fn max_particles(self, max_particles: usize) -> Self {
        Self {
            max_particles,
            ..self
        }
    }

    /// It has converged when its searches find no J' below -κ times this, which is roughly a
    /// relative gap. The default is 1e-7. From 0.1 up it also searches and steps more cheaply.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most steps in one call of [`Solver::run`](crate::Solver::run). The default is 100,000.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self {
            max_iterations,
            ..self
        }
    }

    /// The seed of the searches' starting points. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The workspace, in doubles, of a solver for `problem`.
    pub fn workspace_len(&self, problem: &Problem) -> usize {
        total(self.layout(problem))
    }

    pub(super) fn is_rough(&self) -> bool {
        self.tolerance >= 0.1
    }

    /// The Hessian of the data term costs d/2 gradients, and pays only for accuracy.
    pub(super) fn order(&self, d: usize) -> Order {
        if self.is_rough() || d > 32 {
            Order::Gradient
        } else {
            Order::Hessian
        }
    }

    pub(super) fn layout(&self, problem: &Problem) -> [usize; 5] {
        let (d, capacity) = (problem.dimension(), self.max_particles);
        let particles = Particles::memory_len(d, self.order(d), capacity);
        let scratch = total([
            problem.scratch_len,
            birth::scratch_len(d),
            self.order(d).jet_len(d),
        ])
        .max(Newton::scratch_len(d, capacity))
        .max(Particles::reweight_scratch_len(capacity));
        [
            particles,
            particles,
            Newton::memory_len(d, self.order(d), capacity),
            2 * d,
            scratch,
        ]
    }
}

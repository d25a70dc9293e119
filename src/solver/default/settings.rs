//! The default solver's options.

use crate::kernel::Order;

/// From this tolerance up, accurate searches and steps would be wasted.
const ROUGH_TOLERANCE: f64 = 0.1;

/// The tolerance of a solution that only proposes atoms. A smaller one proposes more of them.
#[cfg(feature = "alloc")]
const PROPOSAL_TOLERANCE: f64 = 0.3;

/// The most axes for which Newton steps use ∇²J'. It costs d/2 gradients, and takes 4d² doubles a
/// particle.
const MAX_HESSIAN_DIMENSION: usize = 32;

/// How much the solver spends on each search and each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// Every kind of start, and Newton steps that converge.
    Accurate,
    /// Starts at rows only, and a few inexact steps with no ∇²J'.
    Rough,
}

/// The options of a [`Solver`](crate::Solver).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolverSettings {
    pub(super) max_particles: usize,
    pub(super) tolerance: f64,
    pub(super) mode: Mode,
    pub(super) max_iterations: usize,
    pub(super) seed: u64,
}

impl Default for SolverSettings {
    fn default() -> Self {
        Self {
            max_particles: 256,
            tolerance: 1e-7,
            mode: Mode::Accurate,
            max_iterations: 100_000,
            seed: 0,
        }
    }
}

impl SolverSettings {
    /// For a solution that only has to propose atoms, which something else will refine.
    #[cfg(feature = "alloc")]
    pub(crate) fn rough() -> Self {
        Self {
            mode: Mode::Rough,
            tolerance: PROPOSAL_TOLERANCE,
            ..Self::default()
        }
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
        let mode = if tolerance >= ROUGH_TOLERANCE {
            Mode::Rough
        } else {
            Mode::Accurate
        };
        Self {
            tolerance,
            mode,
            ..self
        }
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

    /// The derivatives of the data term that the solver keeps for each particle.
    pub(super) fn order(&self, d: usize) -> Order {
        match self.mode {
            Mode::Accurate if d <= MAX_HESSIAN_DIMENSION => Order::Hessian,
            Mode::Accurate | Mode::Rough => Order::Gradient,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mode_follows_the_last_tolerance_that_was_set() {
        let loose = SolverSettings::default().tolerance(0.1);

        assert_eq!(loose.mode, Mode::Rough);
        assert_eq!(loose.tolerance(0.099).mode, Mode::Accurate);
        assert_eq!(loose.tolerance(1e-7), SolverSettings::default());
    }
}

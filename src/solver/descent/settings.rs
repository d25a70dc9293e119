//! The options of the paper's algorithms.

use super::algorithm::Algorithm;
use crate::error::Result;
use crate::geometry::Domain;
use crate::validate::Range;

/// The algorithm of a [`Descent`](crate::Descent), and its options.
#[derive(Clone, Copy, Debug)]
pub struct DescentSettings<'a> {
    pub(super) algorithm: Algorithm,
    pub(super) step_sizes: Option<(f64, f64)>,
    pub(super) inner: Option<Domain<'a>>,
    pub(super) epsilon: f64,
    pub(super) tolerance: f64,
    pub(super) max_iterations: usize,
}

impl<'a> DescentSettings<'a> {
    /// The defaults for `algorithm`.
    pub fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            step_sizes: None,
            inner: None,
            epsilon: 1e-8,
            tolerance: 1e-6,
            max_iterations: 5000,
        }
    }

    /// Fixed α and β. For the guarded algorithms they are caps, and for AdaGrad factors, which are 1
    /// in the paper. Without them the general algorithm takes the guards' limits at each step.
    pub fn step_sizes(self, alpha: f64, beta: f64) -> Self {
        Self {
            step_sizes: Some((alpha, beta)),
            ..self
        }
    }

    /// The domain outside which the guarded algorithms freeze a particle. The default leaves 5% of
    /// the problem's domain on each side.
    pub fn inner_domain(self, inner: Domain<'a>) -> Self {
        Self {
            inner: Some(inner),
            ..self
        }
    }

    /// AdaGrad's term for numerical stability. The default is 1e-8.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// It has converged once the root mean square, under μ, of J' and of the gradient of the
    /// particles that can move is below this times κ. The default is 1e-6; 0 never stops.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most steps in one call of [`Descent::run`](crate::Descent::run). The default is 5000.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self {
            max_iterations,
            ..self
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Some((alpha, beta)) = self.step_sizes {
            Range::NonNegative.check("alpha", alpha)?;
            Range::NonNegative.check("beta", beta)?;
        }
        Range::Positive.check("epsilon", self.epsilon)?;
        Range::NonNegative.check("tolerance", self.tolerance)?;
        Ok(())
    }
}

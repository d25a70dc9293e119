//! The paper's scores of an estimate against a known truth.

use super::model::Mixture;
use super::transport::least_cost;
use crate::error::{Error, Result};
use crate::geometry::Geometry;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::{with_capacity, zeros};
use crate::validate::{check_count, check_length};

/// The most components in a transport, whose time grows at least as their cube.
const MAX_TRANSPORTED: usize = 1000;
/// The draws that are held at once, which bounds the memory of a divergence.
const DRAWS_HELD: usize = 1024;

/// The cost of moving one component onto another. None depends on τ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroundDistance {
    /// The semi-distance sqrt(-2 ln K), for τ = 0.
    Semi,
    /// The Fisher-Rao distance, for τ = 0.
    FisherRao,
    /// The Euclidean distance between the points (t, u).
    Euclidean,
}

impl GroundDistance {
    fn between(self, x: &[f64], y: &[f64]) -> Result<f64> {
        match self {
            Self::Semi => Geometry::new(0.0)?.semi_distance(x, y),
            Self::FisherRao => Geometry::new(0.0)?.distance(x, y),
            Self::Euclidean => Ok(x
                .iter()
                .zip(y)
                .fold(0.0, |norm, (a, b)| libm::hypot(norm, a - b))),
        }
    }
}

impl Mixture {
    /// The exact cost of the optimal transport between the components of two mixtures, which may
    /// have up to 1,000 components together.
    ///
    /// ```
    /// use cpgd::{GroundDistance, Mixture};
    ///
    /// let truth = Mixture::new(1, &[1.0], &[0.0], &[1.0])?;
    /// let estimate = Mixture::new(1, &[0.5, 0.5], &[-1.0, 3.0], &[1.0, 1.0])?;
    /// assert_eq!(truth.transport_cost(&estimate, GroundDistance::Euclidean)?, 2.0);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] if the dimensions differ, [`Error::TooLarge`] for too many components,
    /// [`Error::Incompatible`] for learned axes, and [`Error::Overflow`] if a distance fits no double.
    pub fn transport_cost(&self, other: &Self, ground: GroundDistance) -> Result<f64> {
        check_length(
            "a component of the other mixture",
            other.dimension(),
            self.dimension(),
        )?;
        if self.axes().is_some() || other.axes().is_some() {
            return Err(Error::Incompatible {
                first: "a transport cost",
                second: "learned axes",
                reason: "its distances are between diagonal components",
            });
        }
        if self.components() + other.components() > MAX_TRANSPORTED {
            return Err(Error::TooLarge {
                argument: "the number of components to transport",
                limit: MAX_TRANSPORTED,
            });
        }

        let mut costs = with_capacity(self.components() * other.components())?;
        for i in 0..self.components() {
            for j in 0..other.components() {
                costs.push(ground.between(self.components.point(i), other.components.point(j))?);
            }
        }
        Ok(least_cost(self.weights(), other.weights(), &costs))
    }

    /// A Monte Carlo estimate of KL(self ‖ other), from `draws` rows of `self`. The paper takes 10,000.
    ///
    /// # Errors
    /// [`Error::WrongLength`] if the dimensions differ, [`Error::InvalidValue`] or
    /// [`Error::TooLarge`] unless `draws` is from 1 to 2³² - 1, and [`Error::InvalidCell`] if a draw
    /// lies beyond ±1e130.
    pub fn kl_divergence(&self, other: &Self, draws: usize, seed: u64) -> Result<f64> {
        check_count("draws", draws, u32::MAX as usize)?;
        let d = self.dimension();
        let mut random = Random::new(seed);
        let mut cells = zeros(DRAWS_HELD * d)?;

        let mut mean = 0.0;
        for start in (0..draws).step_by(DRAWS_HELD) {
            let rows = DRAWS_HELD.min(draws - start);
            for row in cells.chunks_exact_mut(d).take(rows) {
                self.draw(&mut random, row);
            }

            let data = Matrix::row_major(&cells[..rows * d], rows, d)?;
            let densities = self
                .log_density(data)?
                .into_iter()
                .zip(other.log_density(data)?);
            mean += densities
                .map(|(own, other)| (own - other) / draws as f64)
                .sum::<f64>();
        }
        Ok(mean)
    }
}

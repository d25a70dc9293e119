//! The paper's scores of an estimate against a known truth.

use super::Mixture;
use super::transport::least_cost;
use crate::error::{Error, Result};
use crate::geometry::Geometry;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::{with_capacity, zeros};
use crate::validate::{check_count, check_length};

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

impl Mixture {
    /// The exact cost of the optimal transport between the components of two mixtures, which may
    /// have up to 1,000 components together.
    pub fn transport_cost(&self, other: &Self, ground: GroundDistance) -> Result<f64> {
        check_length(
            "a component of the other mixture",
            other.dimension(),
            self.dimension(),
        )?;
        if self.components() + other.components() > 1000 {
            return Err(Error::TooLarge {
                argument: "the number of components to transport",
                limit: 1000,
            });
        }
        let (geometry, mut costs) = (
            Geometry::new(0.0)?,
            with_capacity(self.components() * other.components())?,
        );
        for (i, j) in
            (0..self.components()).flat_map(|i| (0..other.components()).map(move |j| (i, j)))
        {
            let (x, y) = (self.components.point(i), other.components.point(j));
            costs.push(match ground {
                GroundDistance::Semi => geometry.semi_distance(x, y)?,
                GroundDistance::FisherRao => geometry.distance(x, y)?,
                GroundDistance::Euclidean => x
                    .iter()
                    .zip(y)
                    .fold(0.0, |norm, (a, b)| libm::hypot(norm, a - b)),
            });
        }
        Ok(least_cost(self.weights(), other.weights(), &costs))
    }

    /// A Monte Carlo estimate of KL(self ‖ other), from `draws` rows of `self`. The paper takes 10,000.
    pub fn kl_divergence(&self, other: &Self, draws: usize, seed: u64) -> Result<f64> {
        const BATCH: usize = 1024;
        check_count("draws", draws, u32::MAX as usize)?;
        let (d, mut random) = (self.dimension(), Random::new(seed));
        let (mut cells, mut mean) = (zeros(BATCH * d)?, 0.0);
        for start in (0..draws).step_by(BATCH) {
            let rows = BATCH.min(draws - start);
            for row in cells.chunks_exact_mut(d).take(rows) {
                self.draw(&mut random, row);
            }
            let data = Matrix::row_major(&cells[..rows * d], rows, d)?;
            let ratios = self
                .log_density(data)?
                .into_iter()
                .zip(other.log_density(data)?);
            mean += ratios
                .map(|(own, other)| (own - other) / draws as f64)
                .sum::<f64>();
        }
        Ok(mean)
    }
}

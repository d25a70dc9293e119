//! A Gaussian mixture with diagonal covariances.

use crate::blasso::Solution;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::likelihood::ascent::log_normaliser;
use crate::likelihood::components::Components;
use crate::likelihood::posterior::Posterior;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::{with_capacity, zeros};
use crate::observation::rows::{Rows, check_weights};
use crate::threads::Crew;
use crate::validate::{Range, check_count, check_dimension, check_length, invalid};
use alloc::string::String;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// The most components in a mixture.
pub(crate) const MAX_COMPONENTS: usize = 10_000;

/// A mixture of k Gaussians with diagonal covariances, in d named columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Mixture {
    pub(crate) components: Components,
    columns: Vec<String>,
}

/// What a mixture says of some rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The most probable component of each row, counting from 0.
    pub labels: Vec<usize>,
    /// The k membership probabilities of each row, row by row.
    pub probabilities: Vec<f64>,
    /// The natural logarithm of the density at each row. One too small for a double is about -7e299.
    pub log_density: Vec<f64>,
}

impl Mixture {
    /// `weights` are k positive probabilities that sum to 1. `means` and `std_devs` hold d values for
    /// each component in turn. The columns are named x1, x2 and so on.
    pub fn new(dimension: usize, weights: &[f64], means: &[f64], std_devs: &[f64]) -> Result<Self> {
        let (d, k) = (
            check_dimension(dimension)?,
            check_count("the number of components", weights.len(), MAX_COMPONENTS)?,
        );
        check_length("means", means.len(), k * d)?;
        check_length("std_devs", std_devs.len(), k * d)?;
        Range::Positive.check_all("weights", weights)?;
        Range::Coordinate.check_all("means", means)?;
        Range::Length.check_all("std_devs", std_devs)?;
        let mut points = with_capacity(2 * k * d)?;
        points.extend(
            means
                .chunks_exact(d)
                .zip(std_devs.chunks_exact(d))
                .flat_map(|(t, u)| t.iter().chain(u)),
        );
        let components = Components {
            d,
            weights: weights.to_vec(),
            points,
        };
        if (components.total() - 1.0).abs() > 1e-9 {
            return Err(invalid(
                "the sum of the weights",
                components.total(),
                "1, to within 1e-9",
            ));
        }
        Ok(Self::trusted(components))
    }

    /// The paper's estimator: the atoms of a BLASSO solution, with the weights ω / W normalised.
    pub fn from_solution(solution: &Solution) -> Result<Self> {
        let measure = solution.measure();
        check_count("the number of atoms", measure.len(), MAX_COMPONENTS)?;
        Range::Positive.check("the sum of omega", measure.mass())?;
        Range::Length.check_points("points", measure.points(), measure.dimension())?;
        Ok(Self::trusted(Components::from_measure(
            &measure,
            &Kernel::new(solution.tau())?,
        )))
    }

    pub(crate) fn trusted(components: Components) -> Self {
        Self {
            columns: (1..=components.d).map(|k| alloc::format!("x{k}")).collect(),
            components,
        }
    }

    /// The same mixture with these d names.
    pub fn with_columns(self, columns: Vec<String>) -> Result<Self> {
        check_length("columns", columns.len(), self.dimension())?;
        Ok(Self { columns, ..self })
    }

    /// The number of columns d.
    pub fn dimension(&self) -> usize {
        self.components.d
    }

    /// The number of components k.
    pub fn components(&self) -> usize {
        self.components.len()
    }

    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The probability of each component.
    pub fn weights(&self) -> &[f64] {
        &self.components.weights
    }

    /// The d means of each component.
    pub fn means(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        (0..self.components()).map(|j| self.components.mean(j))
    }

    /// The d standard deviations of each component.
    pub fn std_devs(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        (0..self.components()).map(|j| self.components.std_devs(j))
    }

    /// The number of free parameters, k (2d + 1) - 1.
    pub fn parameters(&self) -> usize {
        self.components() * (2 * self.dimension() + 1) - 1
    }

    /// The labels, membership probabilities and log-density of each row.
    pub fn predict(&self, data: Matrix) -> Result<Prediction> {
        let mut probabilities = zeros(data.rows().saturating_mul(self.components()))?;
        let log_density = self.evaluate(data, &mut probabilities)?;
        let mut labels = with_capacity(data.rows())?;
        let most_probable = |row: &[f64]| {
            (0..row.len()).fold(0, |best, j| if row[j] > row[best] { j } else { best })
        };
        labels.extend(
            probabilities
                .chunks_exact(self.components())
                .map(most_probable),
        );
        Ok(Prediction {
            labels,
            probabilities,
            log_density,
        })
    }

    /// The log-density of each row.
    pub fn log_density(&self, data: Matrix) -> Result<Vec<f64>> {
        self.evaluate(data, &mut [])
    }

    /// Σ w ln f(row), where a weight counts copies of its row.
    pub fn log_likelihood(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        check_length("a row of the data", data.columns(), self.dimension())?;
        let total = total_weight(data, weights)?;
        let moments =
            Posterior::new(Rows::new(data, weights), Crew::solo()).moments(&self.components)?;
        let log_likelihood = moments.log_likelihood() + total * log_normaliser(self.dimension());
        crate::validate::check_result("the log-likelihood", &[log_likelihood])
            .map(|()| log_likelihood)
    }

    /// -2 ln L + (parameters) ln n, where n is the total weight. Lower is better.
    pub fn bic(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        Ok(bic(
            self.log_likelihood(data, weights)?,
            &self.components,
            total_weight(data, weights)?,
        ))
    }

    /// -2 ln L + 2 (parameters). Lower is better.
    pub fn aic(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        Ok(2.0 * (self.parameters() as f64 - self.log_likelihood(data, weights)?))
    }

    /// Writes one draw, and returns its component.
    pub(crate) fn draw(&self, random: &mut Random, row: &mut [f64]) -> usize {
        let mut left = random.uniform();
        let passed = |&weight: &f64| {
            left -= weight;
            left < 0.0
        };
        let j = self
            .weights()
            .iter()
            .position(passed)
            .unwrap_or(self.components() - 1);
        for (cell, (mean, sigma)) in row.iter_mut().zip(
            self.components
                .mean(j)
                .iter()
                .zip(self.components.std_devs(j)),
        ) {
            *cell = mean + sigma * random.normal();
        }
        j
    }

    /// An endless stream of (component, row) drawn from the mixture. A seed gives the same stream on
    /// every platform.
    pub fn sample(&self, seed: u64) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let mut random = Random::new(seed);
        core::iter::repeat_with(move || {
            let mut row = alloc::vec![0.0; self.dimension()];
            (self.draw(&mut random, &mut row), row)
        })
    }

    fn evaluate(&self, data: Matrix, probabilities: &mut [f64]) -> Result<Vec<f64>> {
        check_length("a row of the data", data.columns(), self.dimension())?;
        let mut levels = Posterior::new(Rows::new(data, None), Crew::solo())
            .levels(&self.components, probabilities)?;
        let constant = log_normaliser(self.dimension());
        levels
            .iter_mut()
            .for_each(|level| *level = LN_2 * *level + constant);
        Ok(levels)
    }
}

#[cfg(feature = "ndarray")]
impl Mixture {
    /// The means and the standard deviations, each k × d.
    pub fn to_arrays(&self) -> (ndarray::Array2<f64>, ndarray::Array2<f64>) {
        let (k, d) = (self.components(), self.dimension());
        let part = |first: usize| {
            ndarray::Array2::from_shape_fn((k, d), |(j, i)| self.components.point(j)[first + i])
        };
        (part(0), part(d))
    }
}

#[cfg(feature = "ndarray")]
impl Prediction {
    /// The membership probabilities, n × k.
    pub fn probabilities_array(&self) -> ndarray::Array2<f64> {
        let k = self
            .probabilities
            .len()
            .checked_div(self.labels.len())
            .unwrap_or(0);
        ndarray::Array2::from_shape_fn((self.labels.len(), k), |(i, j)| {
            self.probabilities[i * k + j]
        })
    }
}

pub(crate) fn total_weight(data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
    check_count("the number of rows", data.rows(), usize::MAX)?;
    weights.map_or(Ok(data.rows() as f64), |weights| {
        check_weights(weights, data.rows())
    })
}

pub(crate) fn bic(log_likelihood: f64, components: &Components, total_weight: f64) -> f64 {
    (components.len() * (2 * components.d + 1) - 1) as f64 * libm::log(total_weight)
        - 2.0 * log_likelihood
}

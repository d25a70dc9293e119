//! A Gaussian mixture with diagonal covariances.

use crate::blasso::Solution;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::likelihood::{Components, Evaluator, aic, bic, log_normaliser};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::{collected, with_capacity, zeros};
use crate::observation::rows::{Rows, total_weight};
use crate::threads::Crew;
use crate::validate::{
    MAX_COMPONENTS, Range, check_count, check_dimension, check_length, check_result, invalid,
};
use alloc::string::String;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// How far from 1 the sum of the weights may be: room for weights that were printed in decimals.
const WEIGHT_TOLERANCE: f64 = 1e-9;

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
    ///
    /// ```
    /// let mixture = cpgd::Mixture::new(2, &[0.25, 0.75], &[0.0, 0.0, 4.0, 1.0], &[1.0, 1.0, 0.5, 2.0])?;
    /// assert_eq!(mixture.means().last(), Some(&[4.0, 1.0][..]));
    /// assert_eq!(mixture.parameters(), 9);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`WrongLength`](crate::Error::WrongLength) if the arrays do not match.
    /// - [`InvalidValue`](crate::Error::InvalidValue) if a weight is not positive, the weights do not sum
    ///   to 1 within 1e-9, a mean or a standard deviation is outside the library's limits, or a count
    ///   is 0.
    /// - [`TooLarge`](crate::Error::TooLarge) past 10,000 components or 16,384 columns.
    pub fn new(dimension: usize, weights: &[f64], means: &[f64], std_devs: &[f64]) -> Result<Self> {
        let d = check_dimension(dimension)?;
        let k = check_count("the number of components", weights.len(), MAX_COMPONENTS)?;
        check_length("means", means.len(), k * d)?;
        check_length("std_devs", std_devs.len(), k * d)?;
        Range::Positive.check_all("weights", weights)?;
        Range::Coordinate.check_all("means", means)?;
        Range::Length.check_all("std_devs", std_devs)?;

        let mut points = with_capacity(2 * k * d)?;
        for (mean, std_devs) in means.chunks_exact(d).zip(std_devs.chunks_exact(d)) {
            points.extend_from_slice(mean);
            points.extend_from_slice(std_devs);
        }
        let components = Components {
            d,
            weights: weights.to_vec(),
            points,
        };

        if (components.total() - 1.0).abs() > WEIGHT_TOLERANCE {
            return Err(invalid(
                "the sum of the weights",
                components.total(),
                "1, to within 1e-9",
            ));
        }
        Ok(Self::trusted(components))
    }

    /// The paper's estimator: the atoms of a BLASSO solution, with the weights ω / W normalised.
    ///
    /// # Errors
    /// [`InvalidValue`](crate::Error::InvalidValue) if the solution has no mass, or an atom has a
    /// standard deviation below 1e-130. [`TooLarge`](crate::Error::TooLarge) past 10,000 atoms.
    pub fn from_solution(solution: &Solution) -> Result<Self> {
        let measure = solution.measure();
        check_count("the number of atoms", measure.len(), MAX_COMPONENTS)?;
        Range::Positive.check("the sum of omega", measure.mass())?;
        Range::Length.check_points("points", measure.points(), measure.dimension())?;

        let kernel = Kernel::new(solution.tau())?;
        Ok(Self::trusted(Components::from_measure(&measure, &kernel)))
    }

    /// For components that the library has kept valid.
    pub(crate) fn trusted(components: Components) -> Self {
        Self {
            columns: (1..=components.d).map(|k| alloc::format!("x{k}")).collect(),
            components,
        }
    }

    /// Other components, which the library has kept valid, in the same columns.
    pub(crate) fn with_components(&self, components: Components) -> Self {
        Self {
            components,
            columns: self.columns.clone(),
        }
    }

    /// The same mixture with these d names.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) unless there are d names.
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
        self.components.parameters()
    }

    /// The labels, membership probabilities and log-density of each row.
    ///
    /// ```
    /// use cpgd::{Matrix, Mixture};
    ///
    /// let mixture = Mixture::new(1, &[0.5, 0.5], &[-2.0, 2.0], &[1.0, 1.0])?;
    /// let prediction = mixture.predict(Matrix::row_major(&[-1.5, 3.0], 2, 1)?)?;
    /// assert_eq!(prediction.labels, [0, 1]);
    /// assert!(prediction.probabilities[0] > 0.99);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) unless the data have d columns, and
    /// [`OutOfMemory`](crate::Error::OutOfMemory).
    pub fn predict(&self, data: Matrix) -> Result<Prediction> {
        let mut probabilities = zeros(data.rows().saturating_mul(self.components()))?;
        let log_density = self.evaluate(data, &mut probabilities)?;
        let labels = collected(
            probabilities
                .chunks_exact(self.components())
                .map(most_probable),
        )?;
        Ok(Prediction {
            labels,
            probabilities,
            log_density,
        })
    }

    /// The log-density of each row.
    ///
    /// # Errors
    /// [`WrongLength`](crate::Error::WrongLength) unless the data have d columns, and
    /// [`OutOfMemory`](crate::Error::OutOfMemory).
    pub fn log_density(&self, data: Matrix) -> Result<Vec<f64>> {
        self.evaluate(data, &mut [])
    }

    /// Σ w ln f(row), where a weight counts copies of its row.
    ///
    /// # Errors
    /// - [`WrongLength`](crate::Error::WrongLength) unless the data have d columns and a weight for
    ///   each row.
    /// - [`InvalidValue`](crate::Error::InvalidValue) if there are no rows, a weight is negative or not
    ///   finite, or their sum is outside 1e-300 to 1e300.
    /// - [`Overflow`](crate::Error::Overflow) if the result fits no double.
    pub fn log_likelihood(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        check_length("a row of the data", data.columns(), self.dimension())?;
        let total = total_weight(data, weights)?;

        let evaluator = Evaluator::new(Rows::new(data, weights), Crew::solo());
        let moments = evaluator.moments(&self.components)?;
        let log_likelihood = moments.log_likelihood() + total * log_normaliser(self.dimension());

        check_result("the log-likelihood", &[log_likelihood])?;
        Ok(log_likelihood)
    }

    /// -2 ln L + (parameters) ln n, where n is the total weight. Lower is better.
    ///
    /// # Errors
    /// Those of [`log_likelihood`](Self::log_likelihood).
    pub fn bic(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        let log_likelihood = self.log_likelihood(data, weights)?;
        Ok(bic(
            log_likelihood,
            self.parameters(),
            total_weight(data, weights)?,
        ))
    }

    /// -2 ln L + 2 (parameters). Lower is better.
    ///
    /// # Errors
    /// Those of [`log_likelihood`](Self::log_likelihood).
    pub fn aic(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        Ok(aic(self.log_likelihood(data, weights)?, self.parameters()))
    }

    /// Writes one draw, and returns its component.
    pub(crate) fn draw(&self, random: &mut Random, row: &mut [f64]) -> usize {
        let j = self.component_at(random.uniform());
        let axes = self
            .components
            .mean(j)
            .iter()
            .zip(self.components.std_devs(j));
        for (cell, (mean, sigma)) in row.iter_mut().zip(axes) {
            *cell = mean + sigma * random.normal();
        }
        j
    }

    /// The component at which the weights add up to more than `fraction`, or the last.
    fn component_at(&self, fraction: f64) -> usize {
        let mut left = fraction;
        for (j, weight) in self.weights().iter().enumerate() {
            left -= weight;
            if left < 0.0 {
                return j;
            }
        }
        self.components() - 1
    }

    /// An endless stream of (component, row) drawn from the mixture. A seed gives the same stream on
    /// every platform.
    ///
    /// ```
    /// let mixture = cpgd::Mixture::new(1, &[0.5, 0.5], &[-50.0, 50.0], &[1.0, 1.0])?;
    /// for (component, row) in mixture.sample(7).take(10) {
    ///     assert_eq!(row[0] > 0.0, component == 1);
    /// }
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    pub fn sample(&self, seed: u64) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let mut random = Random::new(seed);
        core::iter::repeat_with(move || {
            let mut row = alloc::vec![0.0; self.dimension()];
            (self.draw(&mut random, &mut row), row)
        })
    }

    /// The log-density of each row. `probabilities` is empty, or gets the memberships.
    fn evaluate(&self, data: Matrix, probabilities: &mut [f64]) -> Result<Vec<f64>> {
        check_length("a row of the data", data.columns(), self.dimension())?;

        let evaluator = Evaluator::new(Rows::new(data, None), Crew::solo());
        let mut levels = evaluator.levels(&self.components, probabilities)?;

        // The pass gives logarithms to base 2, without the constant.
        let constant = log_normaliser(self.dimension());
        for level in &mut levels {
            *level = LN_2 * *level + constant;
        }
        Ok(levels)
    }
}

/// The place of the largest probability, and the first of several.
fn most_probable(probabilities: &[f64]) -> usize {
    let mut best = 0;
    for (j, &probability) in probabilities.iter().enumerate() {
        if probability > probabilities[best] {
            best = j;
        }
    }
    best
}

#[cfg(feature = "ndarray")]
impl Mixture {
    /// The means and the standard deviations, each k × d.
    pub fn to_arrays(&self) -> (ndarray::Array2<f64>, ndarray::Array2<f64>) {
        let shape = (self.components(), self.dimension());
        (
            ndarray::Array2::from_shape_fn(shape, |(j, k)| self.components.mean(j)[k]),
            ndarray::Array2::from_shape_fn(shape, |(j, k)| self.components.std_devs(j)[k]),
        )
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

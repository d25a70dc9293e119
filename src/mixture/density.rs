//! A mixture's density at some rows, and what follows from it.

use super::model::Mixture;
use crate::error::{Error, Result};
use crate::likelihood::{Evaluator, Passes, aic, bic, log_normaliser};
use crate::numeric::matrix::{Cells, Matrix};
use crate::numeric::workspace::{collected, zeros};
use crate::observation::rows::{Rows, total_weight};
use crate::threads::Crew;
use crate::validate::{check_length, check_result};
use alloc::vec::Vec;
use core::f64::consts::LN_2;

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
    /// The labels, membership probabilities and log-density of each row. A cell that is
    /// [missing](Matrix::with_missing) is left out of its row's density.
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
    /// [`Error::WrongLength`] unless the data have d columns,
    /// [`Error::Incompatible`] for missing cells if the mixture has learned axes,
    /// and [`Error::OutOfMemory`].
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

    /// As [`predict`](Self::predict), with the labels and the probabilities of the
    /// [groups](Self::groups) in place of the components'.
    ///
    /// # Errors
    /// Those of [`predict`](Self::predict).
    pub fn predict_groups(&self, data: Matrix) -> Result<Prediction> {
        let by_component = self.predict(data)?;
        let count = self.group_count();

        let mut probabilities = zeros(data.rows() * count)?;
        let rows = by_component.probabilities.chunks_exact(self.components());
        for (sums, parts) in probabilities.chunks_exact_mut(count).zip(rows) {
            for (&group, part) in self.groups().iter().zip(parts) {
                sums[group] += part;
            }
        }

        let labels = collected(probabilities.chunks_exact(count).map(most_probable))?;
        Ok(Prediction {
            labels,
            probabilities,
            ..by_component
        })
    }

    /// The log-density of each row.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless the data have d columns,
    /// [`Error::Incompatible`] for missing cells if the mixture has learned axes,
    /// and [`Error::OutOfMemory`].
    pub fn log_density(&self, data: Matrix) -> Result<Vec<f64>> {
        self.evaluate(data, &mut [])
    }

    /// Σ w ln f(row), where a weight counts copies of its row.
    ///
    /// # Errors
    /// - [`Error::WrongLength`] unless the data have d columns and a weight for
    ///   each row.
    /// - [`Error::InvalidValue`] if there are no rows, a weight is negative or not
    ///   finite, or their sum is outside 1e-300 to 1e300.
    /// - [`Error::Overflow`] if the result fits no double.
    pub fn log_likelihood(&self, data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
        self.check_cells(&data)?;
        let total = total_weight(data, weights)?;

        let moments = self.along_own_axes(data, |data| {
            Evaluator::new(Rows::new(data, weights), Crew::solo()).moments(&self.components)
        })?;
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

    /// Refuses rows that this mixture has no density at.
    pub(crate) fn check_cells(&self, data: &Matrix) -> Result<()> {
        check_length("a row of the data", data.columns(), self.dimension())?;
        if data.cells() == Cells::Incomplete && self.learned_axes().is_some() {
            return Err(Error::Incompatible {
                first: "learned axes",
                second: "missing cells",
                reason: "a row that lacks a cell has no place along them",
            });
        }
        Ok(())
    }

    /// Calls `pass` on the rows as the components see them.
    fn along_own_axes<T>(&self, data: Matrix, pass: impl FnOnce(Matrix) -> Result<T>) -> Result<T> {
        match self.learned_axes() {
            Some(axes) => pass(Matrix::trusted(
                &axes.map(&data)?,
                data.rows(),
                data.columns(),
                Cells::Complete,
            )),
            None => pass(data),
        }
    }

    /// The log-density of each row. `probabilities` is empty, or gets the memberships.
    fn evaluate(&self, data: Matrix, probabilities: &mut [f64]) -> Result<Vec<f64>> {
        self.check_cells(&data)?;
        let mut levels = self.along_own_axes(data, |data| {
            Evaluator::new(Rows::new(data, None), Crew::solo())
                .levels(&self.components, probabilities)
        })?;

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

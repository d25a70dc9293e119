//! A Gaussian mixture with diagonal covariances.

use super::axes::Axes;
use crate::blasso::Solution;
use crate::error::{Error, Result};
use crate::kernel::Kernel;
use crate::likelihood::Components;
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::workspace::with_capacity;
use crate::validate::{MAX_COMPONENTS, Range, check_count, check_dimension, check_length, invalid};
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

/// How far from 1 the sum of the weights may be: room for weights that were printed in decimals.
const WEIGHT_TOLERANCE: f64 = 1e-9;

/// A mixture of k Gaussians with diagonal covariances, in d named columns.
///
/// One that was fitted with [`decorrelate`](crate::FitSettings::decorrelate) may be diagonal along
/// learned [`axes`](Self::axes). Everything that it takes and gives is still in the data's columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Mixture {
    /// Along the learned axes, if there are any.
    pub(crate) components: Components,
    tilt: Option<Tilt>,
    columns: Vec<String>,
    groups: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
struct Tilt {
    axes: Axes,
    /// The components' means and standard deviations in the columns.
    marginals: Components,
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
    /// - [`Error::WrongLength`] if the arrays do not match.
    /// - [`Error::InvalidValue`] if a weight is not positive, the weights do not sum
    ///   to 1 within 1e-9, a mean or a standard deviation is outside the library's limits, or a count
    ///   is 0.
    /// - [`Error::TooLarge`] past 10,000 components or 16,384 columns.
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
    /// [`Error::InvalidValue`] if the solution has no mass, or an atom has a
    /// standard deviation below 1e-130. [`Error::TooLarge`] past 10,000 atoms.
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
        Self::trusted_along(components, None)
    }

    /// The same, for components that are given along `axes`.
    pub(crate) fn trusted_along(components: Components, axes: Option<Axes>) -> Self {
        Self {
            columns: (1..=components.d).map(|k| alloc::format!("x{k}")).collect(),
            groups: (0..components.len()).collect(),
            tilt: axes.map(|axes| Tilt {
                marginals: axes.marginals(&components),
                axes,
            }),
            components,
        }
    }

    /// Other components, which the library has kept valid, along the same axes and in the same columns.
    /// Each is a group of its own.
    pub(crate) fn with_components(&self, components: Components) -> Self {
        Self {
            columns: self.columns.clone(),
            ..Self::trusted_along(components, self.learned_axes().cloned())
        }
    }

    /// The same components, each a group of its own, in the order of their means in the columns.
    pub(crate) fn sorted(&self) -> Self {
        self.with_components(self.components.select(self.marginals().order()))
    }

    /// Sets the group of each component. The numbers must run from 0 with none left out.
    pub(crate) fn set_groups(&mut self, groups: Vec<usize>) -> Result<()> {
        check_length("groups", groups.len(), self.components())?;

        let mut distinct = groups.clone();
        distinct.sort_unstable();
        distinct.dedup();
        if let Some(j) = groups.iter().position(|&group| group >= distinct.len()) {
            return Err(Error::InvalidValue {
                argument: "groups",
                index: Some(j),
                value: groups[j] as f64,
                expected: "below the number of groups",
            });
        }

        self.groups = groups;
        Ok(())
    }

    /// The same mixture with these d names.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there are d names.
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
        (0..self.components()).map(|j| self.marginals().mean(j))
    }

    /// The d standard deviations of each component.
    pub fn std_devs(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        (0..self.components()).map(|j| self.marginals().std_devs(j))
    }

    /// The d × d covariance matrix of each component, row by row. It is diagonal unless there are
    /// learned axes.
    pub fn covariances(&self) -> impl ExactSizeIterator<Item = Vec<f64>> + Clone {
        (0..self.components()).map(|j| {
            let std_devs = self.components.std_devs(j);
            match self.learned_axes() {
                Some(axes) => axes.covariance(std_devs),
                None => diagonal_covariance(std_devs),
            }
        })
    }

    /// The learned axes, if there are any: a d × d matrix A, row by row, such that every component is
    /// diagonal in A x. Its determinant is ±1 to within 1e-6, and densities have no term for it.
    pub fn axes(&self) -> Option<&[f64]> {
        self.learned_axes().map(|axes| axes.matrix().entries())
    }

    /// Each component's standard deviations along the axes in which it is diagonal. A proof's floors
    /// are for these. Without learned axes they are [`std_devs`](Self::std_devs).
    pub fn axis_std_devs(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        (0..self.components()).map(|j| self.components.std_devs(j))
    }

    pub(crate) fn learned_axes(&self) -> Option<&Axes> {
        self.tilt.as_ref().map(|tilt| &tilt.axes)
    }

    /// The components with their means and standard deviations in the columns.
    pub(crate) fn marginals(&self) -> &Components {
        self.tilt
            .as_ref()
            .map_or(&self.components, |tilt| &tilt.marginals)
    }

    /// The group of each component, counting from 0. A fit joins components that overlap into groups,
    /// which are clusters of any shape. In any other mixture, each component is its own.
    pub fn groups(&self) -> &[usize] {
        &self.groups
    }

    /// The number of groups.
    pub fn group_count(&self) -> usize {
        self.groups.iter().max().map_or(0, |last| last + 1)
    }

    /// The number of free parameters: k (2d + 1) - 1, and d (d - 1) more for learned axes.
    pub fn parameters(&self) -> usize {
        self.components.parameters()
            + self
                .tilt
                .as_ref()
                .map_or(0, |_| Axes::parameters(self.dimension()))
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
            *cell = mean + sigma * normal::draw(random);
        }

        if let Some(axes) = self.learned_axes() {
            let along_axes = Vec::from(&*row);
            axes.unmap(&along_axes, row);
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
}

fn diagonal_covariance(std_devs: &[f64]) -> Vec<f64> {
    let d = std_devs.len();
    let mut covariance = vec![0.0; d * d];
    for (k, sigma) in std_devs.iter().enumerate() {
        covariance[k * d + k] = sigma * sigma;
    }
    covariance
}

#[cfg(feature = "ndarray")]
impl Mixture {
    /// The means and the standard deviations, each k × d.
    pub fn to_arrays(&self) -> (ndarray::Array2<f64>, ndarray::Array2<f64>) {
        let shape = (self.components(), self.dimension());
        (
            ndarray::Array2::from_shape_fn(shape, |(j, k)| self.marginals().mean(j)[k]),
            ndarray::Array2::from_shape_fn(shape, |(j, k)| self.marginals().std_devs(j)[k]),
        )
    }
}

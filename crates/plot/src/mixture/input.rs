//! What the plot is given: the data and the mixture.

use std::f64::consts::TAU;

use crate::error::{Error, require};

/// A mixture weight is below this: 1, with room for rounding.
const WEIGHT_LIMIT: f64 = 1.001;

/// A table of `rows` rows and `d = names.len()` columns.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    /// The names of the columns.
    pub names: &'a [String],
    /// The number of rows.
    pub rows: usize,
    /// The value at (row, column). NaN is a missing one, and an infinity is outside the view.
    pub cell: &'a dyn Fn(usize, usize) -> f64,
    /// One weight a row. A row of weight 0 is not drawn.
    pub weights: Option<&'a [f64]>,
    /// Whether there is one variable, whose low and high ends are the cells 0 and 1. NaN is then an
    /// open end.
    pub are_intervals: bool,
    /// The number of rows of the whole table, if these are a sample of them.
    pub sampled_from: Option<usize>,
}

impl Data<'_> {
    /// For an interval, its middle, or its one end if the other is open.
    pub(super) fn value(&self, row: usize, column: usize) -> f64 {
        if self.are_intervals {
            let (low, high) = self.ends(row, column);
            low.min(high).midpoint(low.max(high))
        } else {
            (self.cell)(row, column)
        }
    }

    /// The ends of an interval, or an exact value twice.
    pub(super) fn ends(&self, row: usize, column: usize) -> (f64, f64) {
        let first = (self.cell)(row, column);
        if self.are_intervals {
            (first, (self.cell)(row, 1))
        } else {
            (first, first)
        }
    }

    /// Whether a cell is missing, or an interval has an open end.
    pub(super) fn has_gap(&self, row: usize, column: usize) -> bool {
        let (low, high) = self.ends(row, column);
        low.is_nan() || high.is_nan()
    }

    pub(super) fn weight(&self, row: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[row])
    }

    /// Weights are divided by this before they are summed, so that the sum cannot overflow.
    pub(super) fn largest_weight(&self) -> f64 {
        self.weights
            .map_or(1.0, |weights| weights.iter().copied().fold(0.0, f64::max))
    }

    pub(super) fn rows_with_weight(&self) -> impl Iterator<Item = usize> {
        (0..self.rows).filter(|&row| self.weight(row) > 0.0)
    }
}

/// `k` Gaussians in the data's units. The plot colours them by group, and numbers the groups from 1.
#[derive(Clone, Copy)]
pub struct Mixture<'a> {
    /// The `k` probabilities.
    pub weights: &'a [f64],
    /// Coordinate `j` of component `c` is at `c * d + j`.
    pub means: &'a [f64],
    /// Standard deviations, laid out as the means.
    pub std_devs: &'a [f64],
    /// The correlation at (component, column, column), for the columns that are shown.
    pub correlation: &'a dyn Fn(usize, usize, usize) -> f64,
    /// The group of each component, counting from 0.
    pub groups: &'a [usize],
    /// The most probable group of a row of the data. A row that has none gets no dot.
    pub group_of_row: &'a dyn Fn(usize) -> Option<usize>,
}

impl Mixture<'_> {
    pub(super) fn components(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn group_count(&self) -> usize {
        self.groups.iter().max().map_or(0, |last| last + 1)
    }

    pub(super) fn group_weight(&self, group: usize) -> f64 {
        let members = (0..self.components()).filter(|&component| self.groups[component] == group);
        members.map(|component| self.weights[component]).sum()
    }

    pub(super) fn columns(&self) -> usize {
        self.means.len() / self.components()
    }

    pub(super) fn marginal(&self, component: usize, column: usize) -> Marginal {
        let at = component * self.columns() + column;
        Marginal {
            weight: self.weights[component],
            mean: self.means[at],
            std_dev: self.std_devs[at],
        }
    }

    /// Every component along one column.
    pub(super) fn marginals(&self, column: usize) -> impl Iterator<Item = Marginal> {
        (0..self.components()).map(move |component| self.marginal(component, column))
    }
}

/// One component along one column.
pub(super) struct Marginal {
    pub weight: f64,
    pub mean: f64,
    pub std_dev: f64,
}

impl Marginal {
    /// The component's share of the mixture's density at `x`.
    pub fn density(&self, x: f64) -> f64 {
        let z = (x - self.mean) / self.std_dev;
        self.weight * (-0.5 * z * z).exp() / (self.std_dev * TAU.sqrt())
    }
}

/// Checks all that the rest of the plot takes for granted.
pub(super) fn validate(data: &Data, mixture: &Mixture) -> Result<(), Error> {
    let size = mixture.components() * data.names.len();
    require(
        data.rows > 0 && size > 0,
        "there is no row, no column or no component",
    )?;
    require(
        mixture.means.len() == size && mixture.std_devs.len() == size,
        "means and std_devs must have k * d values",
    )?;
    require(
        mixture.groups.len() == mixture.components()
            && mixture
                .groups
                .iter()
                .all(|&group| group < mixture.components()),
        "each of the k components must have a group below k",
    )?;
    require(
        !data.are_intervals || data.names.len() == 1,
        "intervals are for one variable",
    )?;

    validate_parameters(mixture)?;
    validate_row_weights(data)
}

fn validate_parameters(mixture: &Mixture) -> Result<(), Error> {
    let is_probability = |weight: &f64| (0.0..WEIGHT_LIMIT).contains(weight);
    require(
        mixture.weights.iter().all(is_probability),
        "a mixture weight is not a probability",
    )?;
    require(
        mixture.means.iter().all(|mean| mean.is_finite()),
        "a mean is not finite",
    )?;
    require(
        mixture.std_devs.iter().all(|s| s.is_finite() && *s > 0.0),
        "a standard deviation is not positive and finite",
    )
}

fn validate_row_weights(data: &Data) -> Result<(), Error> {
    let Some(weights) = data.weights else {
        return Ok(());
    };

    require(weights.len() == data.rows, "there must be one weight a row")?;
    require(
        weights.iter().all(|w| w.is_finite() && *w >= 0.0),
        "a row weight is negative or not finite",
    )?;
    require(data.largest_weight() > 0.0, "all row weights are zero")
}

//! What a pass over the rows adds up, and how those sums lie in memory.
//!
//! Sums of this layout from any parts of the data add up, entry by entry, to those of the whole.

use super::components::Components;
use crate::error::Result;
use crate::numeric::exp::GAUSSIAN_SCALE;
use crate::numeric::workspace::zeros;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// A component with less weight of rows than this has no moments worth the name.
const NO_ROWS: f64 = 1e-200;

/// Where each of a component's sums stands. e is a row's weight times its membership, and z is the
/// row in the component's units, as the vector pass scales them.
pub(super) mod entry {
    /// Σ e.
    pub const COUNT: usize = 0;
    /// Σ e².
    pub const SQUARES: usize = 1;
    /// Σ e zₖ for each column, then Σ e zₖ² for each.
    pub const POWERS: usize = 2;
}

/// The log-likelihood to base 2, followed by the sums of each component in turn.
#[derive(Clone, Debug)]
pub(crate) struct Moments {
    d: usize,
    sums: Vec<f64>,
}

/// Rows that can be passed over, as often as an ascent needs.
pub(crate) trait Passes {
    /// The log-likelihood, and the sums that EM and the gradient need.
    fn moments(&self, components: &Components) -> Result<Moments>;
}

/// The means of z and z² over a component's rows, where z is one column in its standard units.
/// They are 0 and 1 at a maximum of the likelihood.
#[derive(Clone, Copy)]
pub(crate) struct Standardised {
    pub mean: f64,
    pub mean_square: f64,
}

impl Moments {
    /// The number of sums that one component has.
    pub(super) fn component_len(d: usize) -> usize {
        entry::POWERS + 2 * d
    }

    /// The number of sums that a mixture has.
    pub(super) fn len(components: usize, d: usize) -> usize {
        1 + components * Self::component_len(d)
    }

    pub(super) fn new(d: usize, sums: Vec<f64>) -> Self {
        Self { d, sums }
    }

    /// Zeros, to which the sums of parts of the data can be added.
    pub(crate) fn of_no_rows(components: &Components) -> Result<Self> {
        let len = Self::len(components.len(), components.d);
        Ok(Self::new(components.d, zeros(len)?))
    }

    pub(crate) fn sums_mut(&mut self) -> &mut [f64] {
        &mut self.sums
    }

    /// In nats, without the constant -d/2 ln 2π of each row.
    pub(crate) fn log_likelihood(&self) -> f64 {
        LN_2 * self.sums[0]
    }

    /// The weight of the rows that belong to component j.
    pub(crate) fn count(&self, j: usize) -> f64 {
        self.of(j)[entry::COUNT]
    }

    /// The sum of the squares of the parts of that.
    pub(crate) fn squares(&self, j: usize) -> f64 {
        self.of(j)[entry::SQUARES]
    }

    /// How many rows of equal weight would support component j as well: Kish's effective size.
    pub(crate) fn support(&self, j: usize) -> f64 {
        (self.count(j) * self.count(j) / self.squares(j)).max(1.0)
    }

    /// The moments of column k under component j.
    pub(crate) fn standardised(&self, j: usize, k: usize) -> Standardised {
        let count = self.count(j);
        if count < NO_ROWS {
            return Standardised {
                mean: 0.0,
                mean_square: 1.0,
            };
        }

        let powers = &self.of(j)[entry::POWERS..];
        let per_row = 1.0 / count;
        Standardised {
            mean: powers[k] * per_row * (1.0 / GAUSSIAN_SCALE),
            mean_square: powers[self.d + k] * per_row * (1.0 / (GAUSSIAN_SCALE * GAUSSIAN_SCALE)),
        }
    }

    fn of(&self, j: usize) -> &[f64] {
        &self.sums[Self::len(j, self.d)..][..Self::component_len(self.d)]
    }
}

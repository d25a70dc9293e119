//! The box in which particles live.

use crate::error::{Error, Result};
use crate::validate::{Range, check_count, check_length};
use libm::{exp, log};

/// A box of points, with its own bounds on each mean and each standard deviation.
///
/// An axis may have zero width. A box is not geodesically convex: a geodesic between two of its
/// points can rise above it.
#[derive(Clone, Copy, Debug)]
pub struct Domain<'a> {
    lower: &'a [f64],
    upper: &'a [f64],
}

impl<'a> Domain<'a> {
    /// The box with corners `lower` = (t_min, u_min) and `upper` = (t_max, u_max).
    pub fn new(lower: &'a [f64], upper: &'a [f64]) -> Result<Self> {
        const LOWER: &str = "the domain's (t_min, u_min)";
        const UPPER: &str = "the domain's (t_max, u_max)";
        check_length(UPPER, upper.len(), lower.len())?;
        Range::Length.check_point(LOWER, lower)?;
        Range::Length.check_point(UPPER, upper)?;
        match lower.iter().zip(upper).position(|(low, high)| low > high) {
            None => Ok(Self { lower, upper }),
            Some(i) => Err(Error::InvalidValue {
                argument: UPPER,
                index: Some(i),
                value: upper[i],
                expected: "at least the lower bound",
            }),
        }
    }

    /// For corners that were checked before.
    #[cfg(feature = "alloc")]
    pub(crate) fn trusted(lower: &'a [f64], upper: &'a [f64]) -> Self {
        Self { lower, upper }
    }

    /// The number of axes d. A point has 2d coordinates.
    pub fn dimension(&self) -> usize {
        self.lower.len() / 2
    }

    /// The corner (t_min, u_min).
    pub fn lower(&self) -> &'a [f64] {
        self.lower
    }

    /// The corner (t_max, u_max).
    pub fn upper(&self) -> &'a [f64] {
        self.upper
    }

    /// Whether `x` is a point of the box.
    pub fn contains(&self, x: &[f64]) -> bool {
        x.len() == self.lower.len() && self.check_inside(x).is_ok()
    }

    /// Moves `x` to the nearest point of the box in the Euclidean distance. See
    /// [`Geometry::project`](crate::Geometry::project) for the Fisher-Rao one.
    pub fn project(&self, x: &mut [f64]) -> Result<()> {
        check_length("x", x.len(), self.lower.len())?;
        Range::Finite.check_all("x", x)?;
        self.clamp(x);
        Ok(())
    }

    /// The paper's grid initialisation: equal weights of total 1 at the centres of a grid that has
    /// `counts[i]` cells along coordinate i, even in t and in ln u. `omega` has one element per
    /// cell, and `points` 2d.
    pub fn grid(&self, counts: &[usize], omega: &mut [f64], points: &mut [f64]) -> Result<()> {
        let m = self.lower.len();
        check_length("counts", counts.len(), m)?;
        let cells = counts
            .iter()
            .fold(1, |product: usize, &count| product.saturating_mul(count));
        check_count("the number of cells", cells, usize::MAX / m)?;
        check_length("omega", omega.len(), cells)?;
        check_length("points", points.len(), cells * m)?;
        omega.fill(1.0 / cells as f64);
        for (mut cell, x) in points.chunks_exact_mut(m).enumerate() {
            for (i, &count) in counts.iter().enumerate() {
                x[i] = self.interpolate(i, ((cell % count) as f64 + 0.5) / count as f64);
                cell /= count;
            }
        }
        Ok(())
    }

    /// The value `fraction` of the way along coordinate `i`: evenly for t, geometrically for u.
    pub(crate) fn interpolate(&self, i: usize, fraction: f64) -> f64 {
        let (low, high) = (self.lower[i], self.upper[i]);
        let value = if i < self.dimension() {
            low + fraction * (high - low)
        } else {
            low * exp(fraction * log(high / low))
        };
        value.clamp(low, high)
    }

    pub(crate) fn clamp(&self, x: &mut [f64]) {
        for (i, value) in x.iter_mut().enumerate() {
            *value = value.max(self.lower[i]).min(self.upper[i]);
        }
    }

    /// Whether coordinate `i` of `x` is on a bound, so that it cannot move by `step`.
    pub(crate) fn blocks(&self, x: &[f64], i: usize, step: f64) -> bool {
        (step <= 0.0 && x[i] <= self.lower[i]) || (step >= 0.0 && x[i] >= self.upper[i])
    }

    /// Checks points stored one after another.
    pub(crate) fn check_inside(&self, points: &[f64]) -> Result<()> {
        for (atom, x) in points.chunks_exact(self.lower.len()).enumerate() {
            for (coordinate, &value) in x.iter().enumerate() {
                if !(self.lower[coordinate]..=self.upper[coordinate]).contains(&value) {
                    return Err(Error::OutsideDomain {
                        atom,
                        coordinate,
                        value,
                    });
                }
            }
        }
        Ok(())
    }
}

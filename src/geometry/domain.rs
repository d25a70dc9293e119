//! The box in which particles live.

use super::axis::Rectangle;
use super::point::{Coordinate, Point};
use crate::error::{Error, Result};
use crate::validate::{Range, check_count, check_length};
use libm::{exp, log};

/// A box of points, with its own bounds on each mean and each standard deviation.
///
/// An axis may have zero width. A box is not geodesically convex: a geodesic between two of its
/// points can rise above it.
///
/// ```
/// // One axis, with t in [-3, 3] and u in [0.1, 2].
/// let domain = cpgd::Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?;
///
/// let mut x = [5.0, 1.0];
/// assert!(!domain.contains(&x));
/// domain.project(&mut x)?;
/// assert_eq!(x, [3.0, 1.0]);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Domain<'a> {
    lower: &'a [f64],
    upper: &'a [f64],
}

impl<'a> Domain<'a> {
    /// The box with corners `lower` = (t_min, u_min) and `upper` = (t_max, u_max).
    ///
    /// # Errors
    /// * [`Error::WrongLength`] if the corners differ in length, or that length is odd.
    /// * [`Error::InvalidValue`] if they are empty, a mean is not within ±1e130, a standard
    ///   deviation is not between 1e-130 and 1e130, or `upper` is below `lower` anywhere.
    /// * [`Error::TooLarge`] for more than 16,384 axes.
    pub fn new(lower: &'a [f64], upper: &'a [f64]) -> Result<Self> {
        const LOWER: &str = "the domain's (t_min, u_min)";
        const UPPER: &str = "the domain's (t_max, u_max)";

        check_length(UPPER, upper.len(), lower.len())?;
        Range::Length.check_point(LOWER, lower)?;
        Range::Length.check_point(UPPER, upper)?;

        if let Some(i) = lower.iter().zip(upper).position(|(low, high)| low > high) {
            return Err(Error::InvalidValue {
                argument: UPPER,
                index: Some(i),
                value: upper[i],
                expected: "at least the lower bound",
            });
        }
        Ok(Self { lower, upper })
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
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless `x` has 2d coordinates, and [`Error::InvalidValue`] if one is
    /// not finite.
    pub fn project(&self, x: &mut [f64]) -> Result<()> {
        check_length("x", x.len(), self.lower.len())?;
        Range::Finite.check_all("x", x)?;

        self.clamp(x);
        Ok(())
    }

    /// The grid of the paper's remark "Construction of the initialization": equal weights of total
    /// 1 at the centres of a grid that has `counts[i]` cells along coordinate i, even in t and in
    /// ln u. `omega` has one element per cell, and `points` 2d.
    ///
    /// # Errors
    /// * [`Error::WrongLength`] unless `counts` has 2d elements, and the outputs fit the grid.
    /// * [`Error::InvalidValue`] if a count is 0.
    /// * [`Error::TooLarge`] if the length of `points` would overflow.
    pub fn grid(&self, counts: &[usize], omega: &mut [f64], points: &mut [f64]) -> Result<()> {
        let point_len = self.lower.len();
        check_length("counts", counts.len(), point_len)?;
        let cells = counts.iter().copied().fold(1, usize::saturating_mul);
        check_count("the number of cells", cells, usize::MAX / point_len)?;
        check_length("omega", omega.len(), cells)?;
        check_length("points", points.len(), cells * point_len)?;

        omega.fill(1.0 / cells as f64);
        for (cell, x) in points.chunks_exact_mut(point_len).enumerate() {
            // The digits of the cell's number, in the bases `counts`, are its place in the grid.
            let mut digits = cell;
            for (i, &count) in counts.iter().enumerate() {
                let middle = (digits % count) as f64 + 0.5;
                x[i] = self.interpolate(i, middle / count as f64);
                digits /= count;
            }
        }
        Ok(())
    }

    /// The lower and the upper corner.
    pub(crate) fn corners(&self) -> (Point<'a>, Point<'a>) {
        (Point::new(self.lower), Point::new(self.upper))
    }

    /// What the box allows on axis `k`.
    pub(super) fn rectangle(&self, k: usize) -> Rectangle {
        let (lower, upper) = self.corners();
        Rectangle {
            t: lower.mean(k)..=upper.mean(k),
            u: lower.std_dev(k)..=upper.std_dev(k),
        }
    }

    /// The value `fraction` of the way along coordinate `i`: evenly for t, geometrically for u.
    pub(crate) fn interpolate(&self, i: usize, fraction: f64) -> f64 {
        let (low, high) = (self.lower[i], self.upper[i]);
        let value = match Coordinate::at(i, self.dimension()) {
            Coordinate::Mean(_) => low + fraction * (high - low),
            Coordinate::StdDev(_) => low * exp(fraction * log(high / low)),
        };
        value.clamp(low, high)
    }

    /// Holds each coordinate of `x` to its bounds. NaN goes to the lower one.
    pub(crate) fn clamp(&self, x: &mut [f64]) {
        for (i, value) in x.iter_mut().enumerate() {
            *value = value.max(self.lower[i]).min(self.upper[i]);
        }
    }

    /// Whether coordinate `i` of `x` is on a bound, so that it cannot move by `step`. A step of 0 is
    /// blocked by either bound.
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

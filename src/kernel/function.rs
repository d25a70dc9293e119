//! The kernel in the coordinates (t, u), with checked arguments.

use super::chart::Chart;
use super::pair::{self, AxisPair, Side};
use crate::error::{Error, Result};
use crate::geometry::axis::width_squared;
use crate::geometry::point::{Coordinate, Point};
use crate::numeric::interval::Interval;
use crate::numeric::square;
use crate::validate::{Range, check_dimension, check_length, check_result, invalid};
use core::f64::consts::PI;
use libm::{exp, log};

/// The normalised kernel K(x, y) = ⟨Ψδₓ, Ψδ_y⟩ for a smoothing τ > 0: the paper's K_norm.
///
/// A point is (t₁…t_d, u₁…u_d) with u ≥ 0. Derivatives are Euclidean, in those coordinates, and
/// matrices are 2d × 2d, row by row.
///
/// ```
/// let kernel = cpgd::Kernel::new(0.5)?;
/// let (x, y) = ([0.0, 1.0], [2.0, 1.0]);
/// assert_eq!(kernel.value(&x, &x)?, 1.0);
///
/// // K grows as the mean of x moves towards that of y.
/// let mut gradient = [0.0; 2];
/// kernel.gradient(&x, &y, &mut gradient)?;
/// assert!(gradient[0] > 0.0);
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors in points
/// Every method that takes points returns
/// * [`Error::WrongLength`] unless they have the same even length;
/// * [`Error::InvalidValue`] for an empty point, a mean that is not within ±1e130, or a u that is
///   not between 0 and 1e130;
/// * [`Error::TooLarge`] for more than 16,384 axes.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    tau: f64,
}

impl Kernel {
    /// The kernel for the smoothing `tau`.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] unless `tau` is between 1e-130 and 1e130.
    pub fn new(tau: f64) -> Result<Self> {
        Range::Length.check("tau", tau)?;
        Ok(Self { tau })
    }

    /// K(x, y).
    ///
    /// # Errors
    /// [Errors in points](Self#errors-in-points).
    pub fn value(&self, x: &[f64], y: &[f64]) -> Result<f64> {
        Range::LengthOrZero.check_pair(x, y)?;
        Ok(pair::value(x, y, self.tau))
    }

    /// Writes the derivatives of K(x, y) in `x`.
    ///
    /// # Errors
    /// [Errors in points](Self#errors-in-points), [`Error::WrongLength`] unless `gradient` has 2d
    /// elements, and [`Error::Overflow`] if one does not fit a double.
    pub fn gradient(&self, x: &[f64], y: &[f64], gradient: &mut [f64]) -> Result<()> {
        let derivatives = Derivatives::new(self, x, y)?;
        derivatives.write("gradient", gradient, 1, |i, _| derivatives.first(i))
    }

    /// Writes the second derivatives of K(x, y) in `x`.
    ///
    /// # Errors
    /// As [`gradient`](Self::gradient), with 2d × 2d elements.
    pub fn hessian(&self, x: &[f64], y: &[f64], hessian: &mut [f64]) -> Result<()> {
        let derivatives = Derivatives::new(self, x, y)?;
        derivatives.write("hessian", hessian, x.len(), |i, j| {
            derivatives.second(i.min(j), i.max(j))
        })
    }

    /// Writes the mixed derivatives: entry (i, j) is ∂²K / ∂xᵢ ∂yⱼ.
    ///
    /// # Errors
    /// As [`gradient`](Self::gradient), with 2d × 2d elements.
    pub fn mixed(&self, x: &[f64], y: &[f64], mixed: &mut [f64]) -> Result<()> {
        let derivatives = Derivatives::new(self, x, y)?;
        derivatives.write("mixed", mixed, x.len(), |i, j| derivatives.mixed(i, j))
    }

    /// The feature Ψδₓ at the location `z`, which has d coordinates. The paper defines Ψ in its
    /// section "Framework".
    ///
    /// # Errors
    /// * [Errors in points](Self#errors-in-points), for `x`.
    /// * [`Error::WrongLength`] or [`Error::InvalidValue`] unless `z` is d numbers within ±1e130.
    /// * [`Error::Overflow`] if the value is too large for a double.
    pub fn feature(&self, x: &[f64], z: &[f64]) -> Result<f64> {
        let d = Range::LengthOrZero.check_point("x", x)?;
        check_length("z", z.len(), d)?;
        Range::Coordinate.check_all("z", z)?;

        // The normal density of variance u² + τ², over W(x).
        let mut logarithm = -self.log_normalisation(x);
        for (k, &z) in z.iter().enumerate() {
            let (t, u) = Point::new(x).axis(k);
            let variance = square(u) + square(self.tau);
            logarithm -= 0.5 * (log(2.0 * PI * variance) + square(z - t) / variance);
        }

        let value = exp(logarithm);
        check_result("the feature", &[value])?;
        Ok(value)
    }

    /// The paper's W(x), from its section "Statistical motivation". A mixture component of
    /// probability a is an atom of weight ω = a W(x).
    ///
    /// # Errors
    /// [Errors in points](Self#errors-in-points), and [`Error::Overflow`] if W is too large or too
    /// small for a normal double.
    pub fn normalisation(&self, x: &[f64]) -> Result<f64> {
        Range::LengthOrZero.check_point("x", x)?;

        let value = exp(self.log_normalisation(x));
        if value.is_normal() {
            Ok(value)
        } else {
            Err(Error::Overflow("the normalisation W"))
        }
    }

    /// The bound Bᵢⱼ of the paper's lemma "Controls on the kernel", on the covariant derivative of K
    /// of order `i` in one point and `j` in the other, each at most 2. It holds for every τ, and is
    /// rounded up.
    ///
    /// # Errors
    /// [`Error::InvalidValue`] for a `dimension` of 0 or an order above 2, and [`Error::TooLarge`]
    /// for more than 16,384 axes.
    pub fn derivative_bound(dimension: usize, i: usize, j: usize) -> Result<f64> {
        check_dimension(dimension)?;
        let order = i.max(j);
        if order > 2 {
            return Err(invalid(
                "the order of a derivative",
                order as f64,
                "0, 1 or 2",
            ));
        }

        Ok(derivative_bound(dimension, i, j).upper())
    }

    /// ln W(x).
    pub(crate) fn log_normalisation(&self, x: &[f64]) -> f64 {
        let per_axis = |&u| -0.25 * log(4.0 * PI * width_squared(u, self.tau));
        Point::new(x).std_devs().iter().map(per_axis).sum()
    }
}

/// Encloses Bᵢⱼ of the paper's lemma "Controls on the kernel", for i, j ≤ 2.
pub(crate) fn derivative_bound(dimension: usize, i: usize, j: usize) -> Interval {
    let d = Interval::from(dimension as f64);

    let bound_squared = if (i, j) == (2, 2) {
        (d.square() * 28.0).square()
    } else {
        // The others are products B₀ᵢ B₀ⱼ.
        let b00_squared = Interval::from(1.0);
        let b01_squared = d * 2.0;
        let b02_squared = d * (d * 4.0 + 10.0);
        let squares = [b00_squared, b01_squared, b02_squared];
        squares[i] * squares[j]
    };
    bound_squared.sqrt()
}

/// The Euclidean derivatives of K at one pair of points, entry by entry.
///
/// Each is K times a polynomial in the derivatives of ln K, taken in the local frames and then
/// carried to (t, u).
struct Derivatives<'a> {
    x: Chart<'a>,
    y: Chart<'a>,
    /// K(x, y).
    value: f64,
}

impl<'a> Derivatives<'a> {
    fn new(kernel: &Kernel, x: &'a [f64], y: &'a [f64]) -> Result<Self> {
        let value = kernel.value(x, y)?;
        let [x, y] = [x, y].map(|x| Chart {
            point: Point::new(x),
            tau: kernel.tau,
        });
        Ok(Self { x, y, value })
    }

    /// ∂K / ∂xᵢ.
    fn first(&self, i: usize) -> f64 {
        self.value * self.log_slope(Side::First, i) * self.x.slope::<f64>(i)
    }

    /// ∂²K / ∂xᵢ ∂xⱼ, for i ≤ j.
    fn second(&self, i: usize, j: usize) -> f64 {
        let (row, column) = (self.coordinate(i), self.coordinate(j));
        let log_curvature = if row.axis() == column.axis() {
            self.pair_on(row).curvature()[row.place() + column.place()]
        } else {
            0.0
        };

        let slope = self.log_slope(Side::First, i);
        let local = self.value * (slope * self.log_slope(Side::First, j) + log_curvature);
        self.x.second(i, j, local, self.value * slope)
    }

    /// ∂²K / ∂xᵢ ∂yⱼ.
    fn mixed(&self, i: usize, j: usize) -> f64 {
        let (row, column) = (self.coordinate(i), self.coordinate(j));
        let log_mixed = if row.axis() == column.axis() {
            self.pair_on(row).mixed()[row.place()][column.place()]
        } else {
            0.0
        };

        let slopes = self.log_slope(Side::First, i) * self.log_slope(Side::Second, j);
        let local = self.value * (slopes + log_mixed);
        local * self.x.slope::<f64>(i) * self.y.slope::<f64>(j)
    }

    /// Fills the caller's argument `name` with 2d rows of `columns` entries.
    fn write(
        &self,
        name: &'static str,
        out: &mut [f64],
        columns: usize,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Result<()> {
        check_length(name, out.len(), 2 * self.x.point.dimension() * columns)?;

        if self.value == 0.0 {
            // Where K underflows, the polynomial beside it may overflow.
            out.fill(0.0);
        } else {
            for (at, cell) in out.iter_mut().enumerate() {
                *cell = entry(at / columns, at % columns);
            }
        }

        check_result(name, out)
    }

    /// The derivative of ln K along local coordinate `i` of the point on `side`.
    fn log_slope(&self, side: Side, i: usize) -> f64 {
        let coordinate = self.coordinate(i);
        self.pair_on(coordinate).slopes(side)[coordinate.place()]
    }

    fn coordinate(&self, i: usize) -> Coordinate {
        Coordinate::at(i, self.x.point.dimension())
    }

    fn pair_on(&self, coordinate: Coordinate) -> AxisPair {
        AxisPair::of(self.x.point, self.y.point, coordinate.axis(), self.x.tau)
    }
}

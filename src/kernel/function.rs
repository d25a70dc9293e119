//! The kernel in the coordinates (t, u), with checked arguments.

use super::chart::Chart;
use super::pair::{self, AxisPair, Side};
use crate::error::Result;
use crate::geometry::axis::width_squared;
use crate::geometry::point::Point;
use crate::numeric::interval::Interval;
use crate::numeric::square;
use crate::validate::{Range, check_dimension, check_length, check_result, invalid};
use core::f64::consts::PI;
use libm::{exp, log};

/// The normalised kernel K(x, y) = ⟨Ψδₓ, Ψδ_y⟩ for a smoothing τ > 0.
///
/// A point is (t₁…t_d, u₁…u_d) with u ≥ 0. Derivatives are Euclidean, in those coordinates, and
/// matrices are 2d × 2d, row by row.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    tau: f64,
}

impl Kernel {
    /// The kernel for the smoothing `tau`.
    pub fn new(tau: f64) -> Result<Self> {
        Ok(Self {
            tau: Range::Length.check("tau", tau)?,
        })
    }

    /// K(x, y).
    pub fn value(&self, x: &[f64], y: &[f64]) -> Result<f64> {
        Range::LengthOrZero.check_pair(x, y)?;
        Ok(pair::value(x, y, self.tau))
    }

    /// Writes the derivatives of K(x, y) in `x`.
    pub fn gradient(&self, x: &[f64], y: &[f64], gradient: &mut [f64]) -> Result<()> {
        let (d, chart) = (x.len() / 2, self.chart(x));
        self.write(x, y, 1, "gradient", gradient, |value, i, _| {
            value
                * AxisPair::of(Point::new(x), Point::new(y), i % d, self.tau).slopes(Side::First)
                    [i / d]
                * chart.slope::<f64>(i)
        })
    }

    /// Writes the second derivatives of K(x, y) in `x`.
    pub fn hessian(&self, x: &[f64], y: &[f64], hessian: &mut [f64]) -> Result<()> {
        let (d, chart) = (x.len() / 2, self.chart(x));
        self.write(x, y, x.len(), "hessian", hessian, |value, i, j| {
            let (i, j) = (i.min(j), i.max(j));
            let [p, q] =
                [i, j].map(|i| AxisPair::of(Point::new(x), Point::new(y), i % d, self.tau));
            let own = if i % d == j % d {
                p.curvature()[i / d + j / d]
            } else {
                0.0
            };
            let slope = p.slopes(Side::First)[i / d];
            chart.second(
                i,
                j,
                value * (slope * q.slopes(Side::First)[j / d] + own),
                value * slope,
            )
        })
    }

    /// Writes the mixed derivatives: entry (i, j) is ∂²K / ∂xᵢ ∂yⱼ.
    pub fn mixed(&self, x: &[f64], y: &[f64], mixed: &mut [f64]) -> Result<()> {
        let d = x.len() / 2;
        self.write(x, y, x.len(), "mixed", mixed, |value, i, j| {
            let [p, q] =
                [i, j].map(|i| AxisPair::of(Point::new(x), Point::new(y), i % d, self.tau));
            let own = if i % d == j % d {
                p.mixed()[i / d][j / d]
            } else {
                0.0
            };
            let local =
                value * (p.slopes(Side::First)[i / d] * q.slopes(Side::Second)[j / d] + own);
            local * self.chart(x).slope::<f64>(i) * self.chart(y).slope::<f64>(j)
        })
    }

    /// The feature Ψδₓ at the location `z`, which has d coordinates.
    pub fn feature(&self, x: &[f64], z: &[f64]) -> Result<f64> {
        let d = Range::LengthOrZero.check_point("x", x)?;
        check_length("z", z.len(), d)?;
        Range::Coordinate.check_all("z", z)?;
        let logarithm = (0..d).fold(-self.log_normalisation(x), |sum, k| {
            let variance = square(x[d + k]) + square(self.tau);
            sum - 0.5 * (log(2.0 * PI * variance) + square(z[k] - x[k]) / variance)
        });
        let value = exp(logarithm);
        check_result("the feature", &[value]).map(|()| value)
    }

    /// The paper's W(x). A mixture component of probability a is an atom of weight ω = a W(x).
    pub fn normalisation(&self, x: &[f64]) -> Result<f64> {
        Range::LengthOrZero.check_point("x", x)?;
        let value = exp(self.log_normalisation(x));
        if value.is_normal() {
            Ok(value)
        } else {
            Err(crate::Error::Overflow("the normalisation W"))
        }
    }

    /// The paper's bound Bᵢⱼ on the covariant derivative of K of order `i` in one point and `j` in
    /// the other, each at most 2. It holds for every τ, and is rounded up.
    pub fn derivative_bound(dimension: usize, i: usize, j: usize) -> Result<f64> {
        check_dimension(dimension)?;
        if i.max(j) > 2 {
            return Err(invalid(
                "the order of a derivative",
                i.max(j) as f64,
                "0, 1 or 2",
            ));
        }
        Ok(bound_squared(dimension, i, j).sqrt().upper())
    }

    /// ln W(x).
    pub(crate) fn log_normalisation(&self, x: &[f64]) -> f64 {
        x[x.len() / 2..]
            .iter()
            .map(|&u| -0.25 * log(4.0 * PI * width_squared(u, self.tau)))
            .sum()
    }

    fn chart<'a>(&self, x: &'a [f64]) -> Chart<'a> {
        Chart {
            x: Point::new(x),
            tau: self.tau,
        }
    }

    /// Fills 2d rows of `columns` entries, each from (K, row, column).
    fn write(
        &self,
        x: &[f64],
        y: &[f64],
        columns: usize,
        name: &'static str,
        out: &mut [f64],
        entry: impl Fn(f64, usize, usize) -> f64,
    ) -> Result<()> {
        let value = self.value(x, y)?;
        check_length(name, out.len(), x.len() * columns)?;
        for (i, cell) in out.iter_mut().enumerate() {
            // Where K underflows, the polynomial beside it may overflow.
            *cell = if value == 0.0 {
                0.0
            } else {
                entry(value, i / columns, i % columns)
            };
        }
        check_result(name, out)
    }
}

/// Encloses Bᵢⱼ², for i, j ≤ 2.
pub(crate) fn bound_squared(dimension: usize, i: usize, j: usize) -> Interval {
    let d = Interval::from(dimension as f64);
    let single = [Interval::from(1.0), d * 2.0, d * (d * 4.0 + 10.0)];
    if i + j == 4 {
        (d.square() * 28.0).square()
    } else {
        single[i] * single[j]
    }
}

//! Learned axes: one linear map, shared by all the components, in which they are diagonal.

use crate::error::Result;
use crate::likelihood::Components;
use crate::numeric::linalg::{add_scaled, dot, invert};
use crate::numeric::matrix::Matrix;
use crate::numeric::square_matrix::Square;
use crate::numeric::workspace::zeros;
use crate::validate::{Range, check_length, check_result, invalid};
use alloc::vec;
use alloc::vec::Vec;

/// How far from 0 the logarithm of |det A| may be: room for the rounding of an ill-conditioned map.
const LOG_DETERMINANT_TOLERANCE: f64 = 1e-6;
/// The rows that are mapped at once, so that their columns stay in the cache.
const BLOCK_ROWS: usize = 256;

/// The map z = A (x - origin). It keeps volumes to within rounding, so every density and score is
/// that of z, with no term for det A.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes {
    origin: Vec<f64>,
    /// A, row by row.
    matrix: Vec<f64>,
    inverse: Vec<f64>,
}

impl Axes {
    /// `matrix` must have the determinant ±1.
    pub(crate) fn new(origin: Vec<f64>, matrix: Vec<f64>) -> Result<Self> {
        let d = origin.len();
        check_length("axes.matrix", matrix.len(), d * d)?;
        Range::Coordinate.check_all("axes.origin", &origin)?;
        Range::Finite.check_all("axes.matrix", &matrix)?;

        let mut inverse = zeros(d * d)?;
        let log_determinant = invert(&mut matrix.clone(), d, &mut inverse);
        if log_determinant.is_nan() || log_determinant.abs() > LOG_DETERMINANT_TOLERANCE {
            return Err(invalid(
                "the determinant of the axes",
                libm::exp(log_determinant),
                "1 or -1",
            ));
        }
        check_result("the inverse of the axes", &inverse)?;
        Ok(Self {
            origin,
            matrix,
            inverse,
        })
    }

    /// The axes of `matrix`, which is scaled to keep volumes. `None` if it is singular.
    pub(crate) fn normalised(origin: Vec<f64>, mut matrix: Vec<f64>) -> Result<Option<Self>> {
        let d = origin.len();
        let log_determinant = invert(&mut matrix.clone(), d, &mut zeros(d * d)?);
        let factor = libm::exp(-log_determinant / d as f64);
        for entry in &mut matrix {
            *entry *= factor;
        }
        Ok(Self::new(origin, matrix).ok())
    }

    pub(crate) fn origin(&self) -> &[f64] {
        &self.origin
    }

    pub(crate) fn matrix(&self) -> Square<'_> {
        Square::new(self.origin.len(), &self.matrix)
    }

    fn inverse(&self) -> Square<'_> {
        Square::new(self.origin.len(), &self.inverse)
    }

    /// The parameters that axes in `d` columns add: all of A, less the scale of each axis.
    pub(crate) fn parameters(d: usize) -> usize {
        d * (d - 1)
    }

    /// The rows of `data`, which has no missing cells, along these axes: column by column.
    pub(crate) fn map(&self, data: &Matrix) -> Result<Vec<f64>> {
        let (rows, d) = (data.rows(), self.origin.len());
        let mut mapped = zeros(rows.saturating_mul(d))?;
        let mut offsets = [0.0; BLOCK_ROWS];

        for start in (0..rows).step_by(BLOCK_ROWS) {
            let offsets = &mut offsets[..BLOCK_ROWS.min(rows - start)];
            for (column, origin) in self.origin.iter().enumerate() {
                data.read_column(column, start, offsets);
                for offset in &mut *offsets {
                    *offset -= origin;
                }
                for (axis, entries) in self.matrix().rows().enumerate() {
                    add_scaled(&mut mapped[axis * rows + start..], entries[column], offsets);
                }
            }
        }

        check_result("a row along the model's axes", &mapped)?;
        Ok(mapped)
    }

    /// Writes the row that lies at `z` along these axes.
    pub(crate) fn unmap(&self, z: &[f64], row: &mut [f64]) {
        for ((cell, origin), entries) in row.iter_mut().zip(&self.origin).zip(self.inverse().rows())
        {
            *cell = origin + dot(entries, z);
        }
    }

    /// For components along these axes: each one's mean and standard deviation in every column.
    pub(crate) fn marginals(&self, components: &Components) -> Components {
        let mut marginals = components.clone();
        for j in 0..components.len() {
            self.unmap(components.mean(j), marginals.mean_mut(j));
            for (sigma, entries) in marginals
                .std_devs_mut(j)
                .iter_mut()
                .zip(self.inverse().rows())
            {
                let parts = entries.iter().zip(components.std_devs(j));
                *sigma = parts.fold(0.0, |norm, (entry, sigma)| libm::hypot(norm, entry * sigma));
            }
        }
        marginals
    }

    /// The covariance matrix in the columns, row by row, for these `std_devs` along the axes.
    pub(crate) fn covariance(&self, std_devs: &[f64]) -> Vec<f64> {
        let d = std_devs.len();
        let loadings: Vec<f64> = self
            .inverse
            .iter()
            .zip(std_devs.iter().cycle())
            .map(|(entry, sigma)| entry * sigma)
            .collect();
        let loadings = Square::new(d, &loadings);

        let mut covariance = vec![0.0; d * d];
        for (place, entry) in covariance.iter_mut().enumerate() {
            *entry = dot(loadings.row(place / d), loadings.row(place % d));
        }
        covariance
    }
}

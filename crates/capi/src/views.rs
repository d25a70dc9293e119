//! The plain structs that point at a caller's arrays.

use crate::call::{Call, borrow, points_len};
use crate::error::*;
use cpgd::{Domain, Interval, Matrix, Measure};

/// Data, one row per observation. Cell (i, k) is `data[i * row_stride + k * column_stride]`.
///
/// The strides are (columns, 1) for row-major and (1, rows) for column-major. Results do not depend
/// on the layout, to the last bit.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_matrix {
    /// Cell (0, 0).
    pub data: *const f64,
    /// The number of observations n.
    pub rows: usize,
    /// The number of axes d.
    pub columns: usize,
    /// The doubles from one row to the next.
    pub row_stride: usize,
    /// The doubles from one column to the next.
    pub column_stride: usize,
}

/// A discrete measure, which may have no atoms.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_measure {
    /// The number of axes d.
    pub dimension: usize,
    /// The number of atoms p.
    pub len: usize,
    /// p weights of the BLASSO, not negative. They are not probabilities: see
    /// cpgd_kernel_normalisation.
    pub omega: *const f64,
    /// p points.
    pub points: *const f64,
}

/// A box of points.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_domain {
    /// The number of axes d.
    pub dimension: usize,
    /// The point (t_min, u_min).
    pub lower: *const f64,
    /// The point (t_max, u_max).
    pub upper: *const f64,
}

/// An enclosure: the true value lies between the ends, which may be infinite.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_interval {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

impl From<Interval> for cpgd_interval {
    fn from(interval: Interval) -> Self {
        Self {
            lower: interval.lower(),
            upper: interval.upper(),
        }
    }
}

impl From<Measure<'_>> for cpgd_measure {
    fn from(measure: Measure) -> Self {
        let (omega, points) = (measure.omega().as_ptr(), measure.points().as_ptr());
        Self {
            dimension: measure.dimension(),
            len: measure.len(),
            omega,
            points,
        }
    }
}

impl From<Domain<'_>> for cpgd_domain {
    fn from(domain: Domain) -> Self {
        Self {
            dimension: domain.dimension(),
            lower: domain.lower().as_ptr(),
            upper: domain.upper().as_ptr(),
        }
    }
}

impl Call {
    /// A matrix, with the weights of its rows if there are any.
    pub(crate) unsafe fn table<'a>(
        &mut self,
        data: *const cpgd_matrix,
        weights: *const f64,
    ) -> Result<(Matrix<'a>, Option<&'a [f64]>)> {
        let cpgd_matrix {
            data,
            rows,
            columns,
            row_stride,
            column_stride,
        } = *unsafe { borrow("data", data)? };
        // A stride that was left out of an initialiser would repeat the first column.
        if column_stride == 0 && columns > 1 && rows > 0 {
            return Err(invalid("column_stride", 0.0, "at least 1"));
        }
        let len = rows
            .checked_sub(1)
            .zip(columns.checked_sub(1))
            .map_or(0, |(i, k)| {
                i.saturating_mul(row_stride)
                    .saturating_add(k.saturating_mul(column_stride))
                    .saturating_add(1)
            });
        let cells = unsafe { self.input("data.data", data, len)? };
        let matrix = Matrix::strided(cells, rows, columns, row_stride, column_stride)?;
        let weights = (!weights.is_null()).then(|| unsafe { self.input("weights", weights, rows) });
        Ok((matrix, weights.transpose()?))
    }

    pub(crate) unsafe fn measure<'a>(
        &mut self,
        measure: *const cpgd_measure,
    ) -> Result<Measure<'a>> {
        unsafe {
            let cpgd_measure {
                dimension,
                len,
                omega,
                points,
            } = *borrow("measure", measure)?;
            let omega = self.input("measure.omega", omega, len)?;
            Ok(Measure::new(
                dimension,
                omega,
                self.input("measure.points", points, points_len(dimension, len))?,
            )?)
        }
    }

    pub(crate) unsafe fn domain<'a>(&mut self, domain: *const cpgd_domain) -> Result<Domain<'a>> {
        unsafe {
            let cpgd_domain {
                dimension,
                lower,
                upper,
            } = *borrow("domain", domain)?;
            let lower = self.point("domain.lower", lower, dimension)?;
            Ok(Domain::new(
                lower,
                self.point("domain.upper", upper, dimension)?,
            )?)
        }
    }
}

/// The same domain, with its corners in the first 4d doubles of `memory`.
pub(crate) fn copy_domain<'a>(domain: Domain, memory: &'a mut [f64]) -> Result<Domain<'a>> {
    let (lower, upper) = memory[..4 * domain.dimension()].split_at_mut(2 * domain.dimension());
    lower.copy_from_slice(domain.lower());
    upper.copy_from_slice(domain.upper());
    Ok(Domain::new(lower, upper)?)
}

//! The plain structs that point at a caller's arrays.

use crate::call::Call;
use crate::defaults::{CPGD_DEFAULT, given_flag};
use crate::failure::{Failure, Result};
use crate::pointer::{borrow, points_len};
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
        Self {
            dimension: measure.dimension(),
            len: measure.len(),
            omega: measure.omega().as_ptr(),
            points: measure.points().as_ptr(),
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

impl cpgd_matrix {
    /// The doubles from the first cell to the last.
    fn span(&self) -> usize {
        if self.rows == 0 || self.columns == 0 {
            return 0;
        }
        let last_row = (self.rows - 1).saturating_mul(self.row_stride);
        let last_column = (self.columns - 1).saturating_mul(self.column_stride);
        last_row.saturating_add(last_column).saturating_add(1)
    }
}

impl Call {
    /// Data in which NaN is an error.
    pub(crate) unsafe fn matrix<'a>(&mut self, data: *const cpgd_matrix) -> Result<Matrix<'a>> {
        unsafe { self.matrix_with(data, CPGD_DEFAULT) }
    }

    /// Data in which NaN is a missing cell if `missing`, a field of some settings, is on.
    pub(crate) unsafe fn matrix_with<'a>(
        &mut self,
        data: *const cpgd_matrix,
        missing: i32,
    ) -> Result<Matrix<'a>> {
        let view = *unsafe { borrow("data", data)? };

        // A stride that was left out of an initialiser would repeat the first column.
        if view.column_stride == 0 && view.columns > 1 && view.rows > 0 {
            return Err(Failure::invalid("column_stride", 0.0, "at least 1"));
        }

        let cells = unsafe { self.input("data.data", view.data, view.span())? };
        let new_matrix = match given_flag("missing", missing)? {
            Some(true) => Matrix::with_missing,
            _ => Matrix::strided,
        };
        Ok(new_matrix(
            cells,
            view.rows,
            view.columns,
            view.row_stride,
            view.column_stride,
        )?)
    }

    /// One weight for each row of `data`, or `None` for NULL.
    pub(crate) unsafe fn weights<'a>(
        &mut self,
        weights: *const f64,
        data: Matrix,
    ) -> Result<Option<&'a [f64]>> {
        if weights.is_null() {
            return Ok(None);
        }
        let weights = unsafe { self.input("weights", weights, data.rows())? };
        Ok(Some(weights))
    }

    pub(crate) unsafe fn measure<'a>(
        &mut self,
        measure: *const cpgd_measure,
    ) -> Result<Measure<'a>> {
        unsafe {
            let view = *borrow("measure", measure)?;
            let coordinates = points_len(view.dimension, view.len);
            let omega = self.input("measure.omega", view.omega, view.len)?;
            let points = self.input("measure.points", view.points, coordinates)?;

            Ok(Measure::new(view.dimension, omega, points)?)
        }
    }

    pub(crate) unsafe fn domain<'a>(&mut self, domain: *const cpgd_domain) -> Result<Domain<'a>> {
        unsafe {
            let view = *borrow("domain", domain)?;
            let lower = self.point("domain.lower", view.lower, view.dimension)?;
            let upper = self.point("domain.upper", view.upper, view.dimension)?;

            Ok(Domain::new(lower, upper)?)
        }
    }
}

/// The doubles in the two corners of a domain.
pub(crate) fn corners_len(dimension: usize) -> usize {
    points_len(dimension, 2)
}

/// The same domain, with its corners at the start of `memory`.
pub(crate) fn copy_domain<'a>(domain: Domain, memory: &'a mut [f64]) -> Result<Domain<'a>> {
    let corners = &mut memory[..corners_len(domain.dimension())];
    let (lower, upper) = corners.split_at_mut(domain.lower().len());

    lower.copy_from_slice(domain.lower());
    upper.copy_from_slice(domain.upper());
    Ok(Domain::new(lower, upper)?)
}

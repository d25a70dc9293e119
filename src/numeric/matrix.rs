//! A borrowed table of numbers in any memory layout.

use crate::error::{Error, Result};
use crate::validate::{Range, check_dimension, check_length, invalid};

/// A view of data: one row per observation, one column per axis. It copies nothing.
///
/// Every cell is checked when the view is made. Results do not depend on the layout, to the last
/// bit; column-major is the fastest.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    storage: Storage<'a>,
    rows: usize,
    columns: usize,
    largest: f64,
    cells: Cells,
}

/// What the cells of a matrix say of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cells {
    /// Each is a value.
    Complete,
    /// Some are NaN, for a value that is not known.
    Incomplete,
    /// There is one variable, in three columns: a typical value, and the ends of an interval that
    /// holds the true one. The ends may be infinite, or equal.
    #[cfg(feature = "alloc")]
    Intervals,
}

/// The column of the intervals' low ends.
#[cfg(feature = "alloc")]
pub(crate) const LOW_ENDS: usize = 1;
/// The column of their high ends, which is the last.
#[cfg(feature = "alloc")]
pub(crate) const HIGH_ENDS: usize = 2;

#[derive(Clone, Copy, Debug)]
enum Storage<'a> {
    Strided {
        data: &'a [f64],
        row_stride: usize,
        column_stride: usize,
    },
    /// A view that skips or reverses elements does not own the memory between them. The type is
    /// spelled out because `ArrayView2` would make a `Matrix` invariant in its lifetime.
    #[cfg(feature = "ndarray")]
    View(ndarray::ArrayBase<ndarray::ViewRepr<&'a f64>, ndarray::Ix2, f64>),
}

impl<'a> Matrix<'a> {
    /// Rows stored one after another, as in C and NumPy.
    ///
    /// # Errors
    /// Those of [`strided`](Self::strided). `data` must have exactly `rows` × `columns` cells.
    pub fn row_major(data: &'a [f64], rows: usize, columns: usize) -> Result<Self> {
        check_length("data", data.len(), rows.saturating_mul(columns))?;
        Self::strided(data, rows, columns, columns, 1)
    }

    /// Columns stored one after another, as in R, Julia and Fortran.
    ///
    /// # Errors
    /// Those of [`strided`](Self::strided). `data` must have exactly `rows` × `columns` cells.
    pub fn column_major(data: &'a [f64], rows: usize, columns: usize) -> Result<Self> {
        check_length("data", data.len(), rows.saturating_mul(columns))?;
        Self::strided(data, rows, columns, 1, rows)
    }

    /// Cell (i, k) is `data[i * row_stride + k * column_stride]`.
    ///
    /// ```
    /// // The first two of three columns, where they lie.
    /// let cells = [1.0, 2.0, f64::NAN, 3.0, 4.0, f64::NAN];
    /// let data = cpgd::Matrix::strided(&cells, 2, 2, 3, 1)?;
    /// assert_eq!((data.rows(), data.columns()), (2, 2));
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::InvalidCell`] for a cell that is NaN or beyond ±1e130.
    /// - [`Error::WrongLength`] if `data` ends before the last cell.
    /// - [`Error::InvalidValue`] for no columns, or for several rows with a `row_stride` of 0.
    /// - [`Error::TooLarge`] past 16,384 columns.
    pub fn strided(
        data: &'a [f64],
        rows: usize,
        columns: usize,
        row_stride: usize,
        column_stride: usize,
    ) -> Result<Self> {
        Self::with_missing(data, rows, columns, row_stride, column_stride)?.complete()
    }

    /// As [`strided`](Self::strided), but NaN stands for a cell that is missing.
    ///
    /// `fit`, `prove` and a mixture's densities use what is known of each row. Everything about the
    /// BLASSO refuses a matrix that has such a cell, with [`Error::InvalidCell`].
    ///
    /// # Errors
    /// Those of [`strided`](Self::strided), except that NaN is allowed.
    pub fn with_missing(
        data: &'a [f64],
        rows: usize,
        columns: usize,
        row_stride: usize,
        column_stride: usize,
    ) -> Result<Self> {
        check_dimension(columns)?;
        if row_stride == 0 && rows > 1 {
            return Err(invalid("row_stride", 0.0, "at least 1"));
        }

        if rows > 0 {
            let last = (rows - 1)
                .saturating_mul(row_stride)
                .saturating_add((columns - 1).saturating_mul(column_stride));
            if last >= data.len() {
                check_length("data", data.len(), last.saturating_add(1))?;
            }
        }

        Self::checked(
            Storage::Strided {
                data,
                row_stride,
                column_stride,
            },
            rows,
            columns,
        )
    }

    /// Columns that the library made from checked cells.
    #[cfg(feature = "alloc")]
    pub(crate) fn trusted(data: &'a [f64], rows: usize, columns: usize, cells: Cells) -> Self {
        let storage = Storage::Strided {
            data,
            row_stride: 1,
            column_stride: rows,
        };
        Self {
            storage,
            rows,
            columns,
            largest: f64::INFINITY,
            cells,
        }
    }

    fn checked(storage: Storage<'a>, rows: usize, columns: usize) -> Result<Self> {
        let mut matrix = Self {
            storage,
            rows,
            columns,
            largest: 0.0,
            cells: Cells::Complete,
        };
        for row in 0..rows {
            for column in 0..columns {
                let value = matrix.get(row, column);
                // Only a new largest cell can be out of range.
                if value.abs() > matrix.largest {
                    if !Range::Coordinate.holds(value) {
                        return Err(Error::InvalidCell { row, column, value });
                    }
                    matrix.largest = value.abs();
                } else if value.is_nan() {
                    matrix.cells = Cells::Incomplete;
                }
            }
        }
        Ok(matrix)
    }

    /// The same matrix, unless a cell is missing.
    pub(crate) fn complete(self) -> Result<Self> {
        if self.cells == Cells::Complete {
            return Ok(self);
        }

        let mut places =
            (0..self.rows).flat_map(|row| (0..self.columns).map(move |column| (row, column)));
        match places.find(|&(row, column)| self.get(row, column).is_nan()) {
            Some((row, column)) => Err(Error::InvalidCell {
                row,
                column,
                value: self.get(row, column),
            }),
            None => Ok(self),
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn cells(&self) -> Cells {
        self.cells
    }

    /// The number of variables, which for intervals is not the number of columns.
    #[cfg(feature = "alloc")]
    pub(crate) fn dimension(&self) -> usize {
        if self.cells == Cells::Intervals {
            1
        } else {
            self.columns
        }
    }

    /// The number of observations.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of axes.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The largest magnitude of a cell.
    pub(crate) fn largest(&self) -> f64 {
        self.largest
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        match &self.storage {
            Storage::Strided {
                data,
                row_stride,
                column_stride,
            } => data[row * row_stride + column * column_stride],
            #[cfg(feature = "ndarray")]
            Storage::View(view) => view[(row, column)],
        }
    }

    /// The cells from (`row`, 0) on, and the stride between columns, if each column is contiguous.
    #[inline]
    pub(crate) fn contiguous_from(&self, row: usize) -> Option<(&'a [f64], usize)> {
        match self.storage {
            Storage::Strided {
                data,
                row_stride: 1,
                column_stride,
            } => Some((&data[row..], column_stride)),
            _ => None,
        }
    }

    /// Fills `out` from `column`, starting at `row`.
    #[inline]
    pub(crate) fn read_column(&self, column: usize, row: usize, out: &mut [f64]) {
        match self.contiguous_from(row) {
            Some((cells, stride)) => out.copy_from_slice(&cells[column * stride..][..out.len()]),
            None => {
                for (i, cell) in out.iter_mut().enumerate() {
                    *cell = self.get(row + i, column);
                }
            }
        }
    }
}

#[cfg(feature = "ndarray")]
impl<'a> TryFrom<ndarray::ArrayView2<'a, f64>> for Matrix<'a> {
    type Error = Error;

    fn try_from(view: ndarray::ArrayView2<'a, f64>) -> Result<Self> {
        let (rows, columns) = view.dim();
        if let Some(data) = view.reversed_axes().to_slice() {
            Self::column_major(data, rows, columns)
        } else if let Some(data) = view.to_slice() {
            Self::row_major(data, rows, columns)
        } else {
            Self::checked(Storage::View(view), rows, check_dimension(columns)?)?.complete()
        }
    }
}

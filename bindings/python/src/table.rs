//! A user's table as a [`Matrix`], where it lies.

use crate::arrays::zeros;
use crate::failure::Result;
use cpgd::Matrix;
use numpy::PyReadonlyArray2;
use numpy::ndarray::ArrayView2;
use pyo3::prelude::*;

/// What `cpgd._arrays.as_table` makes of an array or a data frame.
pub struct Table<'py> {
    array: PyReadonlyArray2<'py, f64>,
    allow_missing: bool,
}

impl<'py> Table<'py> {
    /// A table with no missing cell, whose columns are taken as they come.
    pub fn complete(data: &Bound<'py, PyAny>) -> Result<Self> {
        Self::new(data, None, false)
    }

    /// With `columns`, a data frame gives the columns of those names.
    pub fn new(
        data: &Bound<'py, PyAny>,
        columns: Option<&[String]>,
        allow_missing: bool,
    ) -> Result<Self> {
        let module = data.py().import("cpgd._arrays")?;
        let array = module.call_method1("as_table", (data, columns, allow_missing))?;
        Self::prepared(&array, allow_missing)
    }

    /// An array that has been through `as_table` already.
    pub fn prepared(array: &Bound<'py, PyAny>, allow_missing: bool) -> Result<Self> {
        Ok(Self {
            array: array.extract()?,
            allow_missing,
        })
    }

    /// The cells, in a form that can be used without the GIL.
    pub fn cells(&self) -> Cells<'_> {
        Cells {
            view: self.array.as_array(),
            allow_missing: self.allow_missing,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Cells<'a> {
    view: ArrayView2<'a, f64>,
    allow_missing: bool,
}

impl<'a> Cells<'a> {
    /// The rows and the columns.
    pub fn shape(self) -> (usize, usize) {
        self.view.dim()
    }

    /// Checks every cell. `as_table` has made a table with missing cells contiguous.
    pub fn matrix(self) -> cpgd::Result<Matrix<'a>> {
        let (rows, columns) = self.shape();
        if self.allow_missing {
            if let Some(cells) = self.view.reversed_axes().to_slice() {
                return Matrix::with_missing(cells, rows, columns, 1, rows);
            }
            if let Some(cells) = self.view.to_slice() {
                return Matrix::with_missing(cells, rows, columns, columns, 1);
            }
        }
        Matrix::try_from(self.view)
    }

    /// A copy, one column after another.
    pub fn to_columns(self) -> Result<Vec<f64>> {
        let mut cells = zeros(self.view.len())?;
        for (cell, &given) in cells.iter_mut().zip(self.view.t()) {
            *cell = given;
        }
        Ok(cells)
    }
}

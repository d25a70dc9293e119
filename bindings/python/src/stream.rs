//! Python's blocks of rows as a [`RowSource`].

use crate::arrays::{Array, Vector};
use crate::failure::invalid;
use crate::run::Run;
use crate::table::Table;
use cpgd::{Error, Matrix, RowSource};
use pyo3::prelude::*;
use pyo3::types::PyIterator;

/// What the library is told of an exception. The exception itself is raised in its place.
const RAISED: Error = Error::Source(1);

pub struct Blocks<'a> {
    /// Each call gives an iterable of (rows, weights).
    pub start_pass: &'a Py<PyAny>,
    pub columns: usize,
    pub allow_missing: bool,
    /// This process's rank, and the sum over the ranks, unless it is alone.
    pub ranks: Option<(usize, Py<PyAny>)>,
    pub run: &'a Run,
}

/// A copy of a block, by columns, which outlives the GIL.
struct Block {
    cells: Vec<f64>,
    shape: (usize, usize),
    weights: Option<Vector>,
}

impl Blocks<'_> {
    /// Calls Python, and keeps its exception.
    fn attached<T>(&self, work: impl FnOnce(Python) -> PyResult<T>) -> cpgd::Result<T> {
        // Only a daemon thread can find the interpreter gone.
        Python::try_attach(work).ok_or(RAISED)?.map_err(|error| {
            self.run.keep(error);
            RAISED
        })
    }

    /// Reads from the source, unless Python has raised. The library would finish its first passes after
    /// a stop.
    fn read<T>(&self, work: impl FnOnce(Python) -> PyResult<T>) -> cpgd::Result<T> {
        if self.run.has_raised() {
            return Err(RAISED);
        }
        self.attached(work)
    }

    fn next_block(&self, py: Python, blocks: &Py<PyIterator>) -> PyResult<Option<Block>> {
        let Some(block) = blocks.bind(py).clone().next() else {
            return Ok(None);
        };
        let (rows, weights): (Bound<PyAny>, _) = block?.extract()?;
        let table = Table::prepared(&rows, self.allow_missing)?;
        Ok(Some(Block {
            cells: table.cells().to_columns()?,
            shape: table.cells().shape(),
            weights,
        }))
    }
}

impl RowSource for Blocks<'_> {
    fn columns(&self) -> usize {
        self.columns
    }

    fn pass(
        &self,
        visit: &mut dyn FnMut(Matrix, Option<&[f64]>) -> cpgd::Result<()>,
    ) -> cpgd::Result<()> {
        let blocks = self.read(|py| Ok(self.start_pass.bind(py).call0()?.try_iter()?.unbind()))?;

        while let Some(block) = self.read(|py| self.next_block(py, &blocks))? {
            // `as_table` has refused a missing cell, unless they are allowed.
            let (rows, columns) = block.shape;
            let matrix = Matrix::with_missing(&block.cells, rows, columns, 1, rows)?;
            visit(matrix, block.weights.as_deref())?;
        }
        Ok(())
    }

    fn rank(&self) -> usize {
        self.ranks.as_ref().map_or(0, |(rank, _)| *rank)
    }

    /// This goes on after an exception, since it is how the other ranks learn of it.
    fn sum(&self, values: &mut [f64]) -> cpgd::Result<()> {
        let Some((_, sum)) = &self.ranks else {
            return Ok(());
        };
        self.attached(|py| {
            let total: Vector = sum.call1(py, (Array::vector(values),))?.extract(py)?;
            if total.len() != values.len() {
                let (given, returned) = (values.len(), total.len());
                let message = format!("sum was given {given} values, and returned {returned}");
                return Err(invalid(message).into());
            }
            values.copy_from_slice(&total);
            Ok(())
        })
    }
}

//! Weighted rows that the library owns: subsamples of the data, and parts of those.

use crate::error::Result;
use crate::numeric::matrix::{Cells, HIGH_ENDS, Matrix};
use crate::numeric::workspace::{collected, with_capacity};
use crate::observation::rows::Rows;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// A term's exponential takes about as long as this many of its cells.
const CELLS_PER_EXPONENTIAL: usize = 4;

/// A row that is chosen from a table, and the weight that it gets.
#[derive(Clone, Copy)]
pub(crate) struct Pick {
    pub row: usize,
    pub weight: f64,
}

impl Pick {
    /// Every one of `rows` that counts, with its own weight.
    pub(crate) fn all(rows: &Rows) -> Result<Vec<Self>> {
        let counted = (0..rows.data.rows()).filter(|&row| rows.counts(row));
        collected(counted.map(|row| Self {
            row,
            weight: rows.weight(row),
        }))
    }
}

/// Rows of `d` columns, each with a weight.
pub(crate) struct Table {
    pub d: usize,
    pub kind: Cells,
    /// Column by column. Intervals have two more columns than `d`, for their ends.
    pub cells: Vec<f64>,
    pub weights: Vec<f64>,
}

/// A row to be sorted. Its first cell, which decides most comparisons, is kept at hand.
struct Key {
    first_cell: f64,
    row: usize,
}

impl Table {
    /// Some `columns` of some rows of `data`.
    pub(crate) fn gather(
        data: &Matrix,
        columns: impl ExactSizeIterator<Item = usize>,
        picks: &[Pick],
    ) -> Result<Self> {
        let d = columns.len();
        let ends = if data.cells() == Cells::Intervals {
            d..HIGH_ENDS + 1
        } else {
            d..d
        };
        let mut cells = with_capacity(picks.len() * ends.end)?;
        for column in columns.chain(ends) {
            cells.extend(picks.iter().map(|pick| data.get(pick.row, column)));
        }

        let weights = collected(picks.iter().map(|pick| pick.weight))?;
        Ok(Self {
            d,
            kind: data.cells(),
            cells,
            weights,
        })
    }

    /// Some of these rows.
    pub(crate) fn select(&self, picks: &[Pick]) -> Result<Self> {
        let mut cells = with_capacity(picks.len() * self.stored_columns())?;
        for column in (0..self.stored_columns()).map(|k| self.column(k)) {
            cells.extend(picks.iter().map(|pick| column[pick.row]));
        }

        Ok(Self {
            cells,
            weights: collected(picks.iter().map(|pick| pick.weight))?,
            ..*self
        })
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    fn stored_columns(&self) -> usize {
        if self.kind == Cells::Intervals {
            HIGH_ENDS + 1
        } else {
            self.d
        }
    }

    /// The weight of all the rows.
    pub(crate) fn total(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// The work of one component in a pass over these rows, in cells.
    pub(crate) fn work_per_component(&self) -> f64 {
        (self.len() * (self.d + CELLS_PER_EXPONENTIAL)) as f64
    }

    pub(crate) fn column(&self, k: usize) -> &[f64] {
        &self.cells[k * self.len()..][..self.len()]
    }

    /// The view that the passes take.
    pub(crate) fn rows(&self) -> Rows<'_> {
        let data = Matrix::trusted(&self.cells, self.len(), self.stored_columns(), self.kind);
        Rows::new(data, Some(&self.weights))
    }

    /// The distinct rows in order, each with the weight of all its copies. So neither the order of
    /// the rows nor the way that copies are written changes what follows.
    pub(crate) fn distinct(&self) -> Result<Self> {
        let mut keys = collected((0..self.len()).map(|row| Key {
            first_cell: self.comparable(row, 0),
            row,
        }))?;
        keys.sort_unstable_by(|a, b| self.compare(a, b));

        let runs = keys.chunk_by(|a, b| self.compare(a, b).is_eq());
        let picks = collected(runs.map(|copies| Pick {
            row: copies[0].row,
            weight: copies.iter().map(|key| self.weights[key.row]).sum(),
        }))?;
        self.select(&picks)
    }

    /// A cell, with -0 turned into 0 and every NaN into one, so that a total order finds them equal.
    #[inline]
    fn comparable(&self, row: usize, column: usize) -> f64 {
        let cell = self.cells[column * self.len() + row];
        if cell.is_nan() { f64::NAN } else { cell + 0.0 }
    }

    /// The order of two rows by their first cell that differs.
    #[inline]
    fn compare(&self, a: &Key, b: &Key) -> Ordering {
        a.first_cell.total_cmp(&b.first_cell).then_with(|| {
            (1..self.stored_columns())
                .map(|k| {
                    self.comparable(a.row, k)
                        .total_cmp(&self.comparable(b.row, k))
                })
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
        })
    }
}

//! A column-major matrix that grows by rows inside one allocation.
//!
//! Separate columns would have to be copied into one block at the end, at a peak of up to twice
//! the data. Here the columns lie `stride` apart and slide up when the block grows.

use crate::error::Error;
use crate::text_column::TextColumn;

/// Up to this many values the block doubles, which keeps the moves few.
const DOUBLING_LIMIT: usize = 1 << 21;
/// After that it grows by one part in this many, which bounds the waste while the moves still cost
/// a constant per value.
const GROWTH_DIVISOR: usize = 8;

/// Records that can be passed over in blocks, wherever they are kept.
pub(crate) trait Records {
    /// Visits the blocks in order. None is empty.
    fn each_block(&self, visit: &mut dyn FnMut(&Store)) -> Result<(), Error>;
}

/// The rows read so far. NaN stands for a missing value.
pub(crate) struct Store {
    values: Vec<f64>,
    columns: usize,
    /// The rows that each column has room for.
    stride: usize,
    rows: usize,
    weights: Option<Vec<f64>>,
    pub carried: Vec<TextColumn>,
}

/// What is kept of a [`Store`], with no room to spare.
pub(crate) struct Packed {
    pub rows: usize,
    /// Column-major.
    pub values: Vec<f64>,
    pub weights: Option<Vec<f64>>,
    pub carried: Vec<TextColumn>,
}

impl Records for Store {
    fn each_block(&self, visit: &mut dyn FnMut(&Store)) -> Result<(), Error> {
        visit(self);
        Ok(())
    }
}

impl Store {
    pub fn new(columns: usize) -> Self {
        Self {
            values: Vec::new(),
            columns,
            stride: 0,
            rows: 0,
            weights: None,
            carried: Vec::new(),
        }
    }

    /// A store that also has a weight for each row.
    pub fn weighted(columns: usize) -> Self {
        Self {
            weights: Some(Vec::new()),
            ..Self::new(columns)
        }
    }

    /// A store of so many `rows`, which is at least 1, with these column-major `values`.
    pub fn of_columns(rows: usize, values: Vec<f64>, weights: Option<Vec<f64>>) -> Self {
        Self {
            columns: values.len() / rows,
            values,
            stride: rows,
            rows,
            weights,
            carried: Vec::new(),
        }
    }

    /// An empty store with the same columns.
    pub fn like(&self) -> Self {
        let named = |column: &TextColumn| TextColumn::named(&column.name);
        Self {
            weights: self.weights.as_ref().map(|_| Vec::new()),
            carried: self.carried.iter().map(named).collect(),
            ..Self::new(self.columns)
        }
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The numbers of a row, with its weight.
    pub fn width(&self) -> usize {
        self.columns + usize::from(self.weights.is_some())
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.stride..][..self.rows]
    }

    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Appends row-major `cells`, in which a row's weight follows its values.
    pub fn append(&mut self, cells: &[f64]) -> Result<(), Error> {
        let width = self.width();
        let added = cells.len() / width;
        if self.rows + added > self.stride {
            self.grow(self.rows + added)?;
        }

        for j in 0..self.columns {
            let column = &mut self.values[j * self.stride + self.rows..];
            for (value, row) in column.iter_mut().zip(cells.chunks_exact(width)) {
                *value = row[j];
            }
        }

        if let Some(weights) = &mut self.weights {
            weights.try_reserve(added)?;
            weights.extend(cells.chunks_exact(width).map(|row| row[width - 1]));
        }

        self.rows += added;
        Ok(())
    }

    /// Makes room for at least `rows` rows.
    fn grow(&mut self, rows: usize) -> Result<(), Error> {
        let step = if self.values.len() < DOUBLING_LIMIT {
            self.stride
        } else {
            self.stride / GROWTH_DIVISOR
        };
        let stride = (self.stride + step).max(rows);

        let length = stride.saturating_mul(self.columns);
        self.values.try_reserve_exact(length - self.values.len())?;
        self.values.resize(length, 0.0);

        // The last column moves first, so that none lands on one that has yet to move.
        for j in (1..self.columns).rev() {
            let start = j * self.stride;
            self.values
                .copy_within(start..start + self.rows, j * stride);
        }
        self.stride = stride;
        Ok(())
    }

    /// Keeps only the first `rows` of the rows.
    pub fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
        if let Some(weights) = &mut self.weights {
            weights.truncate(rows);
        }
        for column in &mut self.carried {
            column.truncate(rows);
        }
    }

    /// The columns `kept` and the weights, without the rows `left_out`. Both lists ascend.
    pub fn pack(mut self, kept: &[usize], left_out: &[usize]) -> Packed {
        let rows = self.rows - left_out.len();

        // Moves the column at `from` down to `to`, one run of kept rows at a time.
        let close_gaps = |values: &mut [f64], from: usize, mut to: usize| {
            let mut start = 0;
            for &end in left_out.iter().chain([&self.rows]) {
                values.copy_within(from + start..from + end, to);
                to += end - start;
                start = end + 1;
            }
        };

        for (place, &j) in kept.iter().enumerate() {
            close_gaps(&mut self.values, j * self.stride, place * rows);
        }
        self.values.truncate(kept.len() * rows);
        self.values.shrink_to_fit();

        if let Some(weights) = &mut self.weights {
            close_gaps(weights, 0, 0);
            weights.truncate(rows);
            weights.shrink_to_fit();
        }

        Packed {
            rows,
            values: self.values,
            weights: self.weights,
            carried: self.carried,
        }
    }
}

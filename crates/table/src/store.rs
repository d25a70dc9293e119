//! A column-major matrix that grows by rows inside one allocation.
//!
//! Separate columns would have to be copied into one block at the end, at a peak of up to twice
//! the data. Here the columns lie `stride` apart and slide up when the block grows.

use crate::Error;

/// Up to this many values the block doubles. After that it grows by an eighth, which bounds the
/// waste while the moves still cost a constant per value.
const DOUBLING_LIMIT: usize = 1 << 21;

/// NaN stands for a missing value.
pub(crate) struct Store {
    values: Vec<f64>,
    columns: usize,
    stride: usize,
    pub rows: usize,
    pub weights: Option<Vec<f64>>,
}

impl Store {
    pub fn new(columns: usize, weighted: bool) -> Self {
        Self {
            values: Vec::new(),
            columns,
            stride: 0,
            rows: 0,
            weights: weighted.then(Vec::new),
        }
    }

    pub fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.stride..][..self.rows]
    }

    /// Appends row-major `cells`, in which a row's weight follows its values.
    pub fn append(&mut self, cells: &[f64]) -> Result<(), Error> {
        let width = self.columns + usize::from(self.weights.is_some());
        let added = cells.len() / width;
        if self.rows + added > self.stride {
            let step = if self.values.len() < DOUBLING_LIMIT {
                self.stride
            } else {
                self.stride / 8
            };
            self.grow((self.stride + step).max(self.rows + added))?;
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

    fn grow(&mut self, stride: usize) -> Result<(), Error> {
        let length = stride.saturating_mul(self.columns);
        self.values.try_reserve_exact(length - self.values.len())?;
        self.values.resize(length, 0.0);
        for j in (1..self.columns).rev() {
            let start = j * self.stride;
            self.values
                .copy_within(start..start + self.rows, j * stride);
        }
        self.stride = stride;
        Ok(())
    }

    /// The values of the columns `kept` and the weights, without the rows `left_out`. Both lists
    /// ascend.
    pub fn pack(mut self, kept: &[usize], left_out: &[usize]) -> (Vec<f64>, Option<Vec<f64>>) {
        let rows = self.rows;
        let close_gaps = |values: &mut [f64], from: usize, mut to: usize| {
            let mut start = 0;
            for &end in left_out.iter().chain([&rows]) {
                values.copy_within(from + start..from + end, to);
                to += end - start;
                start = end + 1;
            }
            to
        };
        let length = kept.iter().fold(0, |to, &j| {
            close_gaps(&mut self.values, j * self.stride, to)
        });
        self.values.truncate(length);
        self.values.shrink_to_fit();
        if let Some(weights) = &mut self.weights {
            let length = close_gaps(weights, 0, 0);
            weights.truncate(length);
            weights.shrink_to_fit();
        }
        (self.values, self.weights)
    }
}

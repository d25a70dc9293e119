//! Weighted rows in any layout, handed out as blocks for the vector code.

use super::pass::{Block, block_rows};
use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::numeric::rounding::Sum;
use crate::numeric::simd::LANES;
use crate::validate::{Range, check_count, check_length, invalid};
use core::ops::RangeInclusive;

/// The sums of weights that are accepted. They and their inverses are normal doubles.
const TOTAL_WEIGHTS: RangeInclusive<f64> = 1e-300..=1e300;

/// A caller's rows, with their weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows<'a> {
    pub data: Matrix<'a>,
    /// `None` weighs every row 1.
    pub weights: Option<&'a [f64]>,
    /// A factor on each of `weights`.
    pub weight_scale: f64,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(data: Matrix<'a>, weights: Option<&'a [f64]>) -> Self {
        Self {
            data,
            weights,
            weight_scale: 1.0,
        }
    }

    /// The row's weight, times the scale.
    #[inline]
    pub(crate) fn weight(&self, row: usize) -> f64 {
        self.weights
            .map_or(1.0, |weights| weights[row] * self.weight_scale)
    }

    /// Whether the row has a positive weight.
    #[inline]
    pub(crate) fn counts(&self, row: usize) -> bool {
        self.weights.is_none_or(|weights| weights[row] > 0.0)
    }

    /// The least and the greatest value of a column, over the rows that count.
    pub(crate) fn range(&self, column: usize) -> (f64, f64) {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for row in 0..self.data.rows() {
            if self.counts(row) {
                let x = self.data.get(row, column);
                low = if x < low { x } else { low };
                high = if x > high { x } else { high };
            }
        }
        (low, high)
    }

    /// The number of blocks. The last rows, short of a whole vector, make a block of their own: only
    /// they need padding.
    pub(crate) fn blocks(&self) -> usize {
        let whole = self.rows_in_whole_vectors();
        let has_tail = whole < self.data.rows();
        whole.div_ceil(block_rows(self.data.columns())) + usize::from(has_tail)
    }

    /// The first row of block `index`, or the row count for the one after the last.
    pub(crate) fn block_start(&self, index: usize) -> usize {
        if index == self.blocks() {
            self.data.rows()
        } else {
            (index * block_rows(self.data.columns())).min(self.rows_in_whole_vectors())
        }
    }

    /// The least that the `buffer` of [`block`](Self::block) must hold for these rows.
    #[cfg(feature = "alloc")]
    pub(crate) fn buffer_len(&self) -> usize {
        let columns = self.data.columns();
        let longest = block_rows(columns).min(self.data.rows().next_multiple_of(LANES));
        let copied = match self.data.contiguous_from(0) {
            Some(_) => LANES,
            None => longest,
        };
        longest + columns * copied
    }

    /// Block `index`, borrowed where the layout allows. The rest is copied to `buffer`, which holds
    /// [`scratch_len`](super::pass::scratch_len) doubles.
    #[inline]
    pub(crate) fn block<'b>(&'b self, index: usize, buffer: &'b mut [f64]) -> Block<'b> {
        let start = self.block_start(index);
        let rows = self.block_start(index + 1) - start;
        let len = rows.next_multiple_of(LANES);
        let (weight_buffer, cell_buffer) = buffer.split_at_mut(len);

        let weights = self.block_weights(start, rows, weight_buffer);
        let (cells, stride) = match self.data.contiguous_from(start) {
            Some(in_place) if len == rows => in_place,
            _ => {
                self.copy_cells(start, rows, len, cell_buffer);
                (&*cell_buffer, len)
            }
        };

        Block {
            cells,
            stride,
            len,
            weights,
        }
    }

    #[inline]
    fn rows_in_whole_vectors(&self) -> usize {
        self.data.rows() - self.data.rows() % LANES
    }

    /// The weights of `rows` rows from `start` on, padded with zeros to the length of `buffer`.
    #[inline]
    fn block_weights<'b>(
        &'b self,
        start: usize,
        rows: usize,
        buffer: &'b mut [f64],
    ) -> Option<&'b [f64]> {
        if rows < buffer.len() {
            for (i, weight) in buffer.iter_mut().enumerate() {
                *weight = if i < rows {
                    self.weight(start + i)
                } else {
                    0.0
                };
            }
            return Some(buffer);
        }

        let given = &self.weights?[start..];
        if self.weight_scale == 1.0 {
            return Some(given);
        }

        for (weight, given) in buffer.iter_mut().zip(given) {
            *weight = given * self.weight_scale;
        }
        Some(buffer)
    }

    /// Copies `rows` rows from `start` on to columns of `len` cells. The padding repeats the last
    /// row, so that it is in the range of the data.
    #[inline]
    fn copy_cells(&self, start: usize, rows: usize, len: usize, buffer: &mut [f64]) {
        let columns = buffer.chunks_exact_mut(len).take(self.data.columns());
        for (k, column) in columns.enumerate() {
            let (cells, padding) = column.split_at_mut(rows);
            self.data.read_column(k, start, cells);
            padding.fill(cells[rows - 1]);
        }
    }
}

/// Checks row weights, and returns their sum.
pub(crate) fn check_weights(weights: &[f64], rows: usize) -> Result<f64> {
    check_length("weights", weights.len(), rows)?;
    Range::NonNegative.check_all("weights", weights)?;

    check_total_weight(Sum::of(weights))
}

/// Checks the compensated sum of valid weights, and returns it.
pub(crate) fn check_total_weight(total: f64) -> Result<f64> {
    if !TOTAL_WEIGHTS.contains(&total) {
        // A compensated sum that overflows is NaN.
        let shown = if total.is_nan() { f64::INFINITY } else { total };
        let expected = "positive, between 1e-300 and 1e300";
        return Err(invalid("the sum of the weights", shown, expected));
    }
    Ok(total)
}

/// Checks that there are rows and that their weights are valid, and returns the total weight.
pub(crate) fn total_weight(data: Matrix, weights: Option<&[f64]>) -> Result<f64> {
    check_count("the number of rows", data.rows(), usize::MAX)?;
    match weights {
        Some(weights) => check_weights(weights, data.rows()),
        None => Ok(data.rows() as f64),
    }
}

//! Weighted rows in any layout, handed out as blocks for the vector code.

use super::pass::{Block, block_rows};
use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::numeric::rounding::Sum;
use crate::numeric::simd::LANES;
use crate::validate::{Range, check_length, invalid};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows<'a> {
    pub data: Matrix<'a>,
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
        let cells = (0..self.data.rows())
            .filter(|&i| self.counts(i))
            .map(|i| self.data.get(i, column));
        cells.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| {
            (
                if x < low { x } else { low },
                if x > high { x } else { high },
            )
        })
    }

    /// The last rows, short of a whole vector, make a block of their own: only they need padding.
    pub(crate) fn blocks(&self) -> usize {
        let rows = self.data.rows();
        (rows - rows % LANES).div_ceil(block_rows(self.data.columns()))
            + usize::from(!rows.is_multiple_of(LANES))
    }

    /// The first row of block `index`, or the row count for the one after the last.
    pub(crate) fn block_start(&self, index: usize) -> usize {
        let rows = self.data.rows();
        if index == self.blocks() {
            rows
        } else {
            (index * block_rows(self.data.columns())).min(rows - rows % LANES)
        }
    }

    /// Block `index`, borrowed where the layout allows. The rest is copied to `buffer`, which holds
    /// [`scratch_len`](super::pass::scratch_len) doubles.
    #[inline]
    pub(crate) fn block<'b>(&'b self, index: usize, buffer: &'b mut [f64]) -> Block<'b> {
        let start = self.block_start(index);
        let rows = self.block_start(index + 1) - start;
        let len = rows.next_multiple_of(LANES);
        let (copy, cells) = buffer.split_at_mut(len);
        let weights = match self.weights {
            None if len == rows => None,
            Some(given) if len == rows && self.weight_scale == 1.0 => Some(&given[start..]),
            Some(given) if len == rows => {
                copy.iter_mut()
                    .zip(&given[start..])
                    .for_each(|(w, given)| *w = given * self.weight_scale);
                Some(&*copy)
            }
            _ => {
                copy.iter_mut().enumerate().for_each(|(i, w)| {
                    *w = if i < rows {
                        self.weight(start + i)
                    } else {
                        0.0
                    }
                });
                Some(&*copy)
            }
        };
        match self.data.contiguous_from(start) {
            Some((cells, stride)) if len == rows => Block {
                cells,
                stride,
                len,
                weights,
            },
            _ => {
                for (k, column) in cells
                    .chunks_exact_mut(len)
                    .take(self.data.columns())
                    .enumerate()
                {
                    self.data.read_column(k, start, &mut column[..rows]);
                    let last = column[rows - 1];
                    column[rows..].fill(last);
                }
                Block {
                    cells,
                    stride: len,
                    len,
                    weights,
                }
            }
        }
    }
}

/// Checks row weights, and returns their sum.
pub(crate) fn check_weights(weights: &[f64], rows: usize) -> Result<f64> {
    check_length("weights", weights.len(), rows)?;
    Range::NonNegative.check_all("weights", weights)?;
    let total = Sum::of(weights);
    if (1e-300..=1e300).contains(&total) {
        Ok(total)
    } else {
        Err(invalid(
            "the sum of the weights",
            weights.iter().sum(),
            "positive, between 1e-300 and 1e300",
        ))
    }
}

//! One pass over a source, in batches of a fixed size, so that its own blocks change no bit of a result.

use super::digest::Digest;
use super::source::RowSource;
use crate::error::{Error, Result};
use crate::numeric::matrix::{Cells, Matrix};
use crate::numeric::workspace::zeros;
use crate::validate::check_length;
use alloc::vec::Vec;

/// The cells of a batch. More would give the threads more to share, and take more memory.
const BATCH_CELLS: usize = 1 << 20;
/// The most rows of a batch, which keeps a narrow one in the cache.
const MOST_ROWS: usize = 1 << 15;
/// The rows of a batch are a multiple of this, which is a whole number of vectors and tiles.
const ROW_MULTIPLE: usize = 256;

/// What a pass came to. Each later one must come to the same.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Receipt {
    pub rows: usize,
    digest: Digest,
}

/// Rows of a source, in the library's own memory.
pub(super) struct Batch<'a> {
    /// Column by column.
    pub cells: &'a [f64],
    /// 1 for a row that was given none. They are the visitor's to change.
    pub weights: &'a mut [f64],
    /// The number of rows of this pass that came before.
    pub start: usize,
    pub has_weights: bool,
    pub kind: Cells,
}

/// Visits the batches of one pass. Unless it is the first, it must match the receipt of the `first`.
pub(super) fn pass(
    source: &dyn RowSource,
    columns: usize,
    first: Option<Receipt>,
    visit: &mut dyn FnMut(Batch) -> Result<()>,
) -> Result<Receipt> {
    let most_rows = first.map_or(usize::MAX, |first| first.rows);
    let mut buffer = Buffer::new(columns, most_rows)?;

    // The failure is kept here too, in case the source drops it and goes on.
    let mut outcome = Ok(());
    let passed = source.pass(&mut |block, weights| {
        outcome?;
        outcome = buffer.take(block, weights, visit);
        outcome
    });
    outcome.and(passed)?;
    buffer.flush(visit)?;

    if first.is_some_and(|first| first != buffer.receipt) {
        return Err(Error::SourceChanged);
    }
    Ok(buffer.receipt)
}

/// The batch that is being filled.
struct Buffer {
    columns: usize,
    /// Column by column, each as long as `weights`.
    cells: Vec<f64>,
    weights: Vec<f64>,
    len: usize,
    has_weights: bool,
    kind: Cells,
    /// For the batches before this one.
    receipt: Receipt,
    /// A source that gives more rows has changed.
    most_rows: usize,
}

impl Buffer {
    fn new(columns: usize, most_rows: usize) -> Result<Self> {
        let multiples = (BATCH_CELLS / columns).min(MOST_ROWS) / ROW_MULTIPLE;
        let rows = (multiples.max(1) * ROW_MULTIPLE).min(most_rows);
        Ok(Self {
            columns,
            cells: zeros(rows * columns)?,
            weights: zeros(rows)?,
            len: 0,
            has_weights: false,
            kind: Cells::Complete,
            receipt: Receipt::default(),
            most_rows,
        })
    }

    /// Copies a `block`, and hands on each batch that it fills.
    fn take(
        &mut self,
        block: Matrix,
        weights: Option<&[f64]>,
        visit: &mut dyn FnMut(Batch) -> Result<()>,
    ) -> Result<()> {
        check_length("a row of the source", block.columns(), self.columns)?;
        if let Some(weights) = weights {
            check_length("the weights of a block", weights.len(), block.rows())?;
        }
        if block.rows() > self.most_rows - self.receipt.rows - self.len {
            return Err(Error::SourceChanged);
        }

        let capacity = self.weights.len();
        let mut done = 0;
        while done < block.rows() {
            let count = (capacity - self.len).min(block.rows() - done);
            let place = self.len..self.len + count;
            for (k, column) in self.cells.chunks_exact_mut(capacity).enumerate() {
                block.read_column(k, done, &mut column[place.clone()]);
            }
            match weights {
                Some(weights) => self.weights[place].copy_from_slice(&weights[done..][..count]),
                None => self.weights[place].fill(1.0),
            }

            self.has_weights |= weights.is_some();
            if block.cells() == Cells::Incomplete {
                self.kind = Cells::Incomplete;
            }
            self.len += count;
            done += count;

            if self.len == capacity {
                self.flush(visit)?;
            }
        }
        Ok(())
    }

    /// Hands on the rows that are held, if there are any.
    fn flush(&mut self, visit: &mut dyn FnMut(Batch) -> Result<()>) -> Result<()> {
        let (len, capacity) = (self.len, self.weights.len());
        if len == 0 {
            return Ok(());
        }

        // The columns of a short batch close up.
        if len < capacity {
            for k in 1..self.columns {
                self.cells
                    .copy_within(k * capacity..k * capacity + len, k * len);
            }
        }

        let batch = Batch {
            cells: &self.cells[..len * self.columns],
            weights: &mut self.weights[..len],
            start: self.receipt.rows,
            has_weights: self.has_weights,
            kind: self.kind,
        };
        self.receipt.rows += len;
        self.receipt.digest.add_all(batch.cells);
        if batch.has_weights && batch.weights.iter().any(|&weight| weight != 1.0) {
            self.receipt.digest.add_all(batch.weights);
        }

        self.len = 0;
        self.has_weights = false;
        self.kind = Cells::Complete;
        visit(batch)
    }
}

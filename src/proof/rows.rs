//! The rows that a proof works on: the data's own, or a coarser set that stands for them (step 8).
//!
//! If no standard deviation is below s, then ln g(X) + X² / 2s² is convex for every mixture g. So a
//! row X between a and b can be shared between the two, in the proportions that keep its mean, at
//! the price of an *allowance* of (X - a)(b - X) / 2s² on the log-likelihood.

use super::buffer::Buffer;
use crate::bound::jensen::Counts;
use crate::bound::outline::Column;
use crate::bound::priced::ratios::Frame;
use crate::error::Result;
use crate::likelihood::{Evaluator, Pick, Table};
use crate::numeric::interval::Interval;
use crate::numeric::matrix::{Cells, Matrix};
use crate::numeric::rounding::{Sum, roundings};
use crate::numeric::simd::LANES;
use crate::numeric::workspace::push;
use crate::observation::rows::Rows;
use crate::threads::Crew;
use crate::validate::check_length;
use alloc::vec::Vec;

/// A share of a row's weight has this many roundings: two differences, a quotient and a product.
const SHARE_ROUNDINGS: f64 = 4.0;
/// A row's allowance has this many: two differences, two quotients and two products.
const ALLOWANCE_ROUNDINGS: f64 = 6.0;
/// A row's allowance is raised to this. A smaller one may have underflowed.
const LEAST_TERM: f64 = 1e-280;
/// Rows are coarsened only if no weight is below this. What underflow takes from a share is then far
/// below a rounding of the weight that it is added to.
const LEAST_WEIGHT: f64 = 1e-200;

/// Distinct rows in order, padded to whole vectors.
pub(super) struct RowSet {
    pub d: usize,
    /// The number of rows without the padding.
    pub distinct: usize,
    /// Column by column.
    cells: Buffer,
    weights: Buffer,
    kind: Cells,
    /// What [`Column::new`] found in each column.
    summaries: Vec<Column<'static>>,
    relative_error: f64,
    total: Interval,
    /// What must be added to a log-likelihood on these rows to bound that on the data, for mixtures
    /// above the floor.
    pub allowance: f64,
}

impl RowSet {
    /// The rows that count, with their copies merged.
    pub(super) fn exact(rows: &Rows) -> Result<Self> {
        let picks = Pick::all(rows)?;
        let table = Table::gather(&rows.data, 0..rows.data.columns(), &picks)?.distinct()?;

        // Whole numbers add up exactly, since their total is far below 2⁵³.
        let are_whole = picks
            .iter()
            .all(|pick| pick.weight == libm::floor(pick.weight));
        let merges = if are_whole {
            0
        } else {
            picks.len() - table.len()
        };

        let mut sum = Sum::default();
        for pick in &picks {
            sum.add(pick.weight);
        }
        let total = Sum::enclosure(sum.value(), picks.len());
        Self::padded(&table, roundings(merges as f64), total, 0.0)
    }

    pub(super) fn can_be_coarsened(&self) -> bool {
        self.d == 1
            && self.weights[..self.distinct]
                .iter()
                .all(|&weight| weight >= LEAST_WEIGHT)
    }

    /// For exact rows of one column: fewer, which are about `spacing` apart where the rows are
    /// closer than that. The allowance is for the given `floor`.
    pub(super) fn coarsened(&self, spacing: f64, floor: f64) -> Result<Self> {
        let values = &self.cells[..self.distinct];
        let mut table = Table {
            d: 1,
            kind: Cells::Complete,
            cells: Vec::new(),
            weights: Vec::new(),
        };
        let mut allowance = Sum::default();

        // The rows `left` and `right` are kept, and share those between them.
        let mut left = 0;
        let mut left_weight = Sum::of_one(self.weights[0]);
        while left + 1 < values.len() {
            let within_reach =
                values[left + 1..].partition_point(|&value| value <= values[left] + spacing);
            let right = left + within_reach.max(1);
            let mut right_weight = Sum::of_one(self.weights[right]);

            let width = values[right] - values[left];
            for row in left + 1..right {
                let weight = self.weights[row];
                let from_left = values[row] - values[left];
                let to_right = values[right] - values[row];
                left_weight.add(weight * (to_right / width));
                right_weight.add(weight * (from_left / width));
                allowance.add((weight * (from_left / floor) * (to_right / floor)).max(LEAST_TERM));
            }

            push(&mut table.cells, values[left])?;
            push(&mut table.weights, left_weight.value())?;
            left = right;
            left_weight = right_weight;
        }
        push(&mut table.cells, values[left])?;
        push(&mut table.weights, left_weight.value())?;

        let sum_roundings = Sum::roundings(values.len());
        let weight_error = self.relative_error + roundings(SHARE_ROUNDINGS + sum_roundings);
        let allowance_error = self.relative_error + roundings(ALLOWANCE_ROUNDINGS + sum_roundings);
        let allowance = (Interval::from(allowance_error) + 1.0) * allowance.value() / 2.0;
        Self::padded(&table, weight_error, self.total, allowance.upper())
    }

    fn padded(table: &Table, relative_error: f64, total: Interval, allowance: f64) -> Result<Self> {
        let distinct = table.len();
        let len = distinct.next_multiple_of(LANES);

        let mut weights = Buffer::zeros(len)?;
        weights[..distinct].copy_from_slice(&table.weights);

        let mut cells = Buffer::zeros(len * table.d)?;
        let mut summaries = Vec::with_capacity(table.d);
        for (k, values) in cells.chunks_exact_mut(len).enumerate() {
            values[..distinct].copy_from_slice(table.column(k));
            values[distinct..].fill(table.column(k)[distinct - 1]);
            summaries.push(Column::new(values).with_values(&[]));
        }

        Ok(Self {
            d: table.d,
            distinct,
            cells,
            weights,
            kind: table.kind,
            summaries,
            relative_error,
            total,
            allowance,
        })
    }

    /// The number of rows with the padding.
    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The total weight, as an estimate.
    pub(super) fn total(&self) -> f64 {
        self.total.midpoint()
    }

    pub(super) fn counts(&self) -> Counts<'_> {
        Counts {
            weights: &self.weights,
            relative_error: self.relative_error,
            total: self.total,
        }
    }

    pub(super) fn column(&self, k: usize) -> Column<'_> {
        self.summaries[k].with_values(&self.cells[k * self.len()..][..self.len()])
    }

    pub(super) fn has_missing(&self) -> bool {
        self.summaries.iter().any(|column| column.has_missing)
    }

    /// The place of the row whose `cell`s these are, which is one of the set.
    pub(super) fn place_of(&self, cell: impl Fn(usize) -> f64) -> usize {
        let mut places = 0..self.distinct;
        for k in 0..self.d {
            // The rows that agree so far are in the order of this column, with missing cells last.
            let values = &self.column(k).values[places.clone()];
            let wanted = cell(k);
            let before =
                values.partition_point(|&x| x < wanted || (wanted.is_nan() && !x.is_nan()));
            let through = values.partition_point(|&x| x <= wanted || wanted.is_nan());
            places = places.start + before..places.start + through;
        }
        places.start
    }

    /// What the priced bound needs to know of these rows.
    pub(super) fn frame(&self, cutoff: f64) -> Frame {
        Frame::new(self.d, self.has_missing(), self.counts(), cutoff)
    }

    /// Lays these rows out for the priced bound, with a `guess` at each one's log₂-density.
    pub(super) fn fill_blocks(
        &self,
        frame: &Frame,
        guess: &[f64],
        blocks: &mut Buffer,
    ) -> Result<()> {
        let len = self.len();
        check_length("a guess", guess.len(), len)?;
        blocks.resize(len / LANES * frame.block_len())?;
        for (row, (&weight, &guess)) in self.weights.iter().zip(guess).enumerate() {
            frame.set_row(blocks, row, weight, guess, |k| self.cells[k * len + row]);
        }
        Ok(())
    }

    /// These rows, for the passes of the likelihood's ascent.
    pub(super) fn evaluator<'a>(&'a self, crew: &'a Crew) -> Evaluator<'a> {
        let data = Matrix::trusted(&self.cells, self.len(), self.d, self.kind);
        Evaluator::new(Rows::new(data, Some(&self.weights)), crew)
    }
}

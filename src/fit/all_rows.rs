//! All the rows of a fit, in memory or in a stream. The stages see both as blocks on some ranks: rows
//! in memory are one block, on one rank.

use super::conflicts::NOT_HELD;
use super::partial::{self, NO_RANGE};
use super::settings::FitSettings;
use super::stream::{Stream, Team};
use crate::error::Result;
use crate::likelihood::{Components, Evaluator, Moments, Passes, Pick, Table};
use crate::mixture::axes::Axes;
use crate::numeric::linalg::add_scaled;
use crate::numeric::matrix::{Cells, HIGH_ENDS, Matrix};
use crate::numeric::rounding::Sum;
use crate::numeric::square;
use crate::numeric::workspace::{collected, filled, push, zeros};
use crate::observation::rows::{Rows, check_total_weight};
use crate::threads::Crew;
use crate::validate::invalid;
use alloc::vec::Vec;

/// The largest total weight. Up to it, a double still counts single rows.
const MAX_TOTAL_WEIGHT: f64 = 1e15;

#[derive(Clone, Copy)]
pub(super) enum AllRows<'a> {
    Held(Rows<'a>),
    Streamed {
        stream: &'a Stream<'a>,
        /// A factor on each weight.
        weight_scale: f64,
        /// Each batch is mapped along these.
        axes: Option<&'a Axes>,
    },
}

impl<'a> AllRows<'a> {
    pub(super) fn of_stream(stream: &'a Stream<'a>) -> Self {
        Self::Streamed {
            stream,
            weight_scale: 1.0,
            axes: None,
        }
    }

    /// The rows, for a stage that needs them all at once.
    pub(super) fn held(&self) -> Result<Rows<'a>> {
        match *self {
            Self::Held(rows) => Ok(rows),
            Self::Streamed { .. } => Err(NOT_HELD),
        }
    }

    pub(super) fn team(&self) -> Team<'a> {
        match self {
            Self::Held(_) => Team::ALONE,
            Self::Streamed { stream, .. } => stream.team,
        }
    }

    pub(super) fn cells(&self) -> Cells {
        match self {
            Self::Held(rows) => rows.data.cells(),
            Self::Streamed { stream, .. } => stream.cells(),
        }
    }

    /// The number of variables.
    pub(super) fn dimension(&self) -> usize {
        match self {
            Self::Held(rows) => rows.data.dimension(),
            Self::Streamed { stream, .. } => stream.dimension(),
        }
    }

    pub(super) fn has_weights(&self) -> bool {
        match self {
            Self::Held(rows) => rows.weights.is_some(),
            Self::Streamed { stream, .. } => stream.has_weights,
        }
    }

    /// The factor on each weight that was given.
    pub(super) fn weight_scale(&self) -> f64 {
        match *self {
            Self::Held(rows) => rows.weight_scale,
            Self::Streamed { weight_scale, .. } => weight_scale,
        }
    }

    /// The *place* of this rank's first row of positive weight: the number of such rows before it.
    pub(super) fn first_place(&self) -> usize {
        match self {
            Self::Held(_) => 0,
            Self::Streamed { stream, .. } => stream.counted_before,
        }
    }

    /// Visits this rank's rows, in order.
    pub(super) fn each_block(&self, visit: &mut dyn FnMut(&Rows) -> Result<()>) -> Result<()> {
        match *self {
            Self::Held(rows) => visit(&rows),
            Self::Streamed {
                stream,
                weight_scale,
                axes,
            } => stream.pass(&mut |rows| {
                let mut rows = Rows {
                    weight_scale,
                    ..rows
                };
                let cells;
                if let Some(axes) = axes {
                    cells = mapped_cells(&rows, axes)?;
                    rows.data = Matrix::column_major(&cells, rows.data.rows(), stream.dimension())?;
                }
                visit(&rows)
            }),
        }
    }

    /// The least and the greatest value of each variable, over the rows that count.
    pub(super) fn ranges(&self) -> Result<Vec<(f64, f64)>> {
        let mut ranges = filled(self.dimension(), NO_RANGE)?;
        self.each_block(&mut |rows| {
            partial::widen(&mut ranges, rows);
            Ok(())
        })?;
        self.team().widen(&mut ranges)?;
        Ok(ranges)
    }

    /// Some `columns` of the rows that `choose` picks from each block, from all the ranks and in order.
    pub(super) fn gather(
        &self,
        columns: &[usize],
        choose: &mut dyn FnMut(&Rows) -> Result<Vec<Pick>>,
    ) -> Result<Table> {
        let mut pieces = Vec::new();
        self.each_block(&mut |rows| {
            let picks = choose(rows)?;
            if picks.is_empty() {
                return Ok(());
            }
            let piece = Table::gather(&rows.data, columns.iter().copied(), &picks)?;
            push(&mut pieces, piece)
        })?;

        let team = self.team();
        if team.is_alone() && pieces.len() == 1 {
            return Ok(pieces.swap_remove(0));
        }

        // Each rank writes its own rows among zeros, so the sum over the ranks is the whole table.
        let share = team.share(pieces.iter().map(Table::len).sum())?;
        let stored_columns = match self.cells() {
            Cells::Intervals => HIGH_ENDS + 1,
            _ => columns.len(),
        };
        let mut cells = zeros(share.total.saturating_mul(stored_columns))?;
        let mut weights = zeros(share.total)?;
        let mut start = share.own.start;
        for piece in pieces {
            for (k, column) in cells.chunks_exact_mut(share.total).enumerate() {
                column[start..][..piece.len()].copy_from_slice(piece.column(k));
            }
            weights[start..][..piece.len()].copy_from_slice(&piece.weights);
            start += piece.len();
        }

        team.sum(&mut cells)?;
        team.sum(&mut weights)?;
        Ok(Table {
            d: columns.len(),
            kind: self.cells(),
            cells,
            weights,
        })
    }

    /// Shows `look` the top of the table: at least `count` rows, if there are so many. Those of no weight
    /// are among them.
    pub(super) fn with_top<T>(
        &self,
        count: usize,
        look: impl FnOnce(&Rows) -> Result<T>,
    ) -> Result<T> {
        let mut lacking = match self {
            Self::Held(rows) => return look(rows),
            Self::Streamed { stream, .. } => count.saturating_sub(stream.rows_before),
        };

        let columns = collected(0..self.dimension())?;
        let top = self.gather(&columns, &mut |rows| {
            let taken = lacking.min(rows.data.rows());
            lacking -= taken;
            collected((0..taken).map(|row| Pick {
                row,
                weight: rows.weight(row),
            }))
        })?;
        look(&top.rows())
    }

    /// The sum over all the rows of a `term` of each one's weight as it was given.
    fn sum_of_weights(&self, term: impl Fn(f64) -> f64) -> Result<f64> {
        let mut sum = Sum::default();
        self.each_block(&mut |rows| {
            match rows.weights {
                Some(weights) => weights.iter().for_each(|&weight| sum.add(term(weight))),
                None => sum.add(rows.data.rows() as f64 * term(1.0)),
            }
            Ok(())
        })?;
        self.team().total(sum)
    }

    /// The number of rows whose weight, as it was given, passes a `test`.
    pub(super) fn count_weights(&self, test: impl Fn(f64) -> bool) -> Result<usize> {
        let count = self.sum_of_weights(|weight| f64::from(u8::from(test(weight))))?;
        Ok(count as usize)
    }
}

/// The cells of `rows` along `axes`, column by column.
pub(super) fn mapped_cells(rows: &Rows, axes: &Axes) -> Result<Vec<f64>> {
    // A row of no weight had no say in the axes, and might leave the range of a cell.
    let mut cells = axes.map(&rows.data)?;
    if rows.weights.is_some() {
        for (place, cell) in cells.iter_mut().enumerate() {
            if !rows.counts(place % rows.data.rows()) {
                *cell = 0.0;
            }
        }
    }
    Ok(cells)
}

/// Rows with the weights that the likelihood gives them.
#[derive(Clone, Copy)]
pub(super) struct Weighed<'a> {
    pub rows: AllRows<'a>,
    /// The number of rows of positive weight.
    pub row_count: usize,
    /// The n of the BIC.
    pub total_weight: f64,
}

impl<'a> Weighed<'a> {
    pub(super) fn new(mut rows: AllRows<'a>, settings: &FitSettings) -> Result<Self> {
        let given = check_total_weight(rows.sum_of_weights(|weight| weight)?)?;
        let row_count = if rows.has_weights() {
            rows.count_weights(|weight| weight > 0.0)?
        } else {
            given as usize
        };

        let total_weight = if rows.has_weights() && settings.sampling_weights {
            // Kish's effective size: the number of equal weights that would estimate a mean as well.
            let squares = rows.sum_of_weights(|weight| square(weight / given))?;
            (1.0 / squares).max(1.0)
        } else if given > MAX_TOTAL_WEIGHT {
            let expected = "at most 1e15, as a weight counts copies of its row";
            return Err(invalid("the sum of the weights", given, expected));
        } else {
            // A weight counts copies, so weights that average less than 1 are scaled up.
            given.max(row_count as f64)
        };

        let (AllRows::Held(Rows { weight_scale, .. }) | AllRows::Streamed { weight_scale, .. }) =
            &mut rows;
        *weight_scale = total_weight / given;
        Ok(Self {
            rows,
            row_count,
            total_weight,
        })
    }
}

/// All the rows, with the threads that pass over them.
pub(super) struct Sweeps<'a> {
    pub rows: AllRows<'a>,
    pub crew: &'a Crew,
}

impl Passes for Sweeps<'_> {
    fn moments(&self, components: &Components) -> Result<Moments> {
        let mut total = Moments::of_no_rows(components)?;
        self.rows.each_block(&mut |rows| {
            let mut part = Evaluator::new(*rows, self.crew).moments(components)?;
            add_scaled(total.sums_mut(), 1.0, part.sums_mut());
            Ok(())
        })?;
        self.rows.team().sum(total.sums_mut())?;
        Ok(total)
    }
}

//! A caller's source of rows, in the form that the passes take. docs/streaming.md describes its use.

mod batches;
mod digest;
mod source;
mod team;

pub use source::RowSource;
pub(super) use team::{Link, Team};

use super::conflicts;
use super::partial::{self, NO_RANGE};
use super::settings::FitSettings;
use crate::error::{Error, Result};
use crate::numeric::matrix::{Cells, Matrix};
use crate::numeric::rounding::Sum;
use crate::observation::rows::{Rows, check_total_weight};
use crate::threads::Crew;
use crate::validate::{Range, check_count, check_dimension};
use batches::{Batch, Receipt};
use core::fmt::Write;
use digest::Digest;

/// A source that has been passed over once, and found fit for use.
pub(super) struct Stream<'a> {
    source: &'a dyn RowSource,
    pub team: Team<'a>,
    /// The threads of the passes. The search has its own, which may be fewer.
    pub crew: Crew,
    columns: usize,
    receipt: Receipt,
    /// The number of rows that the ranks before this one have.
    pub rows_before: usize,
    /// The number of those that have a positive weight.
    pub counted_before: usize,
    /// What the cells of the source are, on all the ranks together.
    given: Cells,
    /// Whether some block has weights, or some row is blank and so gets the weight 0.
    pub has_weights: bool,
    /// For intervals, how far the typical value of an open one lies beyond its end.
    beyond: Option<f64>,
}

/// What the first pass finds of one rank's rows.
struct Census {
    /// The rows that have a positive weight and some value.
    counted: usize,
    /// The sum of the weights as they were given.
    weight: Sum,
    has_weights: bool,
    has_missing: bool,
    /// For intervals, the range of the low ends and that of the high ends.
    ends: Option<[(f64, f64); 2]>,
}

impl<'a> Stream<'a> {
    /// Makes the checks that [`Input::new`](super::input::Input::new) makes of rows in memory.
    pub(super) fn open(
        source: &'a dyn RowSource,
        team: Team<'a>,
        crew: Crew,
        settings: &FitSettings,
    ) -> Result<Self> {
        let columns = check_dimension(source.columns())?;
        settings.check_for_table(columns)?;
        conflicts::check_for_stream(settings)?;

        // Writing to a digest cannot fail.
        let mut digest = Digest::default();
        let _ = write!(digest, "{columns} {settings:?}");
        team.compare(digest)?;

        let mut census = Census {
            counted: 0,
            weight: Sum::default(),
            has_weights: false,
            has_missing: false,
            ends: settings.intervals.then_some([NO_RANGE; 2]),
        };
        let receipt = batches::pass(source, columns, None, &mut |batch| census.add(batch))?;

        let given = if team.any(census.has_missing)? {
            Cells::Incomplete
        } else {
            Cells::Complete
        };
        conflicts::check(settings, given)?;

        let rows = team.share(receipt.rows)?;
        let counted = team.share(census.counted)?;
        check_count("the number of rows", rows.total, usize::MAX)?;
        check_total_weight(team.total(census.weight)?)?;
        partial::check_some_row_is_known(counted.total > 0)?;

        let mut beyond = None;
        if let Some(mut ends) = census.ends {
            team.widen(&mut ends)?;
            beyond = Some(partial::beyond_the_end(ends)?);
        }

        Ok(Self {
            source,
            team,
            crew,
            columns,
            receipt,
            rows_before: rows.own.start,
            counted_before: counted.own.start,
            given,
            has_weights: team.any(census.has_weights)?,
            beyond,
        })
    }

    /// What the cells are that a pass gives.
    pub(super) fn cells(&self) -> Cells {
        self.beyond.map_or(self.given, |_| Cells::Intervals)
    }

    /// The number of variables.
    pub(super) fn dimension(&self) -> usize {
        self.beyond.map_or(self.columns, |_| 1)
    }

    /// Visits this rank's rows, a batch at a time.
    pub(super) fn pass(&self, visit: &mut dyn FnMut(Rows) -> Result<()>) -> Result<()> {
        let mut visit_batch = |batch: Batch| {
            let data = Matrix::trusted(batch.cells, batch.weights.len(), self.columns, self.given);
            if batch.kind == Cells::Incomplete {
                if self.given == Cells::Complete {
                    return Err(Error::SourceChanged);
                }
                partial::silence_blank_rows(data, batch.weights);
            }

            let mut rows = Rows::new(data, self.has_weights.then_some(batch.weights));
            let intervals;
            if let Some(beyond) = self.beyond {
                intervals = partial::interval_columns(&rows, beyond, batch.start)?;
                rows.data = partial::intervals(&intervals);
            }
            visit(rows)
        };
        batches::pass(
            self.source,
            self.columns,
            Some(self.receipt),
            &mut visit_batch,
        )
        .map(drop)
    }
}

impl Census {
    fn add(&mut self, batch: Batch) -> Result<()> {
        let len = batch.weights.len();
        let data = Matrix::trusted(batch.cells, len, batch.cells.len() / len, batch.kind);

        let checked = Range::NonNegative.check_all("weights", batch.weights);
        checked.map_err(|error| further_down(error, batch.start))?;
        for &weight in &*batch.weights {
            self.weight.add(weight);
        }

        self.has_weights |= batch.has_weights;
        if batch.kind == Cells::Incomplete {
            self.has_missing = true;
            self.has_weights |= partial::silence_blank_rows(data, batch.weights);
        }

        let rows = Rows::new(data, Some(batch.weights));
        self.counted += (0..len).filter(|&row| rows.counts(row)).count();
        if let Some(ends) = &mut self.ends {
            partial::widen(ends, &rows);
        }
        Ok(())
    }
}

/// An `error` about a row of a batch that has so many `rows` above it.
fn further_down(mut error: Error, rows: usize) -> Error {
    if let Error::InvalidValue {
        index: Some(index), ..
    } = &mut error
    {
        *index += rows;
    }
    error
}

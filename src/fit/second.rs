//! The second subsample, on which the search ends where the first does not hold all the rows.

use super::all_rows::{AllRows, Weighed};
use super::columns;
use super::prepare::{Prepared, first_size};
use super::subsample;
use super::survey::thinned;
use crate::error::Result;
use crate::likelihood::{Components, Evaluator, Table};
use crate::numeric::random::Random;
use crate::numeric::workspace::{collected, with_capacity};
use alloc::vec::Vec;

/// The most rows in the second search. More would tell closer components apart, more slowly.
const SECOND_ROWS: usize = 1 << 18;
/// The most cells in it, which bounds its time and memory where there are many columns.
const SECOND_CELLS: usize = 1 << 23;
/// The same for a stream, where it must fit in 200 MB with what the search makes of it.
const STREAMED_CELLS: usize = 1 << 22;
/// The doubles that all the threads of a stream's search may hold between them: 120 MB.
const STREAMED_SCRATCH: usize = 15_000_000;
/// Where components overlap, a thread of the search holds this many copies of the subsample,
const COPIES_PER_THREAD: usize = 3;
/// and this many further doubles for each row.
const SCRATCH_PER_ROW: usize = 10;
/// Of every this many rows, the one that is explained worst is sure to be in the second subsample.
const ROWS_PER_OUTLIER: usize = 1000;
/// But no more than one in this many rows of the subsample is such a row.
const PICKS_PER_OUTLIER: usize = 10;
/// The second subsample is sorted to merge its copies only if a distinct row of the first stands
/// for more rows than this. Sorting costs as much as the search.
const COPIES_WORTH_MERGING: f64 = 1.05;

/// How much of the data a table has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    Sample,
    AllRows,
}

pub(super) struct Second {
    pub table: Table,
    pub coverage: Coverage,
}

/// A larger subsample, scaled. It holds the rows that `first` explains worst, so that rare clusters
/// and outliers are seen.
pub(super) fn second_table(
    prepared: &Prepared,
    first: &Components,
    random: &mut Random,
) -> Result<Second> {
    // A rank that has stopped does not come here, and then the first subsample has to do.
    if prepared.rows.team().stop(None)?.is_some() {
        return Ok(Second {
            table: thinned(&prepared.table, usize::MAX)?,
            coverage: Coverage::Sample,
        });
    }

    let indices = collected(prepared.columns.iter().map(|column| column.index))?;
    let size = second_size(&prepared.rows, indices.len());

    let mut outliers = Vec::new();
    let mut coverage = Coverage::AllRows;
    if prepared.row_count > size {
        coverage = Coverage::Sample;
        let count = (prepared.row_count / ROWS_PER_OUTLIER).min(size / PICKS_PER_OUTLIER);
        outliers = worst_places(prepared, &prepared.unscaled(first), count.max(1))?;
    }
    let mut table = subsample::of_all_rows(&prepared.weighed(), &indices, size, &outliers, random)?;

    let has_copies = prepared.table.total() > COPIES_WORTH_MERGING * prepared.table.len() as f64;
    if has_copies && !prepared.settings.sampling_weights {
        table = table.distinct()?;
    }
    columns::scale(&mut table, &prepared.columns);
    Ok(Second { table, coverage })
}

/// The size of the second subsample of `rows`, in so many `columns`.
fn second_size(rows: &AllRows, columns: usize) -> usize {
    let cells = match rows {
        AllRows::Held(_) => SECOND_CELLS,
        AllRows::Streamed { .. } => STREAMED_CELLS,
    };
    SECOND_ROWS.min(cells / columns).max(first_size(rows))
}

/// The most threads that may search a subsample of `all` the rows. A stream's memory allows only a few.
pub(super) fn most_threads(all: &Weighed) -> usize {
    if let AllRows::Held(_) = all.rows {
        return usize::MAX;
    }

    let columns = all.rows.dimension();
    let rows = all.row_count.min(second_size(&all.rows, columns));
    let per_thread = rows * (COPIES_PER_THREAD * columns + SCRATCH_PER_ROW);
    (STREAMED_SCRATCH / per_thread).max(1)
}

/// A row's log-density and its place, which a double holds exactly.
type Rated = [f64; 2];

/// The places of the `count` rows of least density under `components`, ascending.
fn worst_places(prepared: &Prepared, components: &Components, count: usize) -> Result<Vec<usize>> {
    // This rank's worst. Each time that there are twice too many, the bar is lowered.
    let mut worst: Vec<Rated> = with_capacity(2 * count)?;
    let mut bar = f64::INFINITY;
    let crew = prepared.all_rows().crew;
    let mut place = prepared.rows.first_place();
    prepared.rows.each_block(&mut |rows| {
        let levels = Evaluator::new(*rows, crew).levels(components, &mut [])?;
        for row in (0..rows.data.rows()).filter(|&row| rows.counts(row)) {
            if levels[row] < bar {
                worst.push([levels[row], place as f64]);
                if worst.len() == 2 * count {
                    bar = keep_worst(&mut worst, count);
                }
            }
            place += 1;
        }
        Ok(())
    })?;
    keep_worst(&mut worst, count);

    let of_all_ranks = prepared.rows.team().gather(worst.into_flattened())?;
    let mut worst = collected(of_all_ranks.as_chunks().0.iter().copied())?;
    keep_worst(&mut worst, count);

    let mut places = collected(worst.iter().map(|&[_, place]| place as usize))?;
    places.sort_unstable();
    Ok(places)
}

/// Keeps the `count` worst of `rows`, and of equals the earlier. Returns a log-density that a later row
/// must be below to be among them.
fn keep_worst(rows: &mut Vec<Rated>, count: usize) -> f64 {
    if rows.len() <= count {
        return f64::INFINITY;
    }

    let order = |a: &Rated, b: &Rated| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
    let (_, &mut [bar, _], _) = rows.select_nth_unstable_by(count, order);
    rows.truncate(count);
    bar
}

//! The second subsample, on which the search ends where the first does not hold all the rows.

use super::columns;
use super::prepare::{FIRST_ROWS, Prepared};
use super::subsample::subsample;
use crate::error::Result;
use crate::likelihood::{Components, Table};
use crate::numeric::random::Random;
use crate::numeric::workspace::collected;

/// The most rows in the second search. More would tell closer components apart, more slowly.
const SECOND_ROWS: usize = 1 << 18;
/// The most cells in it, which bounds its time and memory where there are many columns.
const SECOND_CELLS: usize = 1 << 23;
/// Of every this many rows, the one that is explained worst is sure to be in the second subsample.
const ROWS_PER_OUTLIER: usize = 1000;
/// But no more than one in this many rows of the subsample is such a row.
const PICKS_PER_OUTLIER: usize = 10;
/// The most rows from which the density that marks such rows is estimated.
const DENSITY_PROBES: usize = 4 * FIRST_ROWS;
/// The second subsample is sorted to merge its copies only if a distinct row of the first stands
/// for more rows than this. Sorting costs as much as the search.
const COPIES_WORTH_MERGING: f64 = 1.05;

/// A larger subsample, scaled. It holds the rows that `first` explains worst, so that rare clusters
/// and outliers are seen.
pub(super) fn second_table(
    prepared: &Prepared,
    first: &Components,
    random: &mut Random,
) -> Result<Table> {
    let size = SECOND_ROWS
        .min(SECOND_CELLS / prepared.columns.len())
        .max(FIRST_ROWS);
    let picks = {
        let levels = prepared
            .all_rows()
            .levels(&prepared.unscaled(first), &mut [])?;
        let low = outlier_level(&levels, size)?;
        subsample(&prepared.rows, size, |row| levels[row] < low, random)?
    };

    let indices = prepared.columns.iter().map(|column| column.index);
    let mut table = Table::gather(&prepared.rows.data, indices, &picks)?;
    let has_copies = prepared.table.total() > COPIES_WORTH_MERGING * prepared.table.len() as f64;
    if has_copies && !prepared.settings.sampling_weights {
        table = table.distinct()?;
    }
    columns::scale(&mut table, &prepared.columns);
    Ok(table)
}

/// The log-density below which a row must be in a subsample of `size` rows.
fn outlier_level(levels: &[f64], size: usize) -> Result<f64> {
    let stride = 1 + levels.len() / DENSITY_PROBES;
    let mut probes = collected(levels.iter().step_by(stride).copied())?;

    let room = size / PICKS_PER_OUTLIER;
    let rank = (probes.len() / ROWS_PER_OUTLIER).min(probes.len() * room / levels.len());
    let (_, level, _) = probes.select_nth_unstable_by(rank, f64::total_cmp);
    Ok(*level)
}

//! The third stage: the number of components, by a local search on one or two subsamples.

mod counts;
mod criterion;
mod local;
mod moves;
mod neighbourhood;
mod seeding;
mod splits;

pub(super) use criterion::{Criterion, guarded_bic};
pub(super) use local::Search;

use super::columns;
use super::prepare::{FIRST_ROWS, Prepared};
use super::subsample::subsample;
use super::warnings::Remarks;
use crate::control::Control;
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Table};
use crate::numeric::random::Random;
use crate::numeric::workspace::collected;
use alloc::vec::Vec;

/// The most rows in the second search. More would tell closer components apart, more slowly.
const SECOND_ROWS: usize = 1 << 18;
/// The most cells in it, which bounds its time and memory where there are many columns.
const SECOND_CELLS: usize = 1 << 22;
/// Of every this many rows, the one that is explained worst is sure to be in the second subsample.
const ROWS_PER_OUTLIER: usize = 1000;
/// But no more than one in this many rows of the subsample is such a row.
const PICKS_PER_OUTLIER: usize = 10;
/// The most rows from which the density that marks such rows is estimated.
const DENSITY_PROBES: usize = 4 * FIRST_ROWS;
/// The second subsample is sorted to merge its copies only if a distinct row of the first stands
/// for more rows than this. Sorting costs as much as the search.
const COPIES_WORTH_MERGING: f64 = 1.05;

/// Components for the scaled columns, and what there is to say of how they were found.
pub(super) struct Found {
    /// The one mixture that the search chose, or one for each count that was asked for.
    pub mixtures: Vec<Components>,
    pub remarks: Remarks,
}

/// Searches from `start` on the first subsample, and again on a larger one if there are more rows.
pub(super) fn search(
    prepared: &Prepared,
    start: Ascent,
    random: &mut Random,
    control: &mut Control,
) -> Result<Found> {
    let has_more_rows = prepared.row_count > FIRST_ROWS;
    if has_more_rows && prepared.settings.start.is_some() {
        return from_given_start(prepared, start.components, random, control);
    }

    let criterion = Criterion::new(prepared, &prepared.table)?;
    let mut search = Search::new(prepared, &prepared.table, &criterion, control);
    let counts = prepared.settings.wanted_counts();

    // A caller's own start is to be followed, and not outdone by chance.
    let restarts = prepared.settings.start.is_none().then_some(&mut *random);
    let first = on_one_table(&mut search, start, &counts, restarts)?;
    if !has_more_rows || control.stopped().is_some() {
        return Ok(first);
    }

    let table = second_table(prepared, &first.mixtures[first.mixtures.len() - 1], random)?;
    let criterion = Criterion::new(prepared, &table)?;
    let mut search = Search::new(prepared, &table, &criterion, control);

    let mut second = Found {
        mixtures: Vec::new(),
        remarks: Remarks::default(),
    };
    for mixture in first.mixtures {
        let own_count = if counts.is_empty() {
            &[][..]
        } else {
            &[mixture.len()]
        };
        let start = search.refine(mixture, local::ROUGH)?;
        let found = on_one_table(&mut search, start, own_count, None)?;
        second.mixtures.extend(found.mixtures);
        second.remarks = found.remarks;
    }
    Ok(second)
}

/// The search from a caller's model, on the larger subsample alone. The first would shed the
/// components that only more rows can support.
fn from_given_start(
    prepared: &Prepared,
    start: Components,
    random: &mut Random,
    control: &mut Control,
) -> Result<Found> {
    let table = second_table(prepared, &start, random)?;
    let criterion = Criterion::new(prepared, &table)?;
    let mut search = Search::new(prepared, &table, &criterion, control);

    let start = search.refine(start, local::ROUGH)?;
    on_one_table(&mut search, start, &prepared.settings.wanted_counts(), None)
}

/// The search from `start` on the first subsample alone, for one mixture and with no random starts.
pub(super) fn briefly(
    prepared: &Prepared,
    start: Components,
    control: &mut Control,
) -> Result<Ascent> {
    let criterion = Criterion::new(prepared, &prepared.table)?;
    let mut search = Search::new(prepared, &prepared.table, &criterion, control);

    let start = search.refine(start, local::ROUGH)?;
    let mut found = on_one_table(
        &mut search,
        start,
        prepared.settings.components.as_slice(),
        None,
    )?;
    search.unrefined(found.mixtures.swap_remove(0))
}

/// The best mixture of any count if `counts` is empty, and else the best for each.
fn on_one_table(
    search: &mut Search,
    mut state: Ascent,
    counts: &[usize],
    restarts: Option<&mut Random>,
) -> Result<Found> {
    // The count that the data have is the best place to set out from, unless the start has the one
    // that is wanted.
    let mut remarks = Remarks::default();
    if counts != [state.components.len()] {
        let optimum = search.optimise(state)?;
        remarks = Remarks {
            capped: optimum.capped,
            hurried: optimum.hurried,
            no_atoms: false,
        };
        state = optimum.state;
    }
    if counts.is_empty() {
        return Ok(Found {
            mixtures: [state.components].into(),
            remarks,
        });
    }

    let states = search.at_counts(state, counts, restarts)?;
    let mixtures = states.into_iter().map(|state| state.components).collect();
    Ok(Found {
        mixtures,
        remarks: Remarks::default(),
    })
}

/// A larger subsample, scaled. It holds the rows that `first` explains worst, so that rare clusters
/// and outliers are seen.
fn second_table(prepared: &Prepared, first: &Components, random: &mut Random) -> Result<Table> {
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

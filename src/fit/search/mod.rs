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

use super::prepare::Prepared;
use super::second::second_table;
use super::warnings::Remarks;
use crate::control::Control;
use crate::error::Result;
use crate::likelihood::{Ascent, Components};
use crate::numeric::random::Random;
use alloc::vec::Vec;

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
    let has_more_rows = prepared.has_more_rows();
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

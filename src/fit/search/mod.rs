//! The third stage: the number of components, by a local search on one or two subsamples.

mod counts;
mod criterion;
mod ledger;
mod local;
mod moves;
mod neighbourhood;
mod race;
mod reseed;
mod rounds;
mod seeding;
mod shake;
mod shape;
mod splits;

pub(super) use criterion::{Criterion, guarded_bic};
pub(super) use local::Search;

use super::columns::scaled_floors;
use super::prepare::Prepared;
use super::second::{Coverage, second_table};
use super::warnings::Remarks;
use crate::control::{Control, Status};
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Evaluator, Table};
use crate::numeric::random::Random;
use alloc::vec::Vec;
use local::ROUGH;
use reseed::Sequel;
use rounds::{Hearing, Optimum};

/// The seed of the search's own random choices. It is not the caller's, so that a table that needs no
/// subsample has one answer.
pub(super) const OWN_SEED: u64 = 0;

/// Up to this many components, a given count is searched for on the first subsample, where random
/// starts are cheap. More may need all the rows to be told apart.
const FEW_COMPONENTS: usize = 24;

/// Where more rows follow, a component's price on the first subsample is lowered by its share of the
/// rows, but to no less than this. Below about 0.3, noise would pay for components.
const LEAST_DISCOUNT: f64 = 0.5;
/// With fewer components than this, the polish is as quick on the rows where they lie.
const LEAST_COMPONENTS_TO_FINISH: usize = 8;

/// Components for the scaled columns, and what there is to say of how they were found.
pub(super) struct Found {
    /// The one mixture that the search chose, or one for each count that was asked for.
    pub mixtures: Vec<Components>,
    pub remarks: Remarks,
    /// How the climb of the one mixture on all the rows ended, if the search has made it already.
    pub finish: Option<Status>,
}

/// Searches from `start` on the first subsample, and again on a larger one if there are more rows.
pub(super) fn search(
    prepared: &Prepared,
    start: Components,
    random: &mut Random,
    control: &mut Control,
) -> Result<Found> {
    let has_more_rows = prepared.has_more_rows();
    let counts = prepared.settings.wanted_counts();

    // A caller's own start is to be followed, and not outdone by chance. The first subsample would shed
    // the components that only more rows can support.
    if prepared.settings.start.is_some() {
        let stage = Stage::following(&counts);
        return if has_more_rows {
            let second = second_table(prepared, &start, random)?;
            stage.run(prepared, &second.table, second.coverage, start, control)
        } else {
            stage.run(prepared, &prepared.table, Coverage::AllRows, start, control)
        };
    }

    if !has_more_rows {
        let stage = Stage::exploring(&counts, random);
        return stage.run(prepared, &prepared.table, Coverage::AllRows, start, control);
    }

    if counts.last().is_some_and(|&most| most <= FEW_COMPONENTS) {
        return few_counts_on_many_rows(prepared, start, &counts, random, control);
    }

    let rough = roughly(prepared, start, control)?;
    let second = second_table(prepared, &rough, random)?;
    Stage::exploring(&counts, random).run(prepared, &second.table, second.coverage, rough, control)
}

/// The quick search on the first subsample, for a start on the second.
fn roughly(prepared: &Prepared, start: Components, control: &mut Control) -> Result<Components> {
    let discount = (prepared.table.total() / prepared.total_weight).max(LEAST_DISCOUNT);
    let criterion = Criterion::new(prepared, &prepared.table)?.discounted(discount);
    let mut search = Search::new(prepared, &prepared.table, &criterion, control);

    let start = search.refine(start, ROUGH)?;
    let rough = search.explore(start, Sequel::MoreRows, &mut Random::new(OWN_SEED))?;
    Ok(rough.components)
}

/// Each of the `counts` is found on the first subsample, and followed on the second.
fn few_counts_on_many_rows(
    prepared: &Prepared,
    start: Components,
    counts: &[usize],
    random: &mut Random,
    control: &mut Control,
) -> Result<Found> {
    let mut found = Stage::exploring(counts, random).run(
        prepared,
        &prepared.table,
        Coverage::Sample,
        start,
        control,
    )?;
    let second = second_table(prepared, &found.mixtures[counts.len() - 1], random)?;

    for mixture in &mut found.mixtures {
        let own_count = [mixture.len()];
        let followed = Stage::following(&own_count).run(
            prepared,
            &second.table,
            Coverage::Sample,
            mixture.clone(),
            control,
        )?;
        mixture.clone_from(&followed.mixtures[0]);
    }
    Ok(found)
}

/// The search from `start` on the first subsample alone, for one mixture and with no random starts.
pub(super) fn briefly(
    prepared: &Prepared,
    start: Components,
    control: &mut Control,
) -> Result<Ascent> {
    let stage = Stage::following(prepared.settings.components.as_slice());
    let mut found = stage.run(prepared, &prepared.table, Coverage::Sample, start, control)?;

    let data = Evaluator::new(prepared.table.rows(), prepared.crew);
    Ascent::new(
        found.mixtures.swap_remove(0),
        &data,
        &scaled_floors(&prepared.columns),
    )
}

/// A search on one table.
struct Stage<'a> {
    /// It gives the best mixture for each, or that of any count if there are none.
    counts: &'a [usize],
    /// For random starts at those counts. Without it, the search only goes uphill from its start.
    random: Option<&'a mut Random>,
}

impl<'a> Stage<'a> {
    fn exploring(counts: &'a [usize], random: &'a mut Random) -> Self {
        Self {
            counts,
            random: Some(random),
        }
    }

    fn following(counts: &'a [usize]) -> Self {
        Self {
            counts,
            random: None,
        }
    }

    fn run(
        self,
        prepared: &Prepared,
        table: &Table,
        coverage: Coverage,
        start: Components,
        control: &mut Control,
    ) -> Result<Found> {
        let criterion = Criterion::new(prepared, table)?;
        let mut search = Search::new(prepared, table, &criterion, control);
        let mut state = search.refine(start, ROUGH)?;

        // The count that the data have is the best place to set out from, unless the start has the one
        // that is wanted.
        let mut remarks = Remarks::default();
        if self.random.is_some() || self.counts != [state.components.len()] {
            let optimum = self.best_count(&mut search, state)?;
            state = optimum.state;
            remarks.hurried = search.is_hurried();
            remarks.capped = state.components.len() >= prepared.settings.cap()
                && (remarks.hurried || optimum.best_split > 0.0);
        }

        let mut states = if self.counts.is_empty() {
            Vec::from([state])
        } else {
            remarks = Remarks::default();
            search.at_counts(state, self.counts, self.random)?
        };

        // The search's lists of which components reach which rows make the polish far quicker.
        let mut finish = None;
        if let [state] = &mut states[..]
            && coverage == Coverage::AllRows
            && state.components.len() >= LEAST_COMPONENTS_TO_FINISH
        {
            let count = state.components.len();
            let status = search.finish(state, prepared.polish_limits(count))?;
            if state.components.len() == count {
                finish = Some(status);
            } else if !self.counts.is_empty() {
                state.components = state.components.repeated_up_to(count);
            }
        }

        Ok(Found {
            mixtures: states.into_iter().map(|state| state.components).collect(),
            remarks,
            finish,
        })
    }

    fn best_count(&self, search: &mut Search, state: Ascent) -> Result<Optimum> {
        if self.random.is_none() {
            return search.optimise(state, Hearing::Brief);
        }

        let mut random = Random::new(OWN_SEED);
        let rough = search.explore(state, Sequel::None, &mut random)?;
        let optimum = search.optimise(rough, Hearing::Brief)?;
        if self.counts.is_empty() {
            search.shake(optimum, &mut random)
        } else {
            Ok(optimum)
        }
    }
}

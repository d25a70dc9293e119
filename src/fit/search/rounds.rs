//! The local search: split and remove components while the criterion improves.
//!
//! A round proposes one kind of move for every component, and makes all those that gain. Quick rounds
//! bring the mixture near its end. In the thorough ones, when no kind gains, the moves that fell just
//! short get a second hearing with the whole mixture refitted.

use super::local::{CLOSE, ROUGH, Search, replaced};
use super::moves::{Kind, Move};
use crate::error::Result;
use crate::likelihood::{Ascent, Components};
use alloc::vec::Vec;

/// Which of a round's failed moves are followed up.
struct Shortlist {
    /// How far below 0 the gain may be, as a share of a component's penalty.
    shortfall: f64,
    /// The best of them are taken whatever their gain,
    least: usize,
    /// and no more than these.
    most: usize,
}

/// The splits that are tried again with the neighbours refitted.
const SPLITS_SHARED: Shortlist = Shortlist {
    shortfall: 0.6,
    least: 3,
    most: usize::MAX,
};
/// The quick removals that are tried again with care.
const REMOVALS_REDONE: Shortlist = Shortlist {
    shortfall: 3.0,
    least: 3,
    most: usize::MAX,
};

/// A refinement climbs the likelihood and not the criterion, so a guard can take back what a move gained,
/// and two moves can then take turns for ever. A search ends after this many rounds with no new best.
const MOST_IDLE_ROUNDS: usize = 4;

/// How many near misses get a second hearing. Each costs a whole refinement.
#[derive(Clone, Copy)]
pub(super) enum Hearing {
    Brief,
    Full,
}

impl Hearing {
    fn of_splits(self) -> Shortlist {
        self.shortlist(0.5, 4)
    }

    fn of_removals(self) -> Shortlist {
        self.shortlist(1.0, 3)
    }

    fn shortlist(self, shortfall: f64, most_if_brief: usize) -> Shortlist {
        let most = match self {
            Self::Brief => most_if_brief,
            Self::Full => usize::MAX,
        };
        Shortlist {
            shortfall,
            least: 0,
            most,
        }
    }
}

impl Shortlist {
    /// Of `moves`, which come best first.
    fn of<'m>(&self, moves: &'m [Move], penalty: f64) -> &'m [Move] {
        let close = moves.partition_point(|candidate| candidate.gain > -self.shortfall * penalty);
        &moves[..close.clamp(self.least, self.most).min(moves.len())]
    }

    /// The components that those moves are about.
    fn subjects(&self, moves: &[Move], penalty: f64) -> Vec<usize> {
        let listed = self.of(moves, penalty).iter();
        listed.map(|candidate| candidate.removed[0]).collect()
    }
}

/// Where a search ended.
pub(super) struct Optimum {
    pub state: Ascent,
    /// The gain of the best split that was not made. It is positive if the cap refused one.
    pub best_split: f64,
}

impl Search<'_, '_> {
    /// Makes quick splits while any gains, and then quick removals.
    pub(super) fn grow(&mut self, mut state: Ascent) -> Result<Ascent> {
        while let Some(better) = self.split_quickly(&state)? {
            state = better;
        }
        self.shed(state)
    }

    /// One round of quick splits, if it gains.
    pub(super) fn split_quickly(&mut self, state: &Ascent) -> Result<Option<Ascent>> {
        if state.components.len() >= self.max_components || self.is_out_of_work() {
            return Ok(None);
        }
        let splits = self.propose(state, Kind::QuickSplit)?;
        self.try_gainful(state, &splits, ROUGH)
    }

    /// Refines roughly, and removes components while that pays or there are too many.
    pub(in crate::fit) fn prune(&mut self, start: Components) -> Result<Ascent> {
        let state = self.refine(start, ROUGH)?;
        self.shed(state)
    }

    fn shed(&mut self, mut state: Ascent) -> Result<Ascent> {
        loop {
            let removals = self.propose(&state, Kind::QuickRemoval)?;
            if let Some(better) = self.try_gainful(&state, &removals, ROUGH)? {
                state = better;
                continue;
            }

            let excess = state.components.len().saturating_sub(self.max_components);
            if excess == 0 {
                return Ok(state);
            }
            if removals.is_empty() {
                return self.capped(&state.components);
            }

            // Half of the excess at a time, since each removal changes what the others cost.
            let cheapest = removals.iter().take(excess.div_ceil(2));
            state = self.refine(self.applied(&state.components, cheapest), ROUGH)?;
        }
    }

    /// Searches until no move helps.
    pub(super) fn optimise(&mut self, mut state: Ascent, hearing: Hearing) -> Result<Optimum> {
        let mut best_split = f64::NEG_INFINITY;
        let mut best: Option<Ascent> = None;
        let mut idle_rounds = 0;
        while !self.is_out_of_work() {
            self.refine_further(&mut state, CLOSE)?;

            if best.as_ref().is_none_or(|best| self.improves(&state, best)) {
                best = Some(state.clone());
                idle_rounds = 0;
            } else if idle_rounds < MOST_IDLE_ROUNDS {
                idle_rounds += 1;
            } else {
                state = best.unwrap_or(state);
                break;
            }

            match self.improve(&state, hearing, &mut best_split)? {
                Some(better) => state = better,
                None => break,
            }
        }
        Ok(Optimum { state, best_split })
    }

    /// A better mixture, if any move leads to one. The cheap kinds are tried first.
    fn improve(
        &mut self,
        state: &Ascent,
        hearing: Hearing,
        best_split: &mut f64,
    ) -> Result<Option<Ascent>> {
        let penalty = self.criterion.penalty;

        // At the cap, splits are still proposed: they can take the place of other components.
        let splits = self.propose(state, Kind::LoneSplit)?;
        *best_split = splits.first().map_or(f64::NEG_INFINITY, |split| split.gain);
        if let Some(better) = self.try_within_cap(state, &splits, CLOSE)? {
            return Ok(Some(better));
        }

        let removals = self.removals(state)?;
        if let Some(better) = self.try_gainful(state, &removals, CLOSE)? {
            return Ok(Some(better));
        }
        if state.components.len() >= self.max_components
            && let Some(better) = self.try_swaps(state, &splits, &removals)?
        {
            return Ok(Some(better));
        }
        if self.is_hurried() {
            return Ok(None);
        }

        let unsettled = SPLITS_SHARED.subjects(&splits, penalty);
        let mut shared = Vec::new();
        for kind in [Kind::Redraw, Kind::SharedSplit] {
            shared = self.propose_among(state, kind, &unsettled)?;
            if let Some(better) = self.try_within_cap(state, &shared, CLOSE)? {
                return Ok(Some(better));
            }
        }
        *best_split = shared
            .iter()
            .fold(*best_split, |best, split| best.max(split.gain));

        let near_misses = [
            hearing.of_splits().of(&splits, penalty),
            hearing.of_removals().of(&removals, penalty),
            hearing.of_splits().of(&shared, penalty),
        ];
        self.hear(state, near_misses.concat())
    }

    /// As [`try_gainful`](Self::try_gainful), but at the cap no splits are made.
    pub(super) fn try_within_cap(
        &mut self,
        state: &Ascent,
        moves: &[Move],
        share: f64,
    ) -> Result<Option<Ascent>> {
        let is_full = state.components.len() >= self.max_components;
        if is_full && moves.iter().any(|candidate| candidate.kind.splits()) {
            return Ok(None);
        }
        self.try_gainful(state, moves, share)
    }

    /// A removal for each component, best first. Those that may come near to paying are careful.
    pub(super) fn removals(&mut self, state: &Ascent) -> Result<Vec<Move>> {
        let quick = self.propose(state, Kind::QuickRemoval)?;
        let doubtful = REMOVALS_REDONE.subjects(&quick, self.criterion.penalty);

        let mut removals = self.propose_among(state, Kind::CarefulRemoval, &doubtful)?;
        removals.extend(quick.into_iter().skip(doubtful.len()));
        removals.sort_by(Move::best_first);
        Ok(removals)
    }

    /// Makes at once all the pairs of a split and a removal that gain together.
    pub(super) fn try_swaps(
        &mut self,
        state: &Ascent,
        splits: &[Move],
        removals: &[Move],
    ) -> Result<Option<Ascent>> {
        let mut chosen: Vec<&Move> = Vec::new();
        let mut gain = 0.0;
        for split in splits {
            let is_free =
                |candidate: &&Move| !chosen.iter().any(|made| made.clashes_with(candidate));
            if !is_free(&split) {
                continue;
            }

            let paying = removals
                .iter()
                .take_while(|removal| split.gain + removal.gain > 0.0);
            if let Some(removal) = paying
                .filter(is_free)
                .find(|removal| !removal.clashes_with(split))
            {
                gain += split.gain + removal.gain;
                chosen.extend([split, removal]);
            }
        }
        if chosen.is_empty() {
            return Ok(None);
        }

        let share = self.share_after(gain, CLOSE);
        let next = self.refine(replaced(&state.components, &chosen), share)?;
        let is_same_count = next.components.len() == state.components.len();
        Ok((is_same_count && self.improves(&next, state)).then_some(next))
    }

    /// The first mixture that one of the `near_misses` leads to, if it is better.
    fn hear(&mut self, state: &Ascent, mut near_misses: Vec<Move>) -> Result<Option<Ascent>> {
        near_misses.sort_by(Move::best_first);
        for miss in near_misses.iter().filter(|miss| !miss.is_heard) {
            if self.is_hurried() {
                break;
            }
            if let Some(better) = self.try_near_miss(state, miss)? {
                return Ok(Some(better));
            }
            self.note_heard(state, miss);
        }
        Ok(None)
    }

    /// A near miss may pay once all the components have adjusted, or make another one needless.
    fn try_near_miss(&mut self, state: &Ascent, miss: &Move) -> Result<Option<Ascent>> {
        let mut next = self.refine(replaced(&state.components, &[miss]), CLOSE)?;

        let count = next.components.len();
        let is_over_cap = count > self.max_components;
        if count > state.components.len() && (is_over_cap || !self.improves(&next, state)) {
            // Remove another one. The last components are those that the split added or refitted.
            let removals = self.removals(&next)?;
            let Some(removal) = removals
                .iter()
                .find(|removal| removal.removed[0] + miss.added.len() < count)
            else {
                return Ok(None);
            };
            if !is_over_cap && removal.gain <= -self.criterion.penalty {
                return Ok(None);
            }
            next = self.refine(replaced(&next.components, &[removal]), CLOSE)?;
        }

        Ok(self.improves(&next, state).then_some(next))
    }
}

//! The search when the number of components is given.
//!
//! The BIC then has nothing to choose, and the moves come in pairs: one component is split and another
//! removed. Away from the count that the data have, there are many maxima, so random starts are tried too.

use super::local::{CLOSE, ROUGH, Search, replaced};
use super::moves::Kind;
use super::seeding::spread_out;
use crate::error::Result;
use crate::likelihood::{Ascent, Components};
use crate::numeric::random::Random;
use alloc::vec::Vec;

/// The best splits that are tried in exchange for a removal. Each costs a round of removals.
const SPLITS_TRIED: usize = 4;
/// The cheapest removals that are tried with each.
const REMOVALS_TRIED: usize = 2;
/// An exchange is not refined if it falls short by this many components' penalties.
const HOPELESS: f64 = 4.0;
/// The most random starts for one count.
const RESTARTS: usize = 16;
/// No further one is begun once the count has had this much work, which is about half a second.
const RESTART_WORK: f64 = 1.5e9;
/// Exchanges follow a random start only if it is within this many components' penalties of the best.
const PROMISING: f64 = 1.0;
/// Or within this many nats a row. Far from the data's own count, an exchange gains many penalties.
const PROMISING_PER_ROW: f64 = 0.1;

impl Search<'_, '_> {
    /// The best mixture for each of `counts`, which ascend. Each starts from its neighbour, working
    /// outward from `state`. With `random`, random starts are tried too.
    pub(super) fn at_counts(
        &mut self,
        state: Ascent,
        counts: &[usize],
        mut random: Option<&mut Random>,
    ) -> Result<Vec<Ascent>> {
        let (fewer, more) =
            counts.split_at(counts.partition_point(|&count| count < state.components.len()));

        let mut found: Vec<Ascent> = Vec::with_capacity(counts.len());
        for &count in fewer.iter().rev() {
            let neighbour = found.last().unwrap_or(&state).components.clone();
            self.begin_again();
            found.push(self.at_count(neighbour, count, random.as_deref_mut())?);
        }
        found.reverse();

        let mut neighbour = state.components;
        for &count in more {
            // The count that the search has come to already gets no more work than is left.
            if count > neighbour.len() {
                self.begin_again();
            }
            let best = self.at_count(neighbour, count, random.as_deref_mut())?;
            neighbour = best.components.clone();
            found.push(best);
        }
        Ok(found)
    }

    fn at_count(
        &mut self,
        start: Components,
        count: usize,
        random: Option<&mut Random>,
    ) -> Result<Ascent> {
        self.max_components = count;
        let last_work = self.work() + RESTART_WORK;
        let resized = self.resized(start, count)?;
        let mut best = self.exchange(resized, count)?;

        let Some(random) = random else {
            return Ok(best);
        };
        let reach =
            (PROMISING * self.criterion.penalty).max(PROMISING_PER_ROW * self.table.total());
        for _ in 0..RESTARTS {
            if count == 1 || self.work() > last_work || self.is_hurried() || self.is_stopped() {
                break;
            }

            let start = spread_out(self.table, self.criterion.columns, count, random)?;
            let rough = self.refine(start, ROUGH)?;
            if self.criterion.score(&rough) > self.criterion.score(&best) - reach {
                let resized = self.resized(rough.components, count)?;
                let other = self.exchange(resized, count)?;
                if self.improves(&other, &best) {
                    best = other;
                }
            }
        }
        Ok(best)
    }

    /// Removes the components that are missed least, until no more than `count` are left.
    pub(in crate::fit) fn pruned_to(&mut self, start: Components, count: usize) -> Result<Ascent> {
        let mut state = self.refine(start, ROUGH)?;
        while state.components.len() > count {
            let excess = state.components.len() - count;
            let removals = self.removals(&state)?;
            let next = match removals.len() {
                0 => state.components.heaviest(count),
                // Half of the excess at a time, since each removal changes what the others cost.
                _ => self.applied(&state.components, removals.iter().take(excess.div_ceil(2))),
            };
            state = self.refine(next, ROUGH)?;
        }
        Ok(state)
    }

    /// Removes or splits components until there are `count`.
    fn resized(&mut self, start: Components, count: usize) -> Result<Ascent> {
        let mut state = self.pruned_to(start, count)?;
        while state.components.len() < count {
            let before = state.components.len();
            let splits = self.propose(&state, Kind::LoneSplit)?;
            let best = splits.iter().take((count - before).div_ceil(2));
            state = self.refine(self.applied(&state.components, best), ROUGH)?;

            // The search is stopped, or no component has rows enough to part.
            if state.components.len() <= before {
                return self.unrefined(state.components.repeated_up_to(count));
            }
        }
        Ok(state)
    }

    /// Makes exchanges while they pay.
    fn exchange(&mut self, rough: Ascent, count: usize) -> Result<Ascent> {
        if self.is_hurried() {
            return Ok(rough);
        }

        let refined = self.refine(rough.components.clone(), CLOSE)?;
        let mut state = if refined.components.len() == count {
            refined
        } else {
            rough
        };
        while count > 1
            && !self.is_hurried()
            && let Some(better) = self.try_exchanges(&state)?
            && better.components.len() == count
        {
            state = better;
        }
        Ok(state)
    }

    fn try_exchanges(&mut self, state: &Ascent) -> Result<Option<Ascent>> {
        let splits = self.propose(state, Kind::LoneSplit)?;
        let removals = self.removals(state)?;
        if let Some(better) = self.try_swaps(state, &splits, &removals)? {
            return Ok(Some(better));
        }

        let redraws = self.propose(state, Kind::Redraw)?;
        if let Some(better) = self.try_gainful(state, &redraws, CLOSE)? {
            return Ok(Some(better));
        }

        for split in splits.iter().take(SPLITS_TRIED) {
            let larger = self.refine(replaced(&state.components, &[split]), ROUGH)?;

            // The last components are the two halves, whose merging would undo the split.
            let halves = larger.components.len().saturating_sub(split.added.len());
            let removals = self.removals(&larger)?;
            let least_gain = self.criterion.score(state) - self.criterion.score(&larger);
            for removal in removals
                .iter()
                .filter(|removal| removal.removed[0] < halves)
                .take_while(|removal| removal.gain > least_gain - HOPELESS * self.criterion.penalty)
                .take(REMOVALS_TRIED)
            {
                let next = self.refine(replaced(&larger.components, &[removal]), CLOSE)?;
                if next.components.len() == state.components.len() && self.improves(&next, state) {
                    return Ok(Some(next));
                }
            }
        }
        Ok(None)
    }
}

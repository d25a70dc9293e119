//! What every part of the search does on its table: refine a mixture, propose moves and make them.

use super::criterion::Criterion;
use super::ledger::Ledger;
use super::moves::{Kind, Move, Proposer};
use super::neighbourhood::FAINT;
use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::fit::prepare::Prepared;
use crate::likelihood::{Ascent, Components, Culled, Limits, Shares, Table};
use crate::threads::Crew;
use alloc::vec;
use alloc::vec::Vec;

/// A rough refinement leaves this share of a component's penalty to gain: enough to tell which
/// components are plainly needless.
pub(super) const ROUGH: f64 = 0.2;
/// Mixtures are compared once refined to this share of a component's penalty.
pub(super) const CLOSE: f64 = 0.003;
/// A mixture is not refined again if its outlook is within this share of the tolerance.
const ALREADY_REFINED: f64 = 0.1;
/// The most steps in one refinement. Where components overlap heavily, more would gain a little.
const STEPS: usize = 200;
/// The same for a rough one. The moves that follow it gain more than further steps would.
const ROUGH_STEPS: usize = 12;
/// The same, once the search is hurried.
const HURRIED_STEPS: usize = 20;

/// A change must raise the score by this many nats, which ends the search.
const WORTHWHILE: f64 = 0.05;
/// It must also exceed this share of the score, which rounding alone could give.
const SCORE_NOISE: f64 = 1e-12;

/// After moves, a refinement may leave this share of what they gained. More are then to come.
const SHARE_OF_GAIN: f64 = 0.01;

/// Data that are no mixture of Gaussians offer small gains without end. Past this much work, which
/// takes some seconds, the search keeps to its cheap moves.
const HURRIED_WORK: f64 = 6e9;
/// A large problem gets this many whole passes at the cap besides.
const HURRIED_PASSES: f64 = 4.0;
/// Past this many times as much, it ends.
const LAST_WORK: f64 = 2.0;

/// The last passes may fall short by this many times the gain that may be left. What they leave out
/// hardly changes from step to step.
const ROUGHNESS_OF_FINISH: f64 = 100.0;

/// Tables with fewer cells have moves too short to share among threads.
const CELLS_WORTH_THREADS: usize = 16_000;
/// The moves that each thread proposes between two polls of the control.
const MOVES_PER_POLL: usize = 8;

/// The search on one table.
pub(in crate::fit) struct Search<'a, 'c> {
    pub criterion: &'a Criterion<'a>,
    pub control: &'a mut Control<'c>,
    pub table: &'a Table,
    pub(super) data: Culled<'a>,
    ledger: Ledger,
    /// Those of the mixture that moves were last proposed for.
    shares: Option<(Components, Shares)>,
    pub(super) max_components: usize,
    crew: &'a Crew,
    /// The work of the proposals, less that of the passes before the count began.
    work: f64,
}

impl<'a, 'c> Search<'a, 'c> {
    pub(in crate::fit) fn new(
        prepared: &'a Prepared,
        table: &'a Table,
        criterion: &'a Criterion,
        control: &'a mut Control<'c>,
    ) -> Self {
        Self {
            criterion,
            control,
            table,
            data: Culled::new(table, prepared.crew, WORTHWHILE),
            ledger: Ledger::default(),
            shares: None,
            max_components: prepared.settings.cap(),
            crew: prepared.crew,
            work: 0.0,
        }
    }

    /// Makes all the `moves` that gain at once, or else the best alone, if the score agrees. They come
    /// best first.
    pub(super) fn try_gainful(
        &mut self,
        state: &Ascent,
        moves: &[Move],
        share: f64,
    ) -> Result<Option<Ascent>> {
        let gainful: Vec<&Move> = moves
            .iter()
            .filter(|candidate| candidate.gain > WORTHWHILE && !candidate.is_heard)
            .collect();
        let attempts: &[usize] = match gainful.len() {
            0 => return Ok(None),
            1 => &[1],
            all => &[all, 1],
        };

        for &count in attempts {
            let made = &gainful[..count];
            let gain: f64 = made.iter().map(|made| made.gain).sum();
            let share = self.share_after(gain, share);

            let next = self.refine(self.applied(&state.components, made.iter().copied()), share)?;
            if self.improves(&next, state) {
                return Ok(Some(next));
            }
        }
        self.note_heard(state, gainful[0]);
        Ok(None)
    }

    /// The share of a penalty to refine to, after moves that should `gain` this much.
    pub(super) fn share_after(&self, gain: f64, least: f64) -> f64 {
        least.max(SHARE_OF_GAIN * gain / self.criterion.penalty)
    }

    /// Keeps a move that failed from being tried again on the same components.
    pub(super) fn note_heard(&mut self, state: &Ascent, failed: &Move) {
        self.ledger.turn_to(state, self.criterion.penalty);
        self.ledger.note(Move {
            is_heard: true,
            ..failed.clone()
        });
    }

    pub(super) fn improves(&self, next: &Ascent, state: &Ascent) -> bool {
        let score = self.criterion.score(state);
        self.criterion.score(next) > score + WORTHWHILE + SCORE_NOISE * score.abs()
    }

    /// As many of the heaviest components as the cap allows, unrefined.
    pub(in crate::fit) fn capped(&self, components: &Components) -> Result<Ascent> {
        self.unrefined(components.heaviest(self.max_components))
    }

    pub(super) fn unrefined(&self, components: Components) -> Result<Ascent> {
        Ascent::new(components, &self.data, &self.criterion.floors)
    }

    /// Forgets the work so far.
    pub(super) fn begin_again(&mut self) {
        self.work = -self.data.work();
    }

    /// Refines to within about `share` of a component's penalty.
    pub(in crate::fit) fn refine(&mut self, start: Components, share: f64) -> Result<Ascent> {
        let mut ascent = self.unrefined(start)?;
        self.refine_further(&mut ascent, share)?;
        Ok(ascent)
    }

    pub(super) fn refine_further(&mut self, ascent: &mut Ascent, share: f64) -> Result<()> {
        let limits = Limits {
            tolerance: share * self.criterion.penalty,
            steps: if share >= ROUGH {
                ROUGH_STEPS
            } else if self.is_hurried() {
                HURRIED_STEPS
            } else {
                STEPS
            },
        };
        if ascent.outlook >= ALREADY_REFINED * limits.tolerance {
            ascent.converge(&self.data, &self.criterion.floors, limits, self.control)?;
        }
        Ok(())
    }

    /// One move for each component, best first. None once the search is stopped.
    pub(super) fn propose(&mut self, state: &Ascent, kind: Kind) -> Result<Vec<Move>> {
        self.propose_among(state, kind, &state.components.by_weight())
    }

    /// The same for some of the components.
    pub(super) fn propose_among(
        &mut self,
        state: &Ascent,
        kind: Kind,
        among: &[usize],
    ) -> Result<Vec<Move>> {
        if self.is_stopped() || (state.components.len() == 1 && kind.removes()) {
            return Ok(Vec::new());
        }

        self.ledger.turn_to(state, self.criterion.penalty);
        let mut moves = Vec::new();
        let mut unknown = Vec::new();
        for &j in among {
            match self.ledger.recall(kind, j) {
                Some(known) => moves.push(known),
                None => unknown.push(j),
            }
        }

        for proposed in self.propose_afresh(state, kind, &unknown)? {
            self.work += proposed.work;
            self.ledger.note(proposed.clone());
            moves.push(proposed);
        }
        if self.control.stopped().is_some() {
            return Ok(Vec::new());
        }

        moves.retain(|candidate| candidate.gain.is_finite());
        moves.sort_by(Move::best_first);
        Ok(moves)
    }

    fn propose_afresh(&mut self, state: &Ascent, kind: Kind, among: &[usize]) -> Result<Vec<Move>> {
        if among.is_empty() {
            return Ok(Vec::new());
        }

        // Several kinds are proposed for one mixture in a row.
        let shares = match self.shares.take() {
            Some((components, shares)) if components == state.components => shares,
            _ => self.data.shares(&state.components, FAINT)?,
        };
        let proposer = Proposer {
            table: self.table,
            criterion: self.criterion,
            state,
            shares: &shares,
        };

        let threads = if self.table.cells.len() < CELLS_WORTH_THREADS {
            1
        } else {
            self.crew.threads()
        };
        let batch = MOVES_PER_POLL * threads;
        let mut slots: Vec<Option<Move>> = among.iter().map(|_| None).collect();
        for (slots, among) in slots.chunks_mut(batch).zip(among.chunks(batch)) {
            self.crew
                .for_each(slots.iter_mut(), 0..threads, |i, slot, _| {
                    *slot = proposer.propose(kind, among[i])?;
                    Ok(())
                })?;
            if self.is_stopped() {
                break;
            }
        }

        self.shares = Some((state.components.clone(), shares));
        Ok(slots.into_iter().flatten().collect())
    }

    /// `components` after those of `moves` that do not clash and add none past the cap.
    pub(super) fn applied<'m>(
        &self,
        components: &Components,
        moves: impl IntoIterator<Item = &'m Move>,
    ) -> Components {
        let mut is_changed = vec![false; components.len()];
        let mut added = Components::empty(components.d);
        let mut count = components.len();
        for candidate in moves {
            let count_after =
                (count + candidate.added.len()).saturating_sub(candidate.removed.len());
            let subject = candidate.removed[0];
            if is_changed[subject] || !(1..=count.max(self.max_components)).contains(&count_after) {
                continue;
            }

            if candidate.removed.iter().all(|&j| !is_changed[j]) {
                added.extend(&candidate.added);
                candidate.removed.iter().for_each(|&j| is_changed[j] = true);
                count = count_after;
            } else if candidate.is_swallowed(components) {
                is_changed[subject] = true;
                count = count_after;
            }
        }

        let mut next = components.select((0..components.len()).filter(|&j| !is_changed[j]));
        next.extend(&added);
        next.rescale(1.0);
        next
    }

    /// Climbs to the nearest maximum, within `limits` that are far closer than the search's own.
    /// Returns how that ended.
    pub(super) fn finish(&mut self, state: &mut Ascent, limits: Limits) -> Result<Status> {
        self.data.sharpen(ROUGHNESS_OF_FINISH * limits.tolerance);
        *state = self.unrefined(state.components.clone())?;

        state.converge(&self.data, &self.criterion.floors, limits, self.control)
    }

    /// In cells times components.
    pub(super) fn work(&self) -> f64 {
        self.work + self.data.work()
    }

    pub(super) fn is_hurried(&self) -> bool {
        self.work() > self.work_allowed()
    }

    pub(super) fn is_out_of_work(&self) -> bool {
        self.work() > LAST_WORK * self.work_allowed()
    }

    fn work_allowed(&self) -> f64 {
        let pass = self.max_components as f64 * self.table.work_per_component();
        HURRIED_WORK + HURRIED_PASSES * pass
    }

    pub(super) fn is_stopped(&mut self) -> bool {
        self.control.poll(Stage::Refine, 0, None).is_some()
    }
}

/// The components that no move removes, then those that each adds.
pub(super) fn replaced(components: &Components, moves: &[&Move]) -> Components {
    let is_kept = |j: &usize| !moves.iter().any(|made| made.removed.contains(j));
    let mut next = components.select((0..components.len()).filter(is_kept));
    for made in moves {
        next.extend(&made.added);
    }
    next.rescale(1.0);
    next
}

//! The local search over mixtures: refine, remove and split while the criterion improves.
//!
//! A round proposes one kind of move for every component, and makes those that gain. When no kind
//! gains, the moves that fell just short get a second hearing with the whole mixture refitted.

use super::criterion::Criterion;
use super::moves::{Kind, Move, Proposer};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::fit::prepare::Prepared;
use crate::likelihood::{Ascent, Components, Evaluator, Limits, Table};
use crate::threads::Crew;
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
/// The same, once the search is hurried.
const HURRIED_STEPS: usize = 20;

/// A change must raise the score by this many nats, which ends the search.
const WORTHWHILE: f64 = 0.05;
/// It must also exceed this share of the score, which rounding alone could give.
const SCORE_NOISE: f64 = 1e-12;

/// Data that are no mixture of a few Gaussians offer small gains without end. Past this much work,
/// which takes a few seconds, the search keeps to its cheap moves.
const HURRIED_WORK: f64 = 4e9;
/// Past this much, it ends.
const MAX_WORK: f64 = 4.0 * HURRIED_WORK;
/// The passes over the rows that a round of proposals is counted as.
const PASSES_PER_ROUND: usize = 20;

/// Tables with fewer cells have moves too short to share among threads.
const CELLS_WORTH_THREADS: usize = 16_000;
/// The moves that each thread proposes between two polls of the control.
const MOVES_PER_POLL: usize = 8;

/// The kinds of move in the order in which they are tried, the cheap ones first.
const KINDS: [Kind; 4] = [
    Kind::Split { neighbours: 0 },
    Kind::CarefulRemoval,
    Kind::Redraw,
    Kind::Split { neighbours: 2 },
];

/// Which of a round's failed moves get a second hearing. Each costs a whole refinement.
struct NearMisses {
    /// How far below 0 the gain may be, as a share of a component's penalty.
    shortfall: f64,
    /// The most that are heard.
    count: usize,
}

impl NearMisses {
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Split { .. } => Self {
                shortfall: 0.5,
                count: 4,
            },
            Kind::QuickRemoval | Kind::CarefulRemoval => Self {
                shortfall: 1.0,
                count: 3,
            },
            Kind::Redraw => Self {
                shortfall: 0.0,
                count: 0,
            },
        }
    }
}

/// Where a search ended.
pub(super) struct Optimum {
    pub state: Ascent,
    /// Whether the cap on components refused a move, or may have.
    pub capped: bool,
    /// Whether the search had to give up being thorough.
    pub hurried: bool,
}

/// The search on one table.
pub(in crate::fit) struct Search<'a, 'c> {
    pub criterion: &'a Criterion<'a>,
    pub control: &'a mut Control<'c>,
    pub(super) table: &'a Table,
    max_components: usize,
    crew: &'a Crew,
    /// The passes so far, each counted as its cells times its components.
    pub(super) work: f64,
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
            max_components: prepared.settings.cap(),
            crew: prepared.crew,
            work: 0.0,
        }
    }

    /// Searches until no move helps.
    pub(super) fn optimise(&mut self, mut state: Ascent) -> Result<Optimum> {
        self.refine_further(&mut state, CLOSE)?;

        let mut near_misses = Vec::new();
        while let Some(better) = self.improve(&state, &mut near_misses)? {
            state = better;
        }

        let hurried = self.is_hurried();
        let refused_a_split = near_misses
            .iter()
            .any(|miss| miss.gain > 0.0 && miss.adds_a_component());
        Ok(Optimum {
            capped: state.components.len() >= self.max_components && (hurried || refused_a_split),
            hurried,
            state,
        })
    }

    /// A better mixture, if any move leads to one. If none does, `near_misses` has the closest.
    fn improve(&mut self, state: &Ascent, near_misses: &mut Vec<Move>) -> Result<Option<Ascent>> {
        near_misses.clear();
        let is_full = state.components.len() >= self.max_components;

        for kind in KINDS {
            if self.work > MAX_WORK || (self.is_hurried() && kind == Kind::Redraw) {
                break;
            }

            // At the cap, splits are still proposed: as near misses, they can replace a component.
            let moves = self.propose(state, kind)?;
            let is_refused = is_full && matches!(kind, Kind::Split { .. });
            if !is_refused && let Some(better) = self.try_gainful(state, &moves, CLOSE)? {
                return Ok(Some(better));
            }

            let heard = NearMisses::of(kind);
            let least_gain = -heard.shortfall * self.criterion.penalty;
            near_misses.extend(
                moves
                    .into_iter()
                    .filter(|miss| miss.gain > least_gain)
                    .take(heard.count),
            );
        }

        near_misses.sort_by(Move::best_first);
        for miss in near_misses {
            if self.is_hurried() {
                break;
            }
            if let Some(better) = self.try_near_miss(state, miss)? {
                return Ok(Some(better));
            }
        }
        Ok(None)
    }

    /// Makes all the moves that gain at once, or else the best alone, if the score agrees.
    pub(super) fn try_gainful(
        &mut self,
        state: &Ascent,
        moves: &[Move],
        share: f64,
    ) -> Result<Option<Ascent>> {
        let gainful = moves
            .iter()
            .take_while(|candidate| candidate.gain > WORTHWHILE)
            .count();
        let attempts: &[usize] = match gainful {
            0 => &[],
            1 => &[1],
            all => &[all, 1],
        };

        for &count in attempts {
            let next = self.refine(self.applied(&state.components, &moves[..count]), share)?;
            if self.improves(&next, state) {
                return Ok(Some(next));
            }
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
            let removals = self.propose(&next, Kind::CarefulRemoval)?;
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

    pub(super) fn improves(&self, next: &Ascent, state: &Ascent) -> bool {
        let score = self.criterion.score(state);
        self.criterion.score(next) > score + WORTHWHILE + SCORE_NOISE * score.abs()
    }

    /// Refines roughly, and removes components while that pays or there are too many.
    pub(in crate::fit) fn prune(&mut self, start: Components) -> Result<Ascent> {
        let mut state = self.refine(start, ROUGH)?;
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

    /// As many of the heaviest components as the cap allows, unrefined.
    pub(in crate::fit) fn capped(&self, components: &Components) -> Result<Ascent> {
        self.unrefined(components.heaviest(self.max_components))
    }

    pub(super) fn unrefined(&self, components: Components) -> Result<Ascent> {
        Ascent::new(components, &self.data(), &self.criterion.floors)
    }

    /// Sets the cap, and forgets the work so far.
    pub(super) fn begin_again(&mut self, max_components: usize) {
        self.max_components = max_components;
        self.work = 0.0;
    }

    /// Refines to within about `share` of a component's penalty.
    pub(in crate::fit) fn refine(&mut self, start: Components, share: f64) -> Result<Ascent> {
        let mut ascent = self.unrefined(start)?;
        self.refine_further(&mut ascent, share)?;
        Ok(ascent)
    }

    fn refine_further(&mut self, ascent: &mut Ascent, share: f64) -> Result<()> {
        let limits = Limits {
            tolerance: share * self.criterion.penalty,
            steps: if self.is_hurried() {
                HURRIED_STEPS
            } else {
                STEPS
            },
        };
        if ascent.outlook >= ALREADY_REFINED * limits.tolerance {
            let steps =
                ascent.converge(&self.data(), &self.criterion.floors, limits, self.control)?;
            self.spend(steps, ascent.components.len());
        }
        Ok(())
    }

    /// One move for each component, best first. None once the search is stopped.
    pub(super) fn propose(&mut self, state: &Ascent, kind: Kind) -> Result<Vec<Move>> {
        let count = state.components.len();
        if self.is_stopped() || (count == 1 && kind.removes()) {
            return Ok(Vec::new());
        }
        self.spend(PASSES_PER_ROUND, count);

        let levels = self.data().levels(&state.components, &mut [])?;
        let proposer = Proposer {
            table: self.table,
            criterion: self.criterion,
            state,
            levels: &levels,
        };

        // The heaviest take longest, so they go first and the threads end together.
        let order = state.components.by_weight();
        let threads = if self.table.cells.len() < CELLS_WORTH_THREADS {
            1
        } else {
            self.crew.threads()
        };
        let batch = MOVES_PER_POLL * threads;
        let mut slots: Vec<Option<Move>> = (0..count).map(|_| None).collect();
        for (slots, order) in slots.chunks_mut(batch).zip(order.chunks(batch)) {
            self.crew
                .for_each(slots.iter_mut(), 0..threads, |i, slot, _| {
                    *slot = proposer.propose(kind, order[i])?;
                    Ok(())
                })?;
            if self.is_stopped() {
                return Ok(Vec::new());
            }
        }

        let mut moves: Vec<Move> = slots.into_iter().flatten().collect();
        moves.retain(|candidate| candidate.gain.is_finite());
        moves.sort_by(Move::best_first);
        Ok(moves)
    }

    /// `components` after those of `moves` that share no component and add none past the cap.
    pub(super) fn applied<'m>(
        &self,
        components: &Components,
        moves: impl IntoIterator<Item = &'m Move>,
    ) -> Components {
        let mut chosen: Vec<&Move> = Vec::new();
        let mut count = components.len();
        for candidate in moves {
            let count_after =
                (count + candidate.added.len()).saturating_sub(candidate.removed.len());
            let fits = (1..=count.max(self.max_components)).contains(&count_after);
            if fits && !chosen.iter().any(|other| other.clashes_with(candidate)) {
                chosen.push(candidate);
                count = count_after;
            }
        }
        replaced(components, &chosen)
    }

    fn data(&self) -> Evaluator<'a> {
        Evaluator::new(self.table.rows(), self.crew)
    }

    fn spend(&mut self, passes: usize, components: usize) {
        self.work += passes as f64 * components as f64 * self.table.cells.len() as f64;
    }

    pub(super) fn is_hurried(&self) -> bool {
        self.work > HURRIED_WORK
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

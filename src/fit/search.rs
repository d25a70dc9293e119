//! The local search over mixtures: refine, remove and split while the criterion improves.

use super::criterion::Criterion;
use super::moves::{Move, Proposer};
use super::table::Table;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::likelihood::ascent::Ascent;
use crate::likelihood::components::Components;
use crate::likelihood::posterior::Posterior;
use crate::threads::Crew;
use alloc::vec::Vec;

/// Steps until less than `tolerance` nats seem to be left, or `control` stops it. Returns how
/// many of the steps are left.
pub(super) fn converge(
    ascent: &mut Ascent,
    data: &Posterior,
    floors: &[f64],
    (tolerance, steps): (f64, usize),
    control: &mut Control,
) -> Result<usize> {
    let mut quiet = 0;
    for step in 0..steps {
        if quiet == 2 || control.poll(Stage::Refine, step as u64, None).is_some() {
            return Ok(steps - step);
        }
        ascent.step(data, floors)?;
        quiet = if ascent.outlook < 1e-3 * tolerance {
            2
        } else if ascent.outlook < tolerance {
            quiet + 1
        } else {
            0
        };
    }
    Ok(0)
}

pub(super) struct Search<'a, 'c> {
    pub table: &'a Table,
    pub criterion: &'a Criterion<'a>,
    pub max_components: usize,
    pub control: &'a mut Control<'c>,
    crew: &'a Crew,
    /// The passes so far, each counted as its cells times its components.
    work: f64,
}

#[derive(Clone, Copy)]
enum Kind {
    /// With this many neighbours refitted.
    Removal(usize),
    /// Likewise.
    Split(usize),
    Redraw,
}

/// A change must raise the score by this many nats, which ends the search.
const WORTHWHILE: f64 = 0.05;
/// Mixtures are compared once refined to this share of a component's penalty.
const CLOSE: f64 = 0.003;

/// Data that are no mixture of a few Gaussians offer small gains without end. Past this much work,
/// which takes a few seconds, the search keeps to its cheap moves, and at four times it, it ends.
const EFFORT: f64 = 4e9;

impl<'a, 'c> Search<'a, 'c> {
    pub(super) fn new(
        table: &'a Table,
        criterion: &'a Criterion,
        max_components: usize,
        crew: &'a Crew,
        control: &'a mut Control<'c>,
    ) -> Self {
        Self {
            table,
            criterion,
            max_components,
            control,
            crew,
            work: 0.0,
        }
    }

    fn spend(&mut self, passes: usize, components: usize) {
        self.work += passes as f64 * components as f64 * self.table.cells.len() as f64;
    }

    /// Whether it has had to give up being thorough.
    pub(super) fn is_hurried(&self) -> bool {
        self.work > EFFORT
    }

    fn data(&self) -> Posterior<'_> {
        Posterior::new(self.table.rows(), self.crew)
    }

    fn stopped(&mut self) -> bool {
        self.control.poll(Stage::Refine, 0, None).is_some()
    }

    /// Refines to within about `share` of a component's penalty.
    pub(super) fn refine(&mut self, start: Components, share: f64) -> Result<Ascent> {
        let mut ascent = Ascent::new(start, &self.data(), &self.criterion.floors)?;
        self.refine_further(&mut ascent, share)?;
        Ok(ascent)
    }

    fn refine_further(&mut self, ascent: &mut Ascent, share: f64) -> Result<()> {
        let (data, tolerance) = (
            Posterior::new(self.table.rows(), self.crew),
            share * self.criterion.penalty,
        );
        if ascent.outlook >= 0.1 * tolerance {
            let steps = if self.is_hurried() { 20 } else { 200 };
            let left = converge(
                ascent,
                &data,
                &self.criterion.floors,
                (tolerance, steps),
                self.control,
            )?;
            self.spend(steps - left, ascent.components.len());
        }
        Ok(())
    }

    /// Refines roughly, and removes components while that pays or there are too many.
    pub(super) fn prune(&mut self, start: Components) -> Result<Ascent> {
        let mut state = self.refine(start, 0.2)?;
        loop {
            let moves = self.propose(&state, Kind::Removal(1))?;
            let excess = state.components.len().saturating_sub(self.max_components);
            if let Some(better) = self.try_gainful(&state, &moves, 0.2)? {
                state = better;
            } else if excess == 0 {
                return Ok(state);
            } else if moves.is_empty() {
                return Ascent::new(
                    heaviest(&state.components, self.max_components),
                    &self.data(),
                    &self.criterion.floors,
                );
            } else {
                state = self.refine(
                    self.applied(&state.components, moves.iter().take(excess.div_ceil(2))),
                    0.2,
                )?;
            }
        }
    }

    /// Searches until no move helps. Also returns whether the cap on components refused one.
    pub(super) fn optimise(&mut self, mut state: Ascent) -> Result<(Ascent, bool)> {
        self.refine_further(&mut state, CLOSE)?;
        'search: loop {
            let (k, mut missed) = (state.components.len(), Vec::new());
            // The cheap kinds first.
            for kind in [
                Kind::Split(0),
                Kind::Removal(3),
                Kind::Redraw,
                Kind::Split(2),
            ] {
                if self.work > 4.0 * EFFORT || (self.is_hurried() && matches!(kind, Kind::Redraw)) {
                    break;
                }
                let moves = self.propose(&state, kind)?;
                let allowed = k < self.max_components || !matches!(kind, Kind::Split(_));
                if allowed && let Some(better) = self.try_gainful(&state, &moves, CLOSE)? {
                    state = better;
                    continue 'search;
                }
                let (shortfall, count) = match kind {
                    Kind::Split(_) => (0.5, 4),
                    Kind::Removal(_) => (1.0, 3),
                    Kind::Redraw => (0.0, 0),
                };
                missed.extend(
                    moves
                        .into_iter()
                        .filter(|m| m.gain > -shortfall * self.criterion.penalty)
                        .take(count),
                );
            }
            missed.sort_by(|a, b| b.gain.total_cmp(&a.gain));
            for candidate in &missed {
                if self.is_hurried() {
                    break;
                }
                if let Some(better) = self.try_near_miss(&state, candidate)? {
                    state = better;
                    continue 'search;
                }
            }
            let refused = |m: &Move| m.gain > 0.0 && m.added.len() > m.removed.len();
            return Ok((
                state,
                k >= self.max_components && (self.is_hurried() || missed.iter().any(refused)),
            ));
        }
    }

    /// A near miss may pay once all the components have adjusted, or make another one needless.
    fn try_near_miss(&mut self, state: &Ascent, candidate: &Move) -> Result<Option<Ascent>> {
        let mut next = self.refine(replaced(&state.components, &[candidate]), CLOSE)?;
        let k = next.components.len();
        if k > state.components.len() && (k > self.max_components || !self.improves(&next, state)) {
            let back = self.propose(&next, Kind::Removal(3))?;
            // The last components are the ones that the split added or refitted.
            let other = back
                .iter()
                .find(|m| m.removed[0] + candidate.added.len() < k);
            let Some(other) =
                other.filter(|m| k > self.max_components || m.gain > -self.criterion.penalty)
            else {
                return Ok(None);
            };
            next = self.refine(replaced(&next.components, &[other]), CLOSE)?;
        }
        Ok(self.improves(&next, state).then_some(next))
    }

    fn improves(&self, next: &Ascent, state: &Ascent) -> bool {
        let score = self.criterion.score(state);
        self.criterion.score(next) > score + WORTHWHILE + 1e-12 * score.abs()
    }

    /// One move for each component, best first. None once the search is stopped.
    fn propose(&mut self, state: &Ascent, kind: Kind) -> Result<Vec<Move>> {
        let k = state.components.len();
        if self.stopped() || (k == 1 && matches!(kind, Kind::Removal(_))) {
            return Ok(Vec::new());
        }
        self.spend(20, k);
        let levels = self.data().levels(&state.components, &mut [])?;
        let proposer = Proposer {
            table: self.table,
            criterion: self.criterion,
            state,
            levels: &levels,
        };
        let threads = if self.table.cells.len() < 16_000 {
            1
        } else {
            self.crew.threads()
        };
        let mut moves: Vec<Option<Move>> = (0..k).map(|_| None).collect();
        // The heaviest take longest, so they go first and the threads end together.
        let order = by_weight(&state.components);
        for (slots, order) in moves.chunks_mut(8 * threads).zip(order.chunks(8 * threads)) {
            self.crew
                .for_each(slots.iter_mut(), 0..threads, |i, slot, _| {
                    *slot = match kind {
                        Kind::Removal(neighbours) => Some(proposer.removal(order[i], neighbours)?),
                        Kind::Split(neighbours) => proposer.split(order[i], neighbours)?,
                        Kind::Redraw => proposer.redraw(order[i])?,
                    };
                    Ok(())
                })?;
            if self.stopped() {
                return Ok(Vec::new());
            }
        }
        let mut moves: Vec<Move> = moves
            .into_iter()
            .flatten()
            .filter(|m| m.gain.is_finite())
            .collect();
        moves.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        Ok(moves)
    }

    /// Makes all the moves that gain at once, or else the best alone, if the score agrees.
    fn try_gainful(
        &mut self,
        state: &Ascent,
        moves: &[Move],
        share: f64,
    ) -> Result<Option<Ascent>> {
        let gainful = moves.iter().take_while(|m| m.gain > WORTHWHILE).count();
        for count in [gainful, 1].into_iter().take(gainful.min(2)) {
            let next = self.refine(self.applied(&state.components, &moves[..count]), share)?;
            if self.improves(&next, state) {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    /// `components` after those of `moves` that share no component and add none past the cap.
    fn applied<'m>(
        &self,
        components: &Components,
        moves: impl IntoIterator<Item = &'m Move>,
    ) -> Components {
        let (mut chosen, mut k) = (Vec::<&Move>::new(), components.len());
        for candidate in moves {
            let after = (k + candidate.added.len()).saturating_sub(candidate.removed.len());
            let clashes = chosen
                .iter()
                .any(|other| other.removed.iter().any(|j| candidate.removed.contains(j)));
            if !clashes && (1..=k.max(self.max_components)).contains(&after) {
                chosen.push(candidate);
                k = after;
            }
        }
        replaced(components, &chosen)
    }
}

/// The components that no move removes, then those that each adds.
fn replaced(components: &Components, moves: &[&Move]) -> Components {
    let mut next = components
        .select((0..components.len()).filter(|j| !moves.iter().any(|m| m.removed.contains(j))));
    moves.iter().for_each(|m| next.extend(&m.added));
    next.rescale(1.0);
    next
}

fn by_weight(components: &Components) -> Vec<usize> {
    let mut order: Vec<usize> = (0..components.len()).collect();
    order.sort_by(|&i, &j| components.weights[j].total_cmp(&components.weights[i]));
    order
}

pub(super) fn heaviest(components: &Components, count: usize) -> Components {
    let mut kept = components.select(by_weight(components).into_iter().take(count));
    kept.rescale(1.0);
    kept
}

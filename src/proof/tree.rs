//! The branch and bound (step 9): the open nodes, worst first, and the batches of dives that take them.
//!
//! Taking the worst first is what makes a short run say something, since the proof's gap is that of
//! its worst open node.

use super::buffer::Spares;
use super::dive::{Aim, Dive, Outcome};
use super::finds::Finds;
use super::ledger::Ledger;
use super::node::Node;
use super::scope::Scope;
use super::targets::{Targets, least_count};
use crate::control::{Control, Stage};
use crate::error::{Error, Result};
use crate::threads::Crew;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The dives in a batch, and so the most threads that help. It is fixed, so that the result does not
/// depend on the threads.
const BATCH: usize = 16;
/// A dive takes at least this much work, about half a millisecond.
const LEAST_DIVE_WORK: usize = 2_000_000;
/// It takes at most this much, a few tenths of a second.
const MOST_DIVE_WORK: usize = 2_000_000_000;
/// In between, it takes one part in this many of the work so far. Short dives find a better mixture
/// sooner, and long ones waste less on starting and leave fewer nodes open.
const DIVES_PER_HISTORY: usize = 32;
/// The work that each thread may be given between two polls of the control.
const WORK_PER_POLL: usize = 400_000_000;
/// Where a node takes more work than this on average, a dive can overrun by far, so each thread is
/// given only one.
const HEAVY_NODE: usize = 20_000_000;

/// One part in this many of the work goes to narrowing the gap. It adds to the time of a proof that
/// finishes, and is all that a proof that does not finish has to show.
const WORK_PER_NARROWING: usize = 5;
/// A batch that narrows the gap aims for this share of it.
const NARROWED_SHARE: f64 = 0.6;
/// A gap of fewer nats than this is not narrowed. Most of the tree lies within it.
const LEAST_NARROWED_GAP: f64 = 2.0;

/// An open node, ordered by how far its bound is above what its cells cost.
struct Open {
    priority: f64,
    node: Node,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        self.priority.total_cmp(&other.priority)
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

/// One dive of a batch.
struct Slot {
    start: Option<Node>,
    outcome: Outcome,
}

/// Nodes that between them hold every mixture.
#[derive(Default)]
pub(super) struct Tree {
    open: BinaryHeap<Open>,
    closed: Ledger,
    /// Whether a node was closed above its threshold.
    pub gave_up: bool,
    pub nodes: u64,
    work: usize,
    /// The part of it that went to narrowing the gap.
    narrowing_work: usize,
    /// For each thread.
    spares: Vec<Spares>,
}

/// What a batch is run with.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub scope: &'a Scope,
    pub targets: &'a Targets,
    pub finds: &'a Finds,
    pub crew: &'a Crew,
    /// The nodes that the whole search may examine.
    pub max_nodes: u64,
}

impl Tree {
    pub(super) fn open_nodes(&self) -> usize {
        self.open.len()
    }

    /// Closes `node` if its bound allows, and else leaves it open.
    pub(super) fn insert(&mut self, node: Node, targets: &Targets, finds: &Finds) -> Result<()> {
        if node.bound <= targets.threshold(node.len(), finds) {
            self.closed.enter(node.len(), node.bound);
            return Ok(());
        }

        if self.open.try_reserve(1).is_err() {
            return Err(Error::OutOfMemory(2 * self.open.len() * size_of::<Open>()));
        }
        let priority = targets.net_of_penalty(least_count(node.len()), node.bound);
        self.open.push(Open { priority, node });
        Ok(())
    }

    /// Dives from the worst open nodes, and returns what each found. If `control` stops the work,
    /// the nodes that were not begun stay open.
    pub(super) fn run_batch(
        &mut self,
        batch: Batch,
        control: &mut Control,
    ) -> Result<Vec<Outcome>> {
        let Batch {
            scope,
            targets,
            finds,
            crew,
            max_nodes,
        } = batch;
        let nodes_left = max_nodes.saturating_sub(self.nodes);
        let dives = self
            .open
            .len()
            .min(BATCH)
            .min(usize::try_from(nodes_left).unwrap_or(BATCH));
        let dive = Dive {
            scope,
            targets,
            finds,
            work: (self.work / DIVES_PER_HISTORY).clamp(LEAST_DIVE_WORK, MOST_DIVE_WORK),
            nodes: nodes_left / dives.max(1) as u64,
            aim: self.next_aim(targets, finds),
        };

        let starts = core::iter::from_fn(|| self.open.pop()).take(dives);
        let mut slots: Vec<Slot> = starts
            .map(|open| Slot {
                start: Some(open.node),
                outcome: Outcome::default(),
            })
            .collect();

        self.spares
            .resize_with(crew.threads().min(BATCH), Spares::default);

        // The control is polled on this thread, between groups of dives.
        let is_heavy = self.work >= HEAVY_NODE.saturating_mul(self.nodes as usize);
        let dives_per_poll = crew.threads()
            * if is_heavy {
                1
            } else {
                (WORK_PER_POLL / dive.work).max(1)
            };
        for slots in slots.chunks_mut(dives_per_poll) {
            if control.poll(Stage::Prove, self.nodes, None).is_some() {
                break;
            }
            crew.for_each(
                slots.iter_mut(),
                self.spares.iter_mut(),
                |_, slot, spares| {
                    if let Some(start) = slot.start.take() {
                        slot.outcome = dive.run(start, spares)?;
                    }
                    Ok(())
                },
            )?;
            self.nodes += slots.iter().map(|slot| slot.outcome.nodes).sum::<u64>();
        }

        let mut outcomes = Vec::with_capacity(slots.len());
        for Slot { start, mut outcome } in slots {
            self.closed.merge(&outcome.closed);
            self.gave_up |= outcome.gave_up;
            self.work = self.work.saturating_add(outcome.work);
            if dive.aim != Aim::Finish {
                self.narrowing_work = self.narrowing_work.saturating_add(outcome.work);
            }
            for node in start.into_iter().chain(outcome.open.drain(..)) {
                self.insert(node, targets, finds)?;
            }
            outcomes.push(outcome);
        }
        Ok(outcomes)
    }

    fn next_aim(&self, targets: &Targets, finds: &Finds) -> Aim {
        let excess = |open: &Open| open.node.bound - targets.threshold(open.node.len(), finds);
        let gap = self.open.peek().map_or(0.0, excess);
        if gap > LEAST_NARROWED_GAP && self.narrowing_work <= self.work / WORK_PER_NARROWING {
            Aim::Narrow {
                goal: NARROWED_SHARE * gap,
            }
        } else {
            Aim::Finish
        }
    }

    /// The bounds of all the nodes, closed and open.
    pub(super) fn ledger(&self) -> Ledger {
        let mut ledger = self.closed.clone();
        for Open { node, .. } in &self.open {
            ledger.enter(node.len(), node.bound);
        }
        ledger
    }
}

//! A stretch of depth-first search below one node: the unit of work that threads share.
//!
//! Going depth first keeps the envelopes in the cache. A dive is measured in work and not in time,
//! and sees nothing of the others, so its result does not depend on the threads.

use super::branch::choose_cut;
use super::buffer::Spares;
use super::collapse::Collapser;
use super::examine::Examiner;
use super::finds::{Find, Finds, trial};
use super::ledger::Ledger;
use super::node::Node;
use super::scope::Scope;
use super::targets::Targets;
use crate::error::Result;
use crate::likelihood::Components;
use alloc::vec::Vec;

/// The work that one node may take, which is about a second.
const MAX_NODE_WORK: usize = 5_000_000_000;
/// A node counts as this much work beside its passes over the rows.
const NODE_OVERHEAD: usize = 50_000;
/// A collapsed mixture is a sure find once it beats the best by this share of the tolerance.
const SURE_GAIN: f64 = 0.1;
/// A bound is worth seeking once the relaxation is below this share of the goal.
const WITHIN_REACH: f64 = 0.7;

/// What every dive of a batch sees.
#[derive(Clone, Copy)]
pub(super) struct Dive<'a> {
    pub scope: &'a Scope,
    pub targets: &'a Targets,
    pub finds: &'a Finds,
    /// No node is begun after this much work,
    pub work: usize,
    /// or after this many nodes.
    pub nodes: u64,
    pub aim: Aim,
}

/// What a dive is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// To close nodes. One that stays open keeps its parent's bound, which costs nothing.
    Finish,
    /// To lower the gap, for a proof that may be cut short. A node gets a bound of its own and is
    /// left open once that is less than this many nats above its threshold.
    Narrow { goal: f64 },
}

/// What became of a node. Each of its mixtures is in `closed` or in `open`.
#[derive(Default)]
pub(super) struct Outcome {
    pub closed: Ledger,
    pub open: Vec<Node>,
    /// Whether a node was closed above its threshold, because it cannot be cut.
    pub gave_up: bool,
    pub nodes: u64,
    pub work: usize,
    /// Where a climb from the most promising mixture of the dive led.
    pub trial: Option<Find>,
    /// A mixture that already beats the best of its count, and comes close to the standard.
    pub sure_find: Option<Components>,
}

impl Dive<'_> {
    pub(super) fn run(&self, start: Node, spares: &mut Spares) -> Result<Outcome> {
        let mut examiner = Examiner::new(self.scope, self.targets, spares);
        let mut collapser = Collapser::default();
        let mut outcome = Outcome::default();
        let mut stack = Vec::from([start]);
        let mut most_promising = None;
        let mut best_lead = f64::NEG_INFINITY;

        while outcome.work <= self.work
            && outcome.nodes < self.nodes
            && outcome.sure_find.is_none()
            && let Some(mut node) = stack.pop()
        {
            // Bound it, unless the bound that it inherited is enough.
            let threshold = self.targets.threshold(node.len(), self.finds);
            if node.bound > threshold {
                let work_limit = examiner.relaxation.work() + MAX_NODE_WORK;
                examiner.decide(&mut node, threshold, work_limit)?;
                if let Aim::Narrow { goal } = self.aim
                    && node.bound > threshold
                    && (outcome.nodes == 0
                        || examiner.estimate(&node) - threshold < WITHIN_REACH * goal)
                {
                    examiner.tighten(&mut node, threshold, work_limit)?;
                }
                outcome.nodes += 1;
                outcome.work = examiner.relaxation.work() + NODE_OVERHEAD * outcome.nodes as usize;
            }
            if node.bound <= threshold {
                outcome.closed.enter(node.len(), node.bound);
                continue;
            }

            if let Aim::Narrow { goal } = self.aim
                && node.bound - threshold < goal
            {
                node.hint = examiner.relaxation.hint(&node);
                node.grade = 0;
                outcome.open.push(node);
                continue;
            }

            // One Gaussian in each cell is a real mixture, which may be a good one.
            let collapsed = collapser.collapse(&node, &examiner.relaxation)?;
            let count = collapsed.parts.len();
            let estimate = collapsed.log_likelihood + self.targets.offset(node.grade);
            let lead = self.targets.lead(count, estimate);
            if lead > best_lead {
                best_lead = lead;
                most_promising = Some(collapsed.components());
            }
            if self.is_sure_find(count, estimate - examiner.doubt(&node)) {
                outcome.sure_find = Some(collapsed.components());
            }

            let excess = examiner.estimate(&node) - threshold;
            let Some(cut) = choose_cut(&node, &collapsed, excess, self.scope.exact.total()) else {
                outcome.closed.enter(node.len(), node.bound);
                outcome.gave_up = true;
                continue;
            };
            node.hint = examiner.relaxation.hint(&node);
            node.grade = 0;
            let [lower, upper, both] = node.children(cut);
            if both.len() <= self.targets.max_cells {
                stack.push(both);
            }
            stack.extend([upper, lower]);
        }
        outcome.open.append(&mut stack);

        if let Some(start) = most_promising {
            outcome.trial = Some(trial(self.scope, start)?);
        }
        Ok(outcome)
    }

    /// Whether a mixture with at least this log-likelihood would move a threshold.
    fn is_sure_find(&self, count: usize, log_likelihood: f64) -> bool {
        let tolerance = self.scope.tolerance;
        log_likelihood > self.finds.best_log_likelihood(count) + SURE_GAIN * tolerance
            && self.targets.lead(count, log_likelihood) > -tolerance
    }
}

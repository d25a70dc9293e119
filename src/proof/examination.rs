//! One node: the guide proposes a dual, and a sweep proves its plane or shows what it has missed.
//!
//! It starts on coarse rows, and moves to finer ones only while their allowance decides the matter.

use super::dual::{Dual, Plane};
use super::guide::branch::{Branching, choose_cut};
use super::guide::hint::Hint;
use super::guide::master::Supply;
use super::guide::relaxation::{Advice, Goal, Relaxation};
use super::node::{Cells, Cut, Tally};
use super::rows::RowSet;
use super::scope::{Grade, Scope};
use super::sweep::{Ending, Sweep};
use crate::error::Result;
use crate::threads::Crew;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// A walk's turn is this share of its sweep's work so far, so that a violation is seen soon,
const TURN_SHARE: u64 = 16;
/// but within these limits: enough to be worth a thread, and little enough to poll the control.
const TURN_WORK: [u64; 2] = [20_000, 5_000_000];
/// Finer rows have an allowance of at most this share of the slack that is hoped for.
const REFINED_ALLOWANCE: f64 = 0.3;
/// If a cut is worth less than this share of the overshoot, the relaxation has likely not converged,
const TELLING_CUT: f64 = 0.3;
/// and it goes on for up to this many rounds.
const PATIENCE: usize = 40;

pub(super) enum Verdict {
    /// A plane that holds on the node's cells.
    Proved(Plane),
    /// The bound stays above its goal by about this much. There is no `cut` if the components have a
    /// price, or the relaxed mixture is an ordinary one.
    Open { overshoot: f64, cut: Option<Cut> },
}

/// What the examinations have cost.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub examinations: u64,
    pub boxes: u64,
    pub work: u64,
}

/// What is to be bounded.
pub(super) struct Node {
    pub cells: Rc<Cells>,
    /// For each cell.
    pub supplies: Vec<Supply>,
    /// No finer rows are needed.
    pub finest: Grade,
}

pub(super) struct Examination<'a> {
    scope: &'a Scope,
    node: Node,
    relaxation: Relaxation<'a>,
    sweep: Option<(Dual, Sweep)>,
    /// The work of the last sweep that ended.
    pub sweep_work: u64,
}

impl<'a> Examination<'a> {
    /// `sweep_work` is what a sweep is expected to take.
    pub(super) fn new(scope: &'a Scope, node: Node, hint: &Hint, sweep_work: u64) -> Result<Self> {
        let grade = scope.first_grade(node.finest);
        Ok(Self {
            scope,
            relaxation: Relaxation::new(scope, grade, node.supplies.clone(), hint, sweep_work)?,
            node,
            sweep: None,
            sweep_work,
        })
    }

    pub(super) fn hint(&self) -> Result<Hint> {
        self.relaxation.hint()
    }

    /// Does a little work, and adds it to the `effort`.
    pub(super) fn advance(
        &mut self,
        goal: Goal,
        crew: &Crew,
        effort: &mut Effort,
    ) -> Result<Option<Verdict>> {
        let rows = self.rows();
        let Some((dual, mut sweep)) = self.sweep.take() else {
            return self.relax(goal, effort);
        };

        let (boxes, work) = (sweep.boxes, sweep.work);
        let turn = (work / TURN_SHARE).clamp(TURN_WORK[0], TURN_WORK[1]);
        let ending = sweep.advance(turn, crew)?;
        effort.boxes += sweep.boxes - boxes;
        effort.work += sweep.work - work;

        match ending {
            None => {
                self.sweep = Some((dual, sweep));
                Ok(None)
            }
            Some(Ending::Covered { excess }) => {
                self.sweep_work = sweep.work;
                Ok(Some(Verdict::Proved(Plane::new(rows, dual, excess))))
            }
            Some(Ending::Violated(violations)) => {
                self.relaxation.learn(violations, sweep.work)?;
                Ok(None)
            }
        }
    }

    /// Those of the relaxation, and so of its duals.
    fn rows(&self) -> &'a RowSet {
        self.scope.rows(self.relaxation.grade)
    }

    fn relax(&mut self, goal: Goal, effort: &mut Effort) -> Result<Option<Verdict>> {
        // With less slack than its allowance, a sweep is cheaper on finer rows.
        let rows = self.rows();
        let mut aim = goal;
        if self.can_refine() {
            aim.least_slack = goal.least_slack.max(rows.allowance);
        }

        let work = self.relaxation.work();
        let advice = self.relaxation.round(&self.node.cells, aim)?;
        effort.work += self.relaxation.work() - work;

        match advice {
            Advice::Continue => {}
            Advice::Sweep(dual, aim) => {
                let sweep = Sweep::new(rows, &self.node.cells, &dual, aim)?;
                self.sweep = Some((dual, sweep));
            }
            Advice::GiveUp { slack, most_slack } => {
                return self.reconsider(goal, slack, most_slack);
            }
        }
        Ok(None)
    }

    /// Gives up a node that is short of slack, unless finer rows or more rounds may yet close it.
    fn reconsider(&mut self, goal: Goal, slack: f64, most_slack: f64) -> Result<Option<Verdict>> {
        let allowance = self.rows().allowance;
        let hope = most_slack + allowance;
        let overshoot = goal.least_slack - slack;
        let branching = self.branching()?;
        let is_explained = self.tally().is_none()
            || branching.is_some_and(|it| it.worth >= TELLING_CUT * (overshoot - allowance));

        if self.can_refine() && (hope > goal.least_slack || !is_explained) {
            self.refine(hope.abs().min(allowance))?;
            return Ok(None);
        }
        let cut = branching.map(|it| it.cut);
        let is_final = is_explained || self.relaxation.rounds >= PATIENCE;
        Ok(is_final.then_some(Verdict::Open { overshoot, cut }))
    }

    fn can_refine(&self) -> bool {
        self.relaxation.grade < self.node.finest
    }

    /// `None` if the components have a price.
    fn tally(&self) -> Option<Tally> {
        let count = |supply: &Supply| match *supply {
            Supply::Count(count) => Some(count),
            Supply::Price(_) => None,
        };
        self.node.supplies.iter().map(count).collect()
    }

    fn branching(&self) -> Result<Option<Branching>> {
        let Some(tally) = self.tally() else {
            return Ok(None);
        };
        let total = self.rows().total();
        Ok(choose_cut(&self.node.cells, &tally, &self.hint()?, total))
    }

    /// Moves to rows whose allowance is well below this much `slack`.
    fn refine(&mut self, slack: f64) -> Result<()> {
        let grade = self
            .scope
            .grade_within(REFINED_ALLOWANCE * slack)
            .min(self.node.finest);
        let supplies = self.node.supplies.clone();
        self.relaxation =
            Relaxation::new(self.scope, grade, supplies, &self.hint()?, self.sweep_work)?;
        Ok(())
    }
}

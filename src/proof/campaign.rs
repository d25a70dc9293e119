//! The bounds for one set of targets, in the order that needs the fewest.
//!
//! A plane over the whole domain is a line that bounds every count. One that is a little less steep
//! than the BIC's price rules out all the larger counts, and a steeper one all the smaller. Only the
//! counts that no line settles need a tree.

use super::examination::{Effort, Examination, Node, Verdict};
use super::guide::finds::Finds;
use super::guide::hint::Hint;
use super::guide::master::Supply;
use super::guide::relaxation::Goal;
use super::guide::targets::Targets;
use super::ledger::Ledger;
use super::node::{Cells, Cut};
use super::scope::Scope;
use super::tree::Tree;
use crate::error::Result;
use crate::likelihood::Components;
use crate::threads::Crew;
use crate::validate::MAX_COMPONENTS;
use alloc::collections::BTreeSet;
use alloc::rc::Rc;

/// The work that the first sweep is expected to take.
const FIRST_SWEEP_WORK: u64 = 100_000;

/// What a campaign works with.
pub(super) struct Field<'f> {
    pub domain: &'f Rc<Cells>,
    /// The mixture to beat.
    pub standard: &'f Components,
    pub finds: &'f Finds,
    pub ledger: &'f mut Ledger,
    pub crew: &'f Crew,
    pub effort: &'f mut Effort,
}

/// A relaxed mixture that is better than the targets allow.
pub(super) struct Relaxed {
    pub atoms: Components,
    /// The components that it amounts to.
    pub count: usize,
    /// Whether it is a root's, or as good as an ordinary mixture.
    pub is_telling: bool,
}

/// What is being bounded.
enum Task {
    /// Components at nearly their price.
    EveryCount,
    Count(Tree),
    Done,
}

pub(super) struct Campaign<'a> {
    pub targets: Targets,
    scope: &'a Scope,
    task: Task,
    examination: Option<Examination<'a>>,
    /// Where the last relaxation on the whole domain ended.
    root_hint: Option<Rc<Hint>>,
    /// The counts whose trees are finished.
    searched: BTreeSet<usize>,
    /// What the node at hand may miss its threshold by, since it cannot be cut.
    concession: f64,
    /// Whether a node was closed well above its threshold.
    pub has_conceded: bool,
    /// What its last sweep took.
    sweep_work: u64,
    pub work: u64,
}

impl<'a> Campaign<'a> {
    pub(super) fn new(scope: &'a Scope, targets: Targets) -> Self {
        Self {
            targets,
            scope,
            task: Task::EveryCount,
            examination: None,
            root_hint: None,
            searched: BTreeSet::new(),
            concession: 0.0,
            has_conceded: false,
            sweep_work: FIRST_SWEEP_WORK,
            work: 0,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.task, Task::Done)
    }

    pub(super) fn open_nodes(&self) -> usize {
        match &self.task {
            Task::Count(tree) => tree.open_nodes(),
            _ => 0,
        }
    }

    /// Does a little work, and enters what that proves in the ledger. Returns the relaxed mixture of
    /// a node that stayed open.
    pub(super) fn advance(&mut self, field: &mut Field) -> Result<Option<Relaxed>> {
        let goal = self.goal(field.finds);
        let mut examination = match self.examination.take() {
            Some(examination) => examination,
            None => self.begin(goal, field)?,
        };

        let work = field.effort.work;
        let verdict = examination.advance(goal, field.crew, field.effort)?;
        self.work += field.effort.work - work;
        let Some(verdict) = verdict else {
            self.examination = Some(examination);
            return Ok(None);
        };

        self.sweep_work = examination.sweep_work;
        let is_root = self.is_at_root();
        if is_root {
            self.root_hint = Some(Rc::new(examination.hint()?));
        }

        let mut relaxed = None;
        match verdict {
            Verdict::Proved(plane) => {
                if let Task::Count(tree) = &mut self.task {
                    tree.close(&plane, goal.threshold);
                    self.has_conceded |= self.concession > self.targets.latitude();
                    self.concession = 0.0;
                }
                if is_root {
                    field.ledger.enter_line(plane);
                }
            }
            Verdict::Open { overshoot, cut } => {
                relaxed = Some(self.cut(examination.hint()?, cut, overshoot))
            }
        }
        self.move_on(field);
        Ok(relaxed)
    }

    /// Cuts the node at hand, if it belongs to a tree.
    fn cut(&mut self, hint: Hint, cut: Option<Cut>, overshoot: f64) -> Relaxed {
        let mut relaxed = Relaxed {
            atoms: hint.mixture(self.scope.dimension()),
            count: (libm::round(hint.amount(0)) as usize).max(1),
            is_telling: self.is_at_root(),
        };
        if let Task::Count(tree) = &mut self.task {
            relaxed.count = tree.count;
            if let Some(cut) = cut {
                tree.split(cut, hint);
                self.concession = 0.0;
            } else {
                relaxed.is_telling = true;
                self.concession = 2.0 * self.concession + overshoot.abs();
            }
        }
        relaxed
    }

    fn is_at_root(&self) -> bool {
        match &self.task {
            Task::Count(tree) => tree.next().is_some_and(|next| next.cells.len() == 1),
            _ => true,
        }
    }

    fn goal(&self, finds: &Finds) -> Goal {
        let targets = &self.targets;
        let count = match &self.task {
            Task::Count(tree) => tree.count,
            Task::EveryCount | Task::Done => targets.count.max(2),
        };

        let mut goal = targets.goal(count, finds);
        if self.is_at_root() && count >= targets.count {
            let rise = targets.ruling_out(count + 1) - goal.threshold;
            goal.most_gain = rise.clamp(0.0, targets.price);
        }
        goal.threshold += self.concession;
        goal
    }

    fn begin(&mut self, goal: Goal, field: &mut Field) -> Result<Examination<'a>> {
        field.effort.examinations += 1;
        let finest = self.scope.grade_for(self.targets.latitude());
        if let Task::Count(tree) = &self.task
            && let Some(next) = tree.next()
        {
            let supplies = next.tally.iter().map(|&n| Supply::Count(n)).collect();
            let cells = Rc::clone(next.cells);
            let node = Node {
                cells,
                supplies,
                finest,
            };
            return Examination::new(self.scope, node, next.hint, self.sweep_work);
        }

        let price = self.targets.opening_price(goal);
        let grade = self.scope.first_grade(finest);
        let hint = Hint::of_mixture(self.scope, grade, field.domain, field.standard, price)?;
        let node = Node {
            cells: Rc::clone(field.domain),
            supplies: alloc::vec![Supply::Price(price)],
            finest,
        };
        Examination::new(self.scope, node, &hint, FIRST_SWEEP_WORK)
    }

    /// Takes the next task, if the one at hand is finished.
    fn move_on(&mut self, field: &mut Field) {
        if let Task::Count(tree) = &mut self.task {
            let Some(finished) = tree.finish() else {
                return;
            };
            field.ledger.enter(tree.count, finished);
            self.searched.insert(tree.count);
        }

        self.task = match (self.next_count(field.ledger, field.finds), &self.root_hint) {
            (Some(count), Some(hint)) => {
                let (domain, hint) = (Rc::clone(field.domain), Rc::clone(hint));
                Task::Count(Tree::new(domain, count, hint, self.scope.evidence_room))
            }
            _ => Task::Done,
        };
    }

    /// The count to search next: the standard's, then those above it, and then those below.
    fn next_count(&self, ledger: &Ledger, finds: &Finds) -> Option<usize> {
        let targets = &self.targets;
        let is_open = |&count: &usize| {
            count >= self.scope.least_searched()
                && !self.searched.contains(&count)
                && ledger.bound(count) > targets.threshold(count, finds)
        };
        if targets.same_count {
            return Some(targets.count).filter(is_open);
        }

        let is_tail = |count| ledger.line_bound(count, targets.price) <= targets.ruling_out(count);
        let above = (targets.count..MAX_COMPONENTS).take_while(|&count| !is_tail(count));
        above.chain((1..targets.count).rev()).find(is_open)
    }
}

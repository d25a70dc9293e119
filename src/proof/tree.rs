//! The branch and bound for one number of components (step 7).
//!
//! Its nodes hold every mixture of that many between them. It goes depth first, so few are open, and
//! it proves nothing until none is.

use super::dual::{Plane, Witness};
use super::guide::hint::Hint;
use super::node::{Cells, Children, Cut, Tally, children};
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;

struct Open {
    /// No other node of the tree has this number. The root has 0.
    number: usize,
    tally: Tally,
}

/// Open nodes on the same cells, of which a plane for one may well close the others.
struct Family {
    cells: Rc<Cells>,
    /// The last is examined first.
    nodes: Vec<Open>,
    hint: Rc<Hint>,
}

/// The node that is to be examined next.
pub(super) struct Next<'a> {
    pub cells: &'a Rc<Cells>,
    pub tally: &'a Tally,
    pub hint: &'a Hint,
}

/// What became of a node.
pub(super) enum Step {
    Leaf(Rc<Witness>),
    Cut(Cut),
}

/// A tree with no open node.
pub(super) struct Finished {
    /// On the log-likelihood of every mixture of its count.
    pub bound: f64,
    /// Its nodes depth first, if they were recorded.
    pub steps: Option<Vec<Step>>,
}

pub(super) struct Tree {
    pub count: usize,
    open: Vec<Family>,
    /// The largest bound of a node that is closed.
    closed: f64,
    /// The nodes that there have been.
    size: usize,
    /// By its number, each node that is not open, with the numbers of its children.
    record: Option<BTreeMap<usize, (Step, Range<usize>)>>,
    /// The further planes that the record may hold.
    room: usize,
}

impl Tree {
    /// The root has `count` components in the one cell of the `domain`. The tree is recorded if it has
    /// no more planes than there is `room` for.
    pub(super) fn new(domain: Rc<Cells>, count: usize, hint: Rc<Hint>, room: usize) -> Self {
        let root = Open {
            number: 0,
            tally: alloc::vec![count],
        };
        let family = Family {
            cells: domain,
            nodes: alloc::vec![root],
            hint,
        };
        Self {
            count,
            open: alloc::vec![family],
            closed: f64::NEG_INFINITY,
            size: 1,
            record: Some(BTreeMap::new()),
            room,
        }
    }

    pub(super) fn open_nodes(&self) -> usize {
        self.open.iter().map(|family| family.nodes.len()).sum()
    }

    pub(super) fn next(&self) -> Option<Next<'_>> {
        let family = self.open.last()?;
        Some(Next {
            cells: &family.cells,
            tally: &family.nodes.last()?.tally,
            hint: &family.hint,
        })
    }

    /// What it proves, once no node is open. That takes its record.
    pub(super) fn finish(&mut self) -> Option<Finished> {
        self.open.is_empty().then(|| Finished {
            bound: self.closed,
            steps: self.depth_first(),
        })
    }

    fn depth_first(&mut self) -> Option<Vec<Step>> {
        let mut record = self.record.take()?;
        let mut steps = Vec::new();
        let mut waiting = alloc::vec![0];
        while let Some(number) = waiting.pop() {
            let (step, children) = record.remove(&number)?;
            steps.push(step);
            waiting.extend(children.rev());
        }
        Some(steps)
    }

    /// Closes the next node with a `plane` for its cells, and with it those of its family that the
    /// plane puts below the `threshold`.
    pub(super) fn close(&mut self, plane: &Plane, threshold: f64) {
        let Some(mut family) = self.open.pop() else {
            return;
        };
        let examined = family.nodes.pop();
        let (low, high): (Vec<Open>, Vec<Open>) = family
            .nodes
            .into_iter()
            .partition(|node| plane.at(&node.tally) <= threshold);

        match self.room.checked_sub(1) {
            Some(room) => self.room = room,
            None => self.record = None,
        }
        for node in low.iter().chain(&examined) {
            self.closed = self.closed.max(plane.at(&node.tally));
            if let (Some(record), Some(witness)) = (&mut self.record, plane.witness()) {
                record.insert(node.number, (Step::Leaf(Rc::clone(witness)), 0..0));
            }
        }
        family.nodes = high;
        self.keep(family);
    }

    /// Replaces the next node by its children. `hint` is where its relaxation ended.
    pub(super) fn split(&mut self, cut: Cut, hint: Hint) {
        let Some(mut family) = self.open.pop() else {
            return;
        };
        let Some(Open { number, tally }) = family.nodes.pop() else {
            return;
        };
        let Children { cells, tallies } = children(&family.cells, &tally, cut);
        self.keep(family);

        let numbers = self.size..self.size + tallies.len();
        self.size = numbers.end;
        if let Some(record) = &mut self.record {
            record.insert(number, (Step::Cut(cut), numbers.clone()));
        }
        let numbered = numbers.zip(tallies);

        // The children with fewer components in the lower half than the hint has make one family, and
        // the rest another. In each, the child that is nearest to the hint comes first.
        let hint = Rc::new(hint.across(cut, &cells));
        let share = hint.share(cut.cell, cells.len() - 1);
        let relaxed = share * tally[cut.cell] as f64;
        let mut fewer: Vec<Open> = numbered
            .map(|(number, tally)| Open { number, tally })
            .collect();
        let mut more = fewer.split_off((relaxed as usize + 1).min(tally[cut.cell]));
        more.reverse();

        let mut families = [fewer, more];
        if relaxed - libm::floor(relaxed) < 0.5 {
            families.reverse();
        }
        let cells = Rc::new(cells);
        for nodes in families {
            self.keep(Family {
                cells: Rc::clone(&cells),
                nodes,
                hint: Rc::clone(&hint),
            });
        }
    }

    fn keep(&mut self, family: Family) {
        if !family.nodes.is_empty() {
            self.open.push(family);
        }
    }
}

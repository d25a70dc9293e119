//! The branch and bound for one number of components (step 7).
//!
//! Its nodes hold every mixture of that many between them. It goes depth first, so few are open, and
//! it proves nothing until none is.

use super::dual::Plane;
use super::guide::hint::Hint;
use super::node::{Cells, Children, Cut, Tally, children};
use alloc::rc::Rc;
use alloc::vec::Vec;

/// Open nodes on the same cells, of which a plane for one may well close the others.
struct Family {
    cells: Rc<Cells>,
    /// The last is examined first.
    tallies: Vec<Tally>,
    hint: Rc<Hint>,
}

/// The node that is to be examined next.
pub(super) struct Next<'a> {
    pub cells: &'a Rc<Cells>,
    pub tally: &'a Tally,
    pub hint: &'a Hint,
}

pub(super) struct Tree {
    pub count: usize,
    open: Vec<Family>,
    /// The largest bound of a node that is closed.
    closed: f64,
}

impl Tree {
    /// The root has `count` components in the one cell of the `domain`.
    pub(super) fn new(domain: Rc<Cells>, count: usize, hint: Rc<Hint>) -> Self {
        let root = Family {
            cells: domain,
            tallies: alloc::vec![alloc::vec![count]],
            hint,
        };
        Self {
            count,
            open: alloc::vec![root],
            closed: f64::NEG_INFINITY,
        }
    }

    pub(super) fn open_nodes(&self) -> usize {
        self.open.iter().map(|family| family.tallies.len()).sum()
    }

    pub(super) fn next(&self) -> Option<Next<'_>> {
        let family = self.open.last()?;
        Some(Next {
            cells: &family.cells,
            tally: family.tallies.last()?,
            hint: &family.hint,
        })
    }

    /// The bound on every mixture of its count, once no node is open.
    pub(super) fn bound(&self) -> Option<f64> {
        self.open.is_empty().then_some(self.closed)
    }

    /// Closes the next node with a `plane` for its cells, and with it those of its family that the
    /// plane puts below the `threshold`.
    pub(super) fn close(&mut self, plane: &Plane, threshold: f64) {
        let Some(mut family) = self.open.pop() else {
            return;
        };
        let examined = family.tallies.pop();
        let (low, high): (Vec<Tally>, Vec<Tally>) = family
            .tallies
            .into_iter()
            .partition(|tally| plane.at(tally) <= threshold);

        for tally in low.iter().chain(&examined) {
            self.closed = self.closed.max(plane.at(tally));
        }
        family.tallies = high;
        self.keep(family);
    }

    /// Replaces the next node by its children. `hint` is where its relaxation ended.
    pub(super) fn split(&mut self, cut: Cut, hint: Hint) {
        let Some(mut family) = self.open.pop() else {
            return;
        };
        let Some(tally) = family.tallies.pop() else {
            return;
        };
        let Children { cells, tallies } = children(&family.cells, &tally, cut);
        self.keep(family);

        // The children with fewer components in the lower half than the hint has make one family, and
        // the rest another. In each, the child that is nearest to the hint comes first.
        let hint = Rc::new(hint.across(cut, &cells));
        let share = hint.share(cut.cell, cells.len() - 1);
        let relaxed = share * tally[cut.cell] as f64;
        let mut fewer = tallies;
        let mut more = fewer.split_off((relaxed as usize + 1).min(tally[cut.cell]));
        more.reverse();

        let mut families = [fewer, more];
        if relaxed - libm::floor(relaxed) < 0.5 {
            families.reverse();
        }
        let cells = Rc::new(cells);
        for tallies in families {
            self.keep(Family {
                cells: Rc::clone(&cells),
                tallies,
                hint: Rc::clone(&hint),
            });
        }
    }

    fn keep(&mut self, family: Family) {
        if !family.tallies.is_empty() {
            self.open.push(family);
        }
    }
}

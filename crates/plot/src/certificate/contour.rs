//! Outlines of the region where a function on a grid reaches a level, by marching squares.

use std::collections::BTreeMap;

/// A function's values at the nodes of a rectangular grid.
pub(super) struct Grid {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// Finite; the value at `(xs[i], ys[j])` is at `j * xs.len() + i`.
    pub values: Vec<f64>,
}

/// The corners `(x, y)` of a closed line.
pub(super) type Outline = Vec<(f64, f64)>;

/// The node at `(xs[i - 1], ys[j - 1])`. The indices count from 1 because a ring of nodes below
/// every level surrounds the grid, so that every outline closes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    i: usize,
    j: usize,
}

/// An edge of the grid that an outline crosses, by its ends inside and outside the region.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Crossing {
    inside: Node,
    outside: Node,
}

/// For each crossing, the next one along its outline. The map is ordered so that the outlines
/// always come out the same.
type Successors = BTreeMap<Crossing, Crossing>;

impl Grid {
    pub fn least(&self) -> f64 {
        self.values.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn greatest(&self) -> f64 {
        let values = self.values.iter().copied();
        values.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The same function on every other node, and the last.
    pub fn coarser(&self) -> Self {
        let kept = |length: usize| (0..length - 1).step_by(2).chain([length - 1]);
        let (columns, rows) = (self.xs.len(), self.ys.len());

        let mut values = Vec::new();
        for j in kept(rows) {
            values.extend(kept(columns).map(|i| self.values[j * columns + i]));
        }

        Self {
            xs: kept(columns).map(|i| self.xs[i]).collect(),
            ys: kept(rows).map(|j| self.ys[j]).collect(),
            values,
        }
    }

    /// Closed outlines of the region where the function is at least `level`. Holes wind the
    /// other way.
    pub fn outlines(&self, level: f64) -> Vec<Outline> {
        let mut successors = Successors::new();
        for j in 0..=self.ys.len() {
            for i in 0..=self.xs.len() {
                self.link_cell(Node { i, j }, level, &mut successors);
            }
        }

        // Follow the links from any crossing that is left, until they lead back to it.
        let mut outlines = Vec::new();
        while let Some(mut crossing) = successors.keys().next().copied() {
            let mut outline = Outline::new();
            while let Some(next) = successors.remove(&crossing) {
                outline.push(self.position(crossing, level));
                crossing = next;
            }
            outlines.push(outline);
        }
        outlines
    }

    /// Goes round the cell that starts at a node, and links each edge that leaves the region to the
    /// next that enters it.
    fn link_cell(&self, Node { i, j }: Node, level: f64, successors: &mut Successors) {
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| Node { i, j });
        let corner = |n: usize| corners[n % 4];
        let is_inside = |n: usize| self.value(corner(n)).is_some_and(|value| value >= level);
        let crossing = |inside: usize, outside: usize| Crossing {
            inside: corner(inside),
            outside: corner(outside),
        };

        for exit in 0..4 {
            if is_inside(exit)
                && !is_inside(exit + 1)
                && let Some(entry) = (exit + 2..=exit + 4).find(|&n| is_inside(n))
            {
                successors.insert(crossing(exit, exit + 1), crossing(entry, entry - 1));
            }
        }
    }

    /// Where along an edge the function equals `level`, by linear interpolation. An edge to the
    /// ring is crossed at the grid's border.
    fn position(&self, Crossing { inside, outside }: Crossing, level: f64) -> (f64, f64) {
        let (x, y) = self.coordinates(inside);
        let (Some(high), Some(low)) = (self.value(inside), self.value(outside)) else {
            return (x, y);
        };

        let (far_x, far_y) = self.coordinates(outside);
        let share = (high - level) / (high - low);
        (x + share * (far_x - x), y + share * (far_y - y))
    }

    /// The place of a node that is not on the ring.
    fn coordinates(&self, Node { i, j }: Node) -> (f64, f64) {
        (self.xs[i - 1], self.ys[j - 1])
    }

    /// The value at a node, or `None` on the ring.
    fn value(&self, Node { i, j }: Node) -> Option<f64> {
        let on_grid = (1..=self.xs.len()).contains(&i) && (1..=self.ys.len()).contains(&j);
        on_grid.then(|| self.values[(j - 1) * self.xs.len() + i - 1])
    }
}

//! Outlines of the region where a function on a grid reaches a level, by marching squares.

use std::collections::BTreeMap;

/// A function's values at the nodes of a rectangular grid.
pub(crate) struct Grid {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// Finite; the value at `(xs[i], ys[j])` is at `j * xs.len() + i`.
    pub values: Vec<f64>,
}

/// Node indices count from 1. A ring of nodes below every level surrounds the grid, so that
/// every outline closes.
type Node = (usize, usize);
/// A grid edge that an outline crosses: its end inside the region, then its end outside.
type Crossing = (Node, Node);

impl Grid {
    fn value(&self, (i, j): Node) -> Option<f64> {
        let inside = (1..=self.xs.len()).contains(&i) && (1..=self.ys.len()).contains(&j);
        inside.then(|| self.values[(j - 1) * self.xs.len() + i - 1])
    }

    fn position(&self, (inner, outer): Crossing, level: f64) -> (f64, f64) {
        let (x, y) = (self.xs[inner.0 - 1], self.ys[inner.1 - 1]);
        let (Some(high), Some(low)) = (self.value(inner), self.value(outer)) else {
            return (x, y);
        };
        let share = (high - level) / (high - low);
        (
            x + share * (self.xs[outer.0 - 1] - x),
            y + share * (self.ys[outer.1 - 1] - y),
        )
    }

    /// Closed outlines of the region where the function is at least `level`. Holes wind the
    /// other way.
    pub fn outlines(&self, level: f64) -> Vec<Vec<(f64, f64)>> {
        let reaches = |node: Node| self.value(node).is_some_and(|value| value >= level);
        let mut next = BTreeMap::<Crossing, Crossing>::new();
        for j in 0..=self.ys.len() {
            for i in 0..=self.xs.len() {
                // Going round the cell, join each edge that leaves the region to the next that
                // enters it.
                let corner = |n: usize| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)][n % 4];
                for exit in (0..4).filter(|&n| reaches(corner(n)) && !reaches(corner(n + 1))) {
                    if let Some(entry) = (exit + 2..=exit + 4).find(|&n| reaches(corner(n))) {
                        next.insert(
                            (corner(exit), corner(exit + 1)),
                            (corner(entry), corner(entry - 1)),
                        );
                    }
                }
            }
        }
        let mut outlines = Vec::new();
        while let Some((&(mut crossing), _)) = next.first_key_value() {
            let mut outline = Vec::new();
            while let Some(following) = next.remove(&crossing) {
                outline.push(self.position(crossing, level));
                crossing = following;
            }
            outlines.push(outline);
        }
        outlines
    }

    /// The same function on every other node, and the last.
    pub fn coarser(&self) -> Self {
        let kept = |length: usize| (0..length - 1).step_by(2).chain([length - 1]);
        let (columns, rows) = (self.xs.len(), self.ys.len());
        Self {
            xs: kept(columns).map(|i| self.xs[i]).collect(),
            ys: kept(rows).map(|j| self.ys[j]).collect(),
            values: kept(rows)
                .flat_map(|j| kept(columns).map(move |i| self.values[j * columns + i]))
                .collect(),
        }
    }
}

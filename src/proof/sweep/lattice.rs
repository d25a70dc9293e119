//! The values that halving gives to one coordinate of a box, each with a number of its own.
//!
//! Neighbouring boxes share corners. With these numbers a corner has an exact key.

use crate::bound::priced::ratios::Width;
use crate::proof::node::Parameter;
use alloc::vec::Vec;

/// A range of the coordinate, as a place in [`Lattice::edges`].
#[derive(Clone, Copy)]
pub(super) struct EdgeId(u32);

struct Edge {
    /// Places in [`Lattice::marks`].
    ends: [u32; 2],
    halves: Option<[EdgeId; 2]>,
}

/// A value of the coordinate.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// No other mark of the lattice has this number.
    pub number: u32,
    pub value: f64,
    /// Of a standard deviation. A mean has the default.
    pub width: Width,
}

pub(super) struct Lattice {
    parameter: Parameter,
    /// The columns of the rows.
    d: usize,
    marks: Vec<Mark>,
    edges: Vec<Edge>,
}

impl Lattice {
    pub(super) fn new(parameter: Parameter, d: usize) -> Self {
        Self {
            parameter,
            d,
            marks: Vec::new(),
            edges: Vec::new(),
        }
    }

    /// The number of marks.
    pub(super) fn len(&self) -> usize {
        self.marks.len()
    }

    /// Forgets every mark, and starts again from `range`.
    pub(super) fn restart(&mut self, range: [f64; 2]) -> EdgeId {
        self.marks.clear();
        self.edges.clear();
        let ends = range.map(|value| self.add_mark(value));
        self.add_edge(ends)
    }

    #[inline]
    pub(super) fn ends(&self, edge: EdgeId) -> [Mark; 2] {
        let ends = self.edges[edge.0 as usize].ends;
        ends.map(|end| self.marks[end as usize])
    }

    pub(super) fn range(&self, edge: EdgeId) -> [f64; 2] {
        self.ends(edge).map(|end| end.value)
    }

    /// The lower and the upper half of `edge`, unless no double lies inside it.
    pub(super) fn halves(&mut self, edge: EdgeId) -> Option<[EdgeId; 2]> {
        let Edge { ends, halves } = self.edges[edge.0 as usize];
        if halves.is_some() {
            return halves;
        }

        let middle = self.parameter.middle(self.range(edge))?;
        let middle = self.add_mark(middle);
        let halves = [[ends[0], middle], [middle, ends[1]]].map(|ends| self.add_edge(ends));
        self.edges[edge.0 as usize].halves = Some(halves);
        Some(halves)
    }

    fn add_mark(&mut self, value: f64) -> u32 {
        let number = self.marks.len() as u32;
        let width = match self.parameter {
            Parameter::Mean => Width::default(),
            Parameter::StdDev => Width::new(value, self.d),
        };
        self.marks.push(Mark {
            number,
            value,
            width,
        });
        number
    }

    fn add_edge(&mut self, ends: [u32; 2]) -> EdgeId {
        self.edges.push(Edge { ends, halves: None });
        EdgeId(self.edges.len() as u32 - 1)
    }
}

//! A node of the search: the mixtures that have a given number of components in each of some cells.
//!
//! Cutting a cell of n components in two gives n + 1 children, one for each number in the lower half.
//! No mixture appears among them under two labellings.

use crate::bound::outline::{Site, Span};
use alloc::vec::Vec;

/// One of the two numbers that a component has on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parameter {
    Mean,
    StdDev,
}

impl Parameter {
    pub(super) fn range(self, span: Span) -> [f64; 2] {
        match self {
            Self::Mean => span.means,
            Self::StdDev => span.std_devs,
        }
    }

    pub(super) fn value(self, site: Site) -> f64 {
        match self {
            Self::Mean => site.mean,
            Self::StdDev => site.std_dev,
        }
    }

    /// The middle of a range, by ratio for a standard deviation, if that is strictly inside it.
    pub(super) fn middle(self, [least, greatest]: [f64; 2]) -> Option<f64> {
        let middle = match self {
            Self::Mean => 0.5 * (least + greatest),
            Self::StdDev => libm::sqrt(least * greatest),
        };
        (least < middle && middle < greatest).then_some(middle)
    }

    fn with_range(self, span: Span, range: [f64; 2]) -> Span {
        match self {
            Self::Mean => Span {
                means: range,
                ..span
            },
            Self::StdDev => Span {
                std_devs: range,
                ..span
            },
        }
    }
}

/// Boxes of means and standard deviations.
#[derive(Clone)]
pub(super) struct Cells {
    d: usize,
    /// The d spans of each in turn.
    spans: Vec<Span>,
}

impl Cells {
    pub(super) fn of_one(spans: Vec<Span>) -> Self {
        Self {
            d: spans.len(),
            spans,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len() / self.d
    }

    pub(super) fn spans(&self, cell: usize) -> &[Span] {
        &self.spans[cell * self.d..][..self.d]
    }
}

/// Where to cut a cell. A place outside the parameter's range, or NaN, counts as one of its ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub cell: usize,
    pub axis: usize,
    pub parameter: Parameter,
    pub at: f64,
}

/// The number of components in each cell.
pub(super) type Tally = Vec<usize>;

/// The children of a cut. The lower half has the cell's place, and the upper half is the last cell.
pub(super) struct Children {
    pub cells: Cells,
    /// With 0, 1, … components in the lower half.
    pub tallies: Vec<Tally>,
}

pub(super) fn children(cells: &Cells, tally: &Tally, cut: Cut) -> Children {
    let span = cells.spans(cut.cell)[cut.axis];
    let [least, greatest] = cut.parameter.range(span);
    let at = greatest.min(cut.at.max(least));
    let upper = cells.len();

    let mut cells = cells.clone();
    let d = cells.d;
    cells
        .spans
        .extend_from_within(cut.cell * d..(cut.cell + 1) * d);
    cells.spans[cut.cell * d + cut.axis] = cut.parameter.with_range(span, [least, at]);
    cells.spans[upper * d + cut.axis] = cut.parameter.with_range(span, [at, greatest]);

    let shared = tally[cut.cell];
    let child = |lower: usize| {
        let mut child = tally.clone();
        child[cut.cell] = lower;
        child.push(shared - lower);
        child
    };
    Children {
        cells,
        tallies: (0..=shared).map(child).collect(),
    }
}

//! A node of the search: the mixtures that have a component in each of its cells, and none outside.
//!
//! A node of m cells therefore holds mixtures of m components or more. Cutting one cell in two gives
//! three children: that cell's components all lie in the lower half, all in the upper one, or some
//! in each. One tree thus serves every count, and no mixture appears in it under two labellings.

use crate::bound::outline::{Site, Span};
use alloc::vec::Vec;

#[derive(Clone)]
pub(super) struct Node {
    d: usize,
    /// The d spans of each cell in turn.
    spans: Vec<Span>,
    /// A mixture on about these cells, to start the relaxation from.
    pub hint: Hint,
    /// A proved upper bound on the log-likelihood of the node's mixtures.
    pub bound: f64,
    /// The set of rows to start on.
    pub grade: usize,
}

/// Weighted Gaussians, each assigned to a cell.
#[derive(Clone, Default)]
pub(super) struct Hint {
    pub cells: Vec<usize>,
    pub weights: Vec<f64>,
    /// The d sites of each in turn.
    pub sites: Vec<Site>,
}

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

/// Where to cut a cell. `at` lies strictly inside the parameter's range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub cell: usize,
    pub axis: usize,
    pub parameter: Parameter,
    pub at: f64,
}

impl Node {
    /// The node of one cell, which holds every mixture if that is the whole domain.
    pub(super) fn root(domain: Vec<Span>, hint: Hint) -> Self {
        Self {
            d: domain.len(),
            spans: domain,
            hint,
            bound: f64::INFINITY,
            grade: 0,
        }
    }

    /// The number of cells, which is the least number of components.
    pub(super) fn len(&self) -> usize {
        self.spans.len() / self.d
    }

    pub(super) fn cell(&self, cell: usize) -> &[Span] {
        &self.spans[cell * self.d..][..self.d]
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &[Span]> {
        self.spans.chunks_exact(self.d)
    }

    /// The children for the lower half, the upper half and both. They inherit the bound.
    pub(super) fn children(self, cut: Cut) -> [Self; 3] {
        let place = cut.cell * self.d + cut.axis;
        let span = self.spans[place];
        let [least, greatest] = cut.parameter.range(span);

        let mut lower = self.clone();
        lower.spans[place] = cut.parameter.with_range(span, [least, cut.at]);
        let mut upper = self;
        upper.spans[place] = cut.parameter.with_range(span, [cut.at, greatest]);

        // The upper half becomes the last cell, and takes the hint's Gaussians that lie in it.
        let mut both = lower.clone();
        both.spans.extend_from_slice(upper.cell(cut.cell));
        for (cell, sites) in both
            .hint
            .cells
            .iter_mut()
            .zip(both.hint.sites.chunks_exact(both.d))
        {
            if *cell == cut.cell && cut.parameter.value(sites[cut.axis]) > cut.at {
                *cell = lower.len();
            }
        }
        [lower, upper, both]
    }
}

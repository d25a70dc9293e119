//! Where the nodes of a compressed sample's grid stand, and which of them a feature reaches.
//!
//! A grid always has three axes, the last one contiguous. Data of fewer use the last ones, and the
//! others have one node.
//!
//! The error bounds of [`grid_errors`](super::grid_errors) hold for this spacing, stencil and reach
//! only.

use super::rows::Rows;
use crate::error::{Error, Result};
use crate::numeric::exp::GAUSSIAN_SCALE;
use crate::numeric::simd::LANES;
use core::ops::Range;

/// The axes of a grid.
pub(super) const AXES: usize = 3;
/// The spacing h of the nodes, over τ. A finer grid has more nodes, and a smaller error of the
/// trapezoid rule.
pub(super) const SPACING: f64 = 0.375;
/// The nodes that a row reaches on each axis: all those nearer than `STENCIL / 2` spacings.
pub(super) const STENCIL: usize = 32;
/// Nodes more than this many widths v from a feature are left out.
const REACH: f64 = 10.0;

/// A window is this many nodes wider, for the rounding of its two ends to whole nodes.
const WINDOW_SLACK: f64 = 2.0;
/// It is also wider by this share of the feature's position, whose rounding grows with its distance
/// from the grid.
const WINDOW_RELATIVE_SLACK: f64 = 1e-12;

/// The longest axis. The error of placing a row grows with an axis's length.
const MAX_NODES_PER_AXIS: usize = 1 << 16;
/// The largest grid, which takes 128 MiB.
const MAX_NODES: usize = 1 << 24;

/// Node m of an axis is at `origin` + (m - `STENCIL / 2`) · `step`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    origin: [f64; AXES],
    pub nodes: [usize; AXES],
    step: f64,
}

/// The nodes of one axis that a feature reaches. On the last axis they are whole vectors.
pub(super) struct Window {
    pub nodes: Range<usize>,
    /// The feature's mean, in nodes.
    pub position: f64,
    /// The feature's factor at node m is 2^(-z²), for z = (m - `position`) · `scale`.
    pub scale: f64,
}

impl Window {
    /// The one node of an axis that the data do not use, where every feature is 1.
    pub(super) const UNUSED: Self = Self {
        nodes: 0..1,
        position: 0.0,
        scale: 0.0,
    };
}

impl Shape {
    /// The grid that holds the stencil of every row that counts.
    pub(super) fn covering(rows: &Rows, tau: f64) -> Result<Self> {
        let too_large = |argument, limit| Err(Error::TooLarge { argument, limit });

        let Some(unused) = AXES.checked_sub(rows.data.columns()) else {
            return too_large("the dimension of a compressed sample", AXES);
        };
        let mut shape = Self {
            origin: [0.0; AXES],
            nodes: [1; AXES],
            step: SPACING * tau,
        };

        for (column, axis) in (unused..AXES).enumerate() {
            let (low, high) = rows.range(column);
            shape.origin[axis] = low;

            let last_row = shape.locate(axis, high);
            if last_row > (MAX_NODES_PER_AXIS - STENCIL) as f64 {
                return too_large("the number of grid nodes on an axis", MAX_NODES_PER_AXIS);
            }
            // The nodes up to the end of that row's stencil, and one to spare.
            let needed = last_row as usize + STENCIL / 2 + 2;
            shape.nodes[axis] = needed.next_multiple_of(LANES);
        }

        // The product may not fit a `usize` of 32 bits.
        let nodes: u64 = shape.nodes.iter().map(|&nodes| nodes as u64).product();
        if nodes > MAX_NODES as u64 {
            return too_large("the number of grid nodes", MAX_NODES);
        }
        Ok(shape)
    }

    /// The nodes of the whole grid.
    pub(super) fn node_count(&self) -> usize {
        self.nodes.iter().product()
    }

    /// The nodes along all the axes together, with each axis rounded up to whole vectors.
    pub(super) fn girth(&self) -> usize {
        let lengths = self.nodes.map(|nodes| nodes.next_multiple_of(LANES));
        lengths.iter().sum()
    }

    /// The position of `x` on an axis in nodes, off by at most 3 roundings of that.
    #[inline(always)]
    pub(super) fn locate(&self, axis: usize, x: f64) -> f64 {
        (x - self.origin[axis]) / self.step + (STENCIL / 2) as f64
    }

    /// The nodes of `axis` that a feature with the mean `t` and the width `v` reaches.
    pub(super) fn window(&self, axis: usize, t: f64, v: f64) -> Window {
        let length = self.nodes[axis];
        let position = self.locate(axis, t);
        let width_in_nodes = v / self.step;
        let reach = REACH * width_in_nodes + WINDOW_SLACK + WINDOW_RELATIVE_SLACK * position.abs();

        // A cast takes a negative number to 0.
        let start = ((position - reach) as usize).min(length);
        let end = ((position + reach) as usize).min(length);

        let touches_grid = position > -reach && position < length as f64 + reach;
        let nodes = if !touches_grid {
            0..0
        } else if axis == AXES - 1 {
            start - start % LANES..end.next_multiple_of(LANES)
        } else {
            start..end
        };

        Window {
            nodes,
            position,
            scale: GAUSSIAN_SCALE / width_in_nodes,
        }
    }
}

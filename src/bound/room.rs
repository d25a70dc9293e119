//! How finely a cell can be sampled within a budget of time and memory.

use super::supremum::MAX_RESOLVED_AXES;

/// The most multiplications that trying every product of a cell's controls may take. It is a few
/// tenths of a second, which is how long a stop may have to wait.
const MAX_WORK: f64 = 4e9;
/// The most values in one envelope, which is 128 MB.
const MAX_ENVELOPE_LEN: usize = 1 << 24;
/// The most controls of an axis, however few the rows are. It takes time to lay out the pieces too.
const MOST_CONTROLS: usize = 1 << 13;
/// An axis with room for fewer controls than this gains less than it costs, and is left flat.
const LEAST_CONTROLS: usize = 16;

/// How many axes of a cell get controls, from the first on, and how many each may have.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub axes: usize,
    pub controls: usize,
}

impl Room {
    pub(crate) fn new(d: usize, rows: usize) -> Self {
        let with_axes = |axes: usize| {
            let affordable = libm::pow(MAX_WORK / rows as f64, 1.0 / axes as f64) as usize;
            let controls = affordable
                .min(MAX_ENVELOPE_LEN / rows)
                .clamp(1, MOST_CONTROLS);
            Self { axes, controls }
        };

        let mut most_first = (1..=d.min(MAX_RESOLVED_AXES)).rev().map(with_axes);
        most_first
            .find(|room| room.resolves(room.axes))
            .unwrap_or(with_axes(1))
    }

    /// Whether this many `axes` get enough controls.
    pub(crate) fn resolves(self, axes: usize) -> bool {
        axes <= self.axes && self.controls >= LEAST_CONTROLS
    }
}

//! When a box in one column is worth the smooth bound, and how finely to sample it.

use super::work;
use crate::bound::outline::{SIDE_STEEPNESS, Span, step_for};
use crate::bound::priced::smooth::Sampling;

/// The smooth bound is first tried below this bulge. On a larger box, one cap suits too few components.
pub(in crate::proof) const FIRST_BULGE: f64 = 0.3;
/// The sampling may use up this share of the room. The rest is for spending the gain only once.
const SHARE_OF_ROOM: f64 = 0.15;
/// The most controls. Each takes a double for every row.
const MAX_CONTROLS: f64 = 64.0;
/// The smooth bound takes as long as this many corners, and one more for each control.
const FIXED_PASSES: usize = 8;
/// A further try comes when the bulge has fallen to this many times what should be enough,
const HASTE: f64 = 2.0;
/// and to a share of the last bulge that is within these.
const SHRINKING: [f64; 2] = [0.01, 0.9];

/// The sampling of a box whose highest corner leaves this much `room` for the excess. `None` if halving
/// it until the corners suffice looks cheaper.
pub(in crate::proof) fn worthwhile(span: Span, bulge: f64, room: f64) -> Option<Sampling> {
    let step = step_for(SHARE_OF_ROOM * room.max(0.0), 1.0);
    let [narrow, wide] = span.std_devs;
    let bottom = libm::ceil((span.means[1] - span.means[0]) / narrow / step);
    let side = libm::ceil(SIDE_STEEPNESS * libm::log(wide / narrow) / step);
    let controls = 1.0 + 3.0 * (bottom + 2.0 * side);

    // A quarter of the bulge must fit in the room, and the bulge is in proportion to the area.
    let boxes = bulge / (4.0 * room);
    (controls <= MAX_CONTROLS && FIXED_PASSES as f64 + controls < boxes).then_some(Sampling {
        step,
        max_controls: controls as usize,
    })
}

/// The bulge below which to try again, when the bound had this `rise` over the highest corner. What is
/// lost by spending the gain once is in proportion to the bulge.
pub(in crate::proof) fn next_bulge(bulge: f64, room: f64, rise: f64) -> f64 {
    bulge * (HASTE * room / rise).clamp(SHRINKING[0], SHRINKING[1])
}

pub(in crate::proof) fn work_of(sampling: Sampling, rows: usize) -> u64 {
    (FIXED_PASSES + sampling.max_controls) as u64 * work::of_pass(rows, 1)
}

//! How a sweep treats a box: which bounds are worth trying, and where to halve it.

use crate::bound::priced::corners::Bulges;

/// Above this bulge, a box is bounded by each row's largest density. Below it, that seldom closes one.
pub(in crate::proof) const LEAST_FLAT_BULGE: f64 = 4.0;
/// Above this bulge, the corners of a box cannot close it, and are not evaluated.
pub(in crate::proof) const MOST_CORNER_BULGE: f64 = 16.0;
/// An edge counts this share of its bulge even where its ends differ too much for it to show. Without
/// that, boxes grow long and thin.
const HIDDEN_BULGE: f64 = 0.2;
/// A bound from the edge will do for a new corner if it is this share of the box's bulge below the aim.
/// With less, the bound too often keeps a box open.
const HARMLESS_DEPTH: f64 = 0.25;
/// Far rows are dropped if at most this share is left. Copying the rest costs about as much as one
/// corner.
const WORTH_DROPPING: f64 = 0.8;

pub(in crate::proof) fn is_worth_dropping(rows: usize, near: usize) -> bool {
    near as f64 <= WORTH_DROPPING * rows as f64
}

/// The coordinate along which to halve a box.
pub(in crate::proof) fn coordinate(bulges: &[Bulges], corners: Option<&[f64]>) -> usize {
    let highest = corners.map(|corners| (corners, highest(corners)));
    let loss = |coordinate: usize| {
        let axis = bulges[coordinate / 2];
        let Some((corners, highest)) = highest else {
            return match coordinate % 2 {
                0 => axis.std_dev,
                _ => libm::sqrt(axis.mean[0]) * libm::sqrt(axis.mean[1]),
            };
        };

        let bulge = Bulges::of_edge(bulges, highest, coordinate);
        let fall = corners[highest] - corners[highest ^ (1 << coordinate)];
        let overshoot = (bulge - fall).max(0.0);
        overshoot * overshoot / bulge + HIDDEN_BULGE * bulge
    };

    let losses = (0..2 * bulges.len()).map(|coordinate| (loss(coordinate), coordinate));
    losses
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0, |(_, coordinate)| coordinate)
}

/// A new corner is not evaluated if its edge is known to be this far below the excess that is allowed.
pub(in crate::proof) fn harmless_depth(bulges: &[Bulges]) -> f64 {
    HARMLESS_DEPTH * bulges.iter().map(|axis| axis.total()).sum::<f64>()
}

/// The half, 0 for the lower or 1, that has the highest corner.
pub(in crate::proof) fn worse_half(corners: &[f64], coordinate: usize) -> usize {
    highest(corners) >> coordinate & 1
}

fn highest(corners: &[f64]) -> usize {
    let mut highest = 0;
    for (corner, &excess) in corners.iter().enumerate() {
        if excess > corners[highest] {
            highest = corner;
        }
    }
    highest
}

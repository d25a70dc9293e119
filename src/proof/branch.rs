//! Choosing the cut for a node that stays open. Any cut gives a true proof.
//!
//! The cell that gains most from being relaxed is cut across its longest side. A cut through its
//! best Gaussian would leave both halves open, so the cut passes beside it, about where the half
//! without it should close.

use super::collapse::{Collapsed, Part};
use super::node::{Cut, Node, Parameter};
use crate::bound::outline::{Site, Span};
use libm::{log, pow, sqrt};

/// A cell that seems to gain less than this many nats is taken to gain this, so that size decides.
const LEAST_LOSS: f64 = 1e-4;
/// A side in ln u counts this many times its length, beside one in t / u. It is near the √2 of
/// Fisher's metric.
const STD_DEV_STRETCH: f64 = 1.2;
/// A side in t is measured in a standard deviation between the cell's least and its best
/// Gaussian's, this far toward the latter by ratio.
const TOWARD_BEST: f64 = 0.6;
/// The half with the best Gaussian gets at least this share of the side,
const LEAST_SHARE: f64 = 0.25;
/// and at most this, so that the cell shrinks however large the excess is.
const MOST_SHARE: f64 = 0.65;
/// A side shorter than this is not cut. A cell so small gains less than its bound's rounding.
const SHORTEST_SIDE: f64 = 1e-7;

/// A side of a cell.
#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    parameter: Parameter,
    /// In about Fisher's metric.
    length: f64,
}

/// The cut for a node whose relaxation is `excess` nats above its threshold, on rows of this
/// `total_weight`. `None` if the cells that have any weight are too small to cut.
pub(super) fn choose_cut(
    node: &Node,
    collapsed: &Collapsed,
    excess: f64,
    total_weight: f64,
) -> Option<Cut> {
    let mut best = None;
    let mut best_rank = (0.0, 0.0);
    for part in &collapsed.parts {
        for side in sides(node.cell(part.cell), part) {
            let rank = (part.loss.max(LEAST_LOSS), side.length);
            if rank <= best_rank || side.length < SHORTEST_SIDE {
                continue;
            }

            // Moving a Gaussian of m rows by δ costs m δ² / 2 nats.
            let clearance = sqrt(2.0 * excess.max(0.0) / (part.weight * total_weight));
            let span = node.cell(part.cell)[side.axis];
            if let Some(at) = place(
                span,
                part.sites[side.axis],
                side.parameter,
                clearance / side.length,
            ) {
                best = Some(Cut {
                    cell: part.cell,
                    axis: side.axis,
                    parameter: side.parameter,
                    at,
                });
                best_rank = rank;
            }
        }
    }
    best
}

fn sides<'a>(spans: &'a [Span], part: &'a Part) -> impl Iterator<Item = Side> + 'a {
    spans
        .iter()
        .zip(&part.sites)
        .enumerate()
        .flat_map(|(axis, (span, site))| {
            let [narrow, wide] = span.std_devs;
            let unit = narrow * pow(site.std_dev / narrow, TOWARD_BEST);
            [
                Side {
                    axis,
                    parameter: Parameter::Mean,
                    length: (span.means[1] - span.means[0]) / unit,
                },
                Side {
                    axis,
                    parameter: Parameter::StdDev,
                    length: STD_DEV_STRETCH * log(wide / narrow),
                },
            ]
        })
}

/// Where to cut a side, so as to pass `site` by the share `clearance` of it toward the middle. `None`
/// if no double lies there. Standard deviations are measured by ratio.
fn place(span: Span, site: Site, parameter: Parameter, clearance: f64) -> Option<f64> {
    let [low, high] = parameter.range(span);
    let value = parameter.value(site);
    let share = match parameter {
        Parameter::Mean => (value - low) / (high - low),
        Parameter::StdDev => log(value / low) / log(high / low),
    };

    let kept = (share.min(1.0 - share) + clearance).clamp(LEAST_SHARE, MOST_SHARE);
    let share = if share < 0.5 { kept } else { 1.0 - kept };
    let at = match parameter {
        Parameter::Mean => low + share * (high - low),
        Parameter::StdDev => low * pow(high / low, share),
    };
    (low < at && at < high).then_some(at)
}

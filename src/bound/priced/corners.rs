//! The excess on a box, from its values at the corners (step 4).
//!
//! Along each coordinate, the excess lies below its chord plus a *bulge* B λ (1 - λ). So the largest
//! value between two ends is bounded by theirs, and the corners fold into one number, a coordinate at
//! a time.
//!
//! Bit 2k of a corner's index says which standard deviation it has on axis k, and bit 2k + 1 which
//! mean.

use crate::bound::outline::Span;
use crate::numeric::rounding::roundings;
use crate::numeric::square;

/// In more columns, a box has too many corners to be bounded by them.
pub(crate) const MAX_AXES: usize = 5;
/// A bulge has at most this many roundings, and its raising one.
const BULGE_ROUNDINGS: f64 = 16.0;
/// A bulge is raised to this, so that it has a reciprocal and its square does not underflow.
const LEAST_BULGE: f64 = 1e-100;
/// Beyond this, a bulge's square could overflow. Nothing is proved of such a box.
const LARGEST_BULGE: f64 = 1e100;
/// A fold errs by at most this many roundings of its ends and its bulge.
const FOLD_ROUNDINGS: f64 = 8.0;

/// The bulges of one axis.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bulges {
    /// Along the mean, at the least and at the greatest standard deviation: Δt² / 2u².
    pub mean: [f64; 2],
    /// Along the precision: (ρ - 1)² / 2(ρ + 1), where ρ is the ratio of the variances.
    pub std_dev: f64,
}

impl Bulges {
    pub(crate) fn new(span: Span) -> Self {
        let raised = |bulge: f64| (bulge * (1.0 + roundings(BULGE_ROUNDINGS))).max(LEAST_BULGE);
        let length = span.means[1] - span.means[0];
        let [narrow, wide] = span.std_devs;

        // ρ - 1, in a form that does not cancel. The quotient below is (ρ - 1) / (ρ + 1).
        let rise = (wide - narrow) / narrow * ((wide + narrow) / narrow);
        Self {
            mean: span.std_devs.map(|u| raised(0.5 * square(length / u))),
            std_dev: raised(0.5 * rise / (1.0 + 2.0 / rise)),
        }
    }

    /// The bulge of the edge that leaves a `corner` along a `coordinate`, which is a bit of its index.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn of_edge(axes: &[Self], corner: usize, coordinate: usize) -> f64 {
        let axis = &axes[coordinate / 2];
        match coordinate % 2 {
            0 => axis.std_dev,
            _ => axis.mean[corner >> (coordinate - 1) & 1],
        }
    }

    /// The sum of the largest bulge of each coordinate. A fold adds at most a quarter of it.
    pub(crate) fn total(self) -> f64 {
        self.mean[0] + self.std_dev
    }
}

/// The number of corners of a box of `d` axes.
pub(crate) const fn count(d: usize) -> usize {
    1 << (2 * d)
}

/// Which standard deviation and which mean a `corner` has on axis k: 0 for the least, or 1.
pub(crate) fn ends(corner: usize, k: usize) -> [usize; 2] {
    [corner >> (2 * k) & 1, corner >> (2 * k + 1) & 1]
}

/// Bounds the excess on a box, from bounds at its `corners`. `scratch` is half as long as those.
pub(crate) fn largest(corners: &[f64], bulges: &[Bulges], scratch: &mut [f64]) -> f64 {
    let total_bulge: f64 = bulges.iter().map(|axis| axis.total()).sum();
    if total_bulge > LARGEST_BULGE {
        return f64::INFINITY;
    }

    let mut len = corners.len();
    for (folded, axis) in bulges.iter().rev().enumerate() {
        let (half, quarter) = (len / 2, len / 4);
        if folded == 0 {
            scratch[..half].copy_from_slice(&corners[..half]);
        }
        let (lower, rest) = scratch.split_at_mut(half);
        let upper = if folded == 0 { &corners[half..] } else { rest };

        let (narrow, wide) = lower.split_at_mut(quarter);
        fold(narrow, &upper[..quarter], axis.mean[0]);
        fold(wide, &upper[quarter..], axis.mean[1]);
        fold(narrow, wide, axis.std_dev);
        len = quarter;
    }

    // A fold passes on the errors of its ends undiminished at worst, and adds its own.
    let size = corners
        .iter()
        .fold(0.0, |size, corner| larger(size, corner.abs()));
    let folds = 2.0 * bulges.len() as f64;
    scratch[0] + roundings(FOLD_ROUNDINGS * folds) * (size + total_bulge)
}

/// Bounds the excess on an edge that has this `bulge`, from bounds at its `ends`.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn on_edge(ends: [f64; 2], bulge: f64) -> f64 {
    let mut largest = [ends[0]];
    fold(&mut largest, &ends[1..], bulge);
    largest[0] + roundings(FOLD_ROUNDINGS) * (larger(ends[0].abs(), ends[1].abs()) + bulge)
}

/// Replaces each of `ends` by the largest value between it and the one of `others`.
#[inline]
fn fold(ends: &mut [f64], others: &[f64], bulge: f64) {
    let factor = 0.25 / bulge;
    for (end, &other) in ends.iter_mut().zip(others) {
        let overshoot = larger(bulge - (*end - other).abs(), 0.0);
        *end = larger(*end, other) + factor * square(overshoot);
    }
}

/// The maximum of two numbers that are not NaN, in the form that compiles to one instruction.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

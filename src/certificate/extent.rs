//! A box as its centre sees it: the start of step 4 of docs/proof.md.
//!
//! The proof needs two things of this file: that the centre, and so a cut, lies in the box, and
//! that the half-widths are not too small. Where the centre lies, and which coordinate is split,
//! decide only how many boxes a search takes.

use super::boxes::Corners;
use crate::geometry::axis::{Site, width, width_squared};
use crate::geometry::point::{Coordinate, Point, PointMut};
use crate::numeric::elementary::log;
use crate::numeric::rounding::{ROUNDOFF, roundings};
use libm::sqrt;

/// The roundings of a half-width, or of a step on the way to one.
const HALF_WIDTH_ROUNDINGS: f64 = 16.0;
/// Covers what the rounding of 1 + g takes from ln(1 + g).
const LOG_ARGUMENT_ERROR: f64 = 2.0 * ROUNDOFF;

/// In the choice of a split, a half-width in ln v counts this many times one in t, because the
/// feature's third derivative is larger along it.
const WEIGHT_OF_WIDTHS: f64 = 1.2;
/// In the choice of a split, a half-width in t counts as at most this. So a box that is very wide
/// both ways is split in ln v first, along which the remainder grows exponentially.
const MAX_WEIGHT_OF_MEANS: f64 = 4.0;

/// Writes the centre: a point of the box near its middle in (t, ln v).
pub(super) fn write_centre(corners: Corners, tau: f64, mut centre: PointMut) {
    for k in 0..corners.lower.dimension() {
        centre.set_axis(k, centre_of_axis(corners, k, tau));
    }
}

/// Where the box is split on coordinate `i`: at its centre.
pub(super) fn cut(corners: Corners, i: usize, tau: f64) -> f64 {
    let coordinate = Coordinate::at(i, corners.lower.dimension());
    let (t, u) = centre_of_axis(corners, coordinate.axis(), tau);
    match coordinate {
        Coordinate::Mean(_) => t,
        Coordinate::StdDev(_) => u,
    }
}

/// (t, u) of the centre, on axis `k`.
#[inline]
fn centre_of_axis(corners: Corners, k: usize, tau: f64) -> (f64, f64) {
    let low = Site::of(corners.lower, k, tau);
    let high = Site::of(corners.upper, k, tau);

    // The middle in ln v has v² = v_low v_high.
    let t = 0.5 * low.t + 0.5 * high.t;
    let u = sqrt(low.u * low.u + low.v * low.rise_to(high));
    (t.clamp(low.t, high.t), u.clamp(low.u, high.u))
}

/// Writes the half-widths (h_a, h_s) of each axis, laid out as a tangent vector: upper bounds over
/// the box on |t - t_c| / v_c and on |ln v - ln v_c|, for the centre c.
pub(super) fn write_half_widths(corners: Corners, centre: Point, tau: f64, mut half: PointMut) {
    let round_up = 1.0 + roundings(HALF_WIDTH_ROUNDINGS);

    // g = (v'/v)² - 1, which has no cancellation in this form.
    let growth = |u: f64, larger_u: f64| (larger_u - u) * (larger_u + u) / width_squared(u, tau);

    for k in 0..centre.dimension() {
        let (low_t, low_u) = corners.lower.axis(k);
        let (high_t, high_u) = corners.upper.axis(k);
        let (t, u) = centre.axis(k);

        let half_a = (t - low_t).max(high_t - t) / width(u, tau) * round_up;

        // ln v' - ln v = ½ ln(1 + g). For a tiny g, ln(1 + g) ≤ g is the better bound.
        let most_growth = growth(low_u, u).max(growth(u, high_u)) * round_up;
        let logarithm = (log(1.0 + most_growth) + LOG_ARGUMENT_ERROR) * round_up;
        let half_s = 0.5 * most_growth.min(logarithm);

        half.set_axis(k, (half_a, half_s));
    }
}

/// The widest coordinate whose centre lies strictly inside, so that both halves are smaller.
pub(super) fn coordinate_to_split(corners: Corners, centre: Point, half: &[f64]) -> Option<usize> {
    let lower = corners.lower.coordinates();
    let upper = corners.upper.coordinates();
    let middle = centre.coordinates();
    let can_split = |&i: &usize| lower[i] < middle[i] && middle[i] < upper[i];

    let weight = |i: usize| match Coordinate::at(i, centre.dimension()) {
        Coordinate::Mean(_) => half[i].min(MAX_WEIGHT_OF_MEANS),
        Coordinate::StdDev(_) => WEIGHT_OF_WIDTHS * half[i],
    };
    (0..middle.len()).filter(can_split).max_by(|&i, &j| {
        let by_weight = weight(i).total_cmp(&weight(j));
        by_weight.then(half[i].total_cmp(&half[j]))
    })
}

//! Step 4: the half-widths of a box are rounded up by more than their error.

use super::*;
use crate::Counted;
use crate::probes::{EPSILON, Probe, allowance, watch};
use crate::report::{at_most, covers, largest};

/// The doubles that come out define the box from here on, so they are exact.
pub(crate) fn write_half_widths(corners: Corners, centre: Point, tau: Counted, mut half: PointMut) {
    let mut rounded = vec![Counted::NAN; centre.coordinates().len()];
    write_half_widths_as_written(corners, centre, tau, PointMut::new(&mut rounded));
    for (k, (a, s)) in Point::new(&rounded).axes().enumerate() {
        half.set_axis(k, (Counted::input(a.value), Counted::input(s.value)));
    }
}

/// (h_a, h_s) of a box that reaches from (1000, `u`) to (1001.3, `other_u`), as seen from the lower
/// corner or from the upper one.
fn half_widths(u: f64, other_u: f64, from_lower: bool) -> [Counted; 2] {
    let lower = [Counted::signed(1000.0), Counted::input(u)];
    let upper = [Counted::signed(1001.3), Counted::input(other_u)];
    let corners = Corners {
        lower: Point::new(&lower),
        upper: Point::new(&upper),
    };
    let centre = if from_lower {
        corners.lower
    } else {
        corners.upper
    };

    let mut half = [Counted::NAN; 2];
    write_half_widths_as_written(
        corners,
        centre,
        Counted::input(0.3),
        PointMut::new(&mut half),
    );
    half
}

#[test]
fn each_half_width_is_raised_by_more_than_its_error() {
    // The first two take h_s from g, and the others from ln(1 + g).
    for growth in [1e-14, 1e-8, 1e-3, 0.1, 1.0, 10.0, 1e5, 1e100] {
        for (which, from_lower) in [(0, false), (0, true), (1, false), (1, true)] {
            let half = || half_widths(0.7, 0.7 * (1.0 + growth), from_lower)[which];
            covers("a half-width", allowance(half), half().error.at_one());
        }
    }
}

#[test]
fn the_half_widths_are_within_their_count() {
    let counts = |from_lower| half_widths(0.7, 0.7 + 1e-12, from_lower).map(Counted::roundings);
    let derived = largest([false, true].into_iter().flat_map(counts));
    at_most("4: a half-width", derived, HALF_WIDTH_ROUNDINGS().value);
}

#[test]
fn the_rounding_of_the_logarithms_argument_is_allowed_for() {
    let allowed = LOG_ARGUMENT_ERROR().value / EPSILON;
    let argument = watch(Probe::LogArgument, || half_widths(0.7, 0.7 + 1e-12, true))[0];
    at_most("4: 1 + g, for a tiny g", argument.error.at_one(), allowed);
}

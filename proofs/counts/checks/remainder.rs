//! Step 4: the remainder is rounded up by more than its error.

use super::*;
use crate::Counted;
use crate::probes::allowance;
use crate::report::*;

fn on_axes(d: usize) -> Counted {
    remainder(&vec![Counted::input(0.7); 2 * d])
}

#[test]
fn the_remainder_is_within_its_count() {
    let (per_axis, rest) = line_above(1..=64, |d| on_axes(d).roundings());
    let allowed = REMAINDER_ROUNDINGS_PER_COORDINATE as f64;
    at_most(
        "4: the remainder, for each coordinate",
        0.5 * per_axis,
        allowed,
    );
    at_most(
        "4: the remainder, the rest",
        rest,
        REMAINDER_ROUNDINGS as f64,
    );
}

#[test]
fn the_remainder_is_raised_by_more_than_its_error() {
    for d in [1, 2, 1000] {
        let remainder = on_axes(d);
        let error = remainder.roundings() * remainder.value;
        covers("the remainder", allowance(|| on_axes(d)), error);
    }
}

//! Step 6: the first counts on one axis, which docs/proof.md states and no constant holds.

use super::*;
use crate::Counted;
use crate::probes::{Probe, watch};
use crate::report::{at_most, largest};

#[test]
fn the_quantities_of_an_axis_are_within_their_counts() {
    let x = [Counted::signed(1000.0), Counted::input(0.7)];
    let y = [Counted::signed(1001.3), Counted::input(0.6)];
    let tau = Counted::input(0.3);
    let pair = || AxisPair::of(Point::new(&x), Point::new(&y), 0, tau);
    let axis = pair();

    at_most("6: v", width(x[1], tau).roundings(), 2.0);
    let variance = watch(Probe::Divisor, pair)[0];
    at_most("6: σ²", variance.roundings(), 6.0);
    at_most(
        "6: 1/σ²",
        (Counted::literal(1.0) / variance).roundings(),
        7.0,
    );
    at_most("6: y", largest(axis.y.map(Counted::roundings)), 12.0);
    at_most("6: ρ", largest(axis.rho.map(Counted::roundings)), 13.0);
}

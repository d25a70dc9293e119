//! The comparisons that the checks end in.

use crate::Counted;
use crate::kernel::Order;
use crate::kernel::pair::majorants;
use crate::polynomial::Polynomial;
use crate::probes::roundoff;
use std::ops::RangeInclusive;

/// The dimensions at which a jet is counted. They take every branch of the vector code, which goes
/// through the axes in groups of four.
pub const DIMENSIONS: RangeInclusive<usize> = 1..=9;

/// The noise of this program's own arithmetic, as a share of what is compared.
const NOISE: f64 = 1e-9;

/// The largest of some numbers that are not negative. NaN counts as infinite.
pub fn largest(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let or_infinite = |x: f64| if x.is_nan() { f64::INFINITY } else { x };
    numbers.into_iter().map(or_infinite).fold(0.0, f64::max)
}

/// A count that is derived must be at most the one that the proof allows.
#[track_caller]
pub fn at_most(what: &str, derived: f64, allowed: f64) {
    println!("{what}: {} ≤ {allowed}", (100.0 * derived).round() / 100.0);
    let holds = derived <= allowed * (1.0 + NOISE);
    assert!(holds, "{what}: {derived} is derived, {allowed} is allowed");
}

/// A bound that the source states must be at least the proof's formula for it.
#[track_caller]
pub fn covers(what: &str, stated: f64, needed: f64) {
    let holds = needed > 0.0 && stated.is_finite() && stated >= needed * (1.0 - NOISE);
    assert!(holds, "{what}: {stated:e} is stated, {needed:e} is needed");
}

/// The relative error that the proof allows for `count` roundings.
pub fn relative(count: f64) -> f64 {
    1.01 * roundoff() * count
}

/// The least (a, b) with count(n) ≤ a n + b for these n, where a is the steepest rise.
pub fn line_above(sizes: RangeInclusive<usize>, count: impl Fn(usize) -> f64) -> (f64, f64) {
    let counts: Vec<(f64, f64)> = sizes.map(|n| (n as f64, count(n))).collect();
    let slope = largest(counts.windows(2).map(|pair| pair[1].1 - pair[0].1));
    let rest = largest(counts.iter().map(|(n, count)| count - slope * n));
    (slope, rest)
}

/// The proof's majorants for the exponent E, at the orders 0 to 2.
pub fn majorants_at(exponent: f64) -> [f64; 3] {
    majorants(Counted::input(exponent)).map(|majorant| majorant.value)
}

/// The roundings of one term's `jet` against the source's majorants, beyond the relative error
/// `shared` that the term has before its polynomials. Checks too that the majorants bound the jet.
pub fn polynomial_roundings(jet: &[Counted], d: usize, shared: Polynomial) -> f64 {
    let mut exponent = Counted::input(0.5).rounded(1.0);
    exponent.size = Polynomial::EXPONENT;

    let mut counts = Vec::new();
    for (order, majorant) in Order::Hessian.and_below().zip(majorants(exponent)) {
        let majorant = majorant.size * jet[0].value;
        for entry in &jet[order.entries(d)] {
            covers("a majorant", 1.0, entry.size.over(majorant));
            counts.push((entry.error - entry.size * shared).over(majorant));
        }
    }
    largest(counts)
}

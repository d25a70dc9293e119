//! Ways to see inside a run of the source's formulas.

use crate::Counted;
use std::cell::{Cell, RefCell};

/// ε.
pub const EPSILON: f64 = f64::EPSILON / 2.0;
/// An ε so large that its effects stand far above the real roundings, and so small that its square
/// does not.
pub const MAGNIFIED_ROUNDOFF: f64 = 1.0 / (1u64 << 36) as f64;
/// More roundings than any formula has. Its multiples in a count tell how often it went in.
pub const MARK: f64 = 1e6;

/// A place where numbers are noted.
#[derive(Clone, Copy, PartialEq)]
pub enum Probe {
    /// The argument of an exponential.
    Exponent,
    /// The argument of a logarithm.
    LogArgument,
    /// The divisor of a quotient.
    Divisor,
    /// The arguments of `Interval::around`.
    Centre,
    Radius,
    /// The spacing h of a grid.
    Spacing,
    /// A position on a grid.
    Place,
}

thread_local! {
    static ROUNDOFF_IN_USE: Cell<f64> = const { Cell::new(EPSILON) };
    static SUM_ROUNDINGS: Cell<f64> = const { Cell::new(1.0) };
    static NOTES: RefCell<Option<(Probe, Vec<Counted>)>> = const { RefCell::new(None) };
}

pub fn note(probe: Probe, number: Counted) {
    NOTES.with_borrow_mut(|notes| match notes {
        Some((watched, numbers)) if *watched == probe => numbers.push(number),
        _ => {}
    });
}

/// The numbers that pass `probe` during `work`, in their order.
pub fn watch<T>(probe: Probe, work: impl FnOnce() -> T) -> Vec<Counted> {
    NOTES.set(Some((probe, Vec::new())));
    work();

    let (_, numbers) = NOTES.take().unwrap();
    assert!(!numbers.is_empty(), "nothing passed the probe");
    numbers
}

/// The most roundings of a number that passes `probe` during `work`.
pub fn most_roundings<T>(probe: Probe, work: impl FnOnce() -> T) -> f64 {
    crate::report::largest(watch(probe, work).into_iter().map(Counted::roundings))
}

/// The ε that the source's bounds use.
pub fn roundoff() -> f64 {
    ROUNDOFF_IN_USE.get()
}

pub fn with_roundoff<T>(roundoff: f64, work: impl FnOnce() -> T) -> T {
    ROUNDOFF_IN_USE.set(roundoff);
    let result = work();
    ROUNDOFF_IN_USE.set(EPSILON);
    result
}

/// How far the source moves a result up to allow for rounding, over ε: its slope in ε.
pub fn allowance(result: impl Fn() -> Counted) -> f64 {
    let [once, twice] = [1.0, 2.0].map(|k| with_roundoff(k * MAGNIFIED_ROUNDOFF, &result));
    (twice.value - once.value) / MAGNIFIED_ROUNDOFF
}

/// The roundings that a compensated sum is taken to add.
pub fn sum_roundings() -> f64 {
    SUM_ROUNDINGS.get()
}

/// The most compensated sums whose errors meet in a term of a result.
pub fn compensated_sums(result: impl FnOnce() -> Counted) -> f64 {
    SUM_ROUNDINGS.set(MARK);
    let chain = result().chain;
    SUM_ROUNDINGS.set(1.0);
    (chain / MARK).round()
}

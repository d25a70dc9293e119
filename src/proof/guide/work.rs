//! Estimates of work, in units of about a nanosecond. They stand in for a clock, which would make
//! the result depend on the machine.

/// One pass for an excess, over this many `rows` of `d` columns.
pub(in crate::proof) fn of_pass(rows: usize, d: usize) -> u64 {
    (80 + rows * (d + 8) / 8) as u64
}

/// The handling of a box that has this many `corners`.
pub(in crate::proof) fn of_box(corners: usize) -> u64 {
    (100 + 5 * corners) as u64
}

/// A loop of a few operations over this many `values`.
pub(in crate::proof) fn of_loop(values: usize) -> u64 {
    (10 + values / 4) as u64
}

/// A trial of `count` components on this many `rows`, which takes some thirty steps.
pub(in crate::proof) fn of_trial(rows: usize, count: usize) -> u64 {
    (30 * count * (1000 + 4 * rows)) as u64
}

/// What a pass needs of one point of `d` axes before it starts.
pub(super) fn of_site(d: usize) -> u64 {
    (100 + 100 * d) as u64
}

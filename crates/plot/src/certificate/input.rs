//! What the plot is given: a certificate, its domain and its atoms.

use crate::error::{Error, require};

/// A dual certificate over means `t` and standard deviations `u`.
///
/// It is η = 1 − J′/κ, as in the paper's assumption "Non-degenerate certificate for the solution".
#[derive(Clone, Copy)]
pub struct Certificate<'a> {
    /// The name of the data's column.
    pub name: &'a str,
    /// The least and greatest mean.
    pub t_range: (f64, f64),
    /// The least and greatest standard deviation, both positive.
    pub u_range: (f64, f64),
    /// The `(t, u)` of each atom.
    pub atoms: &'a [(f64, f64)],
    /// `eta(t, u)`: at most 1, and 1 at the atoms, if the solution is optimal. It is called 10,000
    /// to 15,000 times, only inside the ranges.
    pub eta: &'a dyn Fn(f64, f64) -> f64,
}

/// Checks all that the rest of the plot takes for granted, but for the values of `eta`.
pub(super) fn validate(certificate: &Certificate) -> Result<(), Error> {
    let is_range = |(low, high): (f64, f64)| low.is_finite() && high.is_finite() && low <= high;
    require(
        is_range(certificate.t_range) && is_range(certificate.u_range),
        "a range is reversed or not finite",
    )?;

    let (u_min, _) = certificate.u_range;
    require(u_min > 0.0, "standard deviations must be positive")?;

    let is_atom = |&(t, u): &(f64, f64)| t.is_finite() && u.is_finite() && u > 0.0;
    require(
        certificate.atoms.iter().all(is_atom),
        "an atom is not finite, or its u is not positive",
    )
}

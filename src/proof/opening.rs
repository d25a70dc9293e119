//! The level line that a ledger starts from (step 9).

use super::dual::{Dual, Plane};
use super::histogram;
use super::node::Cells;
use super::scope::Scope;
use super::sweep::{Aim, Ending, Sweep};
use crate::error::Result;
use crate::numeric::workspace::collected;
use crate::threads::Crew;
use crate::validate::check_result;
use core::f64::consts::TAU;

/// How the trivial bound is swept. No ratio is above 1, so its excess only has to cover rounding.
const TRIVIAL: Aim = Aim {
    excess: 1e-6,
    violating_excess: f64::INFINITY,
    waste: 0.0,
    cutoff: -40.0,
};

/// A bound for any count. A checker knows only planes, so with evidence it is the trivial bound as one.
pub(super) fn level_line(scope: &Scope, domain: &Cells) -> Result<Plane> {
    let line = if scope.has_evidence() {
        trivial_plane(scope, domain)?
    } else {
        Plane::level(histogram::any_count_bound(
            &scope.exact,
            &scope.floors.least,
        )?)
    };
    check_result("the bound on the log-likelihood", &[line.at(&[1])])?;
    Ok(line)
}

/// Its guess at each row is the highest density that any component above the floors has.
fn trivial_plane(scope: &Scope, domain: &Cells) -> Result<Plane> {
    let rows = &scope.exact;
    let highest = |row: usize| {
        let known = (0..rows.d).filter(|&k| !rows.column(k).values[row].is_nan());
        known
            .map(|k| -libm::log2(scope.floors.least[k] * libm::sqrt(TAU)))
            .sum()
    };
    let guess = collected((0..rows.len()).map(highest))?;
    let dual = Dual::new(&guess, [Some(0.0)].into_iter())?;

    let mut sweep = Sweep::new(rows, domain, &dual, TRIVIAL)?;
    loop {
        if let Some(Ending::Covered { excess }) = sweep.advance(u64::MAX, Crew::solo())? {
            return Ok(Plane::new(rows, dual, excess));
        }
    }
}

//! Which bounds are worth trying on one box. Each is true whichever are tried.

use crate::certificate::boxes::Item;
use crate::certificate::taylor::BoxBounder;
use crate::certificate::vacant::vacant_bound;
use crate::error::Result;

/// The most splits in a row without a look at the data. More save evaluations of J', and trust an
/// older guess.
const MAX_SKIPS: usize = 3;

/// A box is first tried as one far from the data if the guess of J' is within this share of κ from
/// κ. More find such boxes sooner, and waste more passes over the data.
const VACANT_SHARE: f64 = 0.1;

/// Which boxes get a look at the data.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// Not those that could hardly reach the threshold.
    WhereUseful,
    /// All, so that their bounds tell of lower thresholds too.
    Always,
}

/// Bounds one box, and writes what that showed into its item. `lift` is the least, over the box, of
/// what the caller adds to J'.
pub(super) fn bound_item(
    bounder: &BoxBounder,
    mut item: Item,
    threshold: f64,
    lift: Option<f64>,
    reading: Reading,
    scratch: &mut [f64],
) -> Result<()> {
    if lift == Some(f64::INFINITY) {
        item.raise_bound(f64::INFINITY);
        item.note_centre_value(None);
        return Ok(());
    }
    let lifted = |bound: f64| lift.map_or(bound, |lift| (bound + lift).next_down());

    // Far from the data and the atoms, J' is close to κ.
    let kappa = bounder.problem.kappa;
    let guess = item.record().guess();
    if guess.is_some_and(|guess| (guess - kappa).abs() <= VACANT_SHARE * kappa) {
        let (corners, centre) = item.corners_and_centre();
        let bound = lifted(vacant_bound(bounder.problem, corners, centre, scratch)?);
        item.raise_bound(bound);
        if bound >= threshold {
            item.note_centre_value(None);
            return Ok(());
        }
    }

    // Without a guess the data are always read.
    let may_skip = reading == Reading::WhereUseful && item.record().skips() < MAX_SKIPS;
    let guess = if may_skip { guess } else { None };

    let (corners, centre) = item.corners_and_centre();
    let needed = threshold - lift.unwrap_or(0.0);
    let verdict = bounder.bound(corners, needed, guess, centre, scratch)?;

    item.raise_bound(lifted(verdict.bound));
    item.set_split(verdict.split);
    item.note_centre_value(verdict.centre_value);
    Ok(())
}

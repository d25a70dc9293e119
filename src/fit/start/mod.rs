//! The second stage: candidate components, from the BLASSO.

mod held_out;
mod path;
mod penalty;

pub(super) use path::Path;

use super::prepare::Prepared;
use super::search::{Criterion, Search};
use crate::control::Control;
use crate::error::Result;
use crate::likelihood::{Ascent, Components};
use crate::numeric::random::Random;
use alloc::vec;

/// The single Gaussian is refined to this share of a component's penalty, which is as good as
/// exact. It takes a step or two.
const SINGLE_ACCURACY: f64 = 1e-6;

/// Where the search begins, and how that came about.
pub(super) struct Start {
    /// A mixture on the first subsample.
    pub state: Ascent,
    pub path: Path,
}

/// The best mixture that the path of BLASSO solutions leads to, or one Gaussian if that is better.
pub(super) fn from_path(
    prepared: &Prepared,
    random: &mut Random,
    control: &mut Control,
) -> Result<Start> {
    let criterion = Criterion::new(&prepared.table, &prepared.columns)?;
    let single = single_gaussian(prepared, &criterion, control)?;

    let mut search = Search::new(prepared, &prepared.table, &criterion, control);
    let (path, mut state) = path::follow(prepared, &mut search, &single, random)?;

    if criterion.score(&single) > criterion.score(&state) {
        state = single;
    }
    Ok(Start { state, path })
}

/// The fit with one component. It cannot be stopped, so that there is always a result.
fn single_gaussian(
    prepared: &Prepared,
    criterion: &Criterion,
    control: &Control,
) -> Result<Ascent> {
    let d = prepared.columns.len();
    let mut guess = Components {
        d,
        weights: vec![1.0],
        points: vec![0.0; 2 * d],
    };
    for (sigma, column) in guess.std_devs_mut(0).iter_mut().zip(&prepared.columns) {
        *sigma = column.spread;
    }

    Search::new(
        prepared,
        &prepared.table,
        criterion,
        &mut control.unstoppable(),
    )
    .refine(guess, SINGLE_ACCURACY)
}

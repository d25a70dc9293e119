//! The second stage: candidate components, from the BLASSO or from the caller's model.

mod held_out;
mod path;
mod penalty;

pub(super) use path::Path;

use super::prepare::Prepared;
use super::search::{Criterion, Search};
use crate::control::Control;
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Table};
use crate::numeric::matrix::Cells;
use crate::numeric::random::Random;
use alloc::vec;

/// The single Gaussian is refined to this share of a component's penalty, which is as good as
/// exact. It takes a step or two.
const SINGLE_ACCURACY: f64 = 1e-6;

/// Where the search begins, and how that came about.
pub(super) struct Start {
    /// For the scaled columns.
    pub components: Components,
    pub path: Path,
}

impl Start {
    /// At some `scaled` components, and with no path. They are kept unless they are too many.
    pub(super) fn at(
        prepared: &Prepared,
        scaled: Components,
        control: &mut Control,
    ) -> Result<Self> {
        let criterion = Criterion::new(prepared, &prepared.table)?;
        let mut search = Search::new(prepared, &prepared.table, &criterion, control);
        Ok(Self {
            components: search
                .pruned_to(scaled, prepared.settings.cap())?
                .components,
            path: Path::default(),
        })
    }
}

/// The caller's model if there is one. Else the best mixture that the path of BLASSO solutions leads
/// to, or one Gaussian if that is better or the rows are not all exact.
pub(super) fn start(
    prepared: &Prepared,
    random: &mut Random,
    control: &mut Control,
) -> Result<Start> {
    if let Some(model) = &prepared.settings.start {
        return Start::at(prepared, prepared.scaled(model.marginals()), control);
    }

    let sketch = path::sketch(prepared)?;
    let table = sketch.as_ref().unwrap_or(&prepared.table);
    let criterion = Criterion::new(prepared, table)?;

    let single = single_gaussian(prepared, table, &criterion, control)?;
    if prepared.table.kind != Cells::Complete {
        return Ok(Start {
            components: single.components,
            path: Path::default(),
        });
    }

    let mut search = Search::new(prepared, table, &criterion, control);
    let (mut path, mut state) = path::follow(prepared, &mut search, &single, random)?;
    path.is_unposed = path.chosen.is_none();

    if criterion.score(&single) > criterion.score(&state) {
        state = single;
    }
    Ok(Start {
        components: state.components,
        path,
    })
}

/// The fit with one component. It cannot be stopped, so that there is always a result.
fn single_gaussian(
    prepared: &Prepared,
    table: &Table,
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

    Search::new(prepared, table, criterion, &mut control.unstoppable())
        .refine(guess, SINGLE_ACCURACY)
}

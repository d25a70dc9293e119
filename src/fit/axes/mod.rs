//! An optional stage after the polish: axes in which the components are more nearly diagonal.
//!
//! The mixture is diagonal in z = A (x - origin), for one A that all the components share (Gales's
//! semi-tied covariances). EM for A, in [`settle`], alternates with the search in z. The start matters,
//! since many components leave little correlation to learn from, so several counts are tried.

mod settle;

use super::agree;
use super::all_rows::{AllRows, Weighed};
use super::prepare::{Mapping, Prepared, first_size};
use super::search::{self, Criterion, Search};
use super::stream::Team;
use super::subsample;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::likelihood::{Components, Table};
use crate::mixture::axes::Axes;
use crate::numeric::random::Random;
use crate::numeric::workspace::{collected, zeros};
use alloc::vec::Vec;
use settle::settle;

/// The most columns. A step for A costs their fourth power, and A has their square in parameters.
const MAX_COLUMNS: usize = 128;
/// The counts that are started from, where the plain fit has more.
const START_COUNTS: [usize; 4] = [1, 2, 3, 5];
/// The most turns of EM for A and of the search, from one start.
const MAX_TURNS: usize = 4;
/// Another turn is taken only if the last gained this many nats.
const WORTH_A_TURN: f64 = 0.5;

/// Components along some axes.
#[derive(Clone)]
pub(super) struct Tilted {
    pub axes: Axes,
    pub components: Components,
}

/// A start that has been followed to its end.
struct Finish {
    tilted: Tilted,
    /// The search's criterion on the subsample, in the data's units.
    score: f64,
}

/// Refuses more columns than axes can be learned for.
pub(super) fn check(columns: usize) -> Result<()> {
    if columns > MAX_COLUMNS {
        return Err(Error::TooLarge {
            argument: "the number of columns to decorrelate",
            limit: MAX_COLUMNS,
        });
    }
    Ok(())
}

/// The best axes that are found from the `plain` mixture, or from a start that has axes. `None` if
/// there is nothing to learn.
pub(super) fn learn(
    prepared: &Prepared,
    plain: &Components,
    random: &mut Random,
    control: &mut Control,
) -> Result<Option<Tilted>> {
    if prepared.columns.len() < 2 || control.stopped().is_some() {
        return Ok(None);
    }
    let all = prepared.weighed();
    let columns = collected(0..prepared.dimension())?;
    let sample = subsample::of_all_rows(&all, &columns, first_size(&all.rows), &[], random)?;

    let mut best: Option<Finish> = None;
    for start in starts(prepared, plain, control)? {
        let finish = follow(prepared, &sample, start, random, control)?;
        if best.as_ref().is_none_or(|best| finish.score > best.score) {
            best = Some(finish);
        }
        if control.stopped().is_some() {
            break;
        }
    }

    let Some(best) = best else {
        return Ok(None);
    };
    let team = all.rows.team();
    let tilted = of_first_rank(team, best.tilted)?;
    team.in_step(control, |control| settle(prepared, &all, tilted, control))
        .map(Some)
}

/// What rank 0 has in the place of `tilted`.
fn of_first_rank(team: Team, tilted: Tilted) -> Result<Tilted> {
    if team.is_alone() {
        return Ok(tilted);
    }

    let origin = team.of_first_rank(tilted.axes.origin().into())?;
    let matrix = team.of_first_rank(tilted.axes.matrix().entries().into())?;
    let mut mixtures = agree::on_mixtures(team, &[tilted.components], origin.len())?;
    Ok(Tilted {
        axes: Axes::new(origin, matrix)?,
        components: mixtures.swap_remove(0),
    })
}

fn starts(prepared: &Prepared, plain: &Components, control: &mut Control) -> Result<Vec<Tilted>> {
    if let Some(model) = &prepared.settings.start
        && let Some(axes) = model.learned_axes()
    {
        return Ok([Tilted {
            axes: axes.clone(),
            components: model.components.clone(),
        }]
        .into());
    }

    // Each smaller mixture is pruned from the one before.
    let criterion = Criterion::new(prepared, &prepared.table)?;
    let mut search = Search::new(prepared, &prepared.table, &criterion, control);
    let mut mixtures = Vec::from([plain.clone()]);
    let mut scaled = prepared.scaled(plain);
    for count in START_COUNTS
        .into_iter()
        .rev()
        .filter(|&count| count < plain.len())
    {
        scaled = search.pruned_to(scaled, count)?.components;
        mixtures.push(prepared.unscaled(&scaled));
    }

    let Some(axes) = aligned_axes(prepared)? else {
        return Ok(Vec::new());
    };
    let along_axes = |mut components: Components| {
        for j in 0..components.len() {
            for (k, origin) in axes.origin().iter().enumerate() {
                let stretch = axes.matrix()[(k, k)];
                components.mean_mut(j)[k] = stretch * (components.mean(j)[k] - origin);
                components.std_devs_mut(j)[k] *= stretch;
            }
        }
        Tilted {
            axes: axes.clone(),
            components,
        }
    };
    Ok(mixtures.into_iter().map(along_axes).collect())
}

/// The data's own axes, centred and stretched to one spread.
fn aligned_axes(prepared: &Prepared) -> Result<Option<Axes>> {
    let d = prepared.dimension();
    let mut origin: Vec<f64> = prepared.extents.iter().map(|extent| extent.low).collect();
    let mut spreads = prepared.floors.least.clone();
    for column in &prepared.columns {
        origin[column.index] = column.centre;
        spreads[column.index] = column.scale * column.spread;
    }

    let mut matrix = zeros(d * d)?;
    for (k, spread) in spreads.iter().enumerate() {
        matrix[k * d + k] = 1.0 / spread;
    }
    Axes::normalised(origin, matrix)
}

/// Takes turns at EM for the axes and at the search along them, on the `sample`.
fn follow(
    prepared: &Prepared,
    sample: &Table,
    mut tilted: Tilted,
    random: &mut Random,
    control: &mut Control,
) -> Result<Finish> {
    let weighed = Weighed {
        rows: AllRows::Held(sample.rows()),
        row_count: sample.len(),
        total_weight: sample.total(),
    };
    let mut score = f64::NEG_INFINITY;
    for _ in 0..MAX_TURNS {
        tilted = settle(prepared, &weighed, tilted, control)?;

        let mapping = Mapping::new(prepared, &weighed.rows, tilted.axes.clone())?;
        let mapped = prepared.along(&mapping, weighed, random)?;
        let state = search::briefly(&mapped, mapped.scaled(&tilted.components), control)?;
        let criterion = Criterion::new(&mapped, &mapped.table)?;
        let new_score = criterion.score(&state) - mapped.table.total() * mapped.log_volume();

        let gain = new_score - score;
        let is_same_count = state.components.len() == tilted.components.len();
        tilted.components = mapped.unscaled(&state.components);
        score = new_score;
        if is_same_count || gain < WORTH_A_TURN || control.stopped().is_some() {
            break;
        }
    }
    Ok(Finish { tilted, score })
}

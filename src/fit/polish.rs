//! The fourth stage: the maximum of the likelihood on all the rows, in the data's units.

use super::prepare::Prepared;
use super::result::CountScore;
use super::search::guarded_bic;
use crate::control::{Control, Status};
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Floors, Limits, bic, log_normaliser};
use crate::validate::check_result;
use alloc::vec::Vec;

/// The nats a row that may be left to gain. It is far below what a report shows, and far above the
/// rounding of a pass.
const TOLERANCE: f64 = 1e-10;
/// The cells times components that all the steps may pass over, which takes some seconds.
const MAX_WORK: f64 = 1e10;
/// The steps that are allowed however large the data are.
const LEAST_STEPS: f64 = 30.0;
/// The most steps however small they are.
const MOST_STEPS: f64 = 2000.0;

/// The final mixture, for every column of the data.
pub(super) struct Polished {
    pub components: Components,
    pub log_likelihood: f64,
    /// The least standard deviation that each column was allowed.
    pub floors: Floors,
    pub status: Status,
}

impl Polished {
    pub(super) fn score(&self, prepared: &Prepared) -> CountScore {
        let parameters = prepared.parameters(&self.components);
        CountScore {
            components: self.components.len(),
            log_likelihood: self.log_likelihood,
            bic: bic(self.log_likelihood, parameters, prepared.total_weight),
        }
    }
}

/// Polishes each of the `mixtures`. Returns the best of those whose count is allowed, and the scores
/// of all.
pub(super) fn best_of(
    prepared: &Prepared,
    mixtures: &[Components],
    control: &mut Control,
) -> Result<(Polished, Vec<CountScore>)> {
    let mut ranked = Vec::with_capacity(mixtures.len());
    let mut scores = Vec::with_capacity(mixtures.len());
    for scaled in mixtures {
        let polished = converged(prepared, scaled, control)?;
        scores.push(polished.score(prepared));

        let rank = match mixtures.len() {
            1 => 0.0,
            _ if prepared.settings.allows(scaled.len()) => {
                guarded_bic(prepared, &polished.components, polished.log_likelihood)?
            }
            _ => f64::INFINITY,
        };
        ranked.push((rank, polished));
    }

    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (_, mut best) = ranked.swap_remove(0);
    best.status = control.stopped().unwrap_or(best.status);
    Ok((best, scores))
}

/// Climbs from the `scaled` components to the nearest maximum.
pub(super) fn converged(
    prepared: &Prepared,
    scaled: &Components,
    control: &mut Control,
) -> Result<Polished> {
    let floors = prepared.floors.clone();
    let work_per_step =
        prepared.row_count as f64 * prepared.dimension() as f64 * scaled.len() as f64;
    let limits = Limits {
        tolerance: TOLERANCE * prepared.total_weight,
        steps: (MAX_WORK / work_per_step).clamp(LEAST_STEPS, MOST_STEPS) as usize,
    };

    let data = prepared.all_rows();
    let mut ascent = Ascent::new(prepared.unscaled(scaled), &data, &floors)?;
    let steps = ascent.converge(&data, &floors, limits, control)?;

    // EM drops a component that no row belongs to, but a count that was asked for must stay.
    if ascent.components.len() < scaled.len() && !prepared.settings.wanted_counts().is_empty() {
        ascent = Ascent::new(
            ascent.components.repeated_up_to(scaled.len()),
            &data,
            &floors,
        )?;
    }

    let status = if steps == limits.steps {
        Status::IterationLimit
    } else {
        Status::Converged
    };
    finished(
        prepared,
        ascent,
        floors,
        control.stopped().unwrap_or(status),
    )
}

/// Evaluates the `scaled` components where they are. Only a floor that the caller gave holds a
/// column that varies.
pub(super) fn as_it_is(
    prepared: &Prepared,
    scaled: &Components,
    control: &Control,
) -> Result<Polished> {
    let mut floors = prepared.floors.clone();
    if prepared.settings.min_std_devs.is_none() {
        for column in &prepared.columns {
            floors.least[column.index] = 0.0;
        }
        floors.stretches.clear();
    }

    let ascent = Ascent::new(prepared.unscaled(scaled), &prepared.all_rows(), &floors)?;
    finished(
        prepared,
        ascent,
        floors,
        control.stopped().unwrap_or(Status::Converged),
    )
}

/// Puts `components`, which are in the data's units and above the floors, in the mixture's place.
pub(super) fn replace(
    prepared: &Prepared,
    polished: &mut Polished,
    components: Components,
) -> Result<()> {
    let ascent = Ascent::new(components, &prepared.all_rows(), &polished.floors)?;
    *polished = finished(prepared, ascent, polished.floors.clone(), polished.status)?;
    Ok(())
}

fn finished(
    prepared: &Prepared,
    ascent: Ascent,
    floors: Floors,
    status: Status,
) -> Result<Polished> {
    let log_likelihood =
        ascent.log_likelihood() + prepared.total_weight * log_normaliser(prepared.dimension());
    check_result("the log-likelihood", &[log_likelihood])?;

    Ok(Polished {
        components: ascent.components,
        log_likelihood,
        floors,
        status,
    })
}

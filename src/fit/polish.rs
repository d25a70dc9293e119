//! The fourth stage: the maximum of the likelihood on all the rows, in the data's units.

use super::prepare::Prepared;
use super::result::CountScore;
use super::search::{Found, guarded_bic};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Floors, bic, log_normaliser};
use crate::proof::Find;
use crate::validate::check_result;
use alloc::vec::Vec;

/// The final mixture, for every column of the data.
pub(super) struct Polished {
    pub components: Components,
    pub log_likelihood: f64,
    /// The least standard deviation that each column was allowed.
    pub floors: Floors,
    pub status: Status,
}

impl Polished {
    pub(super) fn find(&self) -> Find {
        Find {
            components: self.components.clone(),
            log_likelihood: self.log_likelihood,
        }
    }

    pub(super) fn score(&self, prepared: &Prepared) -> CountScore {
        let parameters = prepared.parameters(&self.components);
        CountScore {
            components: self.components.len(),
            log_likelihood: self.log_likelihood,
            bic: bic(self.log_likelihood, parameters, prepared.total_weight),
        }
    }
}

/// Polishes each of the mixtures that were `found`. Returns the best of those whose count is allowed,
/// and the scores of all.
pub(super) fn best_of(
    prepared: &Prepared,
    found: &Found,
    control: &mut Control,
) -> Result<(Polished, Vec<CountScore>)> {
    let mixtures = &found.mixtures;
    let mut ranked = Vec::with_capacity(mixtures.len());
    let mut scores = Vec::with_capacity(mixtures.len());
    for scaled in mixtures {
        let polished = match found.finish {
            Some(status) => evaluated(prepared, scaled, prepared.floors.clone(), status)?,
            None => converged(prepared, scaled, control)?,
        };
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
    let limits = prepared.polish_limits(scaled.len());

    let data = prepared.all_rows();
    let mut ascent = Ascent::new(prepared.unscaled(scaled), &data, &floors)?;
    let status = ascent.converge(&data, &floors, limits, control)?;

    // EM drops a component that no row belongs to, but a count that was asked for must stay.
    if ascent.components.len() < scaled.len() && !prepared.settings.wanted_counts().is_empty() {
        ascent = Ascent::new(
            ascent.components.repeated_up_to(scaled.len()),
            &data,
            &floors,
        )?;
    }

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

    let status = control.stopped().unwrap_or(Status::Converged);
    evaluated(prepared, scaled, floors, status)
}

fn evaluated(
    prepared: &Prepared,
    scaled: &Components,
    floors: Floors,
    status: Status,
) -> Result<Polished> {
    let ascent = Ascent::new(prepared.unscaled(scaled), &prepared.all_rows(), &floors)?;
    finished(prepared, ascent, floors, status)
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

//! An optional stage after the polish: the proof that the mixture is globally best.
//!
//! The proof's search is global where the fit's is local, so it can find a better mixture. The fit
//! adopts that, unless it is one that the fit's own search would have turned down.

use super::polish::{self, Polished};
use super::prepare::Prepared;
use super::search::guarded_bic;
use super::settings::Estimator;
use super::warnings::{Objection, Warning};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::likelihood::Components;
use crate::proof::{self, Find, Proof, ProveSettings, Question, floors_for_columns};
use alloc::vec::Vec;

/// The default floor of a proof, as a share of the model's narrowest standard deviation. A lower one
/// covers more mixtures, at a cost that rises steeply.
const SHARE_OF_NARROWEST: f64 = 0.5;

/// A proof, and what there is to say of it.
pub(super) struct Proved {
    pub proof: Proof,
    pub warnings: Vec<Warning>,
}

/// The floors of a proof for `model`, in the data's units.
pub(super) fn floors(
    prepared: &Prepared,
    settings: &ProveSettings,
    model: &Components,
) -> Result<Vec<f64>> {
    if let Some(given) = settings
        .min_std_devs
        .as_ref()
        .or(prepared.settings.min_std_devs.as_ref())
    {
        return floors_for_columns(given, prepared.dimension());
    }

    let default = |(k, own): (usize, &f64)| own.max(SHARE_OF_NARROWEST * model.narrowest(k));
    Ok(prepared
        .floors
        .least
        .iter()
        .enumerate()
        .map(default)
        .collect())
}

/// Proves the `polished` mixture, or a better one that then takes its place.
pub(super) fn prove(
    prepared: &Prepared,
    settings: &ProveSettings,
    polished: &mut Polished,
    control: &mut Control,
) -> Result<Proved> {
    let is_count_given = prepared.settings.components.is_some();
    let settings = &settings
        .clone()
        .same_count(settings.same_count || is_count_given);

    let model = prepared.named(polished.components.clone())?.sorted();
    let question = Question {
        rows: prepared.rows.held()?,
        model: &model,
        floors: floors(prepared, settings, &model.components)?,
        challenger: None,
        settings,
    };

    let mut adopted = None;
    let mut adopt = |model: &Find, find: &Find| {
        let is_welcome = objection(prepared, model, find)?.is_none();
        if is_welcome {
            adopted = Some(find.components.clone());
        }
        Ok(is_welcome)
    };
    let proof = proof::search(question, &mut adopt, prepared.crew, control)?;

    let mut warnings = Vec::new();
    if let Some(components) = adopted {
        let before = polished.score(prepared).bic;
        polish::replace(prepared, polished, components)?;
        let gain = before - proof.bic(proof.components, proof.log_likelihood);
        warnings.push(Warning::Adopted {
            components_before: model.components(),
            gain,
        });
    }
    if proof.status == Status::Refuted {
        warnings.extend(refusal(prepared, polished, &proof)?);
    }
    Ok(Proved { proof, warnings })
}

/// Why the better mixture of a refuted fit was not adopted.
fn refusal(prepared: &Prepared, polished: &Polished, proof: &Proof) -> Result<Option<Warning>> {
    let Some(better) = &proof.better else {
        return Ok(None);
    };
    let Some(log_likelihood) = proof.best_log_likelihood(better.components()) else {
        return Ok(None);
    };

    let model = Find {
        components: polished.components.clone(),
        log_likelihood: proof.log_likelihood,
    };
    let rival = Find {
        components: better.components.clone(),
        log_likelihood,
    };
    Ok(Some(Warning::NotAdopted {
        components: better.components(),
        gain: proof.bic(proof.components, proof.log_likelihood)
            - proof.bic(better.components(), log_likelihood),
        objection: objection(prepared, &model, &rival)?.unwrap_or(Objection::Spikes),
    }))
}

/// What stands against putting `find`, whose BIC is better, in the place of `model`.
fn objection(prepared: &Prepared, model: &Find, find: &Find) -> Result<Option<Objection>> {
    let settings = prepared.settings;
    let count = find.components.len();
    let guarded = |find: &Find| guarded_bic(prepared, &find.components, find.log_likelihood);

    Ok(if settings.estimator == Estimator::Blasso {
        Some(Objection::Unrefined)
    } else if !settings.allows(count) {
        Some(Objection::Count)
    } else if count > settings.cap() {
        Some(Objection::Cap)
    } else if !find.components.is_above(&prepared.floors) || guarded(find)? >= guarded(model)? {
        Some(Objection::Spikes)
    } else {
        None
    })
}

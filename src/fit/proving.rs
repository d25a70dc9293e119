//! An optional stage after the polish: the proof that the mixture is globally best.
//!
//! The proof's search is global where the fit's is local, so it can find a better mixture. The fit
//! adopts that, unless it is one that the fit's own search would have turned down. It does the
//! same with one that it finds [below the proof's floor](super::below_floor).

use super::below_floor::{Counts, Narrows};
use super::polish::{self, Polished};
use super::prepare::Prepared;
use super::search::guarded_bic;
use super::settings::Estimator;
use super::warnings::{Objection, Warning};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::likelihood::{Components, Floors};
use crate::proof::{self, BelowFloor, Find, Proof, ProveSettings, Question, floors_for_columns};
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

    let counts = Counts::of(settings);
    let narrows = Narrows::new(prepared, counts)?;
    let before = polished.score(prepared);

    // The default floor follows the model, so a fit may adopt what lies below it.
    let may_go_below =
        settings.min_std_devs.is_none() && prepared.settings.estimator != Estimator::Blasso;
    let mut narrower = narrows.improve(&polished.find(), control)?;
    let mut is_replaced = false;
    let mut proof = loop {
        if let Some(find) = narrower.take_if(|_| may_go_below) {
            polish::replace(prepared, polished, find.components)?;
            is_replaced = true;
        }

        let (proof, adopted) = search(prepared, settings, &polished.components, control)?;
        if let Some(components) = adopted {
            polish::replace(prepared, polished, components)?;
            is_replaced = true;
            narrower = narrows.improve(&polished.find(), control)?;
        }
        if narrower.is_none() || !may_go_below || control.stopped().is_some() {
            break proof;
        }
    };

    let mut warnings = Vec::new();
    if is_replaced {
        warnings.push(Warning::Adopted {
            components_before: before.components,
            gain: before.bic - proof.bic(proof.components, proof.log_likelihood),
        });
    }
    if proof.status == Status::Refuted {
        warnings.extend(refusal(prepared, polished, &proof)?);
    }
    if let Some(find) = narrower {
        warnings.extend(note_below_floor(prepared, &mut proof, find)?);
    }
    warnings.extend(lost_evidence(settings, &proof));
    Ok(Proved { proof, warnings })
}

/// The warning for a `proof` that lacks the evidence that was asked for.
pub(super) fn lost_evidence(settings: &ProveSettings, proof: &Proof) -> Option<Warning> {
    (settings.evidence && proof.evidence.is_none()).then_some(Warning::EvidenceTooLarge)
}

/// The proof of `model`, and the mixture that it is about if that is another.
fn search(
    prepared: &Prepared,
    settings: &ProveSettings,
    model: &Components,
    control: &mut Control,
) -> Result<(Proof, Option<Components>)> {
    let model = prepared.named(model.clone())?.sorted();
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
    Ok((proof, adopted))
}

/// Puts a better `find` in the `proof`, unless the proof covers it. Returns its warning, which a model
/// that is refuted anyway does not need.
pub(super) fn note_below_floor(
    prepared: &Prepared,
    proof: &mut Proof,
    find: Find,
) -> Result<Option<Warning>> {
    if find
        .components
        .is_above(&Floors::uniform(proof.min_std_devs.clone()))
    {
        return Ok(None);
    }

    let components = find.components.len();
    let gain = lead(proof, &find);
    proof.below_floor = Some(BelowFloor {
        mixture: prepared.named(find.components)?.sorted(),
        log_likelihood: find.log_likelihood,
    });
    Ok((proof.status != Status::Refuted).then_some(Warning::BelowFloor { components, gain }))
}

/// Why the better mixture of a refuted fit was not adopted.
fn refusal(prepared: &Prepared, polished: &Polished, proof: &Proof) -> Result<Option<Warning>> {
    let Some(rival) = rival(proof) else {
        return Ok(None);
    };
    let components = rival.components.len();
    Ok(Some(Warning::NotAdopted {
        components,
        gain: lead(proof, &rival),
        objection: objection(prepared, &polished.find(), &rival)?.unwrap_or(Objection::Spikes),
    }))
}

/// The mixture that refutes the model of a `proof`, if one does.
pub(super) fn rival(proof: &Proof) -> Option<Find> {
    let better = proof.better.as_ref()?;
    Some(Find {
        components: better.components.clone(),
        log_likelihood: proof.best_log_likelihood(better.components())?,
    })
}

/// How far the BIC of `find` is below that of the `proof`'s model.
fn lead(proof: &Proof, find: &Find) -> f64 {
    proof.bic(proof.components, proof.log_likelihood)
        - proof.bic(find.components.len(), find.log_likelihood)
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

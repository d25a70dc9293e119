//! The last stage: the result, with its scores, its groups and its warnings.

use super::polish::Polished;
use super::prepare::Prepared;
use super::proving::Proved;
use super::result::{CountScore, Fit};
use super::settings::FitSettings;
use super::start::Path;
use super::survey::Survey;
use super::warnings::{Remarks, Warning, published};
use super::{advice, groups};
use crate::blasso::{ScaledSolution, Solution};
use crate::control::Status;
use crate::error::Result;
use crate::likelihood::{aic, bic};
use alloc::vec::Vec;

/// What the stages before the report came to.
pub(super) struct Outcome {
    pub polished: Polished,
    /// For each count that was asked for.
    pub counts: Vec<CountScore>,
    pub remarks: Remarks,
    pub proved: Option<Proved>,
}

/// `original` has the caller's columns. `fitted` is the same, or has the rows along learned axes.
pub(super) fn report(
    original: &Prepared,
    fitted: &Prepared,
    outcome: Outcome,
    path: Path,
) -> Result<Fit> {
    let Outcome {
        polished,
        mut counts,
        remarks,
        proved,
    } = outcome;
    let Polished {
        log_likelihood,
        status,
        ..
    } = polished;

    let mut mixture = fitted.named(polished.components.clone())?.sorted();
    let survey = Survey::new(fitted, &mixture.components)?;
    mixture.set_groups(groups::join(
        &survey.table,
        &survey.components,
        &survey.memberships,
    )?)?;

    let mut warnings = about_the_search(mixture.components(), status, remarks);
    warnings.extend(advice::about_the_mixture(
        fitted,
        &polished,
        &mixture,
        &survey,
        remarks.capped,
    )?);
    warnings.extend(advice::about_the_table(original, mixture.columns())?);
    if path.is_unposed && status == Status::Converged {
        warnings.push(Warning::NoBlasso);
    }

    let mut proof = None;
    if let Some(proved) = proved {
        warnings.extend(proved.warnings);
        proof = Some(proved.proof);
    }

    // The mixture's own entry comes last, since a proof may have bettered it.
    let bic = bic(log_likelihood, mixture.parameters(), fitted.total_weight);
    counts.retain(|count| count.components != mixture.components());
    counts.push(CountScore {
        components: mixture.components(),
        log_likelihood,
        bic,
    });
    counts.sort_by_key(|count| count.components);
    warnings.extend(passed_over(&counts, bic, fitted.settings));

    let (warnings, warning_codes) = published(&warnings);
    Ok(Fit {
        rows: fitted.row_count,
        total_weight: fitted.total_weight,
        log_likelihood,
        bic,
        aic: aic(log_likelihood, mixture.parameters()),
        status,
        warnings,
        warning_codes,
        counts,
        mixture,
        proof,
        path: path.steps,
        blasso: path.chosen.map(|solution| with_scaling(original, solution)),
    })
}

/// Why a better mixture than this one of `count` components may exist.
fn about_the_search(count: usize, status: Status, remarks: Remarks) -> Vec<Warning> {
    let mut warnings = Vec::new();
    match status {
        Status::Converged => {}
        Status::IterationLimit => warnings.push(Warning::StillRising),
        stopped => warnings.push(Warning::Stopped(stopped)),
    }
    if remarks.hurried {
        warnings.push(Warning::Hurried);
    }
    if remarks.capped {
        warnings.push(Warning::Capped(count));
    }
    if remarks.no_atoms {
        warnings.push(Warning::NoAtoms);
    }
    warnings
}

/// The warning for a reader who finds a lower BIC among `counts` than the `chosen` one.
fn passed_over(counts: &[CountScore], chosen: f64, settings: &FitSettings) -> Option<Warning> {
    let lowest = counts
        .iter()
        .filter(|count| settings.allows(count.components))
        .min_by(|a, b| a.bic.total_cmp(&b.bic))?;

    (lowest.bic < chosen).then_some(Warning::PassedOver {
        components: lowest.components,
        gain: chosen - lowest.bic,
    })
}

fn with_scaling(prepared: &Prepared, solution: Solution) -> ScaledSolution {
    let columns = || prepared.columns.iter();
    ScaledSolution {
        solution,
        columns: columns().map(|column| column.index).collect(),
        centres: columns().map(|column| column.centre).collect(),
        scales: columns().map(|column| column.scale).collect(),
    }
}

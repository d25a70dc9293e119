//! The last stage: the result, with its scores and its warnings.

use super::polish::Polished;
use super::prepare::Prepared;
use super::proving::Proved;
use super::result::Fit;
use super::start::Path;
use super::warnings::{Remarks, Warning};
use crate::blasso::{ScaledSolution, Solution};
use crate::control::Status;
use crate::error::Result;
use crate::likelihood::{aic, bic};
use crate::mixture::Mixture;
use alloc::string::ToString;
use alloc::vec::Vec;

/// A standard deviation within this factor of its floor is held there, rounding apart.
const AT_FLOOR: f64 = 1.0 + 1e-9;
/// A component with less weight of rows than this has two rows at most.
const FEW_ROWS: f64 = 2.5;

pub(super) fn report(
    prepared: &Prepared,
    polished: Polished,
    path: Path,
    remarks: Remarks,
    proved: Option<Proved>,
) -> Result<Fit> {
    let Polished {
        components,
        log_likelihood,
        floors,
        status,
    } = polished;
    let mixture = prepared.named(components.sorted())?;

    let mut warnings = about_the_search(&mixture, status, remarks);
    warnings.extend(about_the_data(prepared, &mixture, &floors));
    if remarks.no_atoms {
        warnings.push(Warning::NoAtoms);
    }
    if path.chosen.is_none() && status == Status::Converged {
        warnings.push(Warning::NoBlasso);
    }

    let mut proof = None;
    if let Some(proved) = proved {
        warnings.extend(proved.warnings);
        proof = Some(proved.proof);
    }

    Ok(Fit {
        rows: prepared.row_count,
        total_weight: prepared.total_weight,
        log_likelihood,
        bic: bic(log_likelihood, mixture.parameters(), prepared.total_weight),
        aic: aic(log_likelihood, mixture.parameters()),
        status,
        warnings: warnings.iter().map(Warning::to_string).collect(),
        mixture,
        proof,
        path: path.steps,
        blasso: path.chosen.map(|solution| with_scaling(prepared, solution)),
    })
}

/// Why a better mixture may exist.
fn about_the_search(mixture: &Mixture, status: Status, remarks: Remarks) -> Vec<Warning> {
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
        warnings.push(Warning::Capped(mixture.components()));
    }
    warnings
}

/// What in the data may have misled the fit.
fn about_the_data(prepared: &Prepared, mixture: &Mixture, floors: &[f64]) -> Vec<Warning> {
    let components = &mixture.components;
    let all = || 0..components.len();
    let mut warnings = Vec::new();

    for (k, name) in mixture.columns().iter().enumerate() {
        let held: Vec<usize> = all()
            .filter(|&j| components.std_devs(j)[k] <= floors[k] * AT_FLOOR)
            .collect();
        if prepared.extents[k].is_constant() {
            warnings.push(Warning::ConstantColumn {
                column: name.clone(),
                floor: components.std_devs(0)[k],
            });
        } else if !held.is_empty() {
            warnings.push(Warning::AtFloor {
                column: name.clone(),
                components: held,
                floor: floors[k],
                is_given: prepared.settings.min_std_devs.is_some(),
            });
        }
    }

    let tiny: Vec<usize> = all()
        .filter(|&j| components.weights[j] * prepared.total_weight < FEW_ROWS)
        .collect();
    if components.len() > 1 && !tiny.is_empty() {
        warnings.push(Warning::FewRows { components: tiny });
    }

    if prepared.rows.weight_scale != 1.0 {
        warnings.push(Warning::WeightsScaledUp);
    }
    warnings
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

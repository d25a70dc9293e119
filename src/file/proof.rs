//! The keys of a proof of the likelihood, alone or in a model file.

use super::error::FileError;
use super::json::print;
use super::mixture::MixtureFile;
use crate::control::Status;
use crate::mixture::Mixture;
use crate::proof::{BelowFloor, Proof};
use crate::validate::{Range, check_length};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

impl Proof {
    /// The proof as JSON: the object that a model file has under `proof`.
    pub fn to_json(&self) -> String {
        print(&ProofFile::new(self))
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct ProofFile {
    status: String,
    same_count: bool,
    #[serde(default)]
    learned_axes: bool,
    #[serde(deserialize_with = "super::whole::one")]
    components: usize,
    total_weight: f64,
    log_likelihood: f64,
    /// For people and scripts. It follows from the keys before it.
    #[serde(skip_deserializing)]
    bic: f64,
    min_std_devs: Vec<f64>,
    bic_lower_bound: f64,
    bic_gap: f64,
    #[serde(deserialize_with = "super::whole::list")]
    possible_components: Vec<usize>,
    log_likelihood_bounds: Vec<f64>,
    best_log_likelihoods: Vec<Option<f64>>,
    #[serde(deserialize_with = "super::whole::one")]
    nodes: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    better: Option<BetterFile>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    below_floor: Option<BetterFile>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warning_codes: Vec<String>,
}

/// A model file, with the mixture's scores on the proof's table.
#[derive(Serialize, Deserialize)]
struct BetterFile {
    #[serde(flatten)]
    mixture: MixtureFile,
    log_likelihood: Option<f64>,
    #[serde(skip_deserializing)]
    bic: Option<f64>,
}

impl BetterFile {
    fn new(mixture: &Mixture, log_likelihood: Option<f64>, proof: &Proof) -> Self {
        Self {
            mixture: MixtureFile::new(mixture),
            log_likelihood,
            bic: log_likelihood.map(|value| proof.bic(mixture.components(), value)),
        }
    }

    /// `columns` names its key for an error.
    fn load(self, columns: &'static str, model: &Mixture) -> Result<Mixture, FileError> {
        let mixture = self.mixture.load()?;
        check_length(columns, mixture.dimension(), model.dimension())?;
        Ok(mixture)
    }
}

impl ProofFile {
    pub(super) fn new(proof: &Proof) -> Self {
        Self {
            status: proof.status.name().into(),
            same_count: proof.same_count,
            learned_axes: proof.learned_axes,
            components: proof.components,
            total_weight: proof.total_weight,
            log_likelihood: proof.log_likelihood,
            bic: proof.bic(proof.components, proof.log_likelihood),
            min_std_devs: proof.min_std_devs.clone(),
            bic_lower_bound: proof.bic_lower_bound,
            bic_gap: proof.bic_gap,
            possible_components: proof.possible_components.clone(),
            log_likelihood_bounds: proof.log_likelihood_bounds.clone(),
            best_log_likelihoods: proof.best_log_likelihoods.clone(),
            nodes: proof.nodes,
            better: proof.better.as_ref().map(|better| {
                BetterFile::new(
                    better,
                    proof.best_log_likelihood(better.components()),
                    proof,
                )
            }),
            below_floor: proof
                .below_floor
                .as_ref()
                .map(|below| BetterFile::new(&below.mixture, Some(below.log_likelihood), proof)),
            warnings: proof.warnings.clone(),
            warning_codes: proof.warning_codes.clone(),
        }
    }

    /// Checks the shapes against the `model` that the proof is about. Its claims are taken as they are.
    pub(super) fn load(self, model: &Mixture) -> Result<Proof, FileError> {
        let Some(status) = Status::from_name(&self.status) else {
            return Err(FileError(format!("unknown status {:?}", self.status)));
        };
        if self.components != model.components() {
            return Err(FileError(format!(
                "it is for {} components, but the model has {}",
                self.components,
                model.components()
            )));
        }
        check_length("min_std_devs", self.min_std_devs.len(), model.dimension())?;
        Range::Length.check_all("min_std_devs", &self.min_std_devs)?;
        Range::Positive.check("total_weight", self.total_weight)?;
        check_length(
            "log_likelihood_bounds",
            self.log_likelihood_bounds.len(),
            self.best_log_likelihoods.len() + 1,
        )?;

        check_length(
            "warning_codes",
            self.warning_codes.len(),
            self.warnings.len(),
        )?;

        let better = self.better.map(|file| file.load("better.columns", model));
        let mut below_floor = None;
        if let Some(file) = self.below_floor {
            let Some(log_likelihood) = file.log_likelihood else {
                return Err(FileError("below_floor has no log_likelihood".into()));
            };
            below_floor = Some(BelowFloor {
                mixture: file.load("below_floor.columns", model)?,
                log_likelihood,
            });
        }

        Ok(Proof {
            status,
            same_count: self.same_count,
            learned_axes: self.learned_axes,
            components: self.components,
            log_likelihood: self.log_likelihood,
            total_weight: self.total_weight,
            min_std_devs: self.min_std_devs,
            bic_lower_bound: self.bic_lower_bound,
            bic_gap: self.bic_gap,
            possible_components: self.possible_components,
            log_likelihood_bounds: self.log_likelihood_bounds,
            best_log_likelihoods: self.best_log_likelihoods,
            nodes: self.nodes,
            better: better.transpose()?,
            below_floor,
            evidence: None,
            warnings: self.warnings,
            warning_codes: self.warning_codes,
        })
    }
}

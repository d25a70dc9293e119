//! The model file: a mixture, and with it the record of its fit.

use super::solution::SolutionFile;
use super::{FORMAT, FileError, flatten, parse, print, status_named};
use crate::blasso::ScaledSolution;
use crate::fit::{Fit, PathStep};
use crate::mixture::Mixture;
use crate::validate::{Range, check_length};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct MixtureFile {
    format: u64,
    columns: Vec<String>,
    weights: Vec<f64>,
    means: Vec<Vec<f64>>,
    std_devs: Vec<Vec<f64>>,
}

/// The keys that a fit adds. They are parsed in a pass of their own, so that errors keep their lines.
#[derive(Serialize, Deserialize)]
struct RecordFile {
    rows: usize,
    total_weight: f64,
    log_likelihood: f64,
    bic: f64,
    aic: f64,
    status: String,
    warnings: Vec<String>,
    path: Vec<StepFile>,
    blasso: Option<BlassoFile>,
}

#[derive(Serialize, Deserialize)]
struct StepFile {
    tau: f64,
    kappa: f64,
    atoms: usize,
    components: usize,
    bic: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    held_out: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct BlassoFile {
    columns: Vec<usize>,
    centres: Vec<f64>,
    scales: Vec<f64>,
    #[serde(flatten)]
    solution: SolutionFile,
}

impl MixtureFile {
    fn new(mixture: &Mixture) -> Self {
        Self {
            format: FORMAT,
            columns: mixture.columns().into(),
            weights: mixture.weights().into(),
            means: mixture.means().map(Vec::from).collect(),
            std_devs: mixture.std_devs().map(Vec::from).collect(),
        }
    }
}

impl BlassoFile {
    fn load(self, dimension: usize) -> Result<ScaledSolution, FileError> {
        let Self {
            columns,
            centres,
            scales,
            solution,
        } = self;
        let solution = solution
            .load()
            .map_err(|error| FileError(format!("in \"blasso\": {error}")))?;
        for (key, length) in [
            ("blasso.columns", columns.len()),
            ("blasso.centres", centres.len()),
            ("blasso.scales", scales.len()),
        ] {
            check_length(key, length, solution.domain().dimension())?;
        }
        Range::Positive.check_all("blasso.scales", &scales)?;
        if columns.iter().any(|&column| column >= dimension) {
            return Err(FileError(format!(
                "blasso.columns must be below the dimension, {dimension}"
            )));
        }
        Ok(ScaledSolution {
            solution,
            columns,
            centres,
            scales,
        })
    }
}

impl Mixture {
    /// A model file with the mixture alone.
    pub fn to_json(&self) -> String {
        print(&MixtureFile::new(self))
    }

    /// Reads the mixture of a model file: `format`, `columns`, `weights`, `means` and `std_devs`.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        let file: MixtureFile = parse(text, "model")?;
        let (k, d) = (file.weights.len(), file.columns.len());
        let (means, std_devs) = (
            flatten("means", &file.means, k, d)?,
            flatten("std_devs", &file.std_devs, k, d)?,
        );
        Ok(Self::new(d, &file.weights, &means, &std_devs)?.with_columns(file.columns)?)
    }
}

impl Fit {
    /// The model file.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Whole {
            #[serde(flatten)]
            mixture: MixtureFile,
            #[serde(flatten)]
            record: RecordFile,
        }
        let step = |&PathStep {
                        tau,
                        kappa,
                        atoms,
                        components,
                        bic,
                        held_out,
                    }| StepFile {
            tau,
            kappa,
            atoms,
            components,
            bic,
            held_out,
        };
        let blasso = |ScaledSolution {
                          solution,
                          columns,
                          centres,
                          scales,
                      }| BlassoFile {
            columns,
            centres,
            scales,
            solution: SolutionFile::new(&solution),
        };
        let record = RecordFile {
            rows: self.rows,
            total_weight: self.total_weight,
            log_likelihood: self.log_likelihood,
            bic: self.bic,
            aic: self.aic,
            status: self.status.name().into(),
            warnings: self.warnings.clone(),
            path: self.path.iter().map(step).collect(),
            blasso: self.blasso.clone().map(blasso),
        };
        print(&Whole {
            mixture: MixtureFile::new(&self.mixture),
            record,
        })
    }

    /// Reads a whole model file, as [`to_json`](Self::to_json) writes it.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        let mixture = Mixture::from_json(text)?;
        let RecordFile {
            rows,
            total_weight,
            log_likelihood,
            bic,
            aic,
            status,
            warnings,
            path,
            blasso,
        } = parse(text, "model")?;
        let status =
            status_named(&status).ok_or_else(|| FileError(format!("unknown status {status:?}")))?;
        let step = |StepFile {
                        tau,
                        kappa,
                        atoms,
                        components,
                        bic,
                        held_out,
                    }| PathStep {
            tau,
            kappa,
            atoms,
            components,
            bic,
            held_out,
        };
        let (path, blasso) = (
            path.into_iter().map(step).collect(),
            blasso
                .map(|file| file.load(mixture.dimension()))
                .transpose()?,
        );
        Ok(Self {
            mixture,
            rows,
            total_weight,
            log_likelihood,
            bic,
            aic,
            status,
            warnings,
            path,
            blasso,
        })
    }
}

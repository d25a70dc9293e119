//! The keys of a model file that record its fit.

use super::error::FileError;
use super::json::{parse, print_joined};
use super::mixture::MixtureFile;
use super::proof::ProofFile;
use super::solution::SolutionFile;
use crate::blasso::ScaledSolution;
use crate::control::Status;
use crate::fit::{CountScore, Fit, PathStep};
use crate::mixture::Mixture;
use crate::validate::{Range, check_length};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

impl Fit {
    /// The model file.
    pub fn to_json(&self) -> String {
        let mixture = if has_counts(self) {
            MixtureFile::with_groups(&self.mixture)
        } else {
            MixtureFile::new(&self.mixture)
        };
        print_joined(&mixture, &RecordFile::new(self))
    }

    /// Reads a whole model file, as [`to_json`](Self::to_json) writes it.
    ///
    /// ```
    /// use cpgd::{Control, Fit, FitSettings, Matrix};
    ///
    /// let data = Matrix::row_major(&[-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4], 8, 1)?;
    /// let fit = cpgd::fit(data, None, &FitSettings::default(), &mut Control::new())?;
    ///
    /// assert_eq!(Fit::from_json(&fit.to_json())?, fit);
    /// # Ok::<(), cpgd::FileError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Mixture::from_json`], and if a key of the fit is missing or has the wrong type, the
    /// status is unknown, `blasso` is not a valid solution for some of the model's columns, or
    /// `proof` does not match the model.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        let mixture = Mixture::from_json(text)?;
        parse::<RecordFile>(text, "model")?.load(mixture)
    }
}

/// Every fit has its counts, unless it was read from a file without them. Such a file is written back
/// as it was, and gains no keys for groups or codes.
fn has_counts(fit: &Fit) -> bool {
    !fit.counts.is_empty()
}

/// The keys that a fit adds. They are parsed in a pass of their own, so that errors keep their lines.
#[derive(Serialize, Deserialize)]
struct RecordFile {
    #[serde(deserialize_with = "super::whole::one")]
    rows: usize,
    total_weight: f64,
    log_likelihood: f64,
    bic: f64,
    aic: f64,
    status: String,
    warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    warning_codes: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    counts: Vec<CountFile>,
    path: Vec<StepFile>,
    blasso: Option<BlassoFile>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proof: Option<ProofFile>,
}

impl RecordFile {
    fn new(fit: &Fit) -> Self {
        let has_codes = has_counts(fit) || !fit.warning_codes.is_empty();
        Self {
            rows: fit.rows,
            total_weight: fit.total_weight,
            log_likelihood: fit.log_likelihood,
            bic: fit.bic,
            aic: fit.aic,
            status: fit.status.name().into(),
            warnings: fit.warnings.clone(),
            warning_codes: has_codes.then(|| fit.warning_codes.clone()),
            counts: fit.counts.iter().map(CountFile::new).collect(),
            path: fit.path.iter().map(StepFile::new).collect(),
            blasso: fit.blasso.as_ref().map(BlassoFile::new),
            proof: fit.proof.as_ref().map(ProofFile::new),
        }
    }

    fn load(self, mixture: Mixture) -> Result<Fit, FileError> {
        let Some(status) = Status::from_name(&self.status) else {
            return Err(FileError(format!("unknown status {:?}", self.status)));
        };
        let blasso = match self.blasso {
            Some(file) => Some(file.load(mixture.dimension())?),
            None => None,
        };
        let proof = match self.proof {
            Some(file) => Some(
                file.load(&mixture)
                    .map_err(|error| FileError(format!("in \"proof\": {error}")))?,
            ),
            None => None,
        };

        Ok(Fit {
            mixture,
            rows: self.rows,
            total_weight: self.total_weight,
            log_likelihood: self.log_likelihood,
            bic: self.bic,
            aic: self.aic,
            status,
            warnings: self.warnings,
            warning_codes: self.warning_codes.unwrap_or_default(),
            counts: self.counts.into_iter().map(CountFile::load).collect(),
            path: self.path.into_iter().map(StepFile::load).collect(),
            blasso,
            proof,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct CountFile {
    #[serde(deserialize_with = "super::whole::one")]
    components: usize,
    log_likelihood: f64,
    bic: f64,
}

impl CountFile {
    fn new(
        &CountScore {
            components,
            log_likelihood,
            bic,
        }: &CountScore,
    ) -> Self {
        Self {
            components,
            log_likelihood,
            bic,
        }
    }

    fn load(self) -> CountScore {
        let Self {
            components,
            log_likelihood,
            bic,
        } = self;
        CountScore {
            components,
            log_likelihood,
            bic,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct StepFile {
    tau: f64,
    kappa: f64,
    #[serde(deserialize_with = "super::whole::one")]
    atoms: usize,
    #[serde(deserialize_with = "super::whole::one")]
    components: usize,
    bic: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    held_out: Option<f64>,
}

impl StepFile {
    fn new(step: &PathStep) -> Self {
        Self {
            tau: step.tau,
            kappa: step.kappa,
            atoms: step.atoms,
            components: step.components,
            bic: step.bic,
            held_out: step.held_out,
        }
    }

    fn load(self) -> PathStep {
        PathStep {
            tau: self.tau,
            kappa: self.kappa,
            atoms: self.atoms,
            components: self.components,
            bic: self.bic,
            held_out: self.held_out,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct BlassoFile {
    #[serde(deserialize_with = "super::whole::list")]
    columns: Vec<usize>,
    centres: Vec<f64>,
    scales: Vec<f64>,
    #[serde(flatten)]
    solution: SolutionFile,
}

impl BlassoFile {
    fn new(blasso: &ScaledSolution) -> Self {
        Self {
            columns: blasso.columns.clone(),
            centres: blasso.centres.clone(),
            scales: blasso.scales.clone(),
            solution: SolutionFile::new(&blasso.solution),
        }
    }

    /// `dimension` is the model's, which counts the columns that the solution leaves out.
    fn load(self, dimension: usize) -> Result<ScaledSolution, FileError> {
        let in_blasso = |error| FileError(format!("in \"blasso\": {error}"));
        let solution = self.solution.load().map_err(in_blasso)?;

        let d = solution.domain().dimension();
        check_length("blasso.columns", self.columns.len(), d)?;
        check_length("blasso.centres", self.centres.len(), d)?;
        check_length("blasso.scales", self.scales.len(), d)?;

        Range::Positive.check_all("blasso.scales", &self.scales)?;
        if self.columns.iter().any(|&column| column >= dimension) {
            return Err(FileError(format!(
                "blasso.columns must be below the dimension, {dimension}"
            )));
        }

        Ok(ScaledSolution {
            solution,
            columns: self.columns,
            centres: self.centres,
            scales: self.scales,
        })
    }
}

//! The flags of a proof of the likelihood.

use super::builder::Builder;
use super::limits::LimitArgs;
use super::values::{length, positive};
use crate::text::{count, list, note};
use anyhow::{Result, ensure};
use clap::Args;
use cpgd::{Evidence, ProveSettings};
use cpgd_table::Table;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "The proof of the mixture")]
pub struct ProveArgs {
    /// The least standard deviation of a component, in the data's units: one for all columns, or one
    /// for each [default: for a proof, half the model's narrowest]
    #[arg(long, value_name = "S[,S...]", value_delimiter = ',', value_parser = length)]
    min_std: Option<Vec<f64>>,
    /// Prove that no mixture has a BIC more than this below the model's [default: 0.1]
    #[arg(long, value_name = "G", value_parser = positive)]
    pub bic_gap: Option<f64>,
    /// Prove the maximum of the likelihood for the model's own number of components alone
    #[arg(long)]
    same_count: bool,
    /// If a mixture refutes the model, or beats it from below the floor, save it as a model
    #[arg(long, value_name = "BETTER.json")]
    pub better: Option<PathBuf>,
    /// Save what a checker needs in order to verify the proof without trusting this program
    #[arg(long, value_name = "EVIDENCE.json")]
    pub evidence: Option<PathBuf>,
}

impl ProveArgs {
    /// Whether a flag was given that means nothing without a proof.
    pub fn imply_a_proof(&self) -> bool {
        self.implying_flag().is_some()
    }

    /// The first such flag.
    pub fn implying_flag(&self) -> Option<&'static str> {
        if self.bic_gap.is_some() {
            Some("--bic-gap")
        } else if self.same_count {
            Some("--same-count")
        } else if self.evidence.is_some() {
            Some("--evidence")
        } else {
            self.better.is_some().then_some("--better")
        }
    }

    /// Says, before the work begins, if the proof for this `table` can have no evidence.
    pub fn note_if_too_large(&self, table: &Table) {
        let rows = match &table.weights {
            Some(weights) => weights.iter().filter(|&&weight| weight > 0.0).count(),
            None => table.rows,
        };
        if self.evidence.is_some() && !Evidence::fits(rows, table.names.len()) {
            note("this table is too large for --evidence, so the proof goes on without it");
        }
    }

    /// The floors that were given, if they suit columns of these `names`.
    pub fn floors(&self, names: &[String]) -> Result<Option<Vec<f64>>> {
        if let Some(floors) = &self.min_std {
            ensure!(
                floors.len() == 1 || floors.len() == names.len(),
                "--min-std has {} for {}: {}; give one for each column, in that order, or one for all",
                count(floors.len(), "value"),
                count(names.len(), "column"),
                list(names)
            );
        }
        Ok(self.min_std.clone())
    }

    /// The settings of a proof within `limits`, for columns of these `names`.
    pub fn settings(&self, limits: &LimitArgs, names: &[String]) -> Result<ProveSettings> {
        Ok(limits
            .likelihood_proof()
            .same_count(self.same_count)
            .evidence(self.evidence.is_some())
            .with(self.bic_gap, ProveSettings::bic_gap)
            .with(self.floors(names)?, ProveSettings::min_std_devs))
    }
}

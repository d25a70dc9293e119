//! The flags of `cpgd fit`, and the settings that they stand for.

use crate::args::{self, Builder, LimitArgs, MAX_COMPONENTS, ProveArgs, RowArgs, TableArgs};
use crate::progress::Goal;
use anyhow::Result;
use cpgd::{CertifySettings, FitSettings, Mixture, Selection};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  cpgd fit data.csv
  cpgd fit data.csv --columns length,mass -o model.json --plot model.svg
  cpgd fit counts.csv --weights count --max-components 5 --json
  cpgd fit data.csv --decorrelate --counts 1-8
  cpgd fit survey.csv --sampling-weights wt --missing use
  cpgd fit bins.csv --interval low,high --weights count
  cpgd fit data.csv --prove --min-std 0.2
  cpgd fit data.csv --certify
  cpgd fit huge.csv.gz --stream

--bic-gap, --same-count and --better imply --prove. --min-std holds for the fit, and for its proof.
Ctrl-C stops early with the best mixture so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A table, such as a CSV file, or - for standard input
    pub data: PathBuf,
    /// Save the model, for `predict` and `sample`
    #[arg(short, long, value_name = "MODEL.json")]
    pub output: Option<PathBuf>,
    /// Plot the mixture over the data, and with --prove the bounds by number of components
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print the model as JSON in place of the report
    #[arg(long)]
    pub json: bool,
    /// The most components [default: 100]
    #[arg(long, value_name = "K", value_parser = args::count(MAX_COMPONENTS as u64))]
    pub max_components: Option<usize>,
    /// Exactly this many components [default: the number with the best BIC]
    #[arg(long, value_name = "K", value_parser = args::count(MAX_COMPONENTS as u64))]
    pub components: Option<usize>,
    /// Fit each number of components from A to B, list their scores, and keep the best
    #[arg(long, value_name = "A-B", value_parser = args::count_range)]
    pub counts: Option<RangeInclusive<usize>>,
    /// Start from this model, whose columns are found by name
    #[arg(long, value_name = "MODEL.json")]
    pub start: Option<PathBuf>,
    /// Learn axes for tilted clusters, shared by all components, and keep them if the BIC is better
    #[arg(long)]
    pub decorrelate: bool,
    /// Fit a table of any length in 200 MB of memory, by way of a temporary file of 8 bytes a number
    #[arg(long)]
    pub stream: bool,
    /// The seed of the searches and subsamples
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Prove that no mixture, of any number of components, has a much better BIC
    #[arg(long)]
    pub prove: bool,
    /// Prove a gap for the chosen BLASSO solution; for the fitted mixture, use --prove
    #[arg(long)]
    pub certify: bool,
    /// The relative gap to prove for that solution; implies --certify [default: 1e-6]
    #[arg(long, value_name = "REL", value_parser = args::fraction)]
    gap: Option<f64>,
    /// The two columns that bound one variable, as a histogram's bins or censored values do; an empty
    /// cell is an open end
    #[arg(long, value_name = "LOW,HIGH", value_parser = args::name_pair)]
    #[arg(conflicts_with = "columns", help_heading = "What the rows mean")]
    pub interval: Option<[String; 2]>,
    #[command(flatten)]
    pub rows: RowArgs,
    #[command(flatten)]
    pub proof: ProveArgs,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub table: TableArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The method")]
pub struct Method {
    /// Fix the smoothing, in units of the scaled columns [default: a path of values]
    #[arg(long, value_name = "T", value_parser = args::length)]
    pub tau: Option<f64>,
    /// Fix the penalty, for the scaled columns [default: set from tau and the number of rows]
    #[arg(long, value_name = "K", value_parser = args::penalty)]
    pub kappa: Option<f64>,
    /// How to choose whichever of tau and kappa is not fixed
    #[arg(long, value_name = "RULE", default_value = "bic")]
    selection: Rule,
    /// Skip the refinement by likelihood, to get the BLASSO's own estimator
    #[arg(long)]
    pub no_refine: bool,
    /// Leave the columns, and so tau and kappa, in the data's units
    #[arg(long)]
    no_scale: bool,
    /// List the BLASSO problems that were tried, in the report
    #[arg(long)]
    pub path: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    Bic,
    HeldOut,
}

impl Args {
    /// The files that are read.
    pub fn inputs(&self) -> Vec<&Path> {
        let mut inputs = vec![&*self.data];
        inputs.extend(self.start.as_deref());
        inputs
    }

    /// Whether axes are to be learned. A `start` that has some implies it.
    pub fn decorrelates(&self, start: Option<&Mixture>) -> bool {
        self.decorrelate || start.is_some_and(|model| model.axes().is_some())
    }

    /// The settings for variables of these `names`, with the model that `--start` names.
    pub fn settings(&self, names: &[String], start: Option<&Mixture>) -> Result<FitSettings> {
        let method = &self.method;
        let selection = match method.selection {
            Rule::Bic => Selection::Bic,
            Rule::HeldOut => Selection::HeldOut,
        };

        let proof = self.proof.settings(&self.limits, names)?;

        Ok(FitSettings::default()
            .columns(names.to_vec())
            .seed(self.seed)
            .selection(selection)
            .refine(!method.no_refine)
            .scale_columns(!method.no_scale)
            .with(self.max_components, FitSettings::max_components)
            .with(self.components, FitSettings::components)
            .with(self.counts.clone(), FitSettings::counts)
            .with(start.cloned(), FitSettings::start)
            .decorrelate(self.decorrelates(start))
            .sampling_weights(self.rows.sampling_weights.is_some())
            .intervals(self.interval.is_some())
            .with(method.tau, FitSettings::tau)
            .with(method.kappa, FitSettings::kappa)
            .with(self.proof.floors(names)?, FitSettings::min_std_devs)
            .with(self.proves().then_some(proof), FitSettings::prove)
            .with(self.certificate(), FitSettings::certify))
    }

    /// The settings of the certificate, if one is asked for.
    pub fn certificate(&self) -> Option<CertifySettings> {
        let asked = self.certify || self.gap.is_some();
        asked.then(|| self.limits.certificate(self.gap))
    }

    pub fn goal(&self) -> Goal {
        if self.proves() {
            Goal::Proof
        } else {
            Goal::of(self.certificate().as_ref())
        }
    }

    /// Whether a proof of the mixture is asked for.
    pub fn proves(&self) -> bool {
        self.prove || self.proof.imply_a_proof()
    }
}

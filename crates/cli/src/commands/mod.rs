//! The commands. Each has a file with its flags (`Args`), its call of the library (`run`) and its
//! report. Flags that several of them share are in [`crate::args`].

mod certify;
mod fit;
mod predict;
mod prove;
mod sample;
mod solve;

use crate::args::UsageError;
use anyhow::Result;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  cpgd fit data.csv -o model.json --plot model.svg
  cpgd fit data.csv --prove
  cpgd prove model.json data.csv
  cpgd predict model.json data.csv -o labels.csv
  cpgd sample model.json -n 1000
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --gap 1e-6 -o solution.json
  cpgd certify data.csv solution.json

Results go to standard output, notes and progress to standard error.
Exit status: 0 done (also when stopped at a limit), 1 bad input, 2 bad usage.";

/// Gaussian mixtures with an unknown number of components, by the Beurling-LASSO (BLASSO)
#[derive(Parser)]
#[command(name = "cpgd", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print no notes and no progress bar; warnings and errors remain
    #[arg(short, long, global = true, display_order = 100)]
    pub quiet: bool,
}

impl Cli {
    /// Exits as clap does on bad usage: with the message, the command's usage line and status 2.
    pub fn exit_with(usage: &UsageError) -> ! {
        let mut cli = Self::command();
        cli.build();

        let mut command = cli.find_subcommand(usage.command).cloned().unwrap_or(cli);
        command.error(ErrorKind::ArgumentConflict, usage).exit()
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Fit a mixture to a table, and find its number of components
    Fit(fit::Args),
    /// Prove that a mixture, from any program, has the best BIC of all, or find a better one
    Prove(prove::Args),
    /// Give each row's component, membership probabilities and log-density
    Predict(predict::Args),
    /// Draw rows from a model
    Sample(sample::Args),
    /// Solve one BLASSO problem, for a given tau and kappa
    Solve(solve::Args),
    /// Prove how far a BLASSO solution, from any solver, is from the global optimum
    Certify(certify::Args),
}

impl Command {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Fit(args) => fit::run(args),
            Self::Prove(args) => prove::run(args),
            Self::Predict(args) => predict::run(args),
            Self::Sample(args) => sample::run(args),
            Self::Solve(args) => solve::run(args),
            Self::Certify(args) => certify::run(args),
        }
    }
}

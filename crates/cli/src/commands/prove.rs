//! `cpgd prove`.

use crate::args::{LimitArgs, ProveArgs, RowArgs, TableArgs};
use crate::output::Outputs;
use crate::progress::{self, Goal};
use crate::text::number::{self, SCORE_PLACE};
use crate::text::{self, count};
use crate::verdict::Verdict;
use crate::{input, plot};
use anyhow::Result;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd prove model.json data.csv
  cpgd prove model.json data.csv --better better.json --plot proof.svg
  cpgd prove model.json data.csv --same-count --min-std 0.2,5 --time-limit 10 --json

The model's columns are found by name, in any order; --columns gives other names for them, in the
model's order. The bounds are true, and the exit status is 0, whether the model is certified or
refuted, or the proof is cut short by a limit or by Ctrl-C.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A model, from `cpgd fit -o` or from any other program
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table, such as a CSV file, or - for standard input
    data: PathBuf,
    /// Save the proof
    #[arg(short, long, value_name = "PROOF.json")]
    output: Option<PathBuf>,
    /// Plot the best BIC found and the proved bound, by number of components
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the proof as JSON in place of the report
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    proof: ProveArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: &Args) -> Result<()> {
    input::check_distinct("prove", &args.model, &args.data)?;
    let inputs = [&*args.model, &*args.data];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?
    .with_proof(&args.proof)?;

    let (model, fitted_weight) = input::fitted_model(&args.model)?;
    let settings = args.proof.settings(&args.limits, model.columns())?;
    let mut settings = settings.sampling_weights(args.rows.sampling_weights.is_some());
    if let Some(weight) = fitted_weight {
        settings = settings.fitted_weight(weight);
    }

    let table = input::table_with(&args.data, &args.table, Some(model.columns()), |options| {
        args.rows.adjust(options);
    })?;
    input::check_gaps("prove", &model, &table)?;
    let data = input::matrix(&table)?;
    args.proof.note_if_too_large(&table);

    let proof = progress::watch(args.table.threads(), &args.limits, Goal::Proof, |control| {
        cpgd::prove(data, table.weights.as_deref(), &model, &settings, control)
    })?;

    let verdict = Verdict::new(&proof, &model, &args.proof, &args.limits);
    let delivered = outputs.deliver(
        &proof.to_json(),
        || report(&verdict, args),
        || plot::proof(&verdict),
    );
    let delivered = delivered.and(outputs.deliver_proof(&proof));

    for warning in &proof.warnings {
        text::warning(warning);
    }
    delivered
}

fn report(verdict: &Verdict, args: &Args) -> String {
    let size = match args.rows.sampling_weights {
        Some(_) => text::effective_size(verdict.proof.total_weight),
        None => String::new(),
    };

    format!(
        "The model has {}. Log-likelihood {}, BIC {}.\n{size}\n{}",
        count(verdict.proof.components, "component"),
        number::to_place(verdict.proof.log_likelihood, SCORE_PLACE),
        number::to_place(verdict.model_bic(), SCORE_PLACE),
        verdict.report()
    )
}

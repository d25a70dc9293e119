//! `cpgd fit`.

use crate::args::{self, Builder, LimitArgs, TableArgs};
use crate::output::Outputs;
use crate::text::layout::{self, Column};
use crate::text::proof::{self, Subject};
use crate::text::{self, count, number};
use crate::{input, plot, progress};
use anyhow::Result;
use cpgd::{Fit, FitSettings, PathStep, Selection};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd fit data.csv
  cpgd fit data.csv --columns length,mass -o model.json --plot model.svg
  cpgd fit counts.csv --weights count --max-components 5 --json
  cpgd fit data.csv --certify

Ctrl-C stops early with the best mixture so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A table, such as a CSV file, or - for standard input
    data: PathBuf,
    /// Save the model, for `predict` and `sample`
    #[arg(short, long, value_name = "MODEL.json")]
    output: Option<PathBuf>,
    /// Plot the mixture over the data
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the model as JSON in place of the report
    #[arg(long)]
    json: bool,
    /// The most components [default: 100]
    #[arg(long, value_name = "K", value_parser = args::count(10_000))]
    max_components: Option<usize>,
    /// The seed of the searches and subsamples
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Prove a gap for the chosen BLASSO solution; nothing is proved of the refined mixture
    #[arg(long)]
    certify: bool,
    /// The relative gap to prove; implies --certify [default: 1e-6]
    #[arg(long, value_name = "REL", value_parser = args::fraction)]
    gap: Option<f64>,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    table: TableArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The method")]
struct Method {
    /// Fix the smoothing, in units of the scaled columns [default: a path of values]
    #[arg(long, value_name = "T", value_parser = args::length)]
    tau: Option<f64>,
    /// Fix the penalty, for the scaled columns [default: set from tau and the number of rows]
    #[arg(long, value_name = "K", value_parser = args::penalty)]
    kappa: Option<f64>,
    /// How to choose whichever of tau and kappa is not fixed
    #[arg(long, value_name = "RULE", default_value = "bic")]
    selection: Rule,
    /// Skip the refinement by likelihood, to get the BLASSO's own estimator
    #[arg(long)]
    no_refine: bool,
    /// Leave the columns, and so tau and kappa, in the data's units
    #[arg(long)]
    no_scale: bool,
    /// List the BLASSO problems that were tried, in the report
    #[arg(long)]
    path: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    Bic,
    HeldOut,
}

pub fn run(args: &Args) -> Result<()> {
    let inputs = [&*args.data];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;
    let table = input::table(&args.data, &args.table, &[])?;
    let (data, proving) = (input::matrix(&table)?, args.certify || args.gap.is_some());
    let settings = FitSettings::default()
        .columns(table.names.clone())
        .seed(args.seed)
        .selection(match args.method.selection {
            Rule::Bic => Selection::Bic,
            Rule::HeldOut => Selection::HeldOut,
        })
        .refine(!args.method.no_refine)
        .scale_columns(!args.method.no_scale)
        .with(args.max_components, FitSettings::max_components)
        .with(args.method.tau, FitSettings::tau)
        .with(args.method.kappa, FitSettings::kappa)
        .with(
            proving.then(|| args.limits.proof(args.gap)),
            FitSettings::certify,
        );
    let fit = progress::watch(args.table.threads(), &args.limits, proving, |control| {
        cpgd::fit(data, table.weights.as_deref(), &settings, control)
    })?;
    let report = || {
        let mut parts = vec![components(&fit)];
        parts.extend(args.method.path.then(|| path(&fit.path)));
        parts.extend(proving.then(|| certificate(&fit)));
        parts.join("\n")
    };
    let delivered = outputs.deliver(&fit.to_json(), report, || {
        plot::mixture(&table, &fit.mixture)
    });
    fit.warnings.iter().for_each(text::warning);
    delivered
}

fn components(fit: &Fit) -> String {
    let mixture = &fit.mixture;
    let weight = |&weight: &f64| {
        if weight < 1e-3 {
            format!("{weight:.1e}")
        } else {
            format!("{weight:.4}")
        }
    };
    let mut columns = vec![Column::new("weight", mixture.weights().iter().map(weight))];
    columns.extend(mixture.columns().iter().enumerate().map(|(k, name)| {
        Column::gaussians(
            name,
            mixture
                .means()
                .zip(mixture.std_devs())
                .map(|(t, u)| (t[k], u[k])),
        )
    }));
    format!(
        "{} for {} (mean ± standard deviation)\n\n{}\nLog-likelihood {}, BIC {}, AIC {}. Status: {}.\n",
        count(mixture.components(), "component"),
        count(fit.rows, "row"),
        layout::numbered("component", &columns),
        number::to_place(fit.log_likelihood, -2),
        number::to_place(fit.bic, -2),
        number::to_place(fit.aic, -2),
        fit.status
    )
}

fn path(steps: &[PathStep]) -> String {
    let column =
        |heading, cell: fn(&PathStep) -> String| Column::new(heading, steps.iter().map(cell));
    let mut columns = vec![
        column("tau", |step| format!("{:.3e}", step.tau)),
        column("kappa", |step| format!("{:.3e}", step.kappa)),
        column("atoms", |step| step.atoms.to_string()),
        column("components", |step| step.components.to_string()),
        column("BIC", |step| number::to_place(step.bic, -2)),
    ];
    if steps.iter().any(|step| step.held_out.is_some()) {
        columns.push(column("held-out log-density", |step| {
            step.held_out
                .map_or(String::new(), |value| number::to_place(value, -4))
        }));
    }
    layout::numbered("step", &columns)
}

fn certificate(fit: &Fit) -> String {
    let Some((blasso, certificate)) = fit
        .blasso
        .as_ref()
        .and_then(|blasso| Some((blasso, blasso.solution.certificate()?)))
    else {
        return "Nothing is proved: the fit ended without a BLASSO solution.\n".into();
    };
    let names: Vec<String> = blasso
        .columns
        .iter()
        .map(|&k| format!("scaled {}", fit.mixture.columns()[k]))
        .collect();
    proof::statement(certificate, &blasso.solution, &names, Subject::Model)
}

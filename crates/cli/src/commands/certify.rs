//! `cpgd certify`.

use crate::args::{self, LimitArgs, TableArgs};
use crate::output::Outputs;
use crate::text::proof::{self, Subject};
use crate::text::{self, count, list};
use crate::{diagnostics, input, json, plot, progress};
use anyhow::{Context, Result, anyhow, ensure};
use cpgd::{Fit, ScaledSolution, Solution};
use cpgd_table::Table;
use serde_json::value::RawValue;
use std::collections::HashMap;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd certify data.csv solution.json
  cpgd certify data.csv solution.json --gap 1e-3 --time-limit 10 --json
  cpgd certify data.csv solution.json --diagnostics --plot certificate.svg

It reads format, tau, kappa, domain, omega, means and std_devs from the file, and trusts nothing
else. The bounds are true, and the exit status is 0, whether or not the gap asked for is reached.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A table, such as a CSV file, or - for standard input
    data: PathBuf,
    /// A solution from any solver, or a model from `cpgd fit`, whose BLASSO solution is judged
    #[arg(value_name = "SOLUTION.json")]
    solution: PathBuf,
    /// The relative gap to prove [default: 1e-6]
    #[arg(long, value_name = "REL", value_parser = args::fraction)]
    gap: Option<f64>,
    /// Check the non-degeneracy assumption, marking what is proved and what is estimated
    #[arg(long)]
    diagnostics: bool,
    /// Save the certificate
    #[arg(short, long, value_name = "CERTIFICATE.json")]
    output: Option<PathBuf>,
    /// Plot the dual certificate (one column), or the atoms over the data (more)
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the certificate as JSON in place of the report
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    table: TableArgs,
}

pub fn run(args: &Args) -> Result<()> {
    input::check_distinct("certify", &args.data, &args.solution);
    let inputs = [&*args.data, &*args.solution];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;
    let (table, solution, subject) = load(args)?;
    let (data, settings) = (input::matrix(&table)?, args.limits.proof(args.gap));
    let certificate = progress::watch(args.table.threads(), &args.limits, true, |control| {
        cpgd::certify(
            data,
            table.weights.as_deref(),
            &solution,
            &settings,
            control,
        )
    })
    .map_err(|error| explain(error, &solution, &table.names))?;
    let diagnostics = args
        .diagnostics
        .then(|| diagnostics::Report::new(&table, &solution, Some(&certificate)))
        .flatten();
    let extra = diagnostics
        .iter()
        .map(|report| ("diagnostics".into(), report.to_json()))
        .collect();
    let report = || {
        let mut parts: Vec<String> = diagnostics
            .iter()
            .map(diagnostics::Report::to_text)
            .collect();
        parts.push(proof::statement(
            &certificate,
            &solution,
            &table.names,
            subject,
        ));
        parts.join("\n")
    };
    outputs.deliver(&json::extend(certificate.to_json(), extra), report, || {
        plot::solution(&table, &solution)
    })
}

/// The solution, and the table in the units of its problem.
fn load(args: &Args) -> Result<(Table, Solution, Subject)> {
    let (text, name) = (input::json(&args.solution)?, input::name(&args.solution));
    // Text that is not JSON has no keys here, and the library says what is wrong with it.
    let keys: HashMap<String, &RawValue> = serde_json::from_str(&text).unwrap_or_default();
    if keys.contains_key("weights") && !keys.contains_key("omega") && !keys.contains_key("tau") {
        let missing =
            || format!("{name} is a model with no BLASSO solution, so there is nothing to certify");
        ensure!(keys.contains_key("blasso"), missing());
        let fit = Fit::from_json(&text).with_context(|| name.clone())?;
        let blasso = fit.blasso.with_context(missing)?;
        if blasso.solution.certificate().is_none() {
            text::note(
                "a model's BLASSO solution may be a rough one; `cpgd fit --certify` solves it accurately",
            );
        }
        let table = input::table(&args.data, &args.table, fit.mixture.columns())?;
        return Ok((
            scale(table, &blasso).context(name)?,
            blasso.solution,
            Subject::Model,
        ));
    }
    let solution = Solution::from_json(&text).with_context(|| name.clone())?;
    let table = input::table(&args.data, &args.table, &[])?;
    let d = solution.domain().dimension();
    ensure!(
        table.names.len() == d,
        "{name} is for {}, but the table has {} in use; choose with --columns",
        count(d, "column"),
        table.names.len()
    );
    let recorded = keys
        .get("columns")
        .and_then(|names| serde_json::from_str::<Vec<String>>(names.get()).ok());
    if let Some(recorded) = recorded.filter(|recorded| *recorded != table.names) {
        text::warning(format_args!(
            "{name} was made for the columns {}, and is judged on {}; --columns chooses and orders them",
            list(&recorded),
            list(&table.names)
        ));
    }
    Ok((table, solution, Subject::Solution))
}

/// Turns the model's columns into those that its BLASSO solution saw, in place.
fn scale(mut table: Table, blasso: &ScaledSolution) -> Result<Table> {
    ensure!(
        blasso.columns.is_sorted_by(|a, b| a < b),
        "blasso.columns must ascend"
    );
    let rows = table.rows;
    for (to, &from) in blasso.columns.iter().enumerate() {
        for row in 0..rows {
            let counts = table
                .weights
                .as_ref()
                .is_none_or(|weights| weights[row] > 0.0);
            let scaled = (table.values[from * rows + row] - blasso.centres[to]) / blasso.scales[to];
            table.values[to * rows + row] = if counts { scaled } else { 0.0 };
        }
        table.names[to] = format!("scaled {}", table.names[from]);
    }
    table.values.truncate(blasso.columns.len() * rows);
    table.names.truncate(blasso.columns.len());
    Ok(table)
}

/// The library counts from 0 and knows no names.
fn explain(error: cpgd::Error, solution: &Solution, names: &[String]) -> anyhow::Error {
    let cpgd::Error::OutsideDomain {
        atom,
        coordinate,
        value,
    } = error
    else {
        return error.into();
    };
    anyhow!(
        "atom {} lies outside the solution's domain: its {} in \"{}\" is {value:?}, not in [{:?}, {:?}]",
        atom + 1,
        if coordinate < names.len() {
            "mean"
        } else {
            "standard deviation"
        },
        names[coordinate % names.len()],
        solution.domain().lower()[coordinate],
        solution.domain().upper()[coordinate]
    )
}

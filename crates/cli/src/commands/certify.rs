//! `cpgd certify`.

use crate::args::{self, LimitArgs, TableArgs};
use crate::output::Outputs;
use crate::progress::{self, Goal};
use crate::text::proof::{self, Subject};
use crate::text::uniqueness::{self, Origin};
use crate::text::{self, CellRounding, count, list};
use crate::{diagnostics, input, plot};
use anyhow::{Context, Result, anyhow, bail, ensure};
use cpgd::{Annotations, Certificate, Fit, ScaledSolution, Solution, Uniqueness};
use cpgd_table::Table;
use serde_json::value::RawValue;
use std::collections::HashMap;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd certify data.csv solution.json
  cpgd certify data.csv solution.json --gap 1e-3 --time-limit 10 --json
  cpgd certify data.csv solution.json --unique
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
    /// Also prove that the optimum is unique and has these atoms, and bound its distance from them
    #[arg(long)]
    unique: bool,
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

/// What is to be judged.
struct Case {
    /// In the units of the solution's problem.
    table: Table,
    solution: Solution,
    subject: Subject,
    rounding: CellRounding,
}

/// The keys of a JSON object, each with the text of its value.
type Keys<'a> = HashMap<String, &'a RawValue>;

pub fn run(args: &Args) -> Result<()> {
    input::check_distinct("certify", &args.data, &args.solution)?;
    let inputs = [&*args.data, &*args.solution];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;

    let case = load(args)?;
    let (certificate, uniqueness) = prove(&case, args)?;
    let diagnostics = if args.diagnostics {
        diagnostics::Report::new(&case.table, &case.solution, Some(&certificate))
    } else {
        None
    };

    let mut annotations = Annotations::default();
    if let Some(uniqueness) = &uniqueness {
        annotations = annotations.uniqueness(uniqueness);
    }
    if let Some(diagnostics) = &diagnostics {
        annotations = diagnostics.annotate(annotations);
    }
    let delivered = outputs.deliver(
        &certificate.to_json_with(&annotations),
        || {
            report(
                &case,
                &certificate,
                uniqueness.as_ref(),
                diagnostics.as_ref(),
            )
        },
        || plot::solution(&case.table, &case.solution),
    );

    case.rounding
        .warn_if_it_matters(&certificate, case.solution.tau());
    delivered
}

/// Reads the solution or the model, and then the table.
fn load(args: &Args) -> Result<Case> {
    let json = input::json(&args.solution)?;

    // Text that is not JSON has no keys here, and the library says what is wrong with it.
    let keys: Keys = serde_json::from_str(&json).unwrap_or_default();
    let has = |key: &str| keys.contains_key(key);

    if has("weights") && !has("omega") && !has("tau") {
        load_model(args, &json, &keys)
    } else {
        load_solution(args, &json, &keys)
    }
}

fn load_model(args: &Args, json: &str, keys: &Keys) -> Result<Case> {
    let name = input::name(&args.solution);
    let no_solution =
        || format!("{name} is a model with no BLASSO solution, so there is nothing to certify");

    // A model that was written by hand lacks the key, and a fit that has no solution says null.
    ensure!(keys.contains_key("blasso"), no_solution());
    let fit = Fit::from_json(json).with_context(|| name.clone())?;
    let blasso = fit.blasso.with_context(no_solution)?;
    if blasso.solution.certificate().is_none() {
        text::note(
            "a model's BLASSO solution may be a rough one; `cpgd fit --certify` solves it accurately",
        );
    }

    let mut table = input::table(&args.data, &args.table, Some(fit.mixture.columns()))?;
    let rounding = CellRounding::of_scaled(&table, &blasso);
    scale(&mut table, &blasso).context(name)?;

    Ok(Case {
        table,
        solution: blasso.solution,
        subject: Subject::Model,
        rounding,
    })
}

/// Turns the model's columns into those that its BLASSO solution saw, in place.
fn scale(table: &mut Table, blasso: &ScaledSolution) -> Result<()> {
    match blasso.scale_columns(&mut table.values, table.rows, table.weights.as_deref()) {
        Err(cpgd::Error::InvalidValue {
            argument: "columns",
            ..
        }) => {
            bail!("blasso.columns must ascend")
        }
        result => result?,
    }

    table.names = text::scaled_names(blasso, &table.names);
    Ok(())
}

fn load_solution(args: &Args, json: &str, keys: &Keys) -> Result<Case> {
    let name = input::name(&args.solution);
    let solution = Solution::from_json(json).with_context(|| name.clone())?;
    let table = input::table(&args.data, &args.table, None)?;

    let d = solution.domain().dimension();
    ensure!(
        table.names.len() == d,
        "{name} is for {}, but the table has {} in use; choose with --columns",
        count(d, "column"),
        table.names.len()
    );

    if let Some(columns) = keys.get("columns")
        && let Ok(recorded) = serde_json::from_str::<Vec<String>>(columns.get())
        && recorded != table.names
    {
        text::warning(format_args!(
            "{name} was made for the columns {}, and is judged on {}; --columns chooses and orders them",
            list(&recorded),
            list(&table.names)
        ));
    }

    Ok(Case {
        rounding: CellRounding::of(&table),
        table,
        solution,
        subject: Subject::Solution,
    })
}

fn prove(case: &Case, args: &Args) -> Result<(Certificate, Option<Uniqueness>)> {
    let data = input::matrix(&case.table)?;
    let weights = case.table.weights.as_deref();
    let settings = args.limits.certificate(args.gap);

    progress::watch(args.table.threads(), &args.limits, Goal::Proof, |control| {
        if args.unique {
            let (certificate, uniqueness) =
                cpgd::certify_unique(data, weights, &case.solution, &settings, control)?;
            Ok((certificate, Some(uniqueness)))
        } else {
            let certificate = cpgd::certify(data, weights, &case.solution, &settings, control)?;
            Ok((certificate, None))
        }
    })
    .map_err(|error| explain(error, case))
}

/// The library counts from 0 and knows no names.
fn explain(error: cpgd::Error, case: &Case) -> anyhow::Error {
    let cpgd::Error::OutsideDomain {
        atom,
        coordinate,
        value,
    } = error
    else {
        return error.into();
    };

    let names = &case.table.names;
    let (quantity, column) = match coordinate.checked_sub(names.len()) {
        None => ("mean", coordinate),
        Some(column) => ("standard deviation", column),
    };

    let domain = case.solution.domain();
    anyhow!(
        "atom {} lies outside the solution's domain: its {quantity} in \"{}\" is {value:?}, not in [{:?}, {:?}]",
        atom + 1,
        names[column],
        domain.lower()[coordinate],
        domain.upper()[coordinate]
    )
}

fn report(
    case: &Case,
    certificate: &Certificate,
    uniqueness: Option<&Uniqueness>,
    diagnostics: Option<&diagnostics::Report>,
) -> String {
    let mut parts = Vec::new();
    if let Some(diagnostics) = diagnostics {
        parts.push(diagnostics.to_text());
    }
    parts.push(proof::statement(
        certificate,
        &case.solution,
        &case.table.names,
        case.subject,
    ));
    if let Some(uniqueness) = uniqueness {
        parts.push(uniqueness::statement(
            uniqueness,
            case.subject,
            Origin::File,
        ));
    }
    parts.join("\n")
}

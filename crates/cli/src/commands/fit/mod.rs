//! `cpgd fit`.

mod conflicts;
mod flags;
mod reading;
mod report;

pub use flags::Args;

use crate::output::Outputs;
use crate::verdict::Verdict;
use crate::{input, plot, progress, text};
use anyhow::Result;

pub fn run(args: &Args) -> Result<()> {
    conflicts::check(args)?;
    let inputs = args.inputs();
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?
    .with_better(args.proof.better.as_deref())?;

    let start = reading::start(args)?;
    let table = reading::table(args, start.as_ref())?;
    let data = input::matrix(&table)?;

    let settings = args.settings(&reading::variables(args, &table), start.as_ref())?;
    let mut fit = progress::watch(args.table.threads(), &args.limits, args.goal(), |control| {
        cpgd::fit(data, table.weights.as_deref(), &settings, control)
    })
    .map_err(|error| conflicts::explain(error, args))?;

    // The model keeps the reader's warnings too, which have been shown.
    for (place, warning) in table.warnings.iter().enumerate() {
        fit.warnings.insert(place, warning.message.clone());
        fit.warning_codes.insert(place, warning.code.into());
    }

    let verdict = fit
        .proof
        .as_ref()
        .map(|proof| Verdict::new(proof, &fit.mixture, &args.proof, &args.limits));
    let mut delivered = outputs.deliver(
        &fit.to_json(),
        || report::report(&fit, verdict.as_ref(), args, start.as_ref()),
        || plot::fit(&table, args.interval.is_some(), &fit, verdict.as_ref()),
    );
    if let Some(proof) = &fit.proof {
        delivered = delivered.and(outputs.deliver_better(proof));
    }

    // The warnings come last, where they are seen, and even if an output failed.
    for warning in &fit.warnings[table.warnings.len()..] {
        text::warning(warning);
    }
    if let Some(blasso) = &fit.blasso
        && let Some(certificate) = blasso.solution.certificate()
    {
        text::CellRounding::of_scaled(&table, blasso)
            .warn_if_it_matters(certificate, blasso.solution.tau());
    }
    delivered
}

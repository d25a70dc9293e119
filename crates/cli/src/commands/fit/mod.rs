//! `cpgd fit`.

mod flags;
mod report;

pub use flags::Args;

use crate::output::Outputs;
use crate::verdict::Verdict;
use crate::{input, plot, progress, text};
use anyhow::Result;

pub fn run(args: &Args) -> Result<()> {
    let inputs = [&*args.data];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?
    .with_better(args.proof.better.as_deref())?;

    let table = input::table(&args.data, &args.table, None)?;
    let data = input::matrix(&table)?;

    let settings = args.settings(&table.names)?;
    let fit = progress::watch(args.table.threads(), &args.limits, args.goal(), |control| {
        cpgd::fit(data, table.weights.as_deref(), &settings, control)
    })?;

    let verdict = fit
        .proof
        .as_ref()
        .map(|proof| Verdict::new(proof, &fit.mixture, &args.proof, &args.limits));
    let mut delivered = outputs.deliver(
        &fit.to_json(),
        || report::report(&fit, verdict.as_ref(), args),
        || plot::mixture(&table, &fit.mixture, verdict.as_ref()),
    );
    if let Some(proof) = &fit.proof {
        delivered = delivered.and(outputs.deliver_better(proof));
    }

    // The warnings come last, where they are seen, and even if an output failed.
    for warning in &fit.warnings {
        text::warning(warning);
    }
    delivered
}

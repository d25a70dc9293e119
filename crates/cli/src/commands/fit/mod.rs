//! `cpgd fit`.

mod flags;
mod report;

pub use flags::Args;

use crate::output::Outputs;
use crate::progress::{self, Goal};
use crate::{input, plot, text};
use anyhow::Result;

pub fn run(args: &Args) -> Result<()> {
    let inputs = [&*args.data];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;

    let table = input::table(&args.data, &args.table, None)?;
    let data = input::matrix(&table)?;

    let settings = args.settings(&table.names);
    let goal = Goal::of(args.proof().as_ref());
    let fit = progress::watch(args.table.threads(), &args.limits, goal, |control| {
        cpgd::fit(data, table.weights.as_deref(), &settings, control)
    })?;

    // The warnings come last, where they are seen, and even if an output failed.
    let delivered = outputs.deliver(
        &fit.to_json(),
        || report::report(&fit, args),
        || plot::mixture(&table, &fit.mixture),
    );
    for warning in &fit.warnings {
        text::warning(warning);
    }
    delivered
}

//! `cpgd solve`.

mod flags;
mod report;

pub use flags::Args;

use crate::output::Outputs;
use crate::progress::{self, Goal};
use crate::{diagnostics, input, plot, text};
use anyhow::Result;
use cpgd::Annotations;

pub fn run(args: &Args) -> Result<()> {
    args.check()?;
    let inputs = [&*args.data];
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;

    let table = input::table(&args.data, &args.table, None)?;
    let data = input::matrix(&table)?;

    let settings = args.settings();
    let goal = Goal::of(args.proof().as_ref());
    let solution = progress::watch(args.table.threads(), &args.limits, goal, |control| {
        cpgd::solve(data, table.weights.as_deref(), &settings, control)
    })?;
    let diagnostics = if args.diagnostics {
        diagnostics::Report::new(&table, &solution, solution.certificate())
    } else {
        None
    };

    let mut annotations = Annotations::default().columns(&table.names);
    if let Some(diagnostics) = &diagnostics {
        annotations = diagnostics.annotate(annotations);
    }

    // The advice comes last, where it is seen, and even if an output failed.
    let delivered = outputs.deliver(
        &solution.to_json_with(&annotations),
        || report::report(&solution, &table.names, diagnostics.as_ref()),
        || plot::solution(&table, &solution),
    );
    if let Some(advice) = report::advice(&solution) {
        text::warning(advice);
    }
    if let Some(certificate) = solution.certificate() {
        text::CellRounding::of(&table).warn_if_it_matters(certificate, solution.tau());
    }
    delivered
}

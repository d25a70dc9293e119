//! `cpgd fit`.

mod conflicts;
mod data;
mod flags;
mod reading;
mod report;

pub use flags::Args;

use crate::output::Outputs;
use crate::text;
use crate::verdict::Verdict;
use anyhow::Result;
use data::Data;

pub fn run(args: &Args) -> Result<()> {
    conflicts::check(args)?;
    let inputs = args.inputs();
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?
    .with_proof(&args.proof)?;

    let start = reading::start(args)?;
    let data = Data::read(args, start.as_ref())?;
    let mut fit = data.fit(args, start.as_ref())?;

    // The model keeps the reader's warnings too, which have been shown.
    for (place, warning) in data.warnings().iter().enumerate() {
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
        || data.plot(args, &fit, verdict.as_ref()),
    );
    if let Some(proof) = &fit.proof {
        delivered = delivered.and(outputs.deliver_proof(proof));
    }

    // The warnings come last, where they are seen, and even if an output failed.
    for warning in &fit.warnings[data.warnings().len()..] {
        text::warning(warning);
    }
    if let Some(blasso) = &fit.blasso
        && let Some(certificate) = blasso.solution.certificate()
        && let Data::Held(table) = &data
    {
        text::CellRounding::of_scaled(table, blasso)
            .warn_if_it_matters(certificate, blasso.solution.tau());
    }
    delivered
}

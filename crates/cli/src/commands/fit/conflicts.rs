//! Pairs of flags that `cpgd fit` refuses. The library decides most, and this names their flags.

use super::flags::Args;
use crate::args::{Missing, UsageError};

/// Refuses the pairs that the library does not see as such, or only after a long read.
pub fn check(args: &Args) -> Result<(), UsageError> {
    if args.interval.is_some() && args.rows.missing == Some(Missing::Drop) {
        let reason = "an empty cell is an open end";
        return Err(refusal("--interval", "--missing drop", reason));
    }

    let needs_all_rows = [
        ("a proof", args.proves()),
        ("a certificate of the BLASSO", args.certificate().is_some()),
        ("the unrefined estimator", args.method.no_refine),
    ];
    for (option, is_asked) in needs_all_rows {
        if args.stream && is_asked {
            let reason = "it needs all the rows in memory";
            return Err(refusal(&flag(option, args), "--stream", reason));
        }
    }

    let last_count = args.counts.as_ref().map(|counts| *counts.end());
    for (flag, wanted) in [("--components", args.components), ("--counts", last_count)] {
        if let (Some(wanted), Some(cap)) = (wanted, args.max_components)
            && wanted > cap
        {
            let reason = format!("{wanted} is more than {cap}");
            return Err(refusal(flag, "a lower --max-components", &reason));
        }
    }
    Ok(())
}

/// Turns the library's refusal of a pair into bad usage. Any other error stays as it is.
pub fn explain(error: cpgd::Error, args: &Args) -> anyhow::Error {
    match error {
        cpgd::Error::Incompatible {
            first,
            second,
            reason,
        } => refusal(&flag(first, args), &flag(second, args), reason).into(),
        _ => error.into(),
    }
}

fn refusal(first: &str, second: &str, reason: &str) -> UsageError {
    UsageError {
        command: "fit",
        message: format!("{first} cannot be combined with {second}: {reason}"),
    }
}

/// The flag that asked for an `option`, which is in the library's words. Those follow it, since the
/// library's reason refers to them.
fn flag(option: &str, args: &Args) -> String {
    let flag = match option {
        "intervals" => "--interval",
        "missing cells" => "--missing use",
        "a start from a model" => "--start",
        "learned axes" if args.decorrelate => "--decorrelate",
        "learned axes" => "--start",
        "a given number of components" if args.components.is_some() => "--components",
        "a given number of components" => "--counts",
        "a certificate of the BLASSO" if args.certify => "--certify",
        "a certificate of the BLASSO" => "--gap",
        "the unrefined estimator" => "--no-refine",
        "a choice of tau, kappa or held-out selection" => return tuning_flag(args).into(),
        "a floor in the data's units" => "--min-std",
        "a proof" if args.prove => "--prove",
        "a proof" => args.proof.implying_flag().unwrap_or("--prove"),
        _ => return option.into(),
    };
    format!("{flag} ({option})")
}

fn tuning_flag(args: &Args) -> &'static str {
    if args.method.tau.is_some() {
        "--tau"
    } else if args.method.kappa.is_some() {
        "--kappa"
    } else {
        "--selection held-out"
    }
}

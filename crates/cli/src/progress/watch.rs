//! Running the library's long work, so that the user can see it and stop it.

use super::meter::Meter;
use super::outlook::Outlook;
use crate::args::LimitArgs;
use crate::{interrupt, text};
use cpgd::{Control, Progress, Stage, Status};
use std::ops::ControlFlow;
use std::time::Duration;

/// A proof can take forever in high dimension, so it always has a limit.
const PROOF_SECONDS: f64 = 120.0;

/// What the work is for, which sets its default time limit.
#[derive(Clone, Copy)]
pub enum Goal {
    Estimate,
    Proof,
}

impl Goal {
    /// A proof if there are settings for one.
    pub fn of<Settings>(proof: Option<&Settings>) -> Self {
        match proof {
            Some(_) => Self::Proof,
            None => Self::Estimate,
        }
    }

    fn default_seconds(self) -> f64 {
        match self {
            Self::Estimate => f64::INFINITY,
            Self::Proof => PROOF_SECONDS,
        }
    }
}

/// Runs `work` with a progress bar, Ctrl-C and the time limit, and warns if one of them stopped it.
pub fn watch<T>(
    threads: usize,
    limits: &LimitArgs,
    goal: Goal,
    work: impl FnOnce(&mut Control) -> cpgd::Result<T>,
) -> cpgd::Result<T> {
    let seconds = limits.time_limit.unwrap_or(goal.default_seconds());
    let mut outlook = Outlook::new(seconds, limits.max_boxes());
    let mut meter = Meter::new();
    let mut on_progress = |progress: &Progress| {
        if let Some(warning) = outlook.warning(progress) {
            meter.wipe();
            text::warning(warning);
        }
        show(&mut meter, progress);
        if interrupt::requested() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };

    let mut control = Control::new()
        .threads(threads)
        .time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .on_progress(&mut on_progress);

    let result = interrupt::cooperatively(|| work(&mut control))?;
    let stopped = control.stopped();

    // The bar is wiped before a warning takes its line.
    drop(meter);
    match stopped {
        Some(Status::TimeLimit) => warn_of_time_limit(limits, seconds),
        Some(_) => text::warning("interrupted; this is the best result so far"),
        None => {}
    }

    Ok(result)
}

fn show(meter: &mut Meter, progress: &Progress) {
    let (work, unit) = match progress.stage {
        Stage::Compress => ("compressing the rows", "rows"),
        Stage::Norm => ("summing over pairs of rows", "rows"),
        Stage::Solve => ("solving the BLASSO", "steps"),
        Stage::Certify => ("proving", "boxes"),
        Stage::Prove => ("proving the mixture", "nodes"),
        Stage::Refine => ("refining the mixture", "passes"),
        _ => ("working", "steps"),
    };
    meter.show(work, progress.done, progress.total, unit);
}

fn warn_of_time_limit(limits: &LimitArgs, seconds: f64) {
    let limit = match limits.time_limit {
        Some(_) => "time limit",
        None => "default time limit",
    };
    text::warning(format_args!(
        "stopped at the {limit} of {seconds} s, with the best result so far; raise it with --time-limit"
    ));
}

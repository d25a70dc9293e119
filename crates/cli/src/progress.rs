//! The progress bar, and the `Control` under which the library works.

use crate::args::LimitArgs;
use crate::{interrupt, text};
use cpgd::{Control, Progress, Stage, Status};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// A proof can take forever in high dimension, so it always has a limit.
const PROOF_SECONDS: f64 = 120.0;
/// Quick work shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);

/// A bar on standard error, if that is a terminal. It is wiped when dropped.
pub struct Meter {
    /// When to draw next, or `None` for never.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Meter {
    pub fn new() -> Self {
        let shown = std::io::stderr().is_terminal() && !text::is_quiet();
        Self {
            due: shown.then(|| Instant::now() + DELAY),
            bar: None,
        }
    }

    /// For rows that stream to `output`. On a terminal they would run through the bar.
    pub fn beside(output: &crate::output::Destination) -> Self {
        if output.is_terminal() {
            Self {
                due: None,
                bar: None,
            }
        } else {
            Self::new()
        }
    }

    pub fn show(&mut self, work: &'static str, done: u64, total: Option<u64>, unit: &'static str) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        self.due = Some(Instant::now() + REDRAW);
        let bar = self.bar.get_or_insert_with(|| {
            ProgressBar::no_length()
                .with_finish(ProgressFinish::AndClear)
                .with_elapsed(DELAY)
        });
        let extent = match total {
            Some(_) => " [{bar:30}] {percent}%".into(),
            None if done == 0 => String::new(),
            None => format!(" ({unit}: {{human_pos}})"),
        };
        if let Ok(style) =
            ProgressStyle::with_template(&format!("{{spinner}} {{elapsed:>3}} {work}{extent}"))
        {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.update(|state| {
            state.set_len(total.unwrap_or(u64::MAX));
            state.set_pos(done);
        });
    }
}

/// Runs `work` with a progress bar, Ctrl-C and the time limit, and warns if one of them stopped it.
pub fn watch<T>(
    threads: usize,
    limits: &LimitArgs,
    proving: bool,
    work: impl FnOnce(&mut Control) -> cpgd::Result<T>,
) -> cpgd::Result<T> {
    let mut meter = Meter::new();
    let mut report = |progress: &Progress| {
        let (work, unit) = match progress.stage {
            Stage::Compress => ("compressing the rows", "rows"),
            Stage::Norm => ("summing over pairs of rows", "rows"),
            Stage::Solve => ("solving the BLASSO", "steps"),
            Stage::Certify => ("proving", "boxes"),
            Stage::Refine => ("refining the mixture", "passes"),
            _ => ("working", "steps"),
        };
        meter.show(work, progress.done, progress.total, unit);
        if interrupt::requested() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let seconds = limits.time_limit.unwrap_or(if proving {
        PROOF_SECONDS
    } else {
        f64::INFINITY
    });
    let mut control = Control::new()
        .threads(threads)
        .time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .on_progress(&mut report);
    let result = interrupt::cooperatively(|| work(&mut control))?;
    let stopped = control.stopped();
    drop(meter);
    match stopped {
        Some(Status::TimeLimit) => text::warning(format_args!(
            "stopped at the {}time limit of {seconds} s, with the best result so far; raise it with --time-limit",
            if limits.time_limit.is_none() {
                "default "
            } else {
                ""
            }
        )),
        Some(_) => text::warning("interrupted; this is the best result so far"),
        None => {}
    }
    Ok(result)
}

//! The progress bar.

use crate::text;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::time::{Duration, Instant};

/// Work that is done within this time shows no bar.
const DELAY: Duration = Duration::from_millis(400);
/// The time between two drawings. A shorter one is smoother, and takes more from the work.
const REDRAW: Duration = Duration::from_millis(100);

/// A bar on standard error, if that is a terminal. It is wiped when dropped.
pub struct Meter {
    /// When to draw next, or `None` for never.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Meter {
    pub fn new() -> Self {
        if text::is_quiet() || !std::io::stderr().is_terminal() {
            return Self::hidden();
        }

        Self {
            due: Some(Instant::now() + DELAY),
            bar: None,
        }
    }

    /// A meter that never draws.
    pub fn hidden() -> Self {
        Self {
            due: None,
            bar: None,
        }
    }

    /// Frees the bar's line for a message. The bar comes back below it.
    pub fn wipe(&mut self) {
        self.bar = None;
    }

    /// Draws, if that is due, that `done` of a `total` of some `unit` of `work` are done.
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
        let template = format!("{{spinner}} {{elapsed:>3}} {work}{extent}");
        if let Ok(style) = ProgressStyle::with_template(&template) {
            bar.set_style(style.progress_chars("=> "));
        }

        bar.update(|state| {
            state.set_len(total.unwrap_or(u64::MAX));
            state.set_pos(done);
        });
    }
}

//! Notes, warnings and errors, each as one line on standard error.

use super::escape::safe;
use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Relaxed)
}

pub fn note(message: impl Display) {
    if !is_quiet() {
        say("note", message);
    }
}

pub fn warning(message: impl Display) {
    say("warning", message);
}

pub fn error(message: impl Display) {
    say("error", message);
}

/// A closed standard error is no reason to stop.
fn say(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", safe(&message.to_string()));
    let _ = std::io::stderr().write_all(line.as_bytes());
}

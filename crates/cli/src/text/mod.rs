//! Text for people: messages on standard error, and the parts of the reports.

pub mod layout;
pub mod number;
pub mod proof;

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
    let _ =
        std::io::stderr().write_all(format!("{kind}: {}\n", safe(&message.to_string())).as_bytes());
}

/// Whether a terminal would obey `c`: a control character, a line break or a change of direction.
pub fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with escapes for whatever a terminal would obey.
pub fn safe(text: &str) -> String {
    text.chars()
        .map(|c| {
            if is_unsafe(c) {
                c.escape_default().to_string()
            } else {
                c.into()
            }
        })
        .collect()
}

/// A column's name, made safe and cut to a length that suits a table.
pub fn label(name: &str) -> String {
    const LONGEST: usize = 60;
    match name.char_indices().nth(LONGEST) {
        Some((end, _)) => safe(&name[..end]) + "...",
        None => safe(name),
    }
}

/// The first names in quotes, and a count of the rest.
pub fn list(names: &[String]) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<String> = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("\"{}\"", label(name)))
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// "1 row", "2 rows".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

//! What stands above the table and is no part of it.

use super::row::{Position, Row};
use crate::wording::{count, quote};

/// Where the search for the table starts: past the lines that are known by their form alone.
pub(super) fn skip(head: &[u8]) -> Position {
    match head {
        // Excel's hint at the separator.
        [b's', b'e', b'p', b'=', _, b'\n', rest @ ..] => Position {
            offset: head.len() - rest.len(),
            line: 2,
        },
        _ => Position { offset: 0, line: 1 },
    }
}

/// Tells of the rows that turned out to lie above the table, if there are any.
pub(super) fn note_titles(titles: &[Row], notes: &mut Vec<String>) {
    if let Some(first) = titles.first() {
        notes.push(format!(
            "skipped {} above the table, from {}",
            count(titles.len(), "line"),
            quote(first.text(0))
        ));
    }
}

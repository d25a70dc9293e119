//! Makes distinct names of the cells of a header.

use std::collections::{HashMap, HashSet};

use encoding_rs::WINDOWS_1252;

use crate::wording::list;

/// The name of a column that has none: `x1`, `x2`, ...
pub(super) fn by_position(column: usize) -> String {
    format!("x{}", column + 1)
}

/// One distinct name for each of `width` columns. `labels` may have gaps, or end early.
pub(super) fn from_labels(labels: &[&[u8]], width: usize, notes: &mut Vec<String>) -> Vec<String> {
    let mut names = Vec::new();
    let mut guessed = Vec::new();
    for column in 0..width {
        names.push(match labels.get(column) {
            Some(label) if !label.is_empty() => decode(label, &mut guessed),
            _ => by_position(column),
        });
    }
    if !guessed.is_empty() {
        notes.push(format!(
            "the header is not UTF-8, and was read as Latin-1: {}; \
             pass --encoding if that is wrong",
            list(&guessed)
        ));
    }

    let renamed = rename_repeats(&mut names);
    if !renamed.is_empty() {
        notes.push(format!(
            "renamed columns whose names repeat: {}",
            list(&renamed)
        ));
    }
    names
}

/// The text of a label, with its doubled quotes undone. One that is not UTF-8 is read as Latin-1,
/// and added to those `guessed`.
fn decode(label: &[u8], guessed: &mut Vec<String>) -> String {
    let text = match str::from_utf8(label) {
        Ok(text) => text.into(),
        Err(_) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(label);
            guessed.push(text.to_string());
            text
        }
    };

    text.trim().replace("\"\"", "\"")
}

/// Tells repeats apart as `a`, `a.1`, ..., and returns the names that it gave.
fn rename_repeats(names: &mut [String]) -> Vec<String> {
    let original: HashSet<String> = names.iter().cloned().collect();
    let mut last_suffixes = HashMap::new();
    let mut renamed = Vec::new();

    for name in names {
        // The first of its kind keeps its name.
        let Some(suffix) = last_suffixes.get_mut(name) else {
            last_suffixes.insert(name.clone(), 0);
            continue;
        };

        // A repeat takes the next suffix that no column has of its own.
        let stem = name.clone();
        while original.contains(name) {
            *suffix += 1;
            *name = format!("{stem}.{suffix}");
        }
        renamed.push(name.clone());
    }
    renamed
}

//! Names and counts, as messages and reports give them.

use super::escape::safe;

/// The most characters shown of a name, so that one column cannot fill a line.
const LONGEST_LABEL: usize = 60;
/// The most names in a list, so that a wide table does not bury the message.
const LONGEST_LIST: usize = 20;

/// A column's name, made safe and cut to a length that suits a table.
pub fn label(name: &str) -> String {
    match name.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => safe(&name[..end]) + "...",
        None => safe(name),
    }
}

/// A column's name in quotes.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", label(name))
}

/// The first names in quotes, and a count of the rest.
pub fn list(names: &[String]) -> String {
    let shown: Vec<String> = names
        .iter()
        .take(LONGEST_LIST)
        .map(|name| quoted(name))
        .collect();

    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// What to call the columns of a model's BLASSO solution, given the `names` of the model's own.
pub fn scaled_names(blasso: &cpgd::ScaledSolution, names: &[String]) -> Vec<String> {
    let scaled = |&k: &usize| format!("scaled {}", names[k]);
    blasso.columns.iter().map(scaled).collect()
}

/// A line on the `size` to which sampling weights were scaled.
pub fn effective_size(size: f64) -> String {
    format!(
        "The sampling weights have an effective size of {size:.1} rows, which is the n of the BIC.\n"
    )
}

/// "1 row", "2 rows".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

//! The wording of users' text, and of counts, in errors and notes.

/// A message shows this many characters of a cell and this many names of a list: enough to
/// recognise them, on a line that stays readable.
const CHARACTERS_SHOWN: usize = 40;
const NAMES_SHOWN: usize = 20;
/// The longest character in UTF-8.
const MAX_CHARACTER_BYTES: usize = 4;

/// Text in quotes, cut short and with control characters escaped, so that it is safe on a terminal.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    // One character more than is shown tells whether any is cut off.
    let bytes = text.as_ref();
    let enough = MAX_CHARACTER_BYTES * (CHARACTERS_SHOWN + 1);
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(enough)]);

    let mut shown: String = text.chars().take(CHARACTERS_SHOWN).collect();
    if shown.len() < text.len() {
        shown.push_str("...");
    }
    format!("{shown:?}")
}

/// The first few names in quotes, and a count of the rest.
pub(crate) fn list(names: &[impl AsRef<[u8]>]) -> String {
    let quoted: Vec<String> = names.iter().take(NAMES_SHOWN).map(quote).collect();
    let shown = quoted.join(", ");

    match names.len() - quoted.len() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// "1 row", "2 rows".
pub(crate) fn count(n: usize, noun: &str) -> String {
    let plural = if n == 1 { "" } else { "s" };
    format!("{n} {noun}{plural}")
}

/// What to do about a cell such as `<45`.
pub(crate) fn advice_on_bound(cell: &[u8]) -> String {
    format!(
        "{} is a limit and not a value: give each row's lower and upper limit in two columns, \
         and fit them with --interval LOW,HIGH",
        quote(cell)
    )
}

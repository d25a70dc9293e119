//! Tells a column of measurements that could not be read from a column of text.

use super::row::Row;
use crate::cell::{self, Dressed, Kind, is_bound};
use crate::wording::{advice_on_bound, quote};

/// A column with this many numbers holds measurements if all its other cells are one word, such as
/// `ND`, however many those are.
const MIN_NUMBERS_BESIDE_A_MARK: usize = 5;

/// What keeps a column that is mostly words from being read, and the remedy. Gives `None` for a
/// column of text.
pub(super) fn explain(data: &[Row], field: usize) -> Option<String> {
    let of_kind = |kind| data.iter().filter(move |row| row.kind(field) == kind);
    let words = || of_kind(Kind::Word).map(|row| row.text(field));
    let numbers = of_kind(Kind::Number).count();

    let is_nearly_a_number = |word: &&[u8]| {
        Dressed::is_possible(word)
            && (is_bound(word) || Dressed::of(word).is_some() || is_annotated(word))
    };
    let nearly = words().filter(is_nearly_a_number).count();
    let is_mostly_numeric = 2 * (numbers + nearly) > numbers + words().count();
    if is_mostly_numeric {
        return match words().find(|word| is_bound(word)) {
            Some(bound) => Some(advice_on_bound(bound)),
            None => words().find(is_nearly_a_number).map(|word| {
                if is_annotated(word) {
                    format!(
                        "{} is more than a number; move the rest to a column of its own",
                        quote(word)
                    )
                } else {
                    advice_on_unit(word)
                }
            }),
        };
    }

    let mark = words().next()?;
    let is_one_mark = numbers >= MIN_NUMBERS_BESIDE_A_MARK && words().all(|word| word == mark);
    is_one_mark.then(|| {
        format!(
            "most of its cells are {}; name that with --na if it marks a missing value",
            quote(mark)
        )
    })
}

/// Whether a cell is a number with a flag or an uncertainty, as `3.5*`, `3.5 ± 0.1` and `3.5 (0.1)` are.
fn is_annotated(text: &[u8]) -> bool {
    let text = cell::decode(text);
    let number = text
        .split_once(['*', '±', '(', '†'])
        .or_else(|| text.split_once("+/-"));
    number.is_some_and(|(number, _)| cell::kind(number.trim().as_bytes()) == Kind::Number)
}

/// What to do about a cell whose unit is not that of its column.
pub(super) fn advice_on_unit(cell: &[u8]) -> String {
    format!(
        "its numbers differ in their units, as {} shows; write them all in one",
        quote(cell)
    )
}

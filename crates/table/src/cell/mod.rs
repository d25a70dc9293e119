//! Reads one cell: as a number, a missing value or a word.

mod missing;
mod number;

pub(crate) use number::Format;

use crate::options::Decimal;

/// What a cell is before the format is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Missing,
    /// A number in any of the formats, or an infinity.
    Number,
    Word,
}

pub(crate) fn kind(text: &[u8]) -> Kind {
    let value = Format::grouped(Decimal::Point)
        .parse(text)
        .or_else(|| Format::grouped(Decimal::Comma).parse(text));

    match value {
        Some(value) if value.is_nan() => Kind::Missing,
        Some(_) => Kind::Number,
        None => Kind::Word,
    }
}

/// The value of a cell that is written as a whole number.
pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    str::from_utf8(text).ok()?.parse().ok()
}

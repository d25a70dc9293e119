//! Reads one cell: as a number, a missing value or a word.

mod dressed;
mod missing;
mod number;
pub(crate) mod unit;

pub(crate) use dressed::{Dressed, Minus, is_bound};
pub(crate) use missing::{StatedMarks, starts_with_spreadsheet_error};
pub(crate) use number::Format;

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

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

/// The text of a cell, which is read as Latin-1 if it is not UTF-8.
pub(crate) fn decode(text: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(text) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(text).0,
    }
}

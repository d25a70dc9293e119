//! Checks the chosen reading against another that fits the same text.
//!
//! Lines such as `1,5` or `2 502` are one number, or two. Where the evidence favours the chosen
//! reading, a note names the other. Where it does not, the table is refused.

use super::header::Header;
use super::row::Row;
use super::sample::Sample;
use crate::cell::unit::{self, Likeness};
use crate::cell::{self, Format, Kind};
use crate::error::{Error, ErrorKind};
use crate::options::{Decimal, Separator};

/// A name of fewer letters, before a possible unit, is a symbol like it: `x,m` is two names.
const LETTERS_IN_A_WORD: usize = 3;

/// Weighs a reading whose separator and decimal mark were both detected, not stated.
pub(super) fn weigh(
    sample: &Sample,
    header: &Header,
    decimal: Decimal,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let data = header.data(sample);
    match sample.separator {
        Separator::None if decimal == Decimal::Comma => weigh_one_column(header, data, notes),
        Separator::None => {
            note_grouped_column(data, notes);
            Ok(())
        }
        Separator::Comma if sample.width == 2 && data.iter().all(could_have_decimal_comma) => {
            weigh_two_columns(header.row(sample), data, notes)
        }
        Separator::Comma | Separator::Spaces
            if data
                .iter()
                .all(|row| could_be_grouped(row, sample.separator)) =>
        {
            weigh_groups(sample.separator, header.row(sample), data, notes)
        }
        _ => Ok(()),
    }
}

/// One column with decimal commas stands only under a header, which has one name.
fn weigh_one_column(header: &Header, data: &[Row], notes: &mut Vec<String>) -> Result<(), Error> {
    if !header.present {
        let with_comma = data.iter().find(|row| row.text(0).contains(&b','));
        let place = with_comma.map_or(header.body_start, |row| row.start);
        return Err(one_column_or_two(place.line));
    }

    notes.push(
        "read one column with decimal commas; pass --separator comma if there are two columns"
            .into(),
    );
    Ok(())
}

fn note_grouped_column(data: &[Row], notes: &mut Vec<String>) {
    let is_grouped = |row: &Row| {
        let cell = &row.cells[0];
        let is_bare = cell.kind == Kind::Number && !cell.dressed && !cell.quoted;
        is_bare && cell.text.iter().any(|b| b", ".contains(b))
    };

    if data.iter().any(is_grouped) {
        notes
            .push("read one column with grouped digits; pass --separator if there are more".into());
    }
}

/// Two columns of whole numbers stand unless the header or a row makes sense only as one.
fn weigh_two_columns(
    header: Option<&Row>,
    data: &[Row],
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    if let Some(header) = header
        && could_be_one_name(header, data)
    {
        return Err(one_column_or_two(header.start.line));
    }

    // Under two names, `2024,01` is a year and a month, if every month has two digits.
    let padded = data.iter().find(|row| has_leading_zero(row.text(1)));
    let is_padded_evenly = padded.is_some_and(|padded| {
        header.is_some()
            && data
                .iter()
                .all(|row| row.text(1).len() >= padded.text(1).len())
    });

    // No one writes the whole number -0, and a table of two columns has no short rows.
    let odd = data
        .iter()
        .find(|row| row.cells.len() == 1 || row.text(0) == b"-0");
    if let Some(row) = odd.or(padded)
        && (odd.is_some() || !is_padded_evenly)
        && (header.is_none() || !is_just_a_short_row(row, data))
    {
        return Err(one_column_or_two(row.start.line));
    }

    if header.is_none() || padded.is_some() {
        notes.push(
            "read two columns of whole numbers; \
             pass --decimal comma if they are one with decimal commas"
                .into(),
        );
    }
    Ok(())
}

/// One short row under two names is damage, which the parser reports.
fn is_just_a_short_row(row: &Row, data: &[Row]) -> bool {
    row.cells.len() == 1 && data.iter().filter(|row| row.cells.len() == 1).count() == 1
}

/// Whether the cells of a row could be the whole part and the fraction of a number.
fn could_have_decimal_comma(row: &Row) -> bool {
    let is_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    let whole = row.text(0);
    let unsigned = whole.strip_prefix(b"-").unwrap_or(whole);

    let is_split = row.cells.len() == 2 && is_digits(row.text(1)) && !has_comma_and_space(row);
    !row.has(Kind::Number) || (is_digits(unsigned) && (row.cells.len() == 1 || is_split))
}

/// Whether a header reads as a name and its unit, as `mass, g` and `mass (g)` do, or has a space
/// after its comma where the rows have none.
fn could_be_one_name(header: &Row, data: &[Row]) -> bool {
    if header.cells.iter().any(|cell| cell.quoted) {
        return false;
    }

    let is_word = header.text(0).len() >= LETTERS_IN_A_WORD;
    let ends_in_unit = match unit::likeness(header.text(header.cells.len() - 1)) {
        Likeness::None => false,
        Likeness::Possible => is_word && header.text(1).len() == 1,
        Likeness::Likely | Likeness::Bracketed => is_word,
    };
    ends_in_unit || (has_comma_and_space(header) && !data.iter().any(has_comma_and_space))
}

fn has_comma_and_space(row: &Row) -> bool {
    row.line.windows(2).any(|pair| pair == b", ")
}

/// Whether the whole line could be one number with grouped thousands.
fn could_be_grouped(row: &Row, separator: Separator) -> bool {
    let line = row.line.trim_ascii();
    let parses = |decimal| Format::grouped(decimal).parse(line).is_some();
    !row.has(Kind::Number)
        || parses(Decimal::Point)
        || (separator == Separator::Spaces && parses(Decimal::Comma))
}

/// Columns that could be groups of thousands stand, unless the header or a row speaks for one number.
fn weigh_groups(
    separator: Separator,
    header: Option<&Row>,
    data: &[Row],
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let numbers = || data.iter().filter(|row| row.has(Kind::Number));
    let width = numbers().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_odd = |row: &&Row| {
        row.cells.len() < width
            || row.cells[1..]
                .iter()
                .any(|cell| has_leading_zero(cell.text))
    };

    let header = header.filter(|header| could_be_one_name(header, data));
    if let Some(row) = numbers().find(is_odd).or(header) {
        let name = if separator == Separator::Comma {
            "comma"
        } else {
            "space"
        };
        let message = format!(
            "the table could be one column with grouped thousands, or {width} columns; \
             pass --separator none or --separator {name}"
        );
        return Err(Error::new(ErrorKind::Ambiguous, message).at_line(row.start.line));
    }

    if width > 1 {
        notes.push(format!(
            "read {width} columns; pass --separator none if they are one with grouped thousands"
        ));
    }
    Ok(())
}

/// No one writes the number 05, but the decimals of `2,05` and the last group of `2 061` start so.
fn has_leading_zero(text: &[u8]) -> bool {
    matches!(text, [b'0', b'0'..=b'9', ..]) && cell::kind(text) == Kind::Number
}

fn one_column_or_two(line: u64) -> Error {
    let message = "the table could be one column with decimal commas, or two columns; \
                   pass --decimal comma or --separator comma";
    Error::new(ErrorKind::Ambiguous, message).at_line(line)
}

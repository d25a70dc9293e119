//! Checks the chosen reading against another that fits the same text.
//!
//! Lines such as `1,5` are one column with decimal commas, or two of whole numbers. Where the
//! evidence favours the chosen reading, a note names the other. Where it does not, the table is
//! refused.

use super::header::Header;
use super::row::Row;
use super::sample::Sample;
use crate::error::{Error, ErrorKind};
use crate::options::{Decimal, Separator};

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
        Separator::Comma if sample.width == 2 && !header.present => weigh_two_columns(data, notes),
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

/// Two columns without a header stand unless a row makes sense only as one number.
fn weigh_two_columns(data: &[Row], notes: &mut Vec<String>) -> Result<(), Error> {
    if !data.iter().all(could_be_one_number) {
        return Ok(());
    }
    if let Some(row) = data.iter().find(|row| is_odd_as_two_numbers(row)) {
        return Err(one_column_or_two(row.start.line));
    }

    notes.push(
        "read two columns of whole numbers; \
         pass --decimal comma if they are one with decimal commas"
            .into(),
    );
    Ok(())
}

/// Whether the cells of a row could be the whole part and the fraction of a number.
fn could_be_one_number(row: &Row) -> bool {
    let is_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    let whole = row.text(0);
    let unsigned = whole.strip_prefix(b"-").unwrap_or(whole);

    is_digits(unsigned) && (row.cells.len() == 1 || is_digits(row.text(1)))
}

/// No one writes the whole numbers 05 or -0, and a table of two columns has no short rows.
fn is_odd_as_two_numbers(row: &Row) -> bool {
    row.cells.len() == 1 || row.text(0) == b"-0" || matches!(row.text(1), [b'0', _, ..])
}

fn one_column_or_two(line: u64) -> Error {
    let message = "the table could be one column with decimal commas, or two columns; \
                   pass --decimal comma or --separator comma";
    Error::new(ErrorKind::Ambiguous, message).at_line(line)
}

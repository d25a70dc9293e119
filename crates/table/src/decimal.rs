//! Finds the decimal mark from the cells in use.

use crate::cell::{Format, Kind};
use crate::columns::Columns;
use crate::error::quote;
use crate::header::Header;
use crate::sample::{Row, Sample};
use crate::{Decimal, Error, ErrorKind, Options, Separator};

/// The cells that hold one mark.
#[derive(Default)]
struct Evidence<'a> {
    /// How many are numbers only if it is the decimal mark, as `1,5` is.
    sure: usize,
    /// The first in which it could as well group thousands, as in `1,234`.
    unsure: Option<(&'a Row<'a>, usize)>,
}

pub(crate) fn detect(
    sample: &Sample,
    header: &Header,
    columns: &Columns,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Format, Error> {
    if let Some(decimal) = options.decimal {
        return Ok(Format::grouped(decimal));
    }
    let data = &sample.rows[header.first_row..];
    let (mut point, mut comma) = (Evidence::default(), Evidence::default());
    for row in data {
        let fields = columns.fields.iter().chain(&columns.weights);
        for &j in fields.filter(|&&j| row.kind(j) == Kind::Number) {
            let text = row.text(j);
            let (evidence, other) = match text.iter().rfind(|b| b".,".contains(b)) {
                Some(b'.') => (&mut point, Decimal::Comma),
                Some(_) => (&mut comma, Decimal::Point),
                None => continue,
            };
            if Format::grouped(other).parse(text).is_some() {
                evidence.unsure.get_or_insert((row, j));
            } else {
                evidence.sure += 1;
            }
        }
    }
    let decimal = if comma.sure > point.sure {
        Decimal::Comma
    } else {
        Decimal::Point
    };
    if options.separator.is_none() {
        check_single_column(sample, header, decimal, notes)?;
    }
    if point.sure + comma.sure == 0 {
        if let Some((row, j)) = comma.unsure {
            let message = format!(
                "the comma in {} could mark decimals or thousands; pass --decimal comma or --decimal point",
                quote(row.text(j))
            );
            return Err(Error::new(ErrorKind::Ambiguous, message)
                .at_line(row.line)
                .at_field(j));
        }
        if let Some((row, j)) = point
            .unsure
            .filter(|_| sample.separator == Separator::Semicolon)
        {
            notes.push(format!(
                "read the point in {} as a decimal mark; pass --decimal comma if it groups thousands",
                quote(row.text(j))
            ));
        }
    }
    Ok(Format::plain(decimal))
}

/// Lines such as `1,5` are one column with decimal commas or two of whole numbers. A header
/// settles which.
fn check_single_column(
    sample: &Sample,
    header: &Header,
    decimal: Decimal,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let data = &sample.rows[header.first_row..];
    let one = sample.separator == Separator::None && decimal == Decimal::Comma;
    let digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    let halves = |row: &Row| {
        let whole = row.text(0);
        digits(whole.strip_prefix(b"-").unwrap_or(whole))
            && (row.cells.len() == 1 || digits(row.text(1)))
    };
    let two = !header.present
        && sample.separator == Separator::Comma
        && sample.width == 2
        && data.iter().all(halves);
    // No one writes the whole numbers 05 or -0, and a table of two columns has no short rows.
    let odd = |row: &Row| {
        row.cells.len() == 1 || row.text(0) == b"-0" || matches!(row.text(1), [b'0', _, ..])
    };
    if (one && !header.present) || (two && data.iter().any(odd)) {
        let row = data.iter().find(|row| {
            if one {
                row.text(0).contains(&b',')
            } else {
                odd(row)
            }
        });
        let message = "the table could be one column with decimal commas, or two columns; pass --decimal comma or --separator comma";
        return Err(Error::new(ErrorKind::Ambiguous, message)
            .at_line(row.map_or(header.body_line, |row| row.line)));
    }
    if one {
        notes.push(
            "read one column with decimal commas; pass --separator comma if there are two columns"
                .into(),
        );
    } else if two {
        notes.push(
            "read two columns of whole numbers; pass --decimal comma if they are one with decimal commas"
                .into(),
        );
    }
    Ok(())
}

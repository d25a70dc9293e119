//! Finds the format of the numbers from the cells in use.

use super::columns::Columns;
use super::header::Header;
use super::rivals;
use super::row::Row;
use super::sample::Sample;
use crate::cell::{Format, Kind};
use crate::error::{Error, ErrorKind};
use crate::options::{Decimal, Options, Separator};
use crate::wording::quote;

/// The format of the stated decimal mark, or else of the mark that more cells are sure of.
pub(super) fn detect(
    sample: &Sample,
    header: &Header,
    columns: &Columns,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Format, Error> {
    if let Some(decimal) = options.decimal {
        return Ok(Format::grouped(decimal));
    }

    let evidence = Evidence::gather(header.data(sample), columns);
    let decimal = if evidence.comma.sure > evidence.point.sure {
        Decimal::Comma
    } else {
        Decimal::Point
    };

    if options.separator.is_none() {
        rivals::weigh(sample, header, decimal, notes)?;
    }
    evidence.report_doubt(sample.separator, notes)?;
    Ok(Format::ungrouped(decimal))
}

/// The numbers that hold a point or a comma, by the last of these in each.
#[derive(Default)]
struct Evidence<'a> {
    point: Witnesses<'a>,
    comma: Witnesses<'a>,
}

/// The numbers that hold one mark.
#[derive(Default)]
struct Witnesses<'a> {
    /// How many are numbers only if it is the decimal mark, as `1,5` is.
    sure: usize,
    /// The first in which it could as well group thousands, as in `1,234`.
    unsure: Option<Witness<'a>>,
}

struct Witness<'a> {
    text: &'a [u8],
    line: u64,
    field: usize,
}

impl<'a> Evidence<'a> {
    fn gather(data: &'a [Row], columns: &Columns) -> Self {
        let mut evidence = Self::default();
        for row in data {
            for field in columns.fields_in_use() {
                if row.kind(field) == Kind::Number {
                    evidence.add(Witness {
                        text: row.text(field),
                        line: row.start.line,
                        field,
                    });
                }
            }
        }
        evidence
    }

    fn add(&mut self, number: Witness<'a>) {
        let (witnesses, other_mark) = match number.text.iter().rfind(|b| b".,".contains(b)) {
            Some(b'.') => (&mut self.point, Decimal::Comma),
            Some(_) => (&mut self.comma, Decimal::Point),
            None => return,
        };

        if Format::grouped(other_mark).parse(number.text).is_some() {
            witnesses.unsure.get_or_insert(number);
        } else {
            witnesses.sure += 1;
        }
    }

    /// Where no cell is sure of its mark, refuses `1,234` and takes `1.234` as a decimal.
    fn report_doubt(&self, separator: Separator, notes: &mut Vec<String>) -> Result<(), Error> {
        if self.point.sure + self.comma.sure > 0 {
            return Ok(());
        }

        if let Some(number) = &self.comma.unsure {
            let message = format!(
                "the comma in {} could mark decimals or thousands; \
                 pass --decimal comma or --decimal point",
                quote(number.text)
            );
            let error = Error::new(ErrorKind::Ambiguous, message);
            return Err(error.at_line(number.line).at_field(number.field));
        }

        // Semicolons go with decimal commas, beside which a point groups thousands.
        if separator == Separator::Semicolon
            && let Some(number) = &self.point.unsure
        {
            notes.push(format!(
                "read the point in {} as a decimal mark; \
                 pass --decimal comma if it groups thousands",
                quote(number.text)
            ));
        }
        Ok(())
    }
}

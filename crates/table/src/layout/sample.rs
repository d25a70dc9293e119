//! The first records of the input, split by one separator.

use std::collections::BTreeMap;

use super::row::{Cell, Position, Row};
use super::{comment, preamble};
use crate::cell::{self, Kind};
use crate::error::{Error, ErrorKind};
use crate::input::Head;
use crate::options::Separator;
use crate::record;

/// Bounds the memory that a sample of very wide rows takes.
const MAX_CELLS: usize = 1 << 20;

pub(super) struct Sample<'a> {
    pub separator: Separator,
    /// The comments, and the records with a cell that is not empty.
    pub rows: Vec<Row<'a>>,
    /// The commonest number of fields in the rows with a number and the row just above them.
    pub width: usize,
    /// The malformed record that ended the sample early.
    pub failure: Option<Error>,
}

impl<'a> Sample<'a> {
    /// Fails only for lack of memory, since a malformed record may just mean a wrong separator.
    pub fn take(head: Head<'a>, separator: Separator, max_rows: usize) -> Result<Self, Error> {
        let mut rows = Vec::new();
        let mut cells = 0;
        let mut failure = None;

        let mut at = preamble::skip(head.bytes);
        while at.offset < head.bytes.len() && rows.len() < max_rows && cells < MAX_CELLS {
            let row = match read_row(head, at, separator) {
                Ok(Some(row)) => row,
                Ok(None) => break,
                Err(error) if error.kind() == ErrorKind::Memory => return Err(error),
                Err(error) => {
                    failure = Some(error.at_line(at.line));
                    break;
                }
            };
            at = row.end;

            if row.comment || row.filled() > 0 {
                cells += row.cells.len();
                rows.try_reserve(1)?;
                rows.push(row);
            }
        }

        Ok(Self {
            separator,
            width: commonest_width(&rows),
            rows,
            failure,
        })
    }

    /// Whether a row has the table's width, give or take empty fields at its end.
    pub fn fits(&self, row: &Row) -> bool {
        row.cells.len() >= self.width && row.filled() <= self.width
    }

    /// The index of the first row that has the table's width and a number.
    pub fn first_numbers(&self) -> Option<usize> {
        self.rows
            .iter()
            .position(|row| self.fits(row) && row.has(Kind::Number))
    }
}

/// The record at `start`, or `None` if the head ends within its first line.
fn read_row(
    head: Head<'_>,
    start: Position,
    separator: Separator,
) -> Result<Option<Row<'_>>, Error> {
    let rest = &head.bytes[start.offset..];
    let after_mark = comment::strip_mark(rest);
    let comment = after_mark.is_some();
    let text = after_mark.unwrap_or(rest);

    let mut cells = Vec::new();
    let record = record::split(text, head.end, separator, |_, field| {
        let kind = if comment {
            Kind::Word
        } else {
            cell::kind(field.text)
        };

        cells.try_reserve(1)?;
        cells.push(Cell {
            text: field.text,
            quoted: field.quoted,
            kind,
        });
        Ok(())
    })?;

    let Some(record) = record else {
        // Only an open quote carries a record over a line end.
        if text.contains(&b'\n') {
            return Err(record::unclosed_quote(cells.len()));
        }
        return Ok(None);
    };

    let mark_bytes = rest.len() - text.len();
    let end = Position {
        offset: start.offset + mark_bytes + record.bytes,
        line: start.line + record.lines,
    };
    Ok(Some(Row {
        cells,
        comment,
        start,
        end,
    }))
}

/// The width with the most votes, and of several the greatest.
fn commonest_width(rows: &[Row]) -> usize {
    let mut votes = BTreeMap::new();
    for row in rows {
        if row.has(Kind::Number) {
            *votes.entry(row.cells.len()).or_insert(0) += 1;
        }
    }

    // The likely header votes too, but only for a width that some row of numbers has.
    if let Some(first) = rows.iter().position(|row| row.has(Kind::Number))
        && let Some(above) = rows[..first].last()
        && !above.comment
        && let Some(count) = votes.get_mut(&above.cells.len())
    {
        *count += 1;
    }

    votes
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(0, |(width, _)| width)
}

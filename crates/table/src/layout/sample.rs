//! The first records of the input, split by one separator.

use std::collections::BTreeMap;

use super::dialect::Dialect;
use super::row::{Cell, Position, Role, Row};
use super::{form, preamble};
use crate::cell::{self, Kind, StatedMarks};
use crate::error::{Error, ErrorKind};
use crate::input::Head;
use crate::options::Separator;
use crate::record::{self, End, Record};

/// Bounds the memory that a sample of very wide rows takes.
const MAX_CELLS: usize = 1 << 20;
const MAX_PADDED_CELLS: usize = 4 * MAX_CELLS;

pub(super) struct Sample<'a> {
    pub separator: Separator,
    /// The lines above the data, and the records with a cell that is not empty.
    pub rows: Vec<Row<'a>>,
    /// The commonest number of fields in the rows with a number and the row just above them.
    pub width: usize,
    /// The malformed record that ended the sample early.
    pub failure: Option<Error>,
}

impl<'a> Sample<'a> {
    /// Fails only for lack of memory, since a malformed record may just mean a wrong separator.
    pub fn take(
        head: Head<'a>,
        dialect: &Dialect,
        separator: Separator,
        max_rows: usize,
    ) -> Result<Self, Error> {
        let mut rows = Vec::new();
        let mut records = 0;
        let mut cells = 0;
        let mut failure = None;

        let mut at = dialect.start;
        while at.offset < head.bytes.len() && records < max_rows && cells < MAX_CELLS {
            let row = match read_row(head, dialect, at, separator) {
                Ok(Some(row)) => row,
                Ok(None) => break,
                Err(error) if error.kind() == ErrorKind::Memory => return Err(error),
                Err(error) => {
                    failure = Some(error.at_line(at.line));
                    break;
                }
            };
            at = row.end;

            if row.is_comment() || row.filled() > 0 {
                records += usize::from(row.is_record());
                cells += row.cells.len();
                rows.try_reserve(1)?;
                rows.push(row);
            }
        }

        form::count_as_numbers(&mut rows);
        if dialect.missing.let_rows_end_early() {
            pad(&mut rows);
        }

        let mut sample = Self {
            separator,
            width: commonest_width(&rows),
            rows,
            failure,
        };
        preamble::set_aside(&mut sample);
        sample.keep_only_records_among_data();
        Ok(sample)
    }

    fn keep_only_records_among_data(&mut self) {
        if let Some(first) = self.first_numbers() {
            let top = self.rows[first].start.offset;
            self.rows
                .retain(|row| row.is_record() || row.start.offset < top);
        }
    }

    /// Drops the prose at the end, which in a short table could outvote the numbers above it.
    pub fn drop_footer(&mut self) {
        let is_prose = |row: &&Row| {
            let is_one_text = self.width > 1 && row.filled() == 1 && row.kind(0) == Kind::Word;
            !row.has(Kind::Number) && (is_one_text || !self.fits(row))
        };
        let prose = self.rows.iter().rev().take_while(is_prose).count();
        self.rows.truncate(self.rows.len() - prose);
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

/// The row at `start`, or `None` if the head ends within its first line.
fn read_row<'a>(
    head: Head<'a>,
    dialect: &Dialect,
    start: Position,
    separator: Separator,
) -> Result<Option<Row<'a>>, Error> {
    let rest = &head.bytes[start.offset..];
    let split = |text, end| split_cells(text, end, separator, &dialect.missing);

    let Some(commented) = dialect.comments.find(rest) else {
        let Some((cells, record)) = split(rest, head.end)? else {
            return Ok(None);
        };
        let end = Position {
            offset: start.offset + record.bytes,
            line: start.line + record.lines,
        };
        return Ok(Some(new_row(
            cells,
            Role::Record,
            &rest[..record.bytes],
            start,
            end,
        )));
    };

    let (role, text) = if !commented.cells.is_empty() {
        (Role::Record, commented.cells)
    } else if dialect.comments.may_start_name(&commented) {
        (Role::CommentOrName, commented.line)
    } else {
        (Role::Comment, commented.remark.trim_ascii_start())
    };
    let cells = match split(text, End::OfInput) {
        Ok(Some((cells, _))) => cells,
        Err(error) if role == Role::Record => return Err(error),
        // A comment need not be well formed.
        _ => vec![Cell::EMPTY],
    };

    let line = commented.line;
    let is_whole = line.ends_with(b"\n") || head.end == End::OfInput;
    Ok(is_whole.then(|| new_row(cells, role, line, start, start.below(line))))
}

fn new_row<'a>(
    cells: Vec<Cell<'a>>,
    role: Role,
    line: &'a [u8],
    start: Position,
    end: Position,
) -> Row<'a> {
    let mut row = Row {
        cells,
        role,
        line,
        start,
        end,
    };
    if !row.has(Kind::Number) && preamble::is_rule(line) {
        row.set_role(Role::Rule);
    } else if role != Role::Record {
        row.set_role(role);
    }
    row
}

/// The cells of the first record of `text`, or `None` if it ends within its first line.
fn split_cells<'a>(
    text: &'a [u8],
    end: End,
    separator: Separator,
    missing: &StatedMarks,
) -> Result<Option<(Vec<Cell<'a>>, Record)>, Error> {
    let mut cells = Vec::new();
    let record = record::split(text, end, separator, |_, field| {
        let kind = match cell::kind(field.text) {
            Kind::Word if missing.has_word(field.text) => Kind::Missing,
            kind => kind,
        };

        cells.try_reserve(1)?;
        cells.push(Cell {
            text: field.text,
            quoted: field.quoted,
            kind,
            dressed: false,
        });
        Ok(())
    })?;

    match record {
        Some(record) => Ok(Some((cells, record))),
        // Only an open quote carries a record over a line end.
        None if text.contains(&b'\n') => Err(record::unclosed_quote(cells.len())),
        None => Ok(None),
    }
}

/// Gives each row of numbers as many cells as the widest row has, if the sample has room for them.
fn pad(rows: &mut [Row]) {
    let records = rows.iter().filter(|row| row.is_record());
    let width = records.map(|row| row.cells.len()).max().unwrap_or(0);
    if width.saturating_mul(rows.len()) > MAX_PADDED_CELLS {
        return;
    }

    for row in rows {
        if row.has(Kind::Number) {
            row.cells.resize(width, Cell::EMPTY);
        }
    }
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
        && above.is_record()
        && let Some(count) = votes.get_mut(&above.cells.len())
    {
        *count += 1;
    }

    votes
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(0, |(width, _)| width)
}

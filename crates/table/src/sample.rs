//! The first records of the input, split by one separator, with each cell classified.

use std::collections::BTreeMap;

use crate::cell::{self, Kind};
use crate::record;
use crate::source::Head;
use crate::{Error, Separator};

/// Bounds the memory that a sample of very wide rows takes.
const MAX_CELLS: usize = 1 << 20;

pub(crate) struct Cell<'a> {
    pub text: &'a [u8],
    pub quoted: bool,
    pub kind: Kind,
}

/// A record with at least one cell that is not empty.
pub(crate) struct Row<'a> {
    pub cells: Vec<Cell<'a>>,
    /// Whether it began with `# `, which is not part of its cells. These all count as words.
    pub comment: bool,
    /// Its first line, from 1, and the line after its last.
    pub line: u64,
    pub next_line: u64,
    /// The offsets of its first byte and of the byte after it.
    pub start: usize,
    pub end: usize,
}

impl Row<'_> {
    pub fn has(&self, kind: Kind) -> bool {
        self.cells.iter().any(|cell| cell.kind == kind)
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.cells
            .get(column)
            .map_or(Kind::Missing, |cell| cell.kind)
    }

    pub fn text(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], |cell| cell.text)
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.text.is_empty())
            .map_or(0, |last| last + 1)
    }
}

pub(crate) struct Sample<'a> {
    pub separator: Separator,
    pub rows: Vec<Row<'a>>,
    /// The commonest number of fields in the rows with a number and the row just above them.
    pub width: usize,
    /// The malformed record that ended the sample early.
    pub failure: Option<Error>,
}

impl<'a> Sample<'a> {
    pub fn take(head: Head<'a>, separator: Separator, max_rows: usize) -> Result<Self, Error> {
        let mut sample = Self {
            separator,
            rows: Vec::new(),
            width: 0,
            failure: None,
        };
        let (mut at, mut line, mut total) = (0, 1, 0);
        // Excel's hint at the separator is no part of the table.
        if let [b's', b'e', b'p', b'=', _, b'\n', ..] = head.bytes {
            (at, line) = (6, 2);
        }
        while at < head.bytes.len() && sample.rows.len() < max_rows && total < MAX_CELLS {
            let start = at;
            let comment = head.bytes[at..].starts_with(b"# ");
            at += 2 * usize::from(comment);
            let mut cells = Vec::new();
            let split = record::split(&head.bytes[at..], head.whole, separator, |_, field| {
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
            });
            let record = match split {
                Ok(Some(record)) => record,
                Ok(None) => {
                    // Only an open quote carries a record over a line end.
                    let open = head.bytes[at..].contains(&b'\n');
                    sample.failure =
                        open.then(|| record::unclosed_quote(cells.len()).at_line(line));
                    break;
                }
                Err(error) if error.kind() == crate::ErrorKind::Memory => return Err(error),
                Err(error) => {
                    sample.failure = Some(error.at_line(line));
                    break;
                }
            };
            at += record.bytes;
            let row = Row {
                cells,
                comment,
                line,
                next_line: line + record.lines,
                start,
                end: at,
            };
            line = row.next_line;
            if comment || row.filled() > 0 {
                total += record.fields;
                sample.rows.try_reserve(1)?;
                sample.rows.push(row);
            }
        }
        sample.width = commonest_width(&sample.rows);
        Ok(sample)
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

fn commonest_width(rows: &[Row]) -> usize {
    let first = rows.iter().position(|row| row.has(Kind::Number));
    let above = first
        .and_then(|first| rows[..first].last())
        .filter(|row| !row.comment);
    let mut votes = BTreeMap::new();
    for row in rows.iter().filter(|row| row.has(Kind::Number)) {
        *votes.entry(row.cells.len()).or_insert(0) += 1;
    }
    if let Some(count) = above.and_then(|row| votes.get_mut(&row.cells.len())) {
        *count += 1;
    }
    votes
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(0, |(width, _)| width)
}

/// What most of a column's cells are, the missing ones aside. A tie goes to numbers, so that the
/// words are reported.
pub(crate) fn column_kinds(rows: &[Row], width: usize) -> Vec<Kind> {
    let mut counts = vec![(0, 0); width];
    for row in rows {
        for ((numbers, words), cell) in counts.iter_mut().zip(&row.cells) {
            *numbers += usize::from(cell.kind == Kind::Number);
            *words += usize::from(cell.kind == Kind::Word);
        }
    }
    let kind = |counts| match counts {
        (0, 0) => Kind::Missing,
        (numbers, words) if numbers >= words => Kind::Number,
        _ => Kind::Word,
    };
    counts.into_iter().map(kind).collect()
}

//! A record of the head, with each cell classified.

use crate::cell::Kind;
use crate::input::Head;

/// The start of a line of the input.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// In bytes, from 0.
    pub offset: usize,
    /// From 1.
    pub line: u64,
}

impl Position {
    pub(super) fn start_of(head: Head) -> Self {
        Self {
            offset: 0,
            line: head.first_line,
        }
    }

    /// The start of the next line, if `line` starts here.
    pub(super) fn below(self, line: &[u8]) -> Self {
        Self {
            offset: self.offset + line.len(),
            line: self.line + 1,
        }
    }
}

/// What a row is to the table. The cells of all but a record count as words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Record,
    /// A comment, whose mark is no part of its cells.
    Comment,
    /// A comment such as `#id,x`, whose mark stays in its first cell.
    CommentOrName,
    /// A line of dashes, or the like.
    Rule,
    Preamble,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub text: &'a [u8],
    pub quoted: bool,
    pub kind: Kind,
    /// Whether it is a number only without its unit, or its accountant's sign.
    pub dressed: bool,
}

impl Cell<'_> {
    pub const EMPTY: Self = Self {
        text: b"",
        quoted: false,
        kind: Kind::Missing,
        dressed: false,
    };
}

pub(super) struct Row<'a> {
    /// At least one.
    pub cells: Vec<Cell<'a>>,
    pub role: Role,
    /// All its text.
    pub line: &'a [u8],
    pub start: Position,
    /// The start of the line after its last.
    pub end: Position,
}

impl Row<'_> {
    pub fn is_record(&self) -> bool {
        self.role == Role::Record
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.role, Role::Comment | Role::CommentOrName)
    }

    /// Makes it something other than a record.
    pub fn set_role(&mut self, role: Role) {
        self.role = role;
        for cell in &mut self.cells {
            cell.kind = Kind::Word;
            cell.dressed = false;
        }
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.cells.iter().any(|cell| cell.kind == kind)
    }

    /// The kind of a cell, which is missing beyond the row's end.
    pub fn kind(&self, column: usize) -> Kind {
        self.cells
            .get(column)
            .map_or(Kind::Missing, |cell| cell.kind)
    }

    /// The text of a cell, which is empty beyond the row's end.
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

    /// Whether no blank line parts this row from the one `below`.
    pub fn touches(&self, below: &Row) -> bool {
        self.end.line == below.start.line
    }
}

/// What most of each column's cells are, the missing ones aside.
pub(super) fn column_kinds<'r, 'a: 'r>(
    rows: impl IntoIterator<Item = &'r Row<'a>>,
    width: usize,
) -> Vec<Kind> {
    let mut tallies = vec![Tally::default(); width];
    for row in rows {
        for (tally, cell) in tallies.iter_mut().zip(&row.cells) {
            tally.numbers += usize::from(cell.kind == Kind::Number);
            tally.words += usize::from(cell.kind == Kind::Word);
        }
    }

    tallies.into_iter().map(Tally::majority).collect()
}

#[derive(Clone, Copy, Default)]
struct Tally {
    numbers: usize,
    words: usize,
}

impl Tally {
    /// A tie goes to numbers, so that the words are reported.
    fn majority(self) -> Kind {
        if self.words > self.numbers {
            Kind::Word
        } else if self.numbers > 0 {
            Kind::Number
        } else {
            Kind::Missing
        }
    }
}

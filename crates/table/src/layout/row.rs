//! A record of the head, with each cell classified.

use crate::cell::Kind;

/// The start of a line of the input.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// In bytes, from 0.
    pub offset: usize,
    /// From 1.
    pub line: u64,
}

pub(super) struct Cell<'a> {
    pub text: &'a [u8],
    pub quoted: bool,
    pub kind: Kind,
}

pub(super) struct Row<'a> {
    /// At least one.
    pub cells: Vec<Cell<'a>>,
    /// Whether it began with a comment's mark, which is not part of its cells. These all count as
    /// words.
    pub comment: bool,
    pub start: Position,
    /// The start of the line after its last.
    pub end: Position,
}

impl Row<'_> {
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
pub(super) fn column_kinds(rows: &[Row], width: usize) -> Vec<Kind> {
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

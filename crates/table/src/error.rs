//! Why a table was not read, and where.

use std::collections::TryReserveError;
use std::fmt;

use crate::wording::quote;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The reader failed.
    Io,
    /// The file of [`crate::spool`](fn@crate::spool) failed, as it does on a full disk.
    Spool,
    /// The cancel flag was set.
    Cancelled,
    /// Memory could not be had.
    Memory,
    /// The input is past a stated limit.
    Limit,
    /// The input is not a text table, or a record has the wrong shape.
    Malformed,
    /// The input can be read in more than one way; the message names the flag that decides.
    Ambiguous,
    /// A cell in use holds a word, an infinity or a negative weight.
    Cell,
    /// The columns asked for do not match the table.
    Columns,
    /// No usable row or column is left.
    Empty,
}

/// Why a table was not read. It displays as one line that names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    /// The name of the workbook's sheet, in quotes.
    sheet: Option<String>,
    line: Option<u64>,
    column: Option<usize>,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            sheet: None,
            line: None,
            column: None,
            message: message.into(),
        }
    }

    /// Places the error `lines` further down, since a block's parser counts lines from 0. A lack of
    /// memory is no fault of any line.
    pub(crate) fn at_line(mut self, lines: u64) -> Self {
        if self.kind != ErrorKind::Memory {
            self.line = Some(self.line.unwrap_or(0) + lines);
        }
        self
    }

    /// Places the error in a field, counted from 0.
    pub(crate) fn at_field(mut self, index: usize) -> Self {
        self.column = Some(index + 1);
        self
    }

    pub(crate) fn in_sheet(mut self, name: &str) -> Self {
        self.sheet = Some(quote(name));
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line where the record at fault starts, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The column at fault, from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(sheet) = &self.sheet {
            write!(f, "sheet {sheet} (--sheet chooses another): ")?;
        }
        match (self.line, self.column) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            _ => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::new(
            ErrorKind::Memory,
            "not enough memory for the table; use fewer rows, or fewer columns with --columns",
        )
    }
}

//! Parses a run of whole records into rows of numbers, and words what is wrong with a record.

use super::column::Column;
use super::skipped::Skipped;
use crate::error::{Error, ErrorKind};
use crate::layout::{Layout, is_rule};
use crate::options::Separator;
use crate::record::{End, Field, Record, first_line, split};
use crate::text_column::TextColumn;
use crate::wording::{count, quote};

/// Each of several files that were joined may start with one.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The rows of one run of records.
#[derive(Default)]
pub(super) struct Block {
    /// Row-major, with NaN for a missing value. A row's weight follows its values.
    pub cells: Vec<f64>,
    pub carried: Vec<TextColumn>,
    pub lines: u64,
    pub rows: usize,
    /// The number of rows up to the last that is not blank.
    pub filled_rows: usize,
    pub comments: Skipped,
    /// The repeats of the header, and rules.
    pub headers: Skipped,
}

/// A record whose cells have been parsed.
struct Parsed {
    record: Record,
    /// Whether it holds nothing but separators and padding.
    blank: bool,
}

/// What a record would give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Values,
    /// A row in which every value is missing, or nothing.
    NoValues,
    /// An error, though some cells in use may be numbers.
    Bad {
        has_values: bool,
    },
}

pub(super) struct Parser<'a> {
    layout: &'a Layout,
    separator: Separator,
    /// For each field, its column if it is in use.
    columns: Vec<Option<Column<'a>>>,
    /// The length of a parsed row.
    width: usize,
}

impl<'a> Parser<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let mut columns = vec![None; layout.header.names.len()];
        for (slot, field) in layout.columns.fields_in_use().enumerate() {
            columns[field] = Some(Column::new(layout, slot, field));
        }

        Self {
            layout,
            separator: layout.separator,
            columns,
            width: layout.columns.fields_in_use().count(),
        }
    }

    /// Replaces `out` by the rows of `text`, in the same memory. Lines in errors count from 0 at
    /// the start of `text`.
    pub fn parse(&self, mut text: &[u8], out: &mut Block) -> Result<(), Error> {
        // Neighbouring blocks share a cache line, so each thread works on a local.
        let mut block = Block {
            cells: std::mem::take(&mut out.cells),
            carried: vec![TextColumn::default(); self.layout.columns.carried.len()],
            ..Block::default()
        };
        block.cells.clear();

        let may_have_comments = self.layout.comments.may_occur_in(text);
        while !text.is_empty() {
            let taken = if may_have_comments {
                self.add_line(text, &mut block)
            } else {
                self.add_record(text, &mut block)
            };
            text = &text[taken.map_err(|error| error.at_line(block.lines))?..];
        }

        *out = block;
        Ok(())
    }

    /// As `add_record`, for a line that may have a comment.
    #[inline(never)]
    fn add_line(&self, text: &[u8], block: &mut Block) -> Result<usize, Error> {
        let commented = self.layout.comments.find(text);
        if let Some(comment) = &commented
            && comment.cells.is_empty()
        {
            let verdict = self.judge(comment.remark);
            block.comments.add(comment.line);
            block.comments.like_data += usize::from(verdict == Verdict::Values);
            block.lines += 1;
            return Ok(comment.line.len());
        }

        let taken = self.add_record(commented.as_ref().map_or(text, |row| row.cells), block)?;
        Ok(commented.map_or(taken, |row| row.line.len()))
    }

    /// Adds the first record of `text` to `block`, and returns its length.
    #[inline(always)]
    fn add_record(&self, text: &[u8], block: &mut Block) -> Result<usize, Error> {
        // Parse the record into a new row.
        let start = block.cells.len();
        block.cells.try_reserve(self.width)?;
        block.cells.resize(start + self.width, f64::NAN);
        let Parsed { record, blank } = match self.parse_record(text, &mut block.cells[start..]) {
            Ok(parsed) => parsed,
            Err(error) => return self.skip_or_fail(text, error, block),
        };

        // The row stays if it has every field, or need not have.
        if record.fields >= self.columns.len()
            || (!blank && self.layout.missing.let_rows_end_early())
        {
            block.rows += 1;
            if !block.carried.is_empty() {
                self.carry(text, &mut block.carried)?;
            }
        } else if blank {
            block.cells.truncate(start);
        } else {
            return self.skip_or_fail(text, self.short_row(record.fields), block);
        }
        if !blank {
            block.filled_rows = block.rows;
        }

        block.lines += record.lines;
        Ok(record.bytes)
    }

    /// Takes back the row that gave `error`, and skips its line if that is a rule or the header again.
    #[cold]
    fn skip_or_fail(&self, text: &[u8], error: Error, block: &mut Block) -> Result<usize, Error> {
        let line = first_line(text);
        let content = line
            .strip_prefix(BYTE_ORDER_MARK)
            .unwrap_or(line)
            .trim_ascii();
        let is_header = self
            .layout
            .header
            .lines
            .iter()
            .any(|header| header == content);
        if !is_header && !is_rule(line) {
            return Err(error);
        }

        block.cells.truncate(block.rows * self.width);
        block.headers.add(content);
        block.lines += 1;
        Ok(line.len())
    }

    /// Parses the fields in use of the first record of `text` into `row`.
    #[inline(always)]
    fn parse_record(&self, text: &[u8], row: &mut [f64]) -> Result<Parsed, Error> {
        let mut blank = true;
        let record = split(
            text,
            End::OfInput,
            self.separator,
            #[inline(always)]
            |j, field| {
                // `""` alone on a line is how a writer marks a missing value in a single column.
                blank &= field.text.is_empty() && !(field.quoted && self.columns.len() == 1);

                match self.columns.get(j) {
                    Some(Some(column)) => row[column.slot] = column.value(field.text)?,
                    None if !field.text.is_empty() => return Err(self.long_row(j, field.text)),
                    _ => {}
                }
                Ok(())
            },
        )?;

        // The end of the input ends every record.
        let record = record.unwrap_or(Record {
            bytes: text.len(),
            lines: 1,
            fields: 0,
        });
        Ok(Parsed { record, blank })
    }

    /// What the first record of `text` would give.
    pub fn judge(&self, text: &[u8]) -> Verdict {
        let commented = self.layout.comments.find(text);
        let text = commented.map_or(text, |row| row.cells);

        let mut has_values = false;
        let mut is_bad = false;
        let record = split(text, End::OfInput, self.separator, |j, field| {
            match self.columns.get(j) {
                Some(Some(column)) => match column.value(field.text) {
                    Ok(value) => has_values |= !value.is_nan(),
                    Err(_) => is_bad = true,
                },
                Some(None) => {}
                None => is_bad |= !field.text.is_empty(),
            }
            Ok(())
        });

        let may_be_short = self.layout.missing.let_rows_end_early();
        let is_whole = matches!(record, Ok(Some(record)) if may_be_short || record.fields >= self.columns.len());
        match (is_whole && !is_bad, has_values) {
            (true, true) => Verdict::Values,
            (true, false) => Verdict::NoValues,
            (false, _) => Verdict::Bad { has_values },
        }
    }

    /// Adds the carried fields of the first record of `text` to `columns`. It splits the record
    /// again, so that a table with none pays nothing for them.
    #[inline(never)]
    fn carry(&self, text: &[u8], columns: &mut [TextColumn]) -> Result<(), Error> {
        for (column, &carried) in columns.iter_mut().zip(&self.layout.columns.carried) {
            let mut cell = Field {
                text: b"",
                quoted: false,
            };
            split(text, End::OfInput, self.separator, |j, field| {
                if j == carried {
                    cell = field;
                }
                Ok(())
            })?;
            column.push(cell)?;
        }
        Ok(())
    }

    #[cold]
    fn short_row(&self, fields: usize) -> Error {
        let names = &self.layout.header.names;
        let message = format!(
            "the row ends before {}: it has {}, not {}; pass --na '' if the rest is missing, \
             or skip the line with --comment or --skip",
            quote(&names[fields]),
            count(fields, "field"),
            names.len()
        );
        Error::new(ErrorKind::Malformed, message).at_field(fields)
    }

    #[cold]
    fn long_row(&self, field: usize, text: &[u8]) -> Error {
        let message = format!(
            "{} lies beyond the table's {}; quote cells that hold the separator, \
             check --separator and --skip, or pass --na '' if the other rows end early",
            quote(text),
            count(self.columns.len(), "column")
        );
        Error::new(ErrorKind::Malformed, message).at_field(field)
    }
}

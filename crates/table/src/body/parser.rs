//! Parses a run of whole records into rows of numbers, and words what is wrong with a record.

use crate::cell::{self, Format, Kind};
use crate::error::{Error, ErrorKind};
use crate::layout::Layout;
use crate::options::Separator;
use crate::record::{End, Record, split};
use crate::text_column::TextColumn;
use crate::wording::{count, quote};

/// The rows of one run of records.
#[derive(Default)]
pub(super) struct Block {
    /// Row-major, with NaN for a missing value. A row's weight follows its values.
    pub cells: Vec<f64>,
    pub carried: Vec<TextColumn>,
    pub lines: u64,
    /// The number of rows up to the last that is not blank.
    pub filled_rows: usize,
}

/// A record whose cells have been parsed.
struct Parsed {
    record: Record,
    /// Whether it holds nothing but separators and padding.
    blank: bool,
}

pub(super) struct Parser<'a> {
    separator: Separator,
    format: Format,
    /// The name of each field.
    names: &'a [String],
    /// For each field, its place in a parsed row if it is in use.
    slots: Vec<Option<usize>>,
    /// The length of a parsed row.
    width: usize,
    /// The field that holds the weights.
    weights: Option<usize>,
    /// The fields that are carried through as text.
    carried: &'a [usize],
}

impl<'a> Parser<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let mut slots = vec![None; layout.header.names.len()];
        for (slot, field) in layout.columns.fields_in_use().enumerate() {
            slots[field] = Some(slot);
        }

        Self {
            separator: layout.separator,
            format: layout.format,
            names: &layout.header.names,
            slots,
            width: layout.columns.fields_in_use().count(),
            weights: layout.columns.weights,
            carried: &layout.columns.carried,
        }
    }

    /// Replaces `out` by the rows of `text`, in the same memory. Lines in errors count from 0 at
    /// the start of `text`.
    pub fn parse(&self, mut text: &[u8], out: &mut Block) -> Result<(), Error> {
        // Neighbouring blocks share a cache line, so each thread works on a local.
        let mut block = Block {
            cells: std::mem::take(&mut out.cells),
            carried: vec![TextColumn::default(); self.carried.len()],
            ..Block::default()
        };
        block.cells.clear();

        let width = self.width;
        let mut rows = 0;
        while !text.is_empty() {
            // Parse the record into a new row.
            let start = block.cells.len();
            block.cells.try_reserve(width)?;
            block.cells.resize(start + width, f64::NAN);
            let parsed = self
                .parse_record(text, &mut block.cells[start..])
                .map_err(|error| error.at_line(block.lines))?;
            let Some(Parsed { record, blank }) = parsed else {
                break;
            };

            // The row stays if it has every field. Only a blank line may have fewer.
            if record.fields >= self.slots.len() {
                rows += 1;
                if !self.carried.is_empty() {
                    self.carry(text, &mut block.carried)?;
                }
            } else if blank {
                block.cells.truncate(start);
            } else {
                return Err(self.short_row(record.fields).at_line(block.lines));
            }
            if !blank {
                block.filled_rows = rows;
            }

            block.lines += record.lines;
            text = &text[record.bytes..];
        }

        *out = block;
        Ok(())
    }

    /// Parses the fields in use of the first record of `text` into `row`.
    #[inline(always)]
    fn parse_record(&self, text: &[u8], row: &mut [f64]) -> Result<Option<Parsed>, Error> {
        let mut blank = true;
        let record = split(text, End::OfInput, self.separator, |j, field| {
            // `""` alone on a line is how a writer marks a missing value in a single column.
            blank &= field.text.is_empty() && !(field.quoted && self.slots.len() == 1);

            match self.slots.get(j) {
                Some(&Some(slot)) => row[slot] = self.value(j, field.text)?,
                None if !field.text.is_empty() => return Err(self.long_row(j, field.text)),
                _ => {}
            }
            Ok(())
        })?;

        Ok(record.map(|record| Parsed { record, blank }))
    }

    /// Adds the carried fields of the first record of `text` to `columns`. It splits the record
    /// again, so that a table with none pays nothing for them.
    #[inline(never)]
    fn carry(&self, text: &[u8], columns: &mut [TextColumn]) -> Result<(), Error> {
        split(text, End::OfInput, self.separator, |j, field| {
            for (column, &carried) in columns.iter_mut().zip(self.carried) {
                if carried == j {
                    column.push(field)?;
                }
            }
            Ok(())
        })?;
        Ok(())
    }

    /// The value of a cell in use, which is NaN if it is missing.
    #[inline]
    fn value(&self, field: usize, text: &[u8]) -> Result<f64, Error> {
        let Some(value) = self.format.parse(text) else {
            return Err(self.unreadable_cell(field, text));
        };

        if value.is_infinite() {
            return Err(self.bad_cell(field, text, "is not a finite number"));
        }
        if self.weights == Some(field) && value < 0.0 {
            return Err(self.bad_cell(field, text, "is a negative weight"));
        }
        Ok(value)
    }

    #[cold]
    fn unreadable_cell(&self, field: usize, text: &[u8]) -> Error {
        let problem = if cell::kind(text) == Kind::Number {
            "has another decimal mark, or groups its digits; \
             state the mark with --decimal point or --decimal comma"
        } else {
            "is not a number; correct it, write NA, or choose other columns with --columns"
        };
        self.bad_cell(field, text, problem)
    }

    #[cold]
    fn bad_cell(&self, field: usize, text: &[u8], problem: &str) -> Error {
        let message = format!("{} in {} {problem}", quote(text), quote(&self.names[field]));
        Error::new(ErrorKind::Cell, message).at_field(field)
    }

    #[cold]
    fn short_row(&self, fields: usize) -> Error {
        let message = format!(
            "the row ends before {}: it has {}, not {}",
            quote(&self.names[fields]),
            count(fields, "field"),
            self.names.len()
        );
        Error::new(ErrorKind::Malformed, message).at_field(fields)
    }

    #[cold]
    fn long_row(&self, field: usize, text: &[u8]) -> Error {
        let message = format!(
            "{} lies beyond the table's {}; quote cells that hold the separator, \
             or check --separator",
            quote(text),
            count(self.names.len(), "column")
        );
        Error::new(ErrorKind::Malformed, message).at_field(field)
    }
}

//! Parses the records below the header, in blocks that threads share.

use std::thread;

use crate::cell::{self, Format, Kind};
use crate::columns::Columns;
use crate::error::{count, quote};
use crate::header::Header;
use crate::record::{split, whole_records};
use crate::source::Source;
use crate::store::Store;
use crate::{Error, ErrorKind, Separator};

/// One thread's share of a round: long enough to pay for starting the thread.
const BLOCK_BYTES: usize = 1 << 20;
/// Reading and appending are serial, so more threads would only take memory.
const MAX_THREADS: usize = 8;

pub(crate) struct Parser<'a> {
    separator: Separator,
    format: Format,
    names: &'a [String],
    /// For each field, its place in a parsed row if it is in use.
    slots: Vec<Option<usize>>,
    columns: &'a Columns,
}

/// The rows of one block.
#[derive(Default)]
struct Block {
    /// Row-major, with NaN for a missing value.
    cells: Vec<f64>,
    lines: u64,
    /// The number of rows up to the last that is not blank.
    filled_rows: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        separator: Separator,
        format: Format,
        header: &'a Header,
        columns: &'a Columns,
    ) -> Self {
        let mut slots = vec![None; header.names.len()];
        for (slot, &field) in columns.fields.iter().chain(&columns.weights).enumerate() {
            slots[field] = Some(slot);
        }
        Self {
            separator,
            format,
            names: &header.names,
            slots,
            columns,
        }
    }

    /// Reads all that is left of `source`, which starts at `line`.
    pub fn read(&self, source: &mut Source, mut line: u64, threads: usize) -> Result<Store, Error> {
        let mut blocks: Vec<Block> = (0..threads.clamp(1, MAX_THREADS))
            .map(|_| Block::default())
            .collect();
        let mut store = Store::new(self.columns.fields.len(), self.columns.weights.is_some());
        let mut filled_rows = 0;
        let mut stalled = false;
        while !(source.ended() && source.window().is_empty()) {
            let wanted = (blocks.len() * BLOCK_BYTES).saturating_sub(source.window().len());
            source.extend(if stalled {
                wanted.max(BLOCK_BYTES)
            } else {
                wanted
            })?;
            let texts = self.cut(source.window(), source.ended(), blocks.len());
            let results = self.parse_all(&texts, &mut blocks);
            for (block, result) in blocks.iter().zip(results) {
                result.map_err(|error| error.at_line(line))?;
                line += block.lines;
                if block.filled_rows > 0 {
                    filled_rows = store.rows + block.filled_rows;
                }
                store.append(&block.cells)?;
            }
            stalled = texts.is_empty();
            source.consume(texts.iter().map(|text| text.len()).sum());
        }
        // Blank rows at the end are padding, not records with missing values.
        store.rows = filled_rows;
        Ok(store)
    }

    /// Up to `parts` runs of whole records from the start of `text`.
    fn cut<'t>(&self, mut text: &'t [u8], ended: bool, parts: usize) -> Vec<&'t [u8]> {
        let mut texts = Vec::new();
        while texts.len() < parts && !text.is_empty() {
            let length = match whole_records(text, BLOCK_BYTES, self.separator) {
                0 if ended => text.len(),
                0 => break,
                _ if ended && text.len() <= BLOCK_BYTES => text.len(),
                length => length,
            };
            texts.push(&text[..length]);
            text = &text[length..];
        }
        texts
    }

    fn parse_all(&self, texts: &[&[u8]], blocks: &mut [Block]) -> Vec<Result<(), Error>> {
        let mut results: Vec<Option<Result<(), Error>>> = vec![None; texts.len()];
        thread::scope(|scope| {
            let mut jobs = texts
                .iter()
                .zip(blocks.iter_mut())
                .zip(&mut results)
                .map(|((text, block), result)| move || *result = Some(self.parse(text, block)));
            let own = jobs.next();
            for job in jobs {
                // A block whose thread cannot start is parsed below.
                let _ = thread::Builder::new().spawn_scoped(scope, job);
            }
            if let Some(mut job) = own {
                job();
            }
        });
        let jobs = results.into_iter().zip(texts).zip(blocks);
        jobs.map(|((result, text), block)| result.unwrap_or_else(|| self.parse(text, block)))
            .collect()
    }

    /// Lines in errors count from 0 at the start of `text`.
    fn parse(&self, mut text: &[u8], out: &mut Block) -> Result<(), Error> {
        let width = self.columns.fields.len() + usize::from(self.columns.weights.is_some());
        // Neighbouring blocks share a cache line, so each thread works on a local.
        let mut block = Block {
            cells: std::mem::take(&mut out.cells),
            ..Block::default()
        };
        block.cells.clear();
        let mut rows = 0;
        while !text.is_empty() {
            let start = block.cells.len();
            block.cells.try_reserve(width)?;
            block.cells.resize(start + width, f64::NAN);
            let row = &mut block.cells[start..];
            let mut blank = true;
            let record = split(text, true, self.separator, |j, field| {
                // `""` alone on a line is how a writer marks a missing value in a single column.
                blank &= field.text.is_empty() && !(field.quoted && self.slots.len() == 1);
                match self.slots.get(j) {
                    Some(&Some(slot)) => row[slot] = self.value(j, field.text)?,
                    None if !field.text.is_empty() => return Err(self.long_row(j, field.text)),
                    _ => {}
                }
                Ok(())
            });
            let Some(record) = record.map_err(|error| error.at_line(block.lines))? else {
                break;
            };
            if record.fields >= self.slots.len() {
                rows += 1;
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

    #[inline]
    fn value(&self, field: usize, text: &[u8]) -> Result<f64, Error> {
        match self.format.parse(text) {
            Some(value) if value.is_infinite() => Err(self.bad_cell(field, text, "is not a finite number")),
            Some(value) if self.columns.weights == Some(field) && value < 0.0 => Err(self.bad_cell(field, text, "is a negative weight")),
            Some(value) => Ok(value),
            None if cell::kind(text) == Kind::Number => Err(self.bad_cell(
                field,
                text,
                "has another decimal mark, or groups its digits; state the mark with --decimal point or --decimal comma",
            )),
            None => Err(self.bad_cell(field, text, "is not a number; correct it, write NA, or choose other columns with --columns")),
        }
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
            "{} lies beyond the table's {}; quote cells that hold the separator, or check --separator",
            quote(text),
            count(self.names.len(), "column")
        );
        Error::new(ErrorKind::Malformed, message).at_field(field)
    }
}

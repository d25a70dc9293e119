//! Reads numeric columns from a text table, as people save them.
//!
//! This crate is internal to the `cpgd` program: it is not published and its API is no promise.
//! `docs/tables.md` says what is read. Messages name the program's flags.
//!
//! ```
//! let text = "name;length;mass\nAda;1,5;20\nBo;NA;30\nCy;2,5;40\n";
//! let table = cpgd_table::read(text.as_bytes(), &Default::default())?;
//! assert_eq!(table.names, ["length", "mass"]);
//! assert_eq!(table.values, [1.5, 2.5, 20.0, 40.0]);
//! assert_eq!(table.left_out, [1]);
//! # Ok::<(), cpgd_table::Error>(())
//! ```
//!
//! The start of the input decides the separator, the header, the columns and the decimal mark.
//! The rest streams through in blocks, and one last step drops what only the whole table shows
//! to be unusable.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod body;
mod cell;
mod columns;
mod decimal;
mod error;
mod header;
mod options;
mod record;
mod sample;
mod separator;
mod source;
mod store;
mod tidy;

pub use error::{Error, ErrorKind};
pub use options::{Decimal, Encoding, Options, Separator};

/// The most columns in use, not counting the weights.
pub const MAX_COLUMNS: usize = 1_000;
/// The most columns present, in use or not.
pub const MAX_FIELDS: usize = 100_000;
/// The longest record, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;
/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe stands before it.
/// A name in a header matches with or without that apostrophe.
pub const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// The numbers of a table: all finite, in at least one column and, unless
/// [`Options::allow_all_missing`] is set, at least one row.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Distinct names of the columns in use; `x1`, `x2`, ... by position where there is no header.
    pub names: Vec<String>,
    /// The number of rows kept.
    pub rows: usize,
    /// Column-major: row `i` of column `j` is `values[j * rows + i]`.
    pub values: Vec<f64>,
    /// One non-negative weight a row, where [`Options::weights`] names a column.
    pub weights: Option<Vec<f64>>,
    /// Ascending positions of the records left out, among all `rows + left_out.len()` records
    /// below the header, counted from 0.
    pub left_out: Vec<usize>,
    /// What the user should know of how the table was read, one line each.
    pub notes: Vec<String>,
}

impl Table {
    /// The values of column `j`.
    ///
    /// # Panics
    /// If `j` is not below `names.len()`.
    pub fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.rows..(j + 1) * self.rows]
    }

    /// For each input record in order, its row, or `None` if it was left out.
    pub fn records(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        let mut skipped = 0;
        (0..self.rows + self.left_out.len()).map(move |record| {
            if self.left_out.get(skipped) == Some(&record) {
                skipped += 1;
                return None;
            }
            Some(record - skipped)
        })
    }
}

/// Reads a table. The reader needs no buffering.
///
/// # Errors
/// Where the input is malformed, ambiguous or past a limit, memory runs out, reading fails or the
/// cancel flag is set.
pub fn read(reader: impl std::io::Read, options: &Options) -> Result<Table, Error> {
    let mut notes = Vec::new();
    let mut source = source::Source::open(reader, options)?;
    let sample = separator::detect(source.head()?, options)?;
    let header = header::find(&sample, options, &mut notes)?;
    let data = &sample.rows[header.first_row..];
    let columns = columns::choose(&header, data, options, &mut notes)?;
    let format = decimal::detect(&sample, &header, &columns, options, &mut notes)?;
    let parser = body::Parser::new(sample.separator, format, &header, &columns);
    source.consume(header.body_offset);
    let store = parser.read(&mut source, header.body_line, options.threads)?;
    tidy::finish(store, columns, options, notes)
}

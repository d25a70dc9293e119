//! Reads numeric columns from a text table or a workbook, as people save them.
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
//! [`read`] has four stages, a folder each. A stage uses only those before it.
//!
//! | stage | job | its parts |
//! | --- | --- | --- |
//! | `input` | Turns bytes into text | gzip and workbooks, encodings, line ends |
//! | `layout` | Decides from the start of the text how to read it all | Comments, the preamble, the separator, the header, the columns, the forms of their numbers, the weighing of rival readings |
//! | `body` | Streams the records into a `store` | Blocks and threads, bad cells and rows, the footer |
//! | `tidy` | Drops what only the whole table shows to be unusable | Columns, rows with gaps, a row of totals, codes for missing values |
//!
//! `layout` and `body` must agree on what the text says, so both read it through `record`, which
//! splits fields, and `cell`, which knows the forms of numbers and the marks for missing values.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod body;
mod cell;
mod error;
mod input;
mod layout;
mod limits;
mod options;
mod record;
mod remarks;
mod store;
mod table;
mod text_column;
mod tidy;
mod wording;

pub use error::{Error, ErrorKind};
pub use layout::FORMULA_STARTS;
pub use limits::{MAX_COLUMNS, MAX_FIELDS, MAX_LINE_BYTES};
pub use options::{Comment, Decimal, Encoding, Options, Separator};
pub use remarks::Warning;
pub use table::Table;
pub use text_column::TextColumn;

use input::Source;
use remarks::Remarks;

/// Reads a table. The reader needs no buffering.
///
/// # Errors
/// Where the input is malformed, ambiguous or past a limit, a cell in use is no finite number, the
/// columns asked for do not match, no row or column is left, memory runs out, reading fails or the
/// cancel flag is set. [`Error::kind`] tells which.
pub fn read(reader: impl std::io::Read, options: &Options) -> Result<Table, Error> {
    let mut remarks = Remarks::default();
    let mut source = input::open(reader, options, &mut remarks.notes)?;

    read_text(&mut source, options, remarks).map_err(|error| source.place(error))
}

fn read_text(source: &mut Source, options: &Options, mut remarks: Remarks) -> Result<Table, Error> {
    source.skip_lines(options.skip)?;
    let layout = layout::detect(source.head()?, options, &mut remarks)?;
    let store = body::read(source, &layout, options.threads, &mut remarks)?;
    tidy::finish(store, &layout.columns.names, options, remarks)
}

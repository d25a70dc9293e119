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
//! | `body` | Streams the records into a `store`, or for [`spool()`] into a file | Blocks and threads, bad cells and rows, the footer |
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
mod spool;
mod spooled;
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
pub use spooled::Spooled;
pub use table::Table;
pub use text_column::TextColumn;

use std::io::{Read, Seek, Write};

use input::Source;
use layout::Layout;
use remarks::Remarks;
use tidy::Plan;

/// Reads a table. The reader needs no buffering.
///
/// # Errors
/// Where the input is malformed, ambiguous or past a limit, a cell in use is no finite number, the
/// columns asked for do not match, no row or column is left, memory runs out, reading fails or the
/// cancel flag is set. [`Error::kind`] tells which.
pub fn read(reader: impl Read, options: &Options) -> Result<Table, Error> {
    with_layout(reader, options, |source, layout, mut remarks| {
        let mut store = body::store(layout);
        let mut keep = |cells: &[f64], carried: &[TextColumn]| {
            for (column, below) in store.carried.iter_mut().zip(carried) {
                column.append(below)?;
            }
            store.append(cells)
        };
        let ending = body::read(source, layout, options.threads, &mut keep, &mut remarks)?;
        store.truncate(ending.rows);

        let plan = Plan::new(&store, ending, &layout.columns.names, options, &mut remarks)?;
        Ok(Table {
            notes: remarks.notes,
            warnings: remarks.warnings,
            ..plan.table(store, 0)?
        })
    })
}

/// Reads the same table as [`read`], in memory that does not grow with its rows. They go to `file`,
/// which must be empty, at 8 bytes a number.
///
/// # Errors
/// Those of [`read`], and [`ErrorKind::Spool`].
pub fn spool(
    reader: impl Read,
    options: &Options,
    file: impl Read + Write + Seek + 'static,
) -> Result<Spooled, Error> {
    with_layout(reader, options, |source, layout, mut remarks| {
        let empty = body::store(layout);
        let carried = empty
            .carried
            .iter()
            .map(|column| column.name.clone())
            .collect();

        let mut writer = spool::Writer::new(Box::new(file), empty);
        let mut keep = |cells: &[f64], carried: &[TextColumn]| writer.append(cells, carried);
        let ending = body::read(source, layout, options.threads, &mut keep, &mut remarks)?;
        let spool = writer.finish(ending.rows)?;

        let plan = Plan::new(&spool, ending, &layout.columns.names, options, &mut remarks)?;
        Ok(Spooled::new(spool, plan, carried, remarks))
    })
}

/// Opens the input and finds its layout, for the `rest` of the stages.
fn with_layout<T>(
    reader: impl Read,
    options: &Options,
    rest: impl FnOnce(&mut Source, &Layout, Remarks) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut remarks = Remarks::default();
    let mut source = input::open(reader, options, &mut remarks.notes)?;

    let read_text = |source: &mut Source| {
        source.skip_lines(options.skip)?;
        let layout = layout::detect(source.head()?, options, &mut remarks)?;
        rest(source, &layout, remarks)
    };
    read_text(&mut source).map_err(|error| source.place(error))
}

//! Decides from the head of the input how to read all of it.
//!
//! Every decision is made on a `sample` of records. Where the text can be read in several ways,
//! `score` ranks the readings, and `rivals` checks the best against one that fits as well.

mod columns;
mod comment;
mod decimal;
mod header;
mod preamble;
mod rivals;
mod row;
mod sample;
mod score;
mod separator;

pub use columns::FORMULA_STARTS;

use crate::cell::Format;
use crate::error::Error;
use crate::input::Head;
use crate::options::{Options, Separator};
use columns::Columns;
use header::Header;

/// One reading of the input: all that is needed to parse its records.
pub(crate) struct Layout {
    pub separator: Separator,
    pub header: Header,
    pub columns: Columns,
    pub format: Format,
}

/// Each decision rests on those before it, and yields to the option that states it.
pub(crate) fn detect(
    head: Head,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Layout, Error> {
    let sample = separator::detect(head, options)?;
    let header = header::find(&sample, options, notes)?;
    let columns = columns::choose(&header, header.data(&sample), options, notes)?;
    let format = decimal::detect(&sample, &header, &columns, options, notes)?;

    Ok(Layout {
        separator: sample.separator,
        header,
        columns,
        format,
    })
}

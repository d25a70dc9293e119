//! Finds where the data start, and names the columns.

mod names;
mod search;
mod shape;

use super::preamble;
use super::row::{Position, Row};
use super::sample::Sample;
use crate::error::Error;
use crate::options::Options;
use search::Expectation;
use shape::Shape;

/// What pandas calls an unnamed first column that it has read back.
const PANDAS_INDEX: &[u8] = b"Unnamed: 0";

pub(crate) struct Header {
    /// One distinct name for each field that a record must have.
    pub names: Vec<String>,
    /// Whether the names come from the input.
    pub present: bool,
    /// Whether the first column is the unnamed index of R or pandas.
    pub has_index: bool,
    /// Where the data start in the input.
    pub body_start: Position,
    /// Where the data start among the sample's rows.
    first_row: usize,
}

impl Header {
    /// The rows of `sample` that are data.
    pub(super) fn data<'s, 'a>(&self, sample: &'s Sample<'a>) -> &'s [Row<'a>] {
        &sample.rows[self.first_row..]
    }

    /// The header in row `at` of the sample.
    fn in_row(shape: &Shape, at: usize, notes: &mut Vec<String>) -> Self {
        let rows = &shape.sample.rows;
        let row = &rows[at];
        preamble::note_titles(&rows[..at], notes);

        let mut labels: Vec<&[u8]> = Vec::new();
        if shape.lacks_index_name(row) {
            labels.push(b"");
        }
        labels.extend(row.cells[..row.filled()].iter().map(|cell| cell.text));

        // A separator at the end of each line makes no column.
        let width = shape.sample.width.min(labels.len().max(shape.filled));
        let first_is_unnamed = matches!(labels[..], [b"" | PANDAS_INDEX, ..]);

        Self {
            names: names::from_labels(&labels, width, notes),
            present: true,
            has_index: width > 1 && first_is_unnamed,
            body_start: row.end,
            first_row: at + 1,
        }
    }

    /// The stand-in for the header of a table that has none.
    fn absent(shape: &Shape, notes: &mut Vec<String>) -> Self {
        let rows = &shape.sample.rows;
        let first_row = shape.first_row_below_titles();
        preamble::note_titles(&rows[..first_row], notes);

        Self {
            names: (0..shape.filled).map(names::by_position).collect(),
            present: false,
            has_index: false,
            // Blank lines above the first row are not rows with missing values.
            body_start: rows[first_row].start,
            first_row,
        }
    }
}

pub(super) fn find(
    sample: &Sample,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let shape = Shape::of(sample);
    let found = match options.header {
        Some(false) => None,
        Some(true) => search::header_row(&shape, Expectation::Stated)?,
        None => search::header_row(&shape, Expectation::Unknown)?,
    };
    if let Some(row) = found {
        return Ok(Header::in_row(&shape, row, notes));
    }

    let header = Header::absent(&shape, notes);
    if options.header.is_none() && options.columns.is_empty() {
        notes.push(format!(
            "found no header, so the columns are x1, x2, ...; \
             pass --header if line {} holds their names",
            header.body_start.line
        ));
    }
    Ok(header)
}

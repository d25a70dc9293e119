//! Finds where the data start, and names the columns.

mod names;
mod search;
mod shape;
mod units;

use super::arff::Arff;
use super::preamble;
use super::row::{Position, Role, Row};
use super::sample::Sample;
use crate::error::Error;
use crate::options::Options;
use crate::wording::quote;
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
    /// The fields, in ascending order, that are declared to hold no measurements.
    pub labels: Vec<usize>,
    /// The lines of the names and the units, which files that were joined have again further down.
    pub lines: Vec<Vec<u8>>,
    /// Where the data start in the input.
    pub body_start: Position,
    /// Where the data start among the sample's rows.
    first_row: usize,
    /// Where the names are among the sample's rows.
    names_row: Option<usize>,
}

impl Header {
    /// The rows of `sample` that are data.
    pub(super) fn data<'s, 'a>(&self, sample: &'s Sample<'a>) -> &'s [Row<'a>] {
        &sample.rows[self.first_row..]
    }

    /// The row of `sample` that holds the names.
    pub(super) fn row<'s, 'a>(&self, sample: &'s Sample<'a>) -> Option<&'s Row<'a>> {
        self.names_row.map(|at| &sample.rows[at])
    }

    /// The header that an ARFF file declares.
    pub(super) fn declared(arff: &Arff, notes: &mut Vec<String>) -> Self {
        Self {
            names: names::from_labels(&arff.names, arff.names.len(), notes),
            present: true,
            has_index: false,
            labels: arff.labels.clone(),
            lines: Vec::new(),
            body_start: arff.data_start,
            first_row: 0,
            names_row: None,
        }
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

        // Units and rules below the names belong to the header.
        let mut lines = vec![row.line.trim_ascii().to_vec()];
        let mut last = at;
        if let Some(below) = rows.get(at + 1)
            && units::are_below(shape, row, below)
        {
            let units = below.line.trim_ascii();
            notes.push(format!(
                "skipped the units on line {}: {}",
                below.start.line,
                quote(units)
            ));
            lines.push(units.to_vec());
            last += 1;
        }
        last += rows[last + 1..]
            .iter()
            .take_while(|row| row.role == Role::Rule)
            .count();

        Self {
            names: names::from_labels(&labels, width, notes),
            present: true,
            has_index: width > 1 && first_is_unnamed,
            labels: Vec::new(),
            lines,
            body_start: rows[last].end,
            first_row: last
                + 1
                + rows[last + 1..]
                    .iter()
                    .take_while(|row| !row.is_record())
                    .count(),
            names_row: Some(at),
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
            labels: Vec::new(),
            lines: Vec::new(),
            // Blank lines above the first row are not rows with missing values.
            body_start: rows[first_row].start,
            first_row,
            names_row: None,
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

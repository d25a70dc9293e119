//! What stands above the table and is no part of it.
//!
//! A title of words alone is left to the search for the header. What is found here is prose with
//! numbers in it, which would pass for damaged rows. A line that could be one stays in the table, so
//! that it is reported.

use super::row::{Position, Role, Row, column_kinds};
use super::sample::Sample;
use crate::cell::Kind;
use crate::input::Head;
use crate::options::Separator;
use crate::wording::{count, quote};

/// A rule has a run of this many dashes, or the like.
const RULE_LENGTH: usize = 3;
/// The most lines such as `Rows,40` that are taken for details of an export, though they would fit
/// the table. More are a table of their own.
const MAX_DETAILS: usize = 10;
/// The table must have this many rows for each of them.
const ROWS_PER_DETAIL: usize = 4;
/// So many rows show which columns are numeric, beside any preamble.
const ROWS_OUTLINED: usize = 500;

/// Where the search for the table starts: past the lines that are known by their form alone.
pub(super) fn skip(head: Head) -> Position {
    let start = Position::start_of(head);
    match head.bytes {
        // Excel's hint at the separator.
        [b's', b'e', b'p', b'=', _, b'\n', rest @ ..] => {
            start.below(&head.bytes[..head.bytes.len() - rest.len()])
        }
        _ => start,
    }
}

/// Whether a line is only drawn, as `-----`, `|---|---|` and the fence of a block of code are.
pub(crate) fn is_rule(line: &[u8]) -> bool {
    let is_stroke = |b: &u8| b"-=_~".contains(b);
    let is_drawn = |b: &u8| is_stroke(b) || b"+|:,;#".contains(b) || b.is_ascii_whitespace();

    line.starts_with(b"```")
        || (line.iter().all(is_drawn)
            && line
                .windows(RULE_LENGTH)
                .any(|run| run.iter().all(is_stroke)))
}

/// Marks the rows of `sample` that are a preamble.
pub(super) fn set_aside(sample: &mut Sample) {
    let table = Outline::of(sample);
    let Some(first) = sample.rows.iter().position(|row| table.is_data(row)) else {
        return;
    };

    let (preamble, data) = match table.header_below_details(first) {
        Some(header) => (header, header + 1),
        None => (table.length_of_prose(first), first),
    };
    for row in &mut sample.rows[..preamble] {
        row.set_role(Role::Preamble);
    }
    drop_label_of_header(sample, data);
}

/// NIST writes `Data:` before the names of the columns.
fn drop_label_of_header(sample: &mut Sample, data: usize) {
    let mut above = sample.rows[..data].iter_mut();
    if sample.separator == Separator::Spaces
        && let Some(row) = above.rfind(|row| row.role != Role::Rule)
        && row.is_record()
        && row.cells.len() == sample.width + 1
        && row.text(0).ends_with(b":")
    {
        row.cells.remove(0);
    }
}

/// What the rows of the table look like.
struct Outline<'a> {
    sample: &'a Sample<'a>,
    /// The columns that are mostly numbers.
    numeric: Vec<usize>,
}

impl<'a> Outline<'a> {
    fn of(sample: &'a Sample<'a>) -> Self {
        let rows = sample.rows.iter();
        let fitting = rows.filter(|row| row.has(Kind::Number) && sample.fits(row));
        let kinds = column_kinds(fitting.take(ROWS_OUTLINED), sample.width);

        Self {
            sample,
            numeric: (0..sample.width)
                .filter(|&j| kinds[j] == Kind::Number)
                .collect(),
        }
    }

    fn words_in_place_of_numbers(&self, row: &Row) -> usize {
        let numeric = self.numeric.iter().take_while(|&&j| j < row.cells.len());
        numeric.filter(|&&j| row.kind(j) == Kind::Word).count()
    }

    fn is_data(&self, row: &Row) -> bool {
        self.sample.fits(row) && row.has(Kind::Number) && self.words_in_place_of_numbers(row) == 0
    }

    /// Whether a row could be one of the data with a bad cell, or with too few or too many.
    fn may_be_damaged_data(&self, row: &Row) -> bool {
        row.has(Kind::Number) && (self.sample.fits(row) || !row.has(Kind::Word))
    }

    /// The number of rows down to the last prose that holds a number, if a header, a rule or a
    /// blank line parts that from the data, which start at `first`.
    fn length_of_prose(&self, first: usize) -> usize {
        let rows = &self.sample.rows;
        let is_in_table = |row: &&Row| row.is_comment() || self.may_be_damaged_data(row);
        let top = first - rows[..first].iter().rev().take_while(is_in_table).count();
        let Some(last) = rows[..top].iter().rposition(|row| row.has(Kind::Number)) else {
            return 0;
        };

        let parts = |row: &Row| !row.is_comment() && self.words_in_place_of_numbers(row) > 0;
        let is_parted =
            rows[last + 1..top].iter().any(parts) || !rows[last].touches(&rows[last + 1]);
        if is_parted { last + 1 } else { 0 }
    }

    /// The header, if it follows a blank line and a few labelled values that start at `first`.
    fn header_below_details(&self, first: usize) -> Option<usize> {
        let rows = &self.sample.rows;
        let is_header = |i: usize| {
            rows[i].is_record()
                && self.sample.fits(&rows[i])
                && self.words_in_place_of_numbers(&rows[i]) == self.numeric.len()
                && !rows[i - 1].touches(&rows[i])
                && rows[i].touches(&rows[i + 1])
                && rows[..i].iter().all(|above| above.line != rows[i].line)
        };
        let header = (first + 1..rows.len() - 1)
            .take(MAX_DETAILS)
            .find(|&i| is_header(i))?;

        let are_labelled = rows[first..header]
            .iter()
            .all(|row| row.kind(0) == Kind::Word);
        let are_few = ROWS_PER_DETAIL * (header - first) < rows.len() - header;
        (are_labelled && are_few && !self.numeric.is_empty()).then_some(header)
    }
}

/// Tells of the rows that turned out to lie above the table, if there are any.
pub(super) fn note_titles(titles: &[Row], notes: &mut Vec<String>) {
    if let Some(first) = titles.first() {
        notes.push(format!(
            "skipped {} above the table, from {}",
            count(titles.len(), "line"),
            quote(first.text(0))
        ));
    }
}

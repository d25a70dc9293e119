//! The shape of the data, against which the lines above them are judged.

use crate::cell::{Kind, integer};
use crate::layout::row::{Row, column_kinds};
use crate::layout::sample::Sample;

/// The first column holds row names if it looks so in this many rows. More make chance less likely,
/// and are checked for each line above the data.
const ROW_NAMES_CHECKED: usize = 20;

pub(super) struct Shape<'a> {
    pub sample: &'a Sample<'a>,
    /// The columns that are mostly numbers.
    pub numeric: Vec<usize>,
    /// The first row that is plainly data. The header is above it.
    pub first_plain: usize,
    /// The number of columns up to the last that holds anything.
    pub filled: usize,
}

impl<'a> Shape<'a> {
    pub fn of(sample: &'a Sample<'a>) -> Self {
        let first_numbers = sample.first_numbers().unwrap_or(0);
        let rows = &sample.rows[first_numbers..];

        let kinds = column_kinds(rows, sample.width);
        let numeric = (0..sample.width).filter(|&j| kinds[j] == Kind::Number);
        let widest = rows.iter().map(Row::filled).max().unwrap_or(0);
        let mut shape = Self {
            sample,
            numeric: numeric.collect(),
            first_plain: first_numbers,
            filled: widest.min(sample.width),
        };

        // The first row with a number may yet be a header, such as `name,2023,2024`.
        if let Some(further) = rows.iter().position(|row| shape.is_plainly_data(row)) {
            shape.first_plain += further;
        }
        shape
    }

    /// Whether a row has numbers in most numeric columns, and words in none.
    fn is_plainly_data(&self, row: &Row) -> bool {
        self.sample.fits(row)
            && self.tally(row, Kind::Word) == 0
            && 2 * self.tally(row, Kind::Number) > self.numeric.len()
    }

    /// How many numeric columns hold `kind` in this row.
    pub fn tally(&self, row: &Row, kind: Kind) -> usize {
        self.numeric
            .iter()
            .filter(|&&j| row.kind(j) == kind)
            .count()
    }

    /// The first row that is not a title, were there no header. A title has words and no number.
    pub fn first_row_below_titles(&self) -> usize {
        let above = &self.sample.rows[..self.first_plain];
        above
            .iter()
            .position(|row| row.has(Kind::Number) || !row.has(Kind::Word))
            .unwrap_or(self.first_plain)
    }

    /// Whether a row has as many fields as a header needs, and no more.
    pub fn spans_the_table(&self, row: &Row) -> bool {
        let has_the_width = row.cells.len() >= self.filled && row.filled() <= self.sample.width;
        has_the_width || self.lacks_index_name(row)
    }

    /// Whether a row spans the table, with words and no numbers over the numeric columns.
    pub fn is_line_of_words(&self, row: &Row) -> bool {
        if !row.is_record() || !self.spans_the_table(row) || self.tally(row, Kind::Number) > 0 {
            return false;
        }
        self.tally(row, Kind::Word) > 0 || self.lacks_index_name(row) || self.numeric.is_empty()
    }

    /// Whether a row has a name for each numeric column. The first column may be an unnamed index.
    pub fn names_every_column(&self, row: &Row) -> bool {
        let is_named = |&j: &usize| j == 0 || !row.text(j).is_empty();
        self.lacks_index_name(row) || self.numeric.iter().all(is_named)
    }

    /// Whether a row is a header as R's `write.table` writes it, with no field over the row names.
    pub fn lacks_index_name(&self, row: &Row) -> bool {
        row.cells.len() + 1 == self.filled
            && row.is_record()
            && !row.has(Kind::Number)
            && self.has_row_names()
    }

    /// Whether the cells of the first column are quoted, words or 1, 2, ...
    fn has_row_names(&self) -> bool {
        let data = &self.sample.rows[self.first_plain..];
        let is_name = |(row, number): (&Row, i64)| {
            row.cells[0].quoted || row.kind(0) == Kind::Word || integer(row.text(0)) == Some(number)
        };

        data[0].cells[0].quoted || data.iter().zip(1..).take(ROW_NAMES_CHECKED).all(is_name)
    }
}

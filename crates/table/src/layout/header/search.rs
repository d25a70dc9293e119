//! Decides which line, if any, is the header.

use super::shape::Shape;
use super::units;
use crate::cell::{self, Kind, integer};
use crate::error::{Error, ErrorKind};
use crate::layout::row::{Role, Row};
use crate::wording::{count, quote};

/// Whole numbers that count up are doubted as data only over this many rows. Fewer say too little
/// of what the data look like.
const MIN_ROWS_FOR_CONTRAST: usize = 3;

/// What the caller knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expectation {
    /// There is a header, so the likeliest line is taken where there is doubt.
    Stated,
    /// There may be none, so doubt is an error.
    Unknown,
}

/// The index of the header among the sample's rows. Tries the surest kinds of header first.
pub(super) fn header_row(shape: &Shape, expectation: Expectation) -> Result<Option<usize>, Error> {
    let search = Search {
        shape,
        rows: &shape.sample.rows,
        expectation,
    };

    // A line of words that names every column.
    let word_lines = search.word_lines();
    if let Some(row) = search.complete_header(&word_lines)? {
        return Ok(Some(row));
    }
    if let Some(row) = search.header_that_starts_with_mark() {
        return Ok(Some(row));
    }

    // A line of words with gaps, or a comment. Both yield to a row of names and numbers below.
    let first = shape.first_row_below_titles();
    let first_has_names = shape.tally(&search.rows[first], Kind::Word) > 0;
    if !first_has_names {
        if let Some(&row) = word_lines.last() {
            return Ok(Some(row));
        }
        if let Some(row) = search.comment_header(first) {
            return Ok(Some(row));
        }
        search.refuse_header_of_wrong_width(first)?;
    }

    // The first row that is no title, though it holds numbers.
    search.header_with_numbers(first)
}

struct Search<'a> {
    shape: &'a Shape<'a>,
    rows: &'a [Row<'a>],
    expectation: Expectation,
}

impl Search<'_> {
    /// The lines of words above the data.
    fn word_lines(&self) -> Vec<usize> {
        (0..self.shape.first_plain)
            .filter(|&i| self.shape.is_line_of_words(&self.rows[i]) && !self.holds_units(i))
            .collect()
    }

    fn holds_units(&self, i: usize) -> bool {
        i > 0 && units::are_below(self.shape, &self.rows[i - 1], &self.rows[i])
    }

    /// The last line such as `#id,x` that names every column.
    fn header_that_starts_with_mark(&self) -> Option<usize> {
        (0..self.shape.first_plain).rfind(|&i| {
            let row = &self.rows[i];
            let is_number = |&j: &usize| cell::kind(row.text(j)) == Kind::Number;

            row.role == Role::CommentOrName
                && self.shape.spans_the_table(row)
                && self.shape.names_every_column(row)
                && !self.shape.numeric.iter().any(is_number)
                && !self.holds_units(i)
        })
    }

    /// The last of `word_lines` that names every column.
    fn complete_header(&self, word_lines: &[usize]) -> Result<Option<usize>, Error> {
        let mut complete = word_lines.to_vec();
        complete.retain(|&i| self.shape.names_every_column(&self.rows[i]));

        // A title can pass for the header of a table with row names, so it yields to a wider line.
        let has_full_width = |&i: &usize| !self.shape.lacks_index_name(&self.rows[i]);
        if complete.iter().any(has_full_width) {
            complete.retain(has_full_width);
        }

        // A rule or units below a line show that it is the header.
        let is_underlined =
            |i: usize| self.rows[i + 1].role == Role::Rule || self.holds_units(i + 1);
        if let [.., upper, lower] = complete[..]
            && !is_underlined(lower)
        {
            self.refuse_stacked_headers(upper, lower)?;
        }
        Ok(complete.last().copied())
    }

    /// Of two headers that touch, the upper may be a title, or the lower may be units or bad data.
    fn refuse_stacked_headers(&self, upper: usize, lower: usize) -> Result<(), Error> {
        let upper_end = &self.rows[upper + usize::from(self.holds_units(upper + 1))];
        let (upper, lower) = (&self.rows[upper], &self.rows[lower]);
        if self.expectation == Expectation::Stated || !upper_end.touches(lower) {
            return Ok(());
        }

        let column = self.shape.numeric.first().copied().unwrap_or(0);
        let message = format!(
            "{} is not a number, and line {} also looks like a header; pass --header to take \
             the names from line {}, or skip a line of units by giving its start to --comment",
            quote(lower.text(column)),
            upper.start.line,
            lower.start.line
        );
        Err(ambiguous(message, lower).at_field(column))
    }

    /// The row above `first` and any rule or units, if it is a comment with a field for each column.
    fn comment_header(&self, first: usize) -> Option<usize> {
        let above =
            (0..first).rfind(|&i| self.rows[i].role != Role::Rule && !self.holds_units(i))?;
        let row = &self.rows[above];

        // A row of data that is commented out is no header.
        let is_number = |&j: &usize| cell::kind(row.text(j)) == Kind::Number;
        let is_data = self.shape.numeric.iter().all(is_number);
        (row.role == Role::Comment && self.shape.spans_the_table(row) && !is_data).then_some(above)
    }

    /// A line that touches the data may be a title, or a header that was split wrongly.
    fn refuse_header_of_wrong_width(&self, first: usize) -> Result<(), Error> {
        let Some(above) = self.rows[..first].last() else {
            return Ok(());
        };
        if !above.is_record() || !above.touches(&self.rows[first]) {
            return Ok(());
        }

        // One name over `5 kg` is a column with units in its cells, not a title.
        let could_be_header = self.expectation == Expectation::Stated
            || above.filled() > 1
            || self.shape.numeric.len() == 1;
        if !could_be_header {
            return Ok(());
        }

        let message = format!(
            "the header has {} but the rows have {}; remove units from the cells, \
             quote names that hold the separator, name it with --separator, \
             pass --na '' if the rows end early, or --no-header if this line is a title",
            count(above.filled(), "field"),
            self.shape.filled
        );
        Err(ambiguous(message, above))
    }

    /// Decides on the row `first`, where no line above it is the header.
    fn header_with_numbers(&self, first: usize) -> Result<Option<usize>, Error> {
        let row = &self.rows[first];
        let below = &self.rows[first + 1..];

        if self.expectation == Expectation::Stated {
            self.require_table_width(row)?;
            return Ok(Some(first));
        }
        if self.is_numbered_by_pandas(row, below) {
            return Ok(Some(first));
        }

        // The row is data, unless something in it looks like a name.
        self.refuse_word_among_numbers(row)?;
        if self.counts_up(row) && self.are_mostly_fractions(below) {
            let message =
                "these whole numbers could be column names or data; pass --header or --no-header";
            return Err(ambiguous(message, row));
        }
        Ok(None)
    }

    fn require_table_width(&self, header: &Row) -> Result<(), Error> {
        if self.shape.spans_the_table(header) {
            return Ok(());
        }

        let message = format!(
            "the header has {} but the rows have {}; check --separator and --skip",
            count(header.cells.len(), "field"),
            self.shape.filled
        );
        Err(Error::new(ErrorKind::Malformed, message).at_line(header.start.line))
    }

    /// pandas numbers the columns that have no name from 0, after an empty name for its index.
    fn is_numbered_by_pandas(&self, row: &Row, below: &[Row]) -> bool {
        let is_numbered = |j: usize| integer(row.text(j)) == Some(j as i64 - 1);
        let starts_with_index = |row: &Row| integer(row.text(0)).is_some();

        row.text(0).is_empty()
            && (1..self.shape.sample.width).all(is_numbered)
            && below.first().is_some_and(starts_with_index)
    }

    fn refuse_word_among_numbers(&self, row: &Row) -> Result<(), Error> {
        let numeric = &self.shape.numeric;
        let Some(&column) = numeric.iter().find(|&&j| row.kind(j) == Kind::Word) else {
            return Ok(());
        };

        let message = format!(
            "{} is not a number, but others on this line are; correct it, \
             name it with --na, pass --header if the line holds the column names, \
             or --skip {} if it is a title",
            quote(row.text(column)),
            row.end.line - 1
        );
        Err(ambiguous(message, row).at_field(column))
    }

    /// Whether the numeric columns of a row count up, as the names 0, 1, 2 or 2023, 2024 do.
    fn counts_up(&self, row: &Row) -> bool {
        let is_step_of_one = |pair: &[usize]| {
            let next = integer(row.text(pair[0])).and_then(|n| n.checked_add(1));
            next.is_some() && next == integer(row.text(pair[1]))
        };

        let numeric = &self.shape.numeric;
        numeric.len() > 1 && numeric.windows(2).all(is_step_of_one)
    }

    /// Whether most rows have no whole number in any numeric column.
    fn are_mostly_fractions(&self, rows: &[Row]) -> bool {
        let numeric = &self.shape.numeric;
        let has_no_integer = |row: &&Row| numeric.iter().all(|&j| integer(row.text(j)).is_none());

        rows.len() >= MIN_ROWS_FOR_CONTRAST
            && 2 * rows.iter().filter(has_no_integer).count() > rows.len()
    }
}

fn ambiguous(message: impl Into<String>, row: &Row) -> Error {
    Error::new(ErrorKind::Ambiguous, message).at_line(row.start.line)
}

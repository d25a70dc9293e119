//! Finds the header among the lines above the numbers, and names the columns.

use std::collections::{HashMap, HashSet};

use crate::cell::{Kind, integer};
use crate::error::{count, list, quote};
use crate::sample::{Row, Sample, column_kinds};
use crate::{Error, ErrorKind, Options};

pub(crate) struct Header {
    /// One distinct name for each field that a record must have.
    pub names: Vec<String>,
    /// Whether the names come from the input.
    pub present: bool,
    /// Whether the first column is the unnamed index of R or pandas.
    pub index: bool,
    /// Where the data start: in the sample's rows, in bytes, and in lines.
    pub first_row: usize,
    pub body_offset: usize,
    pub body_line: u64,
}

pub(crate) fn find(
    sample: &Sample,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let rows = &sample.rows;
    let search = Search::new(sample);
    let found = match options.header {
        Some(false) => None,
        stated => search.header_row(stated.is_some())?,
    };
    let first_row = found.map_or_else(|| search.first_data_row(), |row| row + 1);
    let skipped = found.unwrap_or(first_row);
    if skipped > 0 {
        notes.push(format!(
            "skipped {} above the table, from {}",
            count(skipped, "line"),
            quote(rows[0].text(0))
        ));
    }
    let mut labels: Vec<&[u8]> = Vec::new();
    if let Some(row) = found.map(|row| &rows[row]) {
        if search.lacks_index_name(row) {
            labels.push(b"");
        }
        labels.extend(row.cells[..row.filled()].iter().map(|cell| cell.text));
    } else if options.header.is_none() && options.columns.is_empty() {
        notes.push(format!(
            "found no header, so the columns are x1, x2, ...; pass --header if line {} holds their names",
            rows[first_row].line
        ));
    }
    // A separator at the end of each line makes no column.
    let width = sample.width.min(labels.len().max(search.filled));
    let index = width > 1
        && labels
            .first()
            .is_some_and(|&name| name.is_empty() || name == b"Unnamed: 0");
    // Without a header, blank lines above the first row are not rows with missing values.
    let (body_offset, body_line) = match found {
        Some(row) => (rows[row].end, rows[row].next_line),
        None => (rows[first_row].start, rows[first_row].line),
    };
    Ok(Header {
        names: names(&labels, width, notes),
        present: found.is_some(),
        index,
        first_row,
        body_offset,
        body_line,
    })
}

struct Search<'a> {
    sample: &'a Sample<'a>,
    /// The columns that are mostly numbers.
    numeric: Vec<usize>,
    /// The first row that is plainly data. The header is above it.
    data: usize,
    /// The number of columns up to the last that holds anything.
    filled: usize,
}

impl<'a> Search<'a> {
    fn new(sample: &'a Sample<'a>) -> Self {
        let first = sample.first_numbers().unwrap_or(0);
        let rows = &sample.rows[first..];
        let kinds = column_kinds(rows, sample.width);
        let mut search = Self {
            sample,
            numeric: (0..sample.width)
                .filter(|&j| kinds[j] == Kind::Number)
                .collect(),
            data: first,
            filled: rows
                .iter()
                .map(Row::filled)
                .max()
                .unwrap_or(0)
                .min(sample.width),
        };
        let plain = |row: &Row| {
            sample.fits(row)
                && search.tally(row, Kind::Word) == 0
                && 2 * search.tally(row, Kind::Number) > search.numeric.len()
        };
        search.data += rows.iter().position(plain).unwrap_or(0);
        search
    }

    /// How many numeric columns hold `kind` in this row.
    fn tally(&self, row: &Row, kind: Kind) -> usize {
        self.numeric
            .iter()
            .filter(|&&j| row.kind(j) == kind)
            .count()
    }

    fn spans_the_table(&self, row: &Row) -> bool {
        (row.cells.len() >= self.filled && row.filled() <= self.sample.width)
            || self.lacks_index_name(row)
    }

    /// R's `write.table` gives no header field to its row names, which are quoted, words or 1, 2, ...
    fn lacks_index_name(&self, row: &Row) -> bool {
        let data = &self.sample.rows[self.data..];
        let is_name = |(row, n): (&Row, i64)| {
            row.cells[0].quoted || row.kind(0) == Kind::Word || integer(row.text(0)) == Some(n)
        };
        row.cells.len() + 1 == self.filled
            && !row.comment
            && !row.has(Kind::Number)
            && (data[0].cells[0].quoted || data.iter().zip(1..).take(20).all(is_name))
    }

    /// The first row that is not a title, where there is no header.
    fn first_data_row(&self) -> usize {
        let above = &self.sample.rows[..self.data];
        above
            .iter()
            .position(|row| row.has(Kind::Number) || !row.has(Kind::Word))
            .unwrap_or(self.data)
    }

    fn header_row(&self, stated: bool) -> Result<Option<usize>, Error> {
        let rows = &self.sample.rows;
        let all_words = |row: &Row| {
            self.spans_the_table(row)
                && self.tally(row, Kind::Number) == 0
                && (self.tally(row, Kind::Word) > 0
                    || self.lacks_index_name(row)
                    || self.numeric.is_empty())
        };
        let names_all = |row: &Row| {
            self.lacks_index_name(row)
                || self
                    .numeric
                    .iter()
                    .all(|&j| j == 0 || !row.text(j).is_empty())
        };
        let labels: Vec<usize> = (0..self.data)
            .filter(|&i| !rows[i].comment && all_words(&rows[i]))
            .collect();
        let mut full: Vec<usize> = labels
            .iter()
            .copied()
            .filter(|&i| names_all(&rows[i]))
            .collect();
        // A title can pass for the header of a table with row names, so it yields to a wider line.
        if full.iter().any(|&i| !self.lacks_index_name(&rows[i])) {
            full.retain(|&i| !self.lacks_index_name(&rows[i]));
        }
        if let [.., upper, lower] = full[..]
            && !stated
            && rows[upper].next_line == rows[lower].line
        {
            let column = self.numeric.first().copied().unwrap_or(0);
            let message = format!(
                "{} is not a number, and line {} also looks like a header; remove a line of units or a stray word, or pass --header to take the names from line {}",
                quote(rows[lower].text(column)),
                rows[upper].line,
                rows[lower].line
            );
            return Err(ambiguous(message, &rows[lower]).at_field(column));
        }
        if let Some(&row) = full.last() {
            return Ok(Some(row));
        }
        let first = self.first_data_row();
        // A line with gaps is a header only if no row of names with numbers among them follows.
        let mixed = self.tally(&rows[first], Kind::Word) > 0;
        if let Some(&row) = labels.last().filter(|_| !mixed) {
            return Ok(Some(row));
        }
        if let Some(above) = rows[..first].last().filter(|_| !mixed) {
            if above.comment && self.spans_the_table(above) {
                return Ok(Some(first - 1));
            }
            let touches = !above.comment && above.next_line == rows[first].line;
            // One name over `5 kg` is a column with units in its cells, not a title.
            if touches && (stated || above.filled() > 1 || self.numeric.len() == 1) {
                let message = format!(
                    "the header has {} but the rows have {}; remove units from the cells, quote names that hold the separator, name it with --separator, or pass --no-header if this line is a title",
                    count(above.filled(), "field"),
                    self.filled
                );
                return Err(ambiguous(message, above));
            }
        }
        self.header_with_numbers(first, stated)
    }

    /// Decides on the first row that holds a number, where no line of words stands above it.
    fn header_with_numbers(&self, first: usize, stated: bool) -> Result<Option<usize>, Error> {
        let (row, below) = (&self.sample.rows[first], &self.sample.rows[first + 1..]);
        if stated && !self.spans_the_table(row) {
            let message = format!(
                "the header has {} but the rows have {}; check --separator",
                count(row.cells.len(), "field"),
                self.filled
            );
            return Err(Error::new(ErrorKind::Malformed, message).at_line(row.line));
        }
        // pandas numbers the columns that have no name from 0, after an empty name for its index.
        let pandas = row.text(0).is_empty()
            && (1..self.sample.width).all(|j| integer(row.text(j)) == Some(j as i64 - 1))
            && below
                .first()
                .is_some_and(|next| integer(next.text(0)).is_some());
        if stated || pandas {
            return Ok(Some(first));
        }
        if let Some(&j) = self.numeric.iter().find(|&&j| row.kind(j) == Kind::Word) {
            let message = format!(
                "{} is not a number, but others on this line are; correct it, or pass --header if the line holds the column names",
                quote(row.text(j))
            );
            return Err(ambiguous(message, row).at_field(j));
        }
        // Names such as 0, 1, 2 or 2023, 2024 count up, over rows that are not whole numbers.
        let counts_up = self.numeric.len() > 1
            && self.numeric.windows(2).all(|pair| {
                let next = integer(row.text(pair[0])).and_then(|n| n.checked_add(1));
                next.is_some() && next == integer(row.text(pair[1]))
            });
        let fractions = |row: &Row| self.numeric.iter().all(|&j| integer(row.text(j)).is_none());
        if counts_up
            && below.len() >= 3
            && 2 * below.iter().filter(|row| fractions(row)).count() > below.len()
        {
            return Err(ambiguous(
                "these whole numbers could be column names or data; pass --header or --no-header"
                    .into(),
                row,
            ));
        }
        Ok(None)
    }
}

fn ambiguous(message: String, row: &Row) -> Error {
    Error::new(ErrorKind::Ambiguous, message).at_line(row.line)
}

/// Decodes the labels, fills gaps with `x1`, `x2`, ... and tells repeats apart as `a`, `a.1`, ...
fn names(labels: &[&[u8]], width: usize, notes: &mut Vec<String>) -> Vec<String> {
    let mut guessed = Vec::new();
    let mut name = |j: usize| match labels.get(j).filter(|label| !label.is_empty()) {
        None => format!("x{}", j + 1),
        Some(label) => {
            let text = str::from_utf8(label)
                .map(str::to_owned)
                .unwrap_or_else(|_| {
                    let text = encoding_rs::WINDOWS_1252
                        .decode_without_bom_handling(label)
                        .0
                        .into_owned();
                    guessed.push(text.clone());
                    text
                });
            text.trim().replace("\"\"", "\"")
        }
    };
    let mut names: Vec<String> = (0..width).map(&mut name).collect();
    if !guessed.is_empty() {
        notes.push(format!(
            "the header is not UTF-8, and was read as Latin-1: {}; pass --encoding if that is wrong",
            list(&guessed)
        ));
    }
    let original: HashSet<String> = names.iter().cloned().collect();
    let mut repeats = HashMap::new();
    let mut renamed = Vec::new();
    for name in &mut names {
        let Some(suffix) = repeats.get_mut(name) else {
            repeats.insert(name.clone(), 0);
            continue;
        };
        let stem = name.clone();
        while original.contains(name) {
            *suffix += 1;
            *name = format!("{stem}.{suffix}");
        }
        renamed.push(name.clone());
    }
    if !renamed.is_empty() {
        notes.push(format!(
            "renamed columns whose names repeat: {}",
            list(&renamed)
        ));
    }
    names
}

//! Counts the lines among and below the data that are no records, and tells the user of them.

use crate::remarks::{Remarks, are_many, code};
use crate::wording::{count, quote};

/// Fewer skipped lines than this are no warning, however short the table.
const MIN_ROWS_FOR_A_WARNING: usize = 3;

/// The skipped lines of one kind.
#[derive(Default)]
pub(super) struct Skipped {
    lines: usize,
    /// How many of them look like data.
    pub like_data: usize,
    /// The first of them, in quotes.
    first: String,
}

impl Skipped {
    pub fn add(&mut self, line: &[u8]) {
        if self.lines == 0 {
            self.first = quote(line.trim_ascii());
        }
        self.lines += 1;
    }

    pub fn append(&mut self, below: &Self) {
        if self.lines == 0 {
            self.first.clone_from(&below.first);
        }
        self.lines += below.lines;
        self.like_data += below.like_data;
    }

    /// Says that the lines were skipped `place`, in a note.
    pub fn note(&self, place: &str, remarks: &mut Remarks) {
        if self.lines > 0 {
            remarks.notes.push(self.sentence(place));
        }
    }

    /// The same, or a warning with its `remedy` if many look like data, beside the `rows` read.
    pub fn report(&self, place: &str, remedy: &str, rows: usize, remarks: &mut Remarks) {
        if self.like_data < MIN_ROWS_FOR_A_WARNING || !are_many(self.like_data, rows) {
            return self.note(place, remarks);
        }

        let sentence = self.sentence(place);
        let message = format!(
            "{sentence}, and {} look like data; {remedy}",
            self.like_data
        );
        remarks.warn(code::LINES_SKIPPED, message);
    }

    fn sentence(&self, place: &str) -> String {
        format!(
            "skipped {} {place}, from {}",
            count(self.lines, "line"),
            self.first
        )
    }
}

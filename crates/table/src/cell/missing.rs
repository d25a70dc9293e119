//! The marks that stand for a missing value.

use super::number::Format;
use crate::options::Decimal;

/// What R, pandas, Julia, SQL, SAS, Weka, C libraries and statistical offices write.
const MARKS: [&str; 21] = [
    "", "NA", "N/A", "N.A.", "<NA>", "NaN", "NULL", "(null)", "\\N", "None", "nil", "missing", ".",
    "..", "...", "?", "-", "--", "---", "1.#QNAN", "-1.#IND",
];
/// What a spreadsheet shows where a formula has no value.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#N/A", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!",
];

/// Whether a cell is one of the marks, in any letter case, or the asterisks that Fortran writes.
#[inline]
pub(super) fn is_mark(text: &[u8]) -> bool {
    if text.last().is_some_and(u8::is_ascii_digit) {
        return false;
    }

    let matches = |mark: &&str| text.eq_ignore_ascii_case(mark.as_bytes());
    MARKS.iter().any(matches)
        || SPREADSHEET_ERRORS.iter().any(matches)
        || text.iter().all(|&b| b == b'*')
}

/// Whether `text` starts with a cell such as `#N/A`, which is no comment.
pub(crate) fn starts_with_spreadsheet_error(text: &[u8]) -> bool {
    SPREADSHEET_ERRORS.iter().any(|error| {
        let start = text.get(..error.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(error.as_bytes()))
    })
}

/// The marks that the user has added.
#[derive(Default)]
pub(crate) struct StatedMarks {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl StatedMarks {
    pub fn new(marks: &[String]) -> Self {
        let mut stated = Self::default();
        for mark in marks {
            let mark = mark.trim();
            let value = |decimal| Format::cautious(decimal).parse(mark.as_bytes());

            // A number is also a word, for a table whose own decimal mark is the other one.
            stated.words.push(mark.into());
            if let Some(number) = value(Decimal::Point).or_else(|| value(Decimal::Comma))
                && !number.is_nan()
            {
                stated.numbers.push(number);
            }
        }
        stated
    }

    /// Whether a cell is written as one of the marks, in any letter case.
    pub fn has_word(&self, text: &[u8]) -> bool {
        let matches = |word: &String| text.eq_ignore_ascii_case(word.as_bytes());
        self.words.iter().any(matches)
    }

    pub fn has_number(&self, value: f64) -> bool {
        self.numbers.contains(&value)
    }

    pub fn has_any_number(&self) -> bool {
        !self.numbers.is_empty()
    }

    /// Whether the cells that a short row lacks are missing values.
    pub fn let_rows_end_early(&self) -> bool {
        self.has_word(b"")
    }
}

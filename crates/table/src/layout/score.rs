//! Ranks the readings of a text. The best has a header that matches its rows, and leaves the most
//! in numbers.

use super::row::{Cell, Role, Row};
use super::sample::Sample;
use crate::cell::{self, Kind};
use crate::options::Separator;

/// How well a reading fits. Better is greater, and an earlier field outweighs all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// No line stands above the numbers, or the one just above has their width.
    header_matches: bool,
    /// `x,y` over `1,5` is two columns, though it could be one with a decimal comma.
    splits: bool,
    digits_in_numbers: usize,
}

impl Score {
    /// Gives `None` if the sample has no numbers, or a separator that separates nothing.
    pub fn of(sample: &Sample) -> Option<Self> {
        let (above, data) = sample.rows.split_at(sample.first_numbers()?);

        let splits = sample.separator != Separator::None;
        if splits && sample.width < 2 {
            return None;
        }

        let digits_in_numbers = digits_in_numbers(sample, data);
        if digits_in_numbers == 0 {
            return None;
        }

        let header_fits = match above.iter().rfind(|row| row.role != Role::Rule) {
            Some(row) if matches!(row.role, Role::Record | Role::CommentOrName) => {
                could_be_header(sample, row)
            }
            _ => true,
        };
        Some(Self {
            header_matches: header_fits && mostly_have_numbers(data),
            splits,
            digits_in_numbers,
        })
    }
}

/// The digits in the numbers of the rows that are split well.
fn digits_in_numbers(sample: &Sample, data: &[Row]) -> usize {
    // At least 1, for an infinity.
    let digits = |cell: &Cell| {
        let digits = cell.text.iter().filter(|b| b.is_ascii_digit());
        digits.count().max(1)
    };

    data.iter()
        .filter(|row| sample.fits(row) && !misses_a_separator(sample, row))
        .flat_map(|row| &row.cells)
        .filter(|cell| cell.kind == Kind::Number)
        .map(digits)
        .sum()
}

/// Whether a row that was split at spaces still holds another separator. Spaces also occur inside
/// the text cells of a table that has one.
fn misses_a_separator(sample: &Sample, row: &Row) -> bool {
    let holds_separator = |cell: &Cell| {
        cell.kind == Kind::Word && !cell.quoted && cell.text.iter().any(|b| b",;|".contains(b))
    };
    sample.separator == Separator::Spaces && row.cells.iter().any(holds_separator)
}

/// Whether as many rows have a number as have only words. A stray number among cells that a
/// separator fails to split is no evidence for it.
fn mostly_have_numbers(data: &[Row]) -> bool {
    let mut with_numbers = 0_usize;
    let mut only_words = 0_usize;
    for row in data {
        if row.has(Kind::Number) {
            with_numbers += 1;
        } else if row.has(Kind::Word) {
            only_words += 1;
        }
    }
    with_numbers >= only_words
}

fn could_be_header(sample: &Sample, row: &Row) -> bool {
    if sample.separator == Separator::None && holds_unsplit_numbers(row) {
        return false;
    }
    sample.fits(row) && !row.has(Kind::Number)
}

/// Whether a whole line taken as a name is really a row such as `1.5,2.5`.
fn holds_unsplit_numbers(row: &Row) -> bool {
    row.text(0)
        .split(|b| b",;|\t ".contains(b))
        .all(|part| cell::kind(part) != Kind::Word)
}

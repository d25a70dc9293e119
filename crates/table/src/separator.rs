//! Finds the separator: the one whose header matches its rows, and that leaves most in numbers.

use crate::cell::Kind;
use crate::sample::{Row, Sample};
use crate::source::Head;
use crate::{Decimal, Error, ErrorKind, Options, Separator};

/// Rows on which each separator is tried.
const TRIAL_ROWS: usize = 500;
/// The earlier wins a tie.
const CANDIDATES: [Separator; 6] = [
    Separator::Tab,
    Separator::Semicolon,
    Separator::Pipe,
    Separator::Comma,
    Separator::Spaces,
    Separator::None,
];

/// Better is greater, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// No line stands above the numbers, or the one just above has their width.
    header_matches: bool,
    /// `x,y` over `1,5` is two columns, though it could be one with a decimal comma.
    splits: bool,
    digits_in_numbers: usize,
}

/// The head, split by the best separator. It holds at least one number.
pub(crate) fn detect<'a>(head: Head<'a>, options: &Options) -> Result<Sample<'a>, Error> {
    let separator = match options.separator {
        Some(separator) => separator,
        None => best(head, options)?,
    };
    let sample = Sample::take(head, separator, usize::MAX)?;
    if sample.first_numbers().is_some() {
        return Ok(sample);
    }
    let message = match &sample.rows[..] {
        [] if head.whole => "the input is empty".into(),
        [_] if head.whole => "the input has one line and no rows of numbers".into(),
        rows => format!(
            "found no column of numbers in {} rows; if there is one, name the separator with --separator or the encoding with --encoding",
            rows.len()
        ),
    };
    Err(sample
        .failure
        .unwrap_or(Error::new(ErrorKind::Empty, message)))
}

fn best(head: Head, options: &Options) -> Result<Separator, Error> {
    let mut best = (None, Separator::Comma);
    let mut failure = None;
    for separator in CANDIDATES {
        // Unless they are in quotes, decimal commas cannot also separate.
        if separator == Separator::Comma
            && options.decimal == Some(Decimal::Comma)
            && !commas_can_separate(head)?
        {
            continue;
        }
        let sample = Sample::take(head, separator, TRIAL_ROWS)?;
        let score = score(&sample);
        if score > best.0 {
            best = (score, separator);
        }
        failure = failure.or(sample.failure);
    }
    match (best, failure) {
        ((None, _), Some(error)) => Err(error),
        ((_, separator), _) => Ok(separator),
    }
}

/// Whether splitting at commas keeps decimal commas whole, or leaves more than their two halves.
fn commas_can_separate(head: Head) -> Result<bool, Error> {
    let sample = Sample::take(head, Separator::Comma, TRIAL_ROWS)?;
    let mut cells = sample.rows.iter().flat_map(|row| &row.cells);
    Ok(sample.width > 2 || cells.any(|cell| cell.quoted && cell.kind == Kind::Number))
}

fn score(sample: &Sample) -> Option<Score> {
    let first = sample.first_numbers()?;
    let splits = sample.separator != Separator::None;
    if splits && sample.width < 2 {
        return None;
    }
    // Spaces also occur inside the text cells of a table that has another separator.
    let misses_a_separator = |row: &Row| {
        sample.separator == Separator::Spaces
            && row.cells.iter().any(|cell| {
                cell.kind == Kind::Word
                    && !cell.quoted
                    && cell.text.iter().any(|b| b",;|".contains(b))
            })
    };
    let digits_in_numbers = sample.rows[first..]
        .iter()
        .filter(|row| sample.fits(row) && !misses_a_separator(row))
        .flat_map(|row| &row.cells)
        .filter(|cell| cell.kind == Kind::Number)
        // At least 1, for an infinity.
        .map(|cell| {
            cell.text
                .iter()
                .filter(|b| b.is_ascii_digit())
                .count()
                .max(1)
        })
        .sum();
    let above = sample.rows[..first].last().filter(|row| !row.comment);
    // A stray number among cells that this separator fails to split is no evidence for it.
    let with_numbers = sample.rows[first..]
        .iter()
        .filter(|row| row.has(Kind::Number))
        .count();
    let with_words = sample.rows[first..]
        .iter()
        .filter(|row| !row.has(Kind::Number) && row.has(Kind::Word))
        .count();
    let header_matches = with_numbers >= with_words
        && above.is_none_or(|row| {
            sample.fits(row) && !row.has(Kind::Number) && (splits || !holds_unsplit_numbers(row))
        });
    (digits_in_numbers > 0).then_some(Score {
        header_matches,
        splits,
        digits_in_numbers,
    })
}

/// Whether a whole line taken as a name is really a row such as `1.5,2.5`.
fn holds_unsplit_numbers(row: &Row) -> bool {
    row.text(0)
        .split(|b| b",;|\t ".contains(b))
        .all(|part| crate::cell::kind(part) != Kind::Word)
}

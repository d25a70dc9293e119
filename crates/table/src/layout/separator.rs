//! Finds the separator, by trying each and keeping the reading with the best score.

use super::dialect::Dialect;
use super::sample::Sample;
use super::score::Score;
use crate::cell::{Kind, is_bound};
use crate::error::{Error, ErrorKind};
use crate::input::{Head, Origin};
use crate::options::{Decimal, Options, Separator};
use crate::record::End;
use crate::wording::advice_on_bound;

/// Rows on which each separator is tried. More give more evidence, at a cost for each candidate.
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

/// The head, split by the best separator. It holds at least one number.
pub(super) fn detect<'a>(
    head: Head<'a>,
    dialect: &Dialect,
    options: &Options,
) -> Result<Sample<'a>, Error> {
    let separator = match (head.origin, options.separator) {
        (Origin::Sheet { .. }, _) => Separator::Tab,
        (Origin::Text, Some(separator)) => separator,
        (Origin::Text, None) => best(head, dialect, options)?,
    };

    let mut sample = Sample::take(head, dialect, separator, usize::MAX)?;
    if sample.first_numbers().is_none() {
        return Err(why_no_numbers(sample, head.end));
    }
    sample.drop_footer();
    Ok(sample)
}

fn best(head: Head, dialect: &Dialect, options: &Options) -> Result<Separator, Error> {
    let mut best = Separator::Comma;
    let mut best_score = None;
    let mut first_failure = None;

    for separator in CANDIDATES {
        if cannot_split(separator, head.bytes) {
            continue;
        }

        let sample = Sample::take(head, dialect, separator, TRIAL_ROWS)?;
        if options.decimal == Some(Decimal::Comma) && splits_decimal_commas(&sample) {
            continue;
        }

        let score = Score::of(&sample);
        if score > best_score {
            best = separator;
            best_score = score;
        }
        first_failure = first_failure.or(sample.failure);
    }

    // If no separator finds numbers, a malformed record is the likeliest cause.
    match first_failure {
        Some(error) if best_score.is_none() => Err(error),
        _ => Ok(best),
    }
}

/// Whether a separator is plainly absent, and so not worth a trial. The first candidate is always
/// tried, for the error that it may meet.
fn cannot_split(separator: Separator, text: &[u8]) -> bool {
    match separator {
        Separator::Semicolon => !text.contains(&b';'),
        Separator::Pipe => !text.contains(&b'|'),
        _ => false,
    }
}

/// Whether a sample may be nothing but the two halves of numbers with decimal commas. It is not if
/// it has more columns than that, or keeps its numbers whole in quotes.
fn splits_decimal_commas(sample: &Sample) -> bool {
    let mut cells = sample.rows.iter().flat_map(|row| &row.cells);
    sample.separator == Separator::Comma
        && sample.width <= 2
        && !cells.any(|cell| cell.quoted && cell.kind == Kind::Number)
}

fn why_no_numbers(sample: Sample, end: End) -> Error {
    if let Some(failure) = sample.failure {
        return failure;
    }

    let mut cells = sample.rows.iter().flat_map(|row| &row.cells);
    if let Some(bound) = cells.find(|cell| is_bound(cell.text)) {
        let message = format!(
            "found no column of numbers; {}",
            advice_on_bound(bound.text)
        );
        return Error::new(ErrorKind::Empty, message);
    }

    let message = match (sample.rows.len(), end) {
        (0, End::OfInput) => "the input is empty".into(),
        (1, End::OfInput) => "the input has one line and no rows of numbers".into(),
        (rows, _) => format!(
            "found no column of numbers in {rows} rows; if there is one, name the separator \
             with --separator or the encoding with --encoding, or pass over what stands above it \
             with --skip"
        ),
    };
    Error::new(ErrorKind::Empty, message)
}

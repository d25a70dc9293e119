//! What stands below the data and is no part of it: a row of totals.

use super::columns::Column;
use crate::error::Error;

/// Below fewer rows, a value that equals their sum may well be chance.
const MIN_ROWS_FOR_A_TOTAL: usize = 10;
/// A total may differ from the sum by this share, since spreadsheets show totals rounded.
const TOTAL_TOLERANCE: f64 = 1e-6;
/// A total is more than this many times each of its terms. A value that only repeats one large
/// value above it is data.
const TOTAL_CLEARANCE: f64 = 2.0;

/// Adds the last of the `rows` to those `left_out`, if it holds the total of every column.
pub(super) fn leave_out_totals(
    columns: &[Column],
    rows: usize,
    left_out: &mut Vec<usize>,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let last = rows - 1;
    let is_kept = left_out.last() != Some(&last);
    let others_are_kept = left_out.len() < last;

    if is_kept && others_are_kept && columns.iter().all(|column| ends_in_total(column.values)) {
        left_out.try_reserve(1)?;
        left_out.push(last);
        notes.push("left out the last row, which holds the totals of the rows above".into());
    }
    Ok(())
}

/// Whether the last value is the sum of the others, and well clear of each of them.
fn ends_in_total(column: &[f64]) -> bool {
    let Some((&last, above)) = column.split_last() else {
        return false;
    };

    let terms = || above.iter().filter(|value| !value.is_nan());
    above.len() >= MIN_ROWS_FOR_A_TOTAL
        && terms().all(|term| TOTAL_CLEARANCE * term.abs() < last.abs())
        && (terms().sum::<f64>() - last).abs() <= TOTAL_TOLERANCE * last.abs()
}

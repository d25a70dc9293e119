//! A last row that sums up the others.

use super::columns::Column;
use crate::error::Error;
use crate::store::Store;

/// Below fewer rows, a value that equals their sum may well be chance.
const MIN_ROWS_FOR_A_TOTAL: usize = 10;
/// A total may differ from the sum by this share, since spreadsheets show totals rounded.
const TOTAL_TOLERANCE: f64 = 1e-6;
/// A total is more than this many times each of its terms. A value that only repeats one large
/// value above it is data.
const TOTAL_CLEARANCE: f64 = 2.0;

/// Adds the last row to those `left_out`, if it holds the total of every column or is labelled so.
pub(super) fn leave_out_totals(
    columns: &[Column],
    store: &Store,
    left_out: &mut Vec<usize>,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let last = store.rows() - 1;
    let is_kept = left_out.last() != Some(&last);
    let others_are_kept = left_out.len() < last;

    if !is_kept || !others_are_kept {
        return Ok(());
    }

    let why = if columns.iter().all(|column| ends_in_total(column.values)) {
        "holds the totals"
    } else if store.ends_in_summary {
        "is labelled as a summary"
    } else {
        return Ok(());
    };

    left_out.try_reserve(1)?;
    left_out.push(last);
    notes.push(format!(
        "left out the last row, which {why} of the rows above"
    ));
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

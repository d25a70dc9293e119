//! A last row that sums up the others.

use super::columns::Column;
use crate::body::Ending;
use crate::error::Error;
use crate::store::Records;

/// Below fewer rows, a value that equals their sum may well be chance.
const MIN_ROWS_FOR_A_TOTAL: usize = 10;
/// A total may differ from the sum by this share, since spreadsheets show totals rounded.
const TOTAL_TOLERANCE: f64 = 1e-6;
/// A total is more than this many times each of its terms. A value that only repeats one large
/// value above it is data.
const TOTAL_CLEARANCE: f64 = 2.0;

/// Whether the last row holds the total of every column, or is labelled so.
pub(super) fn is_left_out(
    records: &dyn Records,
    columns: &[Column],
    ending: Ending,
    notes: &mut Vec<String>,
) -> Result<bool, Error> {
    let why = if end_in_totals(records, columns, ending.rows - 1)? {
        "holds the totals"
    } else if ending.is_summary {
        "is labelled as a summary"
    } else {
        return Ok(false);
    };

    notes.push(format!(
        "left out the last row, which {why} of the rows above"
    ));
    Ok(true)
}

/// Whether each column's last value is the sum of the `rows_above`, and well clear of each of them.
fn end_in_totals(
    records: &dyn Records,
    columns: &[Column],
    rows_above: usize,
) -> Result<bool, Error> {
    let is_clear = |column: &Column| {
        let largest = column.above.greatest.max(-column.above.least);
        TOTAL_CLEARANCE * largest < column.last.abs()
    };
    if rows_above < MIN_ROWS_FOR_A_TOTAL || !columns.iter().all(is_clear) {
        return Ok(false);
    }

    let mut sums = vec![0.0; columns.len()];
    let mut lacking = rows_above;
    records.each_block(&mut |block| {
        let rows = lacking.min(block.rows());
        lacking -= rows;
        for (sum, column) in sums.iter_mut().zip(columns) {
            let values = &block.column(column.index)[..rows];
            for term in values.iter().filter(|value| !value.is_nan()) {
                *sum += term;
            }
        }
    })?;

    let is_total = |(sum, column): (&f64, &Column)| {
        (sum - column.last).abs() <= TOTAL_TOLERANCE * column.last.abs()
    };
    Ok(sums.iter().zip(columns).all(is_total))
}

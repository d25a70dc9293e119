//! Leaves out the columns and rows that only the whole table shows to be unusable.

use crate::columns::Columns;
use crate::error::{count, list};
use crate::store::Store;
use crate::{Error, ErrorKind, Options, Table};

/// In fewer rows, a run of steps of 1 or a last row that equals the sum may well be chance.
const MIN_ROWS_FOR_A_PATTERN: usize = 10;
/// Spreadsheets show totals rounded.
const TOTAL_TOLERANCE: f64 = 1e-6;

pub(crate) fn finish(
    store: Store,
    columns: Columns,
    options: &Options,
    mut notes: Vec<String>,
) -> Result<Table, Error> {
    if store.rows == 0 {
        return Err(Error::new(ErrorKind::Empty, "the table has no rows"));
    }
    let missing: Vec<usize> = (0..columns.names.len())
        .map(|j| {
            store
                .column(j)
                .iter()
                .filter(|value| value.is_nan())
                .count()
        })
        .collect();
    let names = |of: &[usize]| {
        of.iter()
            .map(|&j| columns.names[j].clone())
            .collect::<Vec<_>>()
    };
    let mut kept: Vec<usize> = (0..missing.len()).collect();
    if options.columns.is_empty() {
        let mut leave_out = |why: &str, unusable: &dyn Fn(usize) -> bool| {
            let (dropped, rest): (Vec<usize>, Vec<usize>) =
                kept.iter().partition(|&&j| unusable(j));
            if !dropped.is_empty() && !rest.is_empty() {
                notes.push(format!(
                    "left out {} {why}: {}; --columns overrides this",
                    count(dropped.len(), "column"),
                    list(&names(&dropped))
                ));
                kept = rest;
            }
        };
        leave_out("missing in most rows", &|j| 2 * missing[j] > store.rows);
        leave_out("that only numbers the rows", &|j| {
            counts_rows(store.column(j))
        });
    }

    let gappy: Vec<usize> = kept.iter().copied().filter(|&j| missing[j] > 0).collect();
    let mut gappy_names = names(&gappy);
    let mut checked: Vec<&[f64]> = gappy.iter().map(|&j| store.column(j)).collect();
    if let Some(weights) = store
        .weights
        .as_ref()
        .filter(|weights| weights[..store.rows].iter().any(|w| w.is_nan()))
    {
        checked.push(weights);
        gappy_names.extend(options.weights.clone());
    }
    let mut left_out = Vec::new();
    if !checked.is_empty() {
        for row in (0..store.rows).filter(|&i| checked.iter().any(|column| column[i].is_nan())) {
            left_out.try_reserve(1)?;
            left_out.push(row);
        }
        if left_out.len() == store.rows && !options.allow_all_missing {
            let message = format!(
                "every row has a missing value in {}; choose other columns with --columns",
                list(&gappy_names)
            );
            return Err(Error::new(ErrorKind::Empty, message));
        }
        notes.push(format!(
            "left out {} of {} for missing values in {}",
            left_out.len(),
            count(store.rows, "row"),
            list(&gappy_names)
        ));
    }
    let last = store.rows - 1;
    if left_out.last() != Some(&last)
        && left_out.len() < last
        && kept.iter().all(|&j| ends_in_total(store.column(j)))
    {
        left_out.try_reserve(1)?;
        left_out.push(last);
        notes.push("left out the last row, which holds the totals of the rows above".into());
    }

    let rows = store.rows - left_out.len();
    let (values, weights) = store.pack(&kept, &left_out);
    Ok(Table {
        names: names(&kept),
        rows,
        values,
        weights,
        left_out,
        notes,
    })
}

/// Whether nine steps in ten are +1, which allows a count that starts again in each group.
fn counts_rows(column: &[f64]) -> bool {
    let steps = column
        .windows(2)
        .filter(|pair| pair[1] - pair[0] == 1.0)
        .count();
    column.len() >= MIN_ROWS_FOR_A_PATTERN && 10 * steps >= 9 * (column.len() - 1)
}

/// Whether the last value is the sum of the others, and well clear of each of them.
fn ends_in_total(column: &[f64]) -> bool {
    let Some((&last, above)) = column.split_last() else {
        return false;
    };
    let values = || above.iter().filter(|value| !value.is_nan());
    above.len() >= MIN_ROWS_FOR_A_PATTERN
        && values().all(|value| 2.0 * value.abs() < last.abs())
        && (values().sum::<f64>() - last).abs() <= TOTAL_TOLERANCE * last.abs()
}

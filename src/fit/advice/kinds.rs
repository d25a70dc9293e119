//! Columns that hold no measurement, and weights that count no copies.

use crate::error::Result;
use crate::fit::columns::Column;
use crate::fit::prepare::{FIRST_ROWS, Prepared};
use crate::fit::warnings::Warning;
use crate::numeric::workspace::collected;
use crate::observation::rows::Rows;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// Fewer rows than this can look like anything by chance.
const LEAST_ROWS: usize = 10;
/// A column with at most this many distinct values is taken for categories,
const MOST_CATEGORIES: usize = 4;
/// if there are at least this many rows for each.
const ROWS_PER_CATEGORY: f64 = 5.0;
/// Whole numbers are identifiers if none is repeated where measurements of that spread would have
/// this many ties. Measurements have none with a chance of about e to the minus this.
const EXPECTED_TIES: f64 = 15.0;
/// The years of a date that is written as YYYYMMDD.
const YEARS: RangeInclusive<u64> = 1800..=2200;
/// Weights that sum to this or less are shares of a whole.
const SUM_OF_SHARES: f64 = 1.5;
/// Weights that were scaled up by less than this were meant to average 1, and were rounded.
const LEAST_SCALING: f64 = 1.001;

/// A warning for each column that holds categories, dates or identifiers, as the `top` of the table shows.
pub(super) fn not_measurements(
    prepared: &Prepared,
    top: &Rows,
    names: &[String],
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    for column in &prepared.columns {
        let name = &names[column.index];
        let has_few_values = (2..=MOST_CATEGORIES).contains(&column.distinct)
            && prepared.total_weight >= ROWS_PER_CATEGORY * column.distinct as f64;
        if has_few_values {
            warnings.push(Warning::FewValues {
                column: name.clone(),
                values: column.distinct,
            });
            continue;
        }

        let Some(mut values) = whole_numbers(top, column)? else {
            continue;
        };
        if values.iter().all(|&value| is_date(value)) {
            warnings.push(Warning::Dates {
                column: name.clone(),
            });
        } else if are_identifiers(prepared, &mut values, name) {
            warnings.push(Warning::Identifiers {
                column: name.clone(),
            });
        }
    }
    Ok(warnings)
}

/// The first values of a column, if there are enough and all are whole numbers.
fn whole_numbers(rows: &Rows, column: &Column) -> Result<Option<Vec<f64>>> {
    let counted = (0..rows.data.rows()).filter(|&row| rows.counts(row));
    let cells = counted
        .map(|row| rows.data.get(row, column.index))
        .filter(|cell| !cell.is_nan())
        .take(FIRST_ROWS);
    if !cells.clone().all(is_whole) {
        return Ok(None);
    }

    let values = collected(cells)?;
    Ok((values.len() >= LEAST_ROWS).then_some(values))
}

pub(super) fn is_whole(value: f64) -> bool {
    value == libm::floor(value)
}

/// Whether a whole number reads as YYYYMMDD.
fn is_date(value: f64) -> bool {
    let digits = value as u64;
    let (year, month, day) = (digits / 10_000, digits / 100 % 100, digits % 100);
    YEARS.contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day)
}

/// Whether whole numbers are all distinct, and either named as identifiers or too dense for chance.
fn are_identifiers(prepared: &Prepared, values: &mut [f64], name: &str) -> bool {
    // In a table of frequencies, the values are distinct by design.
    let is_frequency_table = prepared.rows.has_weights() && prepared.dimension() == 1;
    values.sort_unstable_by(f64::total_cmp);
    let gaps = values.windows(2).map(|pair| pair[1] - pair[0]);
    let step = gaps.fold(f64::INFINITY, f64::min);
    if step == 0.0 || is_frequency_table {
        return false;
    }

    // The birthday problem, on a lattice of the least gap.
    let count = values.len() as f64;
    let places = (values[values.len() - 1] - values[0]) / step + 1.0;
    count * count / (2.0 * places) > EXPECTED_TIES || is_named_as_identifier(name)
}

fn is_named_as_identifier(name: &str) -> bool {
    let last_word = name
        .rsplit(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or(name);
    last_word.eq_ignore_ascii_case("id") || name.ends_with("ID") || name.ends_with("Id")
}

/// A warning if weights that are to count copies are not whole numbers.
pub(in crate::fit) fn odd_weights(prepared: &Prepared) -> Result<Option<Warning>> {
    let rows = &prepared.rows;
    if !rows.has_weights() || prepared.settings.sampling_weights {
        return Ok(None);
    }

    if rows.weight_scale() > LEAST_SCALING {
        let are_shares = prepared.total_weight / rows.weight_scale() <= SUM_OF_SHARES;
        return Ok(Some(Warning::WeightsScaledUp { are_shares }));
    }
    let fractions = rows.count_weights(|weight| !is_whole(weight))?;
    Ok((fractions > 0).then_some(Warning::FractionalWeights))
}

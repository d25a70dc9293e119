//! Numbers such as -999, which may stand for a missing value.

use super::columns::Column;
use crate::remarks::{Remarks, code};
use crate::wording::list;

/// What instruments and surveys write, with either sign.
const CODES: [f64; 12] = [
    99.0,
    99.9,
    99.99,
    999.0,
    999.25,
    999.9,
    999.99,
    9_999.0,
    9_999.9,
    99_999.0,
    999_999.0,
    9_999_999.0,
];
/// The extremes are sought in this many lanes, which the compiler can take at once.
const LANES: usize = 8;

/// Warns of the columns whose least or greatest value is a code, far from all their other values.
pub(super) fn warn(columns: &[Column], remarks: &mut Remarks) {
    let mut found: Vec<(f64, Vec<&str>)> = Vec::new();
    for column in columns {
        let (least, greatest) = extremes(column.values);
        for extreme in [least, greatest] {
            if !CODES.contains(&extreme.abs()) || !stands_apart(extreme, column.values) {
                continue;
            }
            match found.iter_mut().find(|(value, _)| *value == extreme) {
                Some((_, names)) => names.push(column.name),
                None => found.push((extreme, vec![column.name])),
            }
        }
    }

    for (value, names) in found {
        let message = format!(
            "{value} lies far from the other values in {}; pass --na {value} if it marks a missing value",
            list(&names)
        );
        remarks.warn(code::MISSING_CODE, message);
    }
}

/// The least and the greatest of the values that are not missing.
fn extremes(values: &[f64]) -> (f64, f64) {
    let mut least = [f64::INFINITY; LANES];
    let mut greatest = [f64::NEG_INFINITY; LANES];
    let mut take = |chunk: &[f64]| {
        for ((least, greatest), &value) in least.iter_mut().zip(&mut greatest).zip(chunk) {
            *least = if value < *least { value } else { *least };
            *greatest = if value > *greatest { value } else { *greatest };
        }
    };

    let (chunks, rest) = values.as_chunks::<LANES>();
    for chunk in chunks {
        take(chunk);
    }
    take(rest);

    (
        least.into_iter().fold(f64::INFINITY, f64::min),
        greatest.into_iter().fold(f64::NEG_INFINITY, f64::max),
    )
}

/// Whether `code` is further from the other values than they are from each other.
fn stands_apart(code: f64, values: &[f64]) -> bool {
    let others = || {
        values
            .iter()
            .copied()
            .filter(|&value| value.abs() != code.abs())
    };
    let least = others().fold(f64::INFINITY, f64::min);
    let greatest = others().fold(f64::NEG_INFINITY, f64::max);

    let gap = (least - code).max(code - greatest);
    least < greatest && gap > greatest - least
}

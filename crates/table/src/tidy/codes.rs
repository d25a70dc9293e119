//! Numbers such as -999, which may stand for a missing value.

use super::columns::Column;
use super::extremes::Extremes;
use crate::error::Error;
use crate::remarks::{Remarks, code};
use crate::store::Records;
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

/// A column whose least or greatest value is a code.
struct Suspect<'a> {
    column: &'a Column<'a>,
    code: f64,
    /// Of the values that are not that code, with either sign.
    others: Extremes,
}

/// Warns of the columns whose least or greatest value is a code, far from all their other values.
pub(super) fn warn(
    records: &dyn Records,
    columns: &[Column],
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let mut suspects = suspects(columns);
    if suspects.is_empty() {
        return Ok(());
    }
    records.each_block(&mut |block| {
        for suspect in &mut suspects {
            suspect.add(block.column(suspect.column.index));
        }
    })?;

    let mut found: Vec<(f64, Vec<&str>)> = Vec::new();
    for suspect in suspects.iter().filter(|suspect| suspect.stands_apart()) {
        match found.iter_mut().find(|(value, _)| *value == suspect.code) {
            Some((_, names)) => names.push(suspect.column.name),
            None => found.push((suspect.code, vec![suspect.column.name])),
        }
    }

    for (value, names) in found {
        let message = format!(
            "{value} lies far from the other values in {}; pass --na {value} if it marks a missing value",
            list(&names)
        );
        remarks.warn(code::MISSING_CODE, message);
    }
    Ok(())
}

fn suspects<'a>(columns: &'a [Column]) -> Vec<Suspect<'a>> {
    let mut suspects = Vec::new();
    for column in columns {
        let Extremes { least, greatest } = column.above.and(column.last);
        for code in [least, greatest] {
            if CODES.contains(&code.abs()) {
                suspects.push(Suspect {
                    column,
                    code,
                    others: Extremes::NONE,
                });
            }
        }
    }
    suspects
}

impl Suspect<'_> {
    fn add(&mut self, values: &[f64]) {
        let others = values.iter().filter(|value| value.abs() != self.code.abs());
        self.others = others.copied().fold(self.others, Extremes::and);
    }

    /// Whether the code is further from the other values than they are from each other.
    fn stands_apart(&self) -> bool {
        let Extremes { least, greatest } = self.others;
        let gap = (least - self.code).max(self.code - greatest);
        least < greatest && gap > greatest - least
    }
}

//! A table whose two columns are the low and the high end of one variable.

use crate::text::number::exact;
use crate::text::quoted;
use anyhow::{Result, bail};
use cpgd_table::Table;

/// The variable's name if its ends' names have no word in common.
const DEFAULT_NAME: &str = "value";

/// Refuses the first row whose ends are the wrong way round.
pub fn check(table: &Table) -> Result<()> {
    for (record, row) in table.records().enumerate() {
        let Some(row) = row else { continue };
        let (low, high) = (table.column(0)[row], table.column(1)[row]);
        if high < low {
            bail!(
                "data row {} is no interval: its low end, {} in {}, is above its high end, {} in {}; --interval takes LOW,HIGH",
                table.first_record + record + 1,
                exact(low),
                quoted(&table.names[0]),
                exact(high),
                quoted(&table.names[1])
            );
        }
    }
    Ok(())
}

/// The words that the names of both ends have: `age` for `age_from` and `age_to`.
pub fn variable_name(low: &str, high: &str) -> String {
    let shared: Vec<&str> = words(low)
        .filter(|&word| words(high).any(|other| other == word))
        .collect();

    if shared.is_empty() {
        DEFAULT_NAME.into()
    } else {
        shared.join("_")
    }
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

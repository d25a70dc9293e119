//! Whether a model can judge rows that lack some cells.

use crate::args::UsageError;
use cpgd::Mixture;
use cpgd_table::Table;

/// Refuses such rows in `table` if `model` has learned axes.
pub fn check_gaps(command: &'static str, model: &Mixture, table: &Table) -> Result<(), UsageError> {
    if model.axes().is_some() && table.values.iter().any(|value| value.is_nan()) {
        return Err(UsageError {
            command,
            message: "--missing use cannot be combined with a model that has the learned axes of \
                      --decorrelate: a row that lacks a cell has no place along them"
                .into(),
        });
    }
    Ok(())
}

//! What the reader has to say of a table that it has read.

/// To lose more than one row in this many is worth a warning: the rest may be unlike the whole.
const ROWS_PER_TOLERATED_LOSS: usize = 10;

/// A way in which the table that was read may not be the one that the user meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// A stable name for scripts. `docs/tables.md` lists them.
    pub code: &'static str,
    /// One line, which names the remedy.
    pub message: String,
}

/// The codes of the warnings.
pub(crate) mod code {
    pub const ROWS_DROPPED: &str = "rows_dropped";
    pub const COLUMN_DROPPED: &str = "column_dropped";
    pub const LINES_SKIPPED: &str = "lines_skipped";
    pub const MISSING_CODE: &str = "missing_code";
}

#[derive(Default)]
pub(crate) struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
}

impl Remarks {
    pub fn warn(&mut self, code: &'static str, message: String) {
        self.warnings.push(Warning { code, message });
    }
}

/// Whether `lost` are many of so many `rows`.
pub(crate) fn are_many(lost: usize, rows: usize) -> bool {
    lost > rows / ROWS_PER_TOLERATED_LOSS
}

//! What the reader returns for a table that stays in a file.

use crate::error::Error;
use crate::remarks::{Remarks, Warning};
use crate::spool::Spool;
use crate::table::Table;
use crate::tidy::Plan;

/// A [`Table`] that is had a block at a time.
pub struct Spooled {
    /// As [`Table::names`].
    pub names: Vec<String>,
    /// The number of rows kept, in all the blocks.
    pub rows: usize,
    /// The names of the columns of [`Table::carried`].
    pub carried: Vec<String>,
    /// As [`Table::notes`].
    pub notes: Vec<String>,
    /// As [`Table::warnings`].
    pub warnings: Vec<Warning>,
    spool: Spool,
    plan: Plan,
}

impl Spooled {
    pub(crate) fn new(spool: Spool, plan: Plan, carried: Vec<String>, remarks: Remarks) -> Self {
        Self {
            names: plan.names.clone(),
            rows: plan.kept_rows,
            carried,
            notes: remarks.notes,
            warnings: remarks.warnings,
            spool,
            plan,
        }
    }

    /// The table from its start, in runs of records of about a megabyte. A block has no notes or
    /// warnings, and all its records may be left out. The blocks do not depend on the threads.
    pub fn blocks(&self) -> impl Iterator<Item = Result<Table, Error>> {
        let mut next_record = 0;
        self.spool.blocks().map(move |block| {
            let block = block?;
            let first_record = next_record;
            next_record += block.rows();
            self.plan.table(block, first_record)
        })
    }
}

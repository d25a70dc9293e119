//! Leaves out the columns and rows that only the whole table shows to be unusable.
//!
//! It decides from a few passes over blocks, so the records need not be in memory.

mod codes;
mod columns;
mod extremes;
mod footer;
mod gaps;

use crate::body::Ending;
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::remarks::Remarks;
use crate::store::{Records, Store};
use crate::table::Table;
use gaps::Gaps;

/// What is to be kept of the records.
pub(crate) struct Plan {
    pub names: Vec<String>,
    pub kept_rows: usize,
    /// The columns of a store that have those names.
    columns: Vec<usize>,
    gaps: Gaps,
    /// The last record, if it sums up the others.
    summary: Option<usize>,
}

impl Plan {
    /// For `records` whose columns have these `names`.
    pub fn new(
        records: &dyn Records,
        ending: Ending,
        names: &[String],
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        if ending.rows == 0 {
            return Err(Error::new(ErrorKind::Empty, "the table has no rows"));
        }

        // Columns go first, so that one which is left out costs no rows. Those asked for all stay.
        let (mut kept, lacks_a_weight) = columns::survey(records, names)?;
        if options.columns.is_empty() {
            columns::drop_unusable(&mut kept, options, remarks);
        }

        let gaps = Gaps::new(&kept, lacks_a_weight, options);
        let lost = gaps.count(records)?;
        gaps.report(lost.rows, ending.rows, options, remarks)?;

        // A summary has to be a row that is kept, below another.
        let complete_rows = ending.rows - lost.rows;
        let ends_in_summary = !lost.has_last
            && complete_rows > 1
            && footer::is_left_out(records, &kept, ending, &mut remarks.notes)?;
        codes::warn(records, &kept, remarks)?;

        Ok(Self {
            names: kept.iter().map(|column| column.name.to_owned()).collect(),
            kept_rows: complete_rows - usize::from(ends_in_summary),
            columns: kept.iter().map(|column| column.index).collect(),
            gaps,
            summary: ends_in_summary.then_some(ending.rows - 1),
        })
    }

    /// The table of a `block` of the records, which starts at `first_record`.
    pub fn table(&self, block: Store, first_record: usize) -> Result<Table, Error> {
        let summary = self.summary.map(|record| record - first_record);
        let summary = summary.filter(|&row| row < block.rows());

        let mut left_out = Vec::new();
        for row in self.gaps.rows(&block).chain(summary) {
            left_out.try_reserve(1)?;
            left_out.push(row);
        }

        let packed = block.pack(&self.columns, &left_out);
        Ok(Table {
            names: self.names.clone(),
            rows: packed.rows,
            values: packed.values,
            weights: packed.weights,
            left_out,
            first_record,
            carried: packed.carried,
            notes: Vec::new(),
            warnings: Vec::new(),
        })
    }
}

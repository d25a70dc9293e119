//! Leaves out the columns and rows that only the whole table shows to be unusable.

mod codes;
mod columns;
mod footer;
mod gaps;

use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::remarks::Remarks;
use crate::store::Store;
use crate::table::Table;
use columns::Column;

/// Makes the table of a store whose columns have these `names`.
pub(crate) fn finish(
    store: Store,
    names: &[String],
    options: &Options,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    if store.rows() == 0 {
        return Err(Error::new(ErrorKind::Empty, "the table has no rows"));
    }

    // Columns go first, so that one which is left out costs no rows. Those asked for all stay.
    let mut kept = Column::all(&store, names);
    if options.columns.is_empty() {
        columns::drop_unusable(&mut kept, options, &mut remarks);
    }

    let mut left_out = gaps::incomplete_rows(&store, &kept, options, &mut remarks)?;
    footer::leave_out_totals(&kept, &store, &mut left_out, &mut remarks.notes)?;
    codes::warn(&kept, &mut remarks);

    let names = kept.iter().map(|column| column.name.to_owned()).collect();
    let indices: Vec<usize> = kept.iter().map(|column| column.index).collect();
    let packed = store.pack(&indices, &left_out);
    Ok(Table {
        names,
        rows: packed.rows,
        values: packed.values,
        weights: packed.weights,
        left_out,
        carried: packed.carried,
        notes: remarks.notes,
        warnings: remarks.warnings,
    })
}

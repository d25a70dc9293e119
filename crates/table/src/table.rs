//! What the reader returns.

use crate::remarks::Warning;
use crate::text_column::TextColumn;

/// The numbers of a table, in at least one column and, unless [`crate::Options::allow_all_missing`]
/// is set, at least one row. All are finite, but for the NaN of [`crate::Options::keep_missing`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    /// Distinct names of the columns in use; `x1`, `x2`, ... by position where there is no header.
    pub names: Vec<String>,
    /// The number of rows kept.
    pub rows: usize,
    /// Column-major: row `i` of column `j` is `values[j * rows + i]`.
    pub values: Vec<f64>,
    /// One non-negative weight a row, where [`crate::Options::weights`] names a column.
    pub weights: Option<Vec<f64>>,
    /// Ascending positions of the records left out, among all `rows + left_out.len()` records
    /// below the header, counted from 0.
    pub left_out: Vec<usize>,
    /// The number of records above those: 0, but for a block of a [`crate::Spooled`].
    pub first_record: usize,
    /// The columns of [`crate::Options::carried`], in its order.
    pub carried: Vec<TextColumn>,
    /// What the user should know of how the table was read, one line each.
    pub notes: Vec<String>,
    /// What the user should know even if they asked for no notes.
    pub warnings: Vec<Warning>,
}

impl Table {
    /// The values of column `j`.
    ///
    /// # Panics
    /// If `j` is not below `names.len()`.
    pub fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.rows..(j + 1) * self.rows]
    }

    /// For each input record in order, its row, or `None` if it was left out.
    pub fn records(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        let mut skipped = 0;
        (0..self.rows + self.left_out.len()).map(move |record| {
            if self.left_out.get(skipped) == Some(&record) {
                skipped += 1;
                return None;
            }
            Some(record - skipped)
        })
    }
}

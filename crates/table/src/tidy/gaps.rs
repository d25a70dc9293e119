//! The rows that have a missing value.

use super::columns::Column;
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::remarks::{Remarks, are_many, code};
use crate::store::{Records, Store};
use crate::wording::{count, list};

/// The rule by which a row is left out: it lacks its weight or any value, or, where missing values are
/// kept, its weight or all its values.
pub(super) struct Gaps {
    /// The columns in which some value is missing.
    columns: Vec<usize>,
    /// Their names, and that of the weights if one of those is missing.
    names: Vec<String>,
    /// A row is left out if it lacks this many values.
    too_many: usize,
}

/// The rows that are left out.
#[derive(Default)]
pub(super) struct Lost {
    pub rows: usize,
    pub has_last: bool,
}

impl Gaps {
    /// For the columns that are `kept`.
    pub fn new(kept: &[Column], lacks_a_weight: bool, options: &Options) -> Self {
        let gappy = || kept.iter().filter(|column| column.missing > 0);
        let mut names: Vec<String> = gappy().map(|column| column.name.into()).collect();
        if lacks_a_weight {
            names.extend(options.weights.clone());
        }

        Self {
            columns: gappy().map(|column| column.index).collect(),
            names,
            too_many: if options.keep_missing { kept.len() } else { 1 },
        }
    }

    /// The rows of `block` that are left out, ascending.
    pub fn rows(&self, block: &Store) -> impl Iterator<Item = usize> {
        let columns: Vec<&[f64]> = self.columns.iter().map(|&j| block.column(j)).collect();
        let is_left_out = move |&row: &usize| {
            let missing = columns.iter().filter(|column| column[row].is_nan());
            missing.count() >= self.too_many
                || block.weights().is_some_and(|weights| weights[row].is_nan())
        };

        let suspects = if self.names.is_empty() {
            0
        } else {
            block.rows()
        };
        (0..suspects).filter(is_left_out)
    }

    pub fn count(&self, records: &dyn Records) -> Result<Lost, Error> {
        let mut lost = Lost::default();
        if !self.names.is_empty() {
            records.each_block(&mut |block| {
                lost.has_last = false;
                for row in self.rows(block) {
                    lost.rows += 1;
                    lost.has_last = row + 1 == block.rows();
                }
            })?;
        }
        Ok(lost)
    }

    /// Says that so many of the `rows` are `lost`. If that is all of them, it may be an error.
    pub fn report(
        &self,
        lost: usize,
        rows: usize,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        if lost == 0 {
            return Ok(());
        }

        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let names = list(&names);
        let remedy = if options.keep_missing {
            ""
        } else {
            "; fit and predict keep such rows with --missing use"
        };
        if lost == rows && !options.allow_all_missing {
            let message = format!(
                "every row has a missing value in {names}; choose other columns with --columns{remedy}"
            );
            return Err(Error::new(ErrorKind::Empty, message));
        }

        let message = format!(
            "left out {lost} of {} for missing values in {names}",
            count(rows, "row")
        );
        if are_many(lost, rows) {
            remarks.warn(code::ROWS_DROPPED, message + remedy);
        } else {
            remarks.notes.push(message);
        }
        Ok(())
    }
}

//! The rows that have a missing value.

use super::columns::Column;
use crate::error::{Error, ErrorKind};
use crate::options::Options;
use crate::remarks::{Remarks, are_many, code};
use crate::store::Store;
use crate::wording::{count, list};

/// The rows, in ascending order, that lack their weight or a value in one of `columns`: or, where
/// missing values are kept, their weight or all their values.
pub(super) fn incomplete_rows(
    store: &Store,
    columns: &[Column],
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Vec<usize>, Error> {
    let gappy = GappyColumns::among(columns, store, options);
    if gappy.values.is_empty() {
        return Ok(Vec::new());
    }

    let is_incomplete = |row: usize| {
        if options.keep_missing {
            store.weights().is_some_and(|weights| weights[row].is_nan())
                || columns.iter().all(|column| column.values[row].is_nan())
        } else {
            gappy.values.iter().any(|column| column[row].is_nan())
        }
    };

    let mut incomplete = Vec::new();
    for row in 0..store.rows() {
        if is_incomplete(row) {
            incomplete.try_reserve(1)?;
            incomplete.push(row);
        }
    }
    if incomplete.is_empty() {
        return Ok(incomplete);
    }

    let names = list(&gappy.names);
    let remedy = if options.keep_missing {
        ""
    } else {
        "; fit and predict keep such rows with --missing use"
    };
    if incomplete.len() == store.rows() && !options.allow_all_missing {
        let message = format!(
            "every row has a missing value in {names}; choose other columns with --columns{remedy}"
        );
        return Err(Error::new(ErrorKind::Empty, message));
    }

    let message = format!(
        "left out {} of {} for missing values in {names}",
        incomplete.len(),
        count(store.rows(), "row")
    );
    if are_many(incomplete.len(), store.rows()) {
        remarks.warn(code::ROWS_DROPPED, message + remedy);
    } else {
        remarks.notes.push(message);
    }
    Ok(incomplete)
}

/// The columns, the weights among them, in which some value is missing.
#[derive(Default)]
struct GappyColumns<'a> {
    names: Vec<&'a str>,
    values: Vec<&'a [f64]>,
}

impl<'a> GappyColumns<'a> {
    fn among(columns: &[Column<'a>], store: &'a Store, options: &'a Options) -> Self {
        let mut gappy = Self::default();
        for column in columns {
            if column.missing > 0 {
                gappy.names.push(column.name);
                gappy.values.push(column.values);
            }
        }

        if let (Some(name), Some(weights)) = (&options.weights, store.weights())
            && weights.iter().any(|weight| weight.is_nan())
        {
            gappy.names.push(name);
            gappy.values.push(weights);
        }
        gappy
    }
}

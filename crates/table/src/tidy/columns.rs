//! The columns that are numeric but hold no measurements.

use crate::options::Options;
use crate::remarks::{Remarks, code};
use crate::store::Store;
use crate::wording::{count, list};

/// In fewer rows, a run of steps of 1 may well be chance.
const MIN_ROWS_FOR_A_COUNT: usize = 10;
/// A column numbers the rows if this many steps in ten are +1. The others allow for a count that
/// starts again in each group.
const COUNTING_STEPS_IN_TEN: usize = 9;
/// Where rows with gaps are kept, a sparse column costs no rows. It stays if it has this many
/// values, since fewer say little of its spread.
const MIN_VALUES_IF_SPARSE: usize = 10;

/// A column of the store.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub index: usize,
    pub name: &'a str,
    pub values: &'a [f64],
    /// How many of the values are missing.
    pub missing: usize,
}

impl<'a> Column<'a> {
    pub fn all(store: &'a Store, names: &'a [String]) -> Vec<Self> {
        let mut columns = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let values = store.column(index);
            let missing = values.iter().filter(|value| value.is_nan()).count();
            columns.push(Self {
                index,
                name,
                values,
                missing,
            });
        }
        columns
    }

    fn is_mostly_missing(&self) -> bool {
        2 * self.missing > self.values.len()
    }

    fn is_nearly_empty(&self) -> bool {
        self.is_mostly_missing() && self.values.len() - self.missing < MIN_VALUES_IF_SPARSE
    }

    fn numbers_the_rows(&self) -> bool {
        let rows = self.values.len();
        let steps = self.values.windows(2).map(|pair| pair[1] - pair[0]);
        let counting = steps.filter(|&step| step == 1.0).count();

        rows >= MIN_ROWS_FOR_A_COUNT && 10 * counting >= COUNTING_STEPS_IN_TEN * (rows - 1)
    }
}

/// Drops the columns that are mostly missing or only number the rows, but never all that are left.
pub(super) fn drop_unusable(columns: &mut Vec<Column>, options: &Options, remarks: &mut Remarks) {
    let why = "missing in most rows";
    let message = if options.keep_missing {
        drop_where(columns, Column::is_nearly_empty, why)
    } else {
        drop_where(columns, Column::is_mostly_missing, why)
            .map(|message| message + ", and so does --missing use in fit")
    };
    if let Some(message) = message {
        remarks.warn(code::COLUMN_DROPPED, message);
    }

    let why = "that only numbers the rows";
    remarks
        .notes
        .extend(drop_where(columns, Column::numbers_the_rows, why));
}

/// Returns the sentence that tells of the columns dropped, if there are any.
fn drop_where<'a>(
    columns: &mut Vec<Column<'a>>,
    is_unusable: impl Fn(&Column<'a>) -> bool,
    why: &str,
) -> Option<String> {
    let (dropped, rest): (Vec<_>, Vec<_>) = columns.iter().copied().partition(is_unusable);
    if dropped.is_empty() || rest.is_empty() {
        return None;
    }
    *columns = rest;

    let names: Vec<&str> = dropped.iter().map(|column| column.name).collect();
    Some(format!(
        "left out {} {why}: {}; --columns overrides this",
        count(names.len(), "column"),
        list(&names)
    ))
}

//! The columns that are numeric but hold no measurements.

use super::extremes::Extremes;
use crate::error::Error;
use crate::options::Options;
use crate::remarks::{Remarks, code};
use crate::store::Records;
use crate::wording::{count, list};

/// In fewer rows, a run of steps of 1 may well be chance.
const MIN_ROWS_FOR_A_COUNT: usize = 10;
/// A column numbers the rows if this many steps in ten are +1. The others allow for a count that
/// starts again in each group.
const COUNTING_STEPS_IN_TEN: usize = 9;
/// Where rows with gaps are kept, a sparse column costs no rows. It stays if it has this many
/// values, since fewer say little of its spread.
const MIN_VALUES_IF_SPARSE: usize = 10;

/// A column of the records, with what one pass shows of it.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub index: usize,
    pub name: &'a str,
    rows: usize,
    /// How many of the values are missing.
    pub missing: usize,
    /// How many are 1 more than the one above.
    counting: usize,
    /// Of all the values but the last.
    pub above: Extremes,
    pub last: f64,
}

/// The columns of `records`, which have these `names`, and whether some weight is missing.
pub(super) fn survey<'a>(
    records: &dyn Records,
    names: &'a [String],
) -> Result<(Vec<Column<'a>>, bool), Error> {
    let empty = |(index, name): (usize, &'a String)| Column {
        index,
        name,
        rows: 0,
        missing: 0,
        counting: 0,
        above: Extremes::NONE,
        last: f64::NAN,
    };
    let mut columns: Vec<Column> = names.iter().enumerate().map(empty).collect();

    let mut lacks_a_weight = false;
    records.each_block(&mut |block| {
        for column in &mut columns {
            column.add(block.column(column.index));
        }
        let weights = block.weights().unwrap_or_default();
        lacks_a_weight |= weights.iter().any(|weight| weight.is_nan());
    })?;
    Ok((columns, lacks_a_weight))
}

impl Column<'_> {
    /// Takes the next `values`.
    fn add(&mut self, values: &[f64]) {
        let Some((&last, above)) = values.split_last() else {
            return;
        };

        let steps = values.windows(2).map(|pair| pair[1] - pair[0]);
        self.counting += usize::from(values[0] - self.last == 1.0);
        self.counting += steps.filter(|&step| step == 1.0).count();

        self.rows += values.len();
        self.missing += values.iter().filter(|value| value.is_nan()).count();
        self.above = self.above.and(self.last).and_all(above);
        self.last = last;
    }

    fn is_mostly_missing(&self) -> bool {
        2 * self.missing > self.rows
    }

    fn is_nearly_empty(&self) -> bool {
        self.is_mostly_missing() && self.rows - self.missing < MIN_VALUES_IF_SPARSE
    }

    fn numbers_the_rows(&self) -> bool {
        self.rows >= MIN_ROWS_FOR_A_COUNT
            && 10 * self.counting >= COUNTING_STEPS_IN_TEN * (self.rows - 1)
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

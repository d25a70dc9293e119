//! Recognises a line of units below the names.

use super::shape::Shape;
use crate::cell::unit::{Likeness, likeness};
use crate::cell::{Dressed, Kind};
use crate::layout::row::{Role, Row};

/// Whether `lower` holds the units of the columns that `upper` names.
pub(super) fn are_below(shape: &Shape, upper: &Row, lower: &Row) -> bool {
    let could_be_header = |row: &Row| row.is_record() || row.is_comment();
    let are_stacked = upper.touches(lower)
        && could_be_header(upper)
        && could_be_header(lower)
        && shape.spans_the_table(upper)
        && shape.names_every_column(upper)
        && lower.filled() <= shape.sample.width;
    if !are_stacked || shape.tally(lower, Kind::Number) > 0 {
        return false;
    }

    let over_numbers = shape.numeric.iter().filter_map(|&j| judge(lower, j));
    let found: Vec<Likeness> = over_numbers.collect();
    let known = found.iter().filter(|&&cell| cell > Likeness::None).count();
    let best = found.iter().copied().max().unwrap_or(Likeness::None);

    // A comment may have as many words as there are columns by chance, so it needs surer units.
    if upper.role == Role::Comment && lower.is_record() {
        return best == Likeness::Bracketed;
    }
    match best {
        Likeness::None => false,
        Likeness::Possible => known == found.len() && (upper.is_record() || found.len() > 1),
        Likeness::Likely | Likeness::Bracketed => 2 * known >= found.len(),
    }
}

/// How much a cell looks like a unit, or `None` if it says that its column has none.
fn judge(row: &Row, column: usize) -> Option<Likeness> {
    let text = row.text(column);
    let text = text.strip_prefix(b"#").unwrap_or(text);
    if row.kind(column) != Kind::Word || matches!(text, [] | [b'-']) {
        return None;
    }

    // `12 mm` and `(3)` are data.
    match Dressed::of(text) {
        Some(_) => Some(Likeness::None),
        None => Some(likeness(text)),
    }
}

//! Random subsamples that stand for all the rows.

use crate::error::Result;
use crate::likelihood::Pick;
use crate::numeric::random::Random;
use crate::numeric::workspace::{push, with_capacity};
use crate::observation::rows::Rows;
use alloc::vec::Vec;

/// About `size` of the rows, with weights that stand for the same share of all of them.
///
/// A row is taken with a chance in proportion to its weight, or for certain if it is `wanted`, and
/// its weight is divided by that chance. All the weights are then scaled by the share of the rows
/// that `size` is, so a BIC on the subsample has the subsample's n and not the data's. If no more
/// than `size` rows count, all are taken as they are.
pub(super) fn subsample(
    rows: &Rows,
    size: usize,
    wanted: impl Fn(usize) -> bool,
    random: &mut Random,
) -> Result<Vec<Pick>> {
    let counted = || (0..rows.data.rows()).filter(|&row| rows.counts(row));
    let mut count = 0;
    let mut total = 0.0;
    for row in counted() {
        count += 1;
        total += rows.weight(row);
    }

    let share = (size as f64 / count as f64).min(1.0);
    let chance_per_weight = size as f64 / total;

    // The number taken varies, and an eighth more is nearly always room enough.
    let mut picks = with_capacity(count.min(size.saturating_add(size / 8)))?;
    for row in counted() {
        let weight = rows.weight(row);
        let chance = if count <= size || wanted(row) {
            1.0
        } else {
            (weight * chance_per_weight).min(1.0)
        };
        if chance == 1.0 || random.uniform() < chance {
            let weight = share * weight / chance;
            push(&mut picks, Pick { row, weight })?;
        }
    }
    Ok(picks)
}

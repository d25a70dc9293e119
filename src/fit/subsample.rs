//! Random subsamples that stand for all the rows.
//!
//! A row is taken with a chance in proportion to its weight, or for certain if it is wanted, and its
//! weight is divided by that chance. All the weights are then scaled by the share of the rows that the
//! subsample's size is, so a BIC on the subsample has the subsample's n and not the data's. If no more
//! rows count than that size, all are taken as they are.

use super::all_rows::Weighed;
use crate::error::Result;
use crate::likelihood::{Pick, Table};
use crate::numeric::random::{Lots, Random};
use crate::numeric::workspace::{push, with_capacity};
use crate::observation::rows::Rows;
use alloc::vec::Vec;

/// The chances in a subsample of one size.
struct Odds {
    takes_all: bool,
    share: f64,
    chance_per_weight: f64,
}

impl Odds {
    /// For `count` rows of positive weight, which weigh `total`.
    fn new(size: usize, count: usize, total: f64) -> Self {
        Self {
            takes_all: count <= size,
            share: (size as f64 / count as f64).min(1.0),
            chance_per_weight: size as f64 / total,
        }
    }

    /// The weight that a row gets, if it is taken. `uniform` draws its lot.
    #[inline]
    fn draw(&self, weight: f64, is_wanted: bool, uniform: impl FnOnce() -> f64) -> Option<f64> {
        let chance = if self.takes_all || is_wanted {
            1.0
        } else {
            (weight * self.chance_per_weight).min(1.0)
        };
        (chance == 1.0 || uniform() < chance).then(|| self.share * weight / chance)
    }
}

/// About `size` of some rows in memory.
pub(super) fn subsample(
    rows: &Rows,
    size: usize,
    wanted: impl Fn(usize) -> bool,
    random: &mut Random,
) -> Result<Vec<Pick>> {
    let counted = || (0..rows.data.rows()).filter(|&row| rows.counts(row));
    let count = counted().count();
    let odds = Odds::new(size, count, counted().map(|row| rows.weight(row)).sum());

    // The number taken varies, and an eighth more is nearly always room enough.
    let mut picks = with_capacity(count.min(size.saturating_add(size / 8)))?;
    for row in counted() {
        if let Some(weight) = odds.draw(rows.weight(row), wanted(row), || random.uniform()) {
            push(&mut picks, Pick { row, weight })?;
        }
    }
    Ok(picks)
}

/// Some `columns` of about `size` of all the rows. `wanted` has the places of some, ascending.
///
/// A row's lot depends on its place alone, and so on neither the blocks nor the ranks.
pub(super) fn of_all_rows(
    all: &Weighed,
    columns: &[usize],
    size: usize,
    wanted: &[usize],
    random: &mut Random,
) -> Result<Table> {
    let odds = Odds::new(size, all.row_count, all.total_weight);
    let lots = if odds.takes_all {
        Lots::default()
    } else {
        random.lots()
    };

    let mut place = all.rows.first_place();
    let mut wanted = &wanted[wanted.partition_point(|&other| other < place)..];
    all.rows.gather(columns, &mut |rows| {
        let mut picks = Vec::new();
        for row in (0..rows.data.rows()).filter(|&row| rows.counts(row)) {
            let is_wanted = wanted.first() == Some(&place);
            if is_wanted {
                wanted = &wanted[1..];
            }
            if let Some(weight) = odds.draw(rows.weight(row), is_wanted, || lots.uniform(place)) {
                push(&mut picks, Pick { row, weight })?;
            }
            place += 1;
        }
        Ok(picks)
    })
}

//! Setting rows aside, to test solutions on rows that they have not seen.

use crate::error::Result;
use crate::likelihood::{Pick, Table};
use crate::numeric::random::Random;
use crate::numeric::workspace::with_capacity;

/// The share of the weight that is set aside. More would test better and train worse.
const TEST_SHARE: f64 = 0.2;
/// A heavy row is shared out in at most this many lots, which bounds the draws that it takes.
const MAX_LOTS: f64 = 100.0;

/// The rows to train on, and those to test on if there are any.
pub(super) struct Division {
    pub train: Table,
    pub test: Option<Table>,
}

impl Division {
    /// Trains on all the `picks` of `table`.
    pub(super) fn undivided(table: &Table, picks: &[Pick]) -> Result<Self> {
        Ok(Self {
            train: table.select(picks)?,
            test: None,
        })
    }

    /// Sets a share of the `picks` aside, unless that leaves either side empty. The copies of a row
    /// are shared out too, or no tied value would be on both sides.
    pub(super) fn draw(table: &Table, picks: &[Pick], random: &mut Random) -> Result<Self> {
        let mut train = with_capacity(picks.len())?;
        let mut test = with_capacity(picks.len())?;
        for &Pick { row, weight } in picks {
            let lots = libm::ceil(weight).clamp(1.0, MAX_LOTS);
            let drawn = (0..lots as usize)
                .filter(|_| random.uniform() < TEST_SHARE)
                .count();
            let set_aside = weight * (drawn as f64 / lots);

            for (side, weight) in [(&mut train, weight - set_aside), (&mut test, set_aside)] {
                if weight > 0.0 {
                    side.push(Pick { row, weight });
                }
            }
        }

        if train.is_empty() || test.is_empty() {
            return Self::undivided(table, picks);
        }
        Ok(Self {
            train: table.select(&train)?,
            test: Some(table.select(&test)?),
        })
    }
}

//! The distinct values of a column, and what they show of its spread and its step.

use crate::error::Result;
use crate::likelihood::Table;
use crate::numeric::workspace::{collected, push};
use alloc::vec::Vec;

/// The standard deviations that the central 80% of a Gaussian spans.
const CENTRAL_80: f64 = 2.563;
/// The standard deviations that its central 98% spans.
const CENTRAL_98: f64 = 4.653;
/// The standard deviations that a sample of it roughly spans.
const WHOLE_RANGE: f64 = 6.0;
/// A column counts as rounded if one in this many of its distinct values is repeated, and as having
/// local steps if as many lie on one.
const VALUES_PER_TIE: usize = 10;
/// Two gaps are one step if they differ by less than this share, which decimals as doubles do.
const SAME_STEP: f64 = 1e-6;
/// A value is on a lattice if it is within this share of a step of it.
const OFF_LATTICE: f64 = 0.01;
/// A step is looked for among this many gaps on each side of a value.
const NEARBY_GAPS: usize = 3;

/// The distinct values of one column, ascending. Missing cells are left out.
pub(super) struct Values {
    tallies: Vec<Tally>,
    total_weight: f64,
    /// The share of the rows' weight whose cell is not missing.
    pub coverage: f64,
}

struct Tally {
    value: f64,
    /// The weight of all the rows that have it.
    weight: f64,
    /// How often it was seen.
    copies: f64,
}

/// A place where the values lie on a lattice.
#[derive(Clone, Copy)]
pub(super) struct LocalStep {
    pub value: f64,
    pub step: f64,
}

impl Values {
    /// With `sampling_weights`, a row is seen once whatever its weight.
    pub(super) fn of(table: &Table, column: usize, sampling_weights: bool) -> Result<Self> {
        let known = |row: &usize| !table.column(column)[*row].is_nan();
        let order = ascending(table.column(column), (0..table.len()).filter(known))?;
        let mut tallies = collected(order.into_iter().map(|row| Tally {
            value: table.column(column)[row],
            weight: table.weights[row],
            copies: if sampling_weights {
                1.0
            } else {
                table.weights[row]
            },
        }))?;
        let total_weight: f64 = (0..table.len())
            .filter(known)
            .map(|row| table.weights[row])
            .sum();

        tallies.dedup_by(|next, kept| {
            let same = next.value == kept.value;
            if same {
                kept.weight += next.weight;
                kept.copies += next.copies;
            }
            same
        });
        Ok(Self {
            tallies,
            total_weight,
            coverage: total_weight / table.total(),
        })
    }

    /// The first value that has more than `share` of the weight at or below it, if there is any.
    pub(super) fn quantile(&self, share: f64) -> Option<f64> {
        let mut left = share * self.total_weight;
        for tally in &self.tallies {
            left -= tally.weight;
            if left < 0.0 {
                return Some(tally.value);
            }
        }
        self.tallies.last().map(|tally| tally.value)
    }

    /// A robust standard deviation, unless the column, whose `range` this is, is constant.
    ///
    /// The central 80% ignores a tenth of outliers on each side, and unlike the quartiles it sees
    /// clusters of a small weight. The wider spans serve where ties fill the narrower ones.
    pub(super) fn spread(&self, range: f64) -> Option<f64> {
        let span = |from: f64, to: f64| Some(self.quantile(to)? - self.quantile(from)?);
        let spreads = [
            span(0.1, 0.9).map(|span| span / CENTRAL_80),
            span(0.01, 0.99).map(|span| span / CENTRAL_98),
            Some(range / WHOLE_RANGE),
        ];
        spreads.into_iter().flatten().find(|&spread| spread > 0.0)
    }

    pub(super) fn len(&self) -> usize {
        self.tallies.len()
    }

    fn repeated(&self) -> usize {
        self.tallies
            .iter()
            .filter(|tally| tally.is_repeated())
            .count()
    }

    fn gap(&self, i: usize) -> f64 {
        self.tallies[i + 1].value - self.tallies[i].value
    }

    /// Whether every value is repeated, and they are too few to show a lattice: two, or three that
    /// are unevenly spaced. Their step then says nothing of rounding.
    pub(super) fn are_point_masses(&self) -> bool {
        let is_no_lattice =
            self.len() == 2 || (self.len() == 3 && !is_same_step(self.gap(0), self.gap(1)));
        is_no_lattice && self.repeated() == self.len()
    }

    /// Whether ties are common, on a lattice.
    pub(super) fn are_rounded(&self) -> bool {
        self.len() > 2 && VALUES_PER_TIE * self.repeated() >= self.len() && !self.are_point_masses()
    }

    /// The step between neighbouring values: the median one if they are `rounded`, and else the
    /// least. `None` for a single value.
    pub(super) fn step(&self, rounded: bool) -> Result<Option<f64>> {
        let mut gaps = collected((0..self.len().saturating_sub(1)).map(|i| self.gap(i)))?;
        if gaps.is_empty() {
            return Ok(None);
        }

        let rank = if rounded { (gaps.len() - 1) / 2 } else { 0 };
        let (_, step, _) = gaps.select_nth_unstable_by(rank, f64::total_cmp);
        Ok(Some(*step))
    }

    /// Whether every value lies a whole number of `step`s from `origin`.
    pub(super) fn are_on_lattice(&self, origin: f64, step: f64) -> bool {
        self.tallies.iter().all(|tally| {
            let steps = (tally.value - origin) / step;
            (steps - libm::round(steps)).abs() < OFF_LATTICE
        })
    }

    /// The repeated values that have a neighbour at the same distance on each side, and no closer
    /// values nearby. Values with a fixed number of significant digits have several such steps.
    pub(super) fn local_steps(&self) -> Result<Vec<LocalStep>> {
        let gaps = self.len().saturating_sub(1);
        let mut steps = Vec::new();
        for i in 1..gaps {
            let step = self.gap(i);
            let nearby = i.saturating_sub(NEARBY_GAPS)..gaps.min(i + NEARBY_GAPS);
            let least = nearby.map(|j| self.gap(j)).fold(step, f64::min);
            if self.tallies[i].is_repeated()
                && is_same_step(step, self.gap(i - 1))
                && is_same_step(step, least)
            {
                push(
                    &mut steps,
                    LocalStep {
                        value: self.tallies[i].value,
                        step,
                    },
                )?;
            }
        }

        // A few equal gaps come by chance.
        if VALUES_PER_TIE * steps.len() < self.len() {
            steps.clear();
        }
        Ok(steps)
    }
}

impl Tally {
    fn is_repeated(&self) -> bool {
        self.copies >= 2.0
    }
}

pub(super) fn is_same_step(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_STEP * a.abs()
}

/// The `rows` in the order of their `cells`.
///
/// Integers sort several times faster than pairs. So each row's number takes the place of the last
/// bits of its cell, and only cells that agree in all the others are compared in full.
fn ascending(cells: &[f64], rows: impl Iterator<Item = usize>) -> Result<Vec<usize>> {
    let row_bits = cells.len().next_power_of_two() as u64 - 1;
    let key = |row: usize| {
        // With the bits of a negative number flipped, and the sign of the others, doubles are in order.
        let bits = cells[row].to_bits();
        let flips = if cells[row].is_sign_negative() {
            u64::MAX
        } else {
            1 << 63
        };
        (bits ^ flips) & !row_bits | row as u64
    };
    let row_of = |key: &u64| (key & row_bits) as usize;

    let mut keys = collected(rows.map(key))?;
    keys.sort_unstable();
    for alike in keys.chunk_by_mut(|a, b| a ^ b <= row_bits) {
        alike.sort_unstable_by(|a, b| cells[row_of(a)].total_cmp(&cells[row_of(b)]));
    }
    collected(keys.iter().map(row_of))
}

//! Rows that lie closer together than a mixture explains: the places for a narrow component.
//!
//! The rows are halved again and again, along one column or along all in turn. Each part is scored
//! from its moments alone, so every width is tried in the time of a sort.

use super::{Components, Evaluator, Floors, Table};
use crate::bound::outline::Site;
use crate::error::Result;
use crate::numeric::square;
use crate::numeric::workspace::collected;
use crate::threads::Crew;
use alloc::vec::Vec;
use core::f64::consts::LN_2;
use core::ops::Range;
use libm::{exp, log, sqrt};

/// A part has at least this many distinct rows. Fewer lie close together by chance.
const LEAST_ROWS: usize = 4;
/// Each column is also halved alone, for components that are narrow only there, up to this many.
const MOST_SINGLE_COLUMNS: usize = 8;

/// A component that would gain if it joined a mixture.
pub(crate) struct Crowd {
    /// About the nats that it gains before any ascent.
    pub gain: f64,
    /// Its share of all the rows.
    pub weight: f64,
    pub sites: Vec<Site>,
}

/// The crowds of `table` that gain more than `least_gain` nats beside `mixture`, best first.
pub(crate) fn crowds(
    table: &Table,
    mixture: &Components,
    floors: &Floors,
    least_gain: f64,
    crew: &Crew,
) -> Result<Vec<Crowd>> {
    let mut scan = Scan {
        table,
        levels: Evaluator::new(table.rows(), crew).levels(mixture, &mut [])?,
        total: table.total(),
        floors,
        least_gain,
        crowds: Vec::new(),
    };

    let mut rows = collected(0..table.len())?;
    scan.part(&mut rows, 0..table.d, 0);
    if (2..=MOST_SINGLE_COLUMNS).contains(&table.d) {
        for k in 0..table.d {
            scan.part(&mut rows, k..k + 1, 0);
        }
    }

    scan.crowds.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    Ok(scan.crowds)
}

/// The known cells of some rows in one column.
#[derive(Clone, Copy, Default)]
struct Spread {
    weight: f64,
    mean: f64,
    /// The weighted sum of the squared distances from the mean.
    scatter: f64,
}

impl Spread {
    fn add(&mut self, other: Self) {
        if other.weight > 0.0 && !other.mean.is_nan() {
            let share = other.weight / (self.weight + other.weight);
            let offset = other.mean - self.mean;
            self.scatter += other.scatter + self.weight * share * square(offset);
            self.mean += share * offset;
            self.weight += other.weight;
        }
    }
}

/// The moments of some rows.
struct Part {
    weight: f64,
    /// Their log₂-likelihood under the mixture.
    level: f64,
    spreads: Vec<Spread>,
}

struct Scan<'a> {
    table: &'a Table,
    levels: Vec<f64>,
    total: f64,
    floors: &'a Floors,
    least_gain: f64,
    crowds: Vec<Crowd>,
}

impl Scan<'_> {
    /// Scores `rows` and their parts, which are cut along the `columns` in turn. A part is kept in
    /// place of the crowds within it if it gains more than each.
    fn part(&mut self, rows: &mut [usize], columns: Range<usize>, depth: usize) -> Part {
        let first_within = self.crowds.len();
        let part = if rows.len() < 2 * LEAST_ROWS {
            self.gathered(rows)
        } else {
            let cells = self.table.column(columns.start + depth % columns.len());
            let middle = rows.len() / 2;
            rows.select_nth_unstable_by(middle, |&a, &b| cells[a].total_cmp(&cells[b]));

            let (lower, upper) = rows.split_at_mut(middle);
            let mut part = self.part(lower, columns.clone(), depth + 1);
            let other = self.part(upper, columns, depth + 1);
            part.weight += other.weight;
            part.level += other.level;
            for (spread, other) in part.spreads.iter_mut().zip(other.spreads) {
                spread.add(other);
            }
            part
        };

        let gain = self.gain(&part);
        let within = &self.crowds[first_within..];
        if gain > self.least_gain && within.iter().all(|crowd| gain > crowd.gain) {
            self.crowds.truncate(first_within);
            self.crowds.push(Crowd {
                gain,
                weight: part.weight / self.total,
                sites: self.sites(&part).collect(),
            });
        }
        part
    }

    fn gathered(&self, rows: &[usize]) -> Part {
        let mut part = Part {
            weight: 0.0,
            level: 0.0,
            spreads: alloc::vec![Spread::default(); self.table.d],
        };
        for &row in rows {
            let weight = self.table.weights[row];
            part.weight += weight;
            part.level += weight * self.levels[row];
            for (k, spread) in part.spreads.iter_mut().enumerate() {
                spread.add(Spread {
                    weight,
                    mean: self.table.column(k)[row],
                    scatter: 0.0,
                });
            }
        }
        part
    }

    /// The Gaussian that fits a part.
    fn sites(&self, part: &Part) -> impl Iterator<Item = Site> {
        part.spreads.iter().enumerate().map(|(k, spread)| Site {
            mean: spread.mean,
            std_dev: sqrt(spread.scatter / spread.weight).max(self.floors.at(k, spread.mean)),
        })
    }

    /// If that Gaussian, with the part's weight W, is r times the mixture at the part's rows, then at
    /// its best weight it gains W (ln r - 1 + 1/r). The geometric mean stands in for r.
    fn gain(&self, part: &Part) -> f64 {
        let mut log_ratio = log(part.weight / self.total) - LN_2 * part.level / part.weight;
        for (spread, site) in part.spreads.iter().zip(self.sites(part)) {
            let fall =
                spread.weight * log(site.std_dev) + 0.5 * spread.scatter / square(site.std_dev);
            log_ratio -= fall / part.weight;
        }

        if log_ratio > 0.0 {
            part.weight * (log_ratio - 1.0 + exp(-log_ratio))
        } else {
            0.0
        }
    }
}

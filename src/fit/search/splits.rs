//! Ways to cut one component's rows in two, each aimed at a way of not being one Gaussian.

use super::shape::Shape;
use crate::error::Result;
use crate::likelihood::{Components, Table};
use crate::numeric::simd::{Isa, Job, LANES, Vector, lanes, lanes_mut};
use crate::numeric::workspace::zeros;
use alloc::vec::Vec;
use core::slice::ChunksExact;
use libm::sqrt;

/// Where the off-centre cuts are, in standard deviations. They part one cluster from two others.
const OFF_CENTRE: [f64; 2] = [-0.8, 0.8];
/// A half of a cut with less than this share of the weight has no rows: its sums are a difference.
const EMPTY: f64 = 1e-9;
/// A hard cut makes its halves too narrow. So a half's variance is this share of its own…
const OWN_VARIANCE: f64 = 0.8;
/// …and this share of its rows' mean square about the parent's mean.
const PARENT_VARIANCE: f64 = 0.2;

/// A component at the farthest row starts with the weight of this many such rows,
const FAR_ROWS: f64 = 3.0;
/// but with at most this share of the parent's,
const FAR_SHARE: f64 = 0.3;
/// and with this share of its width, so that it is the narrower one that keeps the row.
const FAR_WIDTH: f64 = 0.7;

/// The steps of the power iteration. A rough direction is enough to cut along.
const POWER_STEPS: usize = 8;

/// Which cuts are made.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cuts {
    /// Those that part clusters which lie side by side.
    Plain,
    All,
}

/// Pairs of components to start from in place of `parent`, whose rows weigh `membership`. The rows
/// fill whole vectors.
pub(super) fn starts(
    table: &Table,
    membership: &[f64],
    parent: &Components,
    cuts: Cuts,
) -> Result<Vec<Components>> {
    let total: f64 = membership.iter().sum();
    if total <= 0.0 || total.is_nan() {
        return Ok(Vec::new());
    }

    let rows = Standardised {
        table,
        membership,
        total,
        parent,
        z: zeros(table.d * table.len())?,
    };
    Isa::best().run(Starts { rows, cuts })
}

struct Starts<'a> {
    rows: Standardised<'a>,
    cuts: Cuts,
}

impl Job for Starts<'_> {
    type Output = Result<Vec<Components>>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self { mut rows, cuts } = self;
        rows.standardise();
        let whole = rows.powers::<V>(rows.membership);
        let oddest = rows.oddest_axis::<V>();
        let along_oddest = &rows.z[oddest.axis * rows.table.len()..][..rows.table.len()];
        let is_line = rows.table.d == 1;

        // The rows are parted by whether some scores are above a place. First side by side, on one
        // axis and on a slant.
        let slant = rows.leading_scores::<V>(Power::First)?;
        let mut partings = Vec::from([(along_oddest, 0.0)]);
        if !is_line {
            partings.push((&slant, 0.0));
        }

        let (radius, cross);
        let mut starts = Vec::new();
        if cuts == Cuts::All {
            // One inside the other, and off centre for a parent that covers three.
            radius = rows.excess_radius()?;
            partings.push((&radius, 0.0));
            partings.extend(OFF_CENTRE.map(|place| (along_oddest, place)));
            if !is_line {
                cross = rows.leading_scores::<V>(Power::Second)?;
                partings.push((&cross, 0.0));
            }

            // Two that overlap heavily, and a small cluster or a lone row far out.
            starts.extend(oddest.matched(rows.parent));
            starts.extend(rows.beside_farthest(&radius));
        }

        let mut above = zeros(rows.table.len())?;
        for (scores, place) in partings {
            for ((above, &weight), &score) in above.iter_mut().zip(rows.membership).zip(scores) {
                *above = if score > place { weight } else { 0.0 };
            }
            starts.extend(rows.halves(&rows.powers::<V>(&above), &whole));
        }
        Ok(starts)
    }
}

/// A component's rows, in its own standard units.
struct Standardised<'a> {
    table: &'a Table,
    membership: &'a [f64],
    total: f64,
    parent: &'a Components,
    /// Column by column.
    z: Vec<f64>,
}

/// What is looked at of a cell. Both have the mean 0 in a Gaussian.
#[derive(Clone, Copy)]
enum Power {
    /// z.
    First,
    /// z² - 1.
    Second,
}

impl Power {
    #[inline(always)]
    fn of<V: Vector>(self, z: &[f64; LANES]) -> V {
        let z = V::load(z);
        match self {
            Self::First => z,
            Self::Second => z.mul_add(z, V::splat(-1.0)),
        }
    }
}

/// The sums over some weighted rows.
struct Powers {
    weight: f64,
    /// Those of z and of z², for each column.
    columns: Vec<[f64; 2]>,
}

impl Standardised<'_> {
    /// A missing cell is taken to be one standard deviation out, on each side in turn, so that it
    /// speaks for no cut.
    #[inline(always)]
    fn standardise(&mut self) {
        for (k, column) in self.z.chunks_exact_mut(self.table.len()).enumerate() {
            let mean = self.parent.mean(0)[k];
            let inverse = 1.0 / self.parent.std_devs(0)[k];
            for (row, (z, cell)) in column.iter_mut().zip(self.table.column(k)).enumerate() {
                let side = if (row + k) % 2 == 0 { 1.0 } else { -1.0 };
                *z = if cell.is_nan() {
                    side
                } else {
                    (cell - mean) * inverse
                };
            }
        }
    }

    #[inline(always)]
    fn columns(&self) -> ChunksExact<'_, [f64; LANES]> {
        lanes(&self.z).chunks_exact(self.table.len() / LANES)
    }

    /// Each row's squared distance from the mean, less the d that is typical.
    #[inline(always)]
    fn excess_radius(&self) -> Result<Vec<f64>> {
        let mut radius = zeros(self.table.len())?;
        for column in self.columns() {
            for (radius, z) in radius.iter_mut().zip(column.as_flattened()) {
                *radius += z * z - 1.0;
            }
        }
        Ok(radius)
    }

    /// The axis on which the rows are least like a Gaussian.
    #[inline(always)]
    fn oddest_axis<V: Vector>(&self) -> Shape {
        let mut oddest = Shape {
            axis: 0,
            skewness: 0.0,
            kurtosis: 0.0,
        };
        for (axis, column) in self.columns().enumerate() {
            let mut third = V::splat(0.0);
            let mut fourth = V::splat(0.0);
            for (z, weight) in column.iter().zip(lanes(self.membership)) {
                let excess: V = Power::Second.of(z);
                let weighted = excess * V::load(weight);
                third = weighted.mul_add(V::load(z), third);
                fourth = weighted.mul_add(excess, fourth);
            }

            // For a Gaussian, z² - 1 has the mean square 2.
            let shape = Shape {
                axis,
                skewness: third.sum() / self.total,
                kurtosis: fourth.sum() / self.total - 2.0,
            };
            if shape.oddness() > oddest.oddness() {
                oddest = shape;
            }
        }
        oddest
    }

    #[inline(always)]
    fn powers<V: Vector>(&self, weights: &[f64]) -> Powers {
        let mut weight = V::splat(0.0);
        for weights in lanes(weights) {
            weight = weight + V::load(weights);
        }

        let mut columns = Vec::with_capacity(self.table.d);
        for column in self.columns() {
            let mut first = V::splat(0.0);
            let mut second = V::splat(0.0);
            for (z, weights) in column.iter().zip(lanes(weights)) {
                let weighted = V::load(z) * V::load(weights);
                first = first + weighted;
                second = weighted.mul_add(V::load(z), second);
            }
            columns.push([first.sum(), second.sum()]);
        }
        Powers {
            weight: weight.sum(),
            columns,
        }
    }

    /// The components of the rows `above` a cut and of the rest, unless either has no rows.
    fn halves(&self, above: &Powers, whole: &Powers) -> Option<Components> {
        let parts = whole.columns.iter().zip(&above.columns);
        let below = Powers {
            weight: whole.weight - above.weight,
            columns: parts
                .map(|(whole, above)| [whole[0] - above[0], whole[1] - above[1]])
                .collect(),
        };

        let mut pair = self.parent.select([0, 0]);
        for (half, powers) in [above, &below].into_iter().enumerate() {
            if powers.weight <= EMPTY * whole.weight {
                return None;
            }

            pair.weights[half] = powers.weight;
            for (k, sums) in powers.columns.iter().enumerate() {
                let mean = sums[0] / powers.weight;
                let mean_square = (sums[1] / powers.weight).max(0.0);
                let variance = OWN_VARIANCE * (mean_square - mean * mean).max(0.0)
                    + PARENT_VARIANCE * mean_square.min(1.0);
                pair.mean_mut(half)[k] += self.parent.std_devs(0)[k] * mean;
                pair.std_devs_mut(half)[k] *= sqrt(variance);
            }
        }

        pair.rescale(self.parent.weights[0]);
        Some(pair)
    }

    /// Each row's score on the leading eigenvector of the covariance of a `power` of the cells, by
    /// power iteration. One column has no use for it.
    #[inline(always)]
    fn leading_scores<V: Vector>(&self, power: Power) -> Result<Vec<f64>> {
        let mut direction: Vec<f64> = (0..self.table.d).map(irregular_entry).collect();
        let mut scores = zeros(self.table.len())?;
        let steps = if self.table.d == 1 { 0 } else { POWER_STEPS };

        for _ in 0..steps {
            let norm = sqrt(direction.iter().map(|entry| entry * entry).sum());
            scores.fill(0.0);
            for (column, entry) in self.columns().zip(&direction) {
                let entry = V::splat(entry / norm.max(f64::MIN_POSITIVE));
                for (score, z) in lanes_mut(&mut scores).iter_mut().zip(column) {
                    *score = entry.mul_add(power.of(z), V::load(score)).to_array();
                }
            }

            for (column, entry) in self.columns().zip(&mut direction) {
                let mut sum = V::splat(0.0);
                for ((z, score), weight) in column
                    .iter()
                    .zip(lanes(&scores))
                    .zip(lanes(self.membership))
                {
                    sum = sum + V::load(score) * V::load(weight) * power.of(z);
                }
                *entry = sum.sum();
            }
        }
        Ok(scores)
    }

    /// The parent, and a light component at the farthest of the rows that are mostly its own.
    fn beside_farthest(&self, radius: &[f64]) -> Option<Components> {
        let farthest = (0..self.table.len())
            .filter(|&row| self.membership[row] > 0.5 * self.table.weights[row])
            .max_by(|&a, &b| radius[a].total_cmp(&radius[b]))?;

        let share = (FAR_ROWS * self.membership[farthest] / self.total).min(FAR_SHARE);
        let mut pair = self.parent.select([0, 0]);
        pair.weights[0] *= 1.0 - share;
        pair.weights[1] *= share;
        for k in 0..self.table.d {
            let cell = self.table.column(k)[farthest];
            if !cell.is_nan() {
                pair.mean_mut(1)[k] = cell;
                pair.std_devs_mut(1)[k] *= FAR_WIDTH;
            }
        }
        Some(pair)
    }
}

/// Entry k of a fixed vector of mixed signs and sizes, to which no likely eigenvector is orthogonal.
/// Its numbers are arbitrary.
fn irregular_entry(k: usize) -> f64 {
    1.0 + libm::sin(k as f64 * 2.4) - (k % 2) as f64 * 1.5
}

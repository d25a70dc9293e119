//! Ways to cut one component's rows in two, each aimed at a way of not being one Gaussian.

use crate::error::Result;
use crate::likelihood::{Components, Table};
use crate::numeric::linalg::{add_scaled, dot};
use crate::numeric::matrix::Cells;
use crate::numeric::square;
use crate::numeric::workspace::{collected, with_capacity, zeros};
use alloc::vec::Vec;
use core::slice::ChunksExact;
use libm::sqrt;

/// Where the off-centre cuts are, in standard deviations. They part one cluster from two others.
const OFF_CENTRE: [f64; 2] = [-0.8, 0.8];
/// A half of a cut with less weight than this has no rows.
const EMPTY: f64 = 1e-100;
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
/// The halvings that find the root of the moments' cubic, to about 1e-9.
const BISECTIONS: usize = 30;
/// The least product of the matched means, which leaves each a thousandth of the variance.
const LEAST_PRODUCT: f64 = -0.999;
/// A matched pair is of no use if one of the two has less than this share of the weight.
const LEAST_MATCHED_SHARE: f64 = 1e-4;

/// Pairs of components to start from in place of `parent`, whose rows weigh `membership`.
pub(super) fn starts(
    table: &Table,
    membership: &[f64],
    parent: &Components,
) -> Result<Vec<Components>> {
    if table.len() < 2 {
        return Ok(Vec::new());
    }
    let rows = Standardised::new(table, membership, parent)?;
    let oddest = rows.oddest_axis()?;
    let along_oddest = &rows.z[oddest.axis * table.len()..][..table.len()];
    let radius = rows.excess_radius()?;

    // Side by side on one axis, and one inside the other.
    let mut starts = Vec::new();
    starts.extend(rows.cut(along_oddest, 0.0)?);
    starts.extend(rows.cut(&radius, 0.0)?);

    // Off centre, for a parent that covers three.
    for place in OFF_CENTRE {
        starts.extend(rows.cut(along_oddest, place)?);
    }

    // Side by side on a slant, and a cross.
    if table.d > 1 {
        starts.extend(rows.cut(&leading_scores(&rows.z, membership)?, 0.0)?);
        starts.extend(rows.cut(&leading_scores(&rows.excess, membership)?, 0.0)?);
    }

    // Two that overlap heavily, and a small cluster or a lone row far out.
    starts.extend(oddest.matched(parent));
    starts.extend(rows.beside_farthest(&radius));
    Ok(starts)
}

/// A component's rows, in its own standard units.
struct Standardised<'a> {
    table: &'a Table,
    membership: &'a [f64],
    total: f64,
    parent: &'a Components,
    /// Column by column.
    z: Vec<f64>,
    /// z² - 1, likewise.
    excess: Vec<f64>,
}

impl<'a> Standardised<'a> {
    fn new(table: &'a Table, membership: &'a [f64], parent: &'a Components) -> Result<Self> {
        let mut z = with_capacity(table.cells.len())?;
        for k in 0..table.d {
            let mean = parent.mean(0)[k];
            let inverse = 1.0 / parent.std_devs(0)[k];
            z.extend(table.column(k).iter().map(|x| (x - mean) * inverse));
        }

        let mut excess = collected(z.iter().map(|z| z * z - 1.0))?;

        // A missing cell says nothing of either.
        if table.kind == Cells::Incomplete {
            for entry in z.iter_mut().chain(&mut excess) {
                if entry.is_nan() {
                    *entry = 0.0;
                }
            }
        }
        Ok(Self {
            table,
            membership,
            total: membership.iter().sum(),
            parent,
            z,
            excess,
        })
    }

    fn columns<'b>(&self, cells: &'b [f64]) -> ChunksExact<'b, f64> {
        cells.chunks_exact(self.table.len())
    }

    /// Each row's squared distance from the mean, less the d that is typical.
    fn excess_radius(&self) -> Result<Vec<f64>> {
        let mut radius = zeros(self.table.len())?;
        for excess in self.columns(&self.excess) {
            add_scaled(&mut radius, 1.0, excess);
        }
        Ok(radius)
    }

    /// The axis on which the rows are least like a Gaussian.
    fn oddest_axis(&self) -> Result<Shape> {
        let mut oddest = Shape {
            axis: 0,
            skewness: 0.0,
            kurtosis: 0.0,
        };
        for (axis, (z, excess)) in self
            .columns(&self.z)
            .zip(self.columns(&self.excess))
            .enumerate()
        {
            let rows = excess.iter().zip(self.membership);
            let weighted = collected(rows.map(|(excess, weight)| excess * weight / self.total))?;

            // For a Gaussian, z² - 1 has the mean square 2.
            let shape = Shape {
                axis,
                skewness: dot(&weighted, z),
                kurtosis: dot(&weighted, excess) - 2.0,
            };
            if shape.oddness() > oddest.oddness() {
                oddest = shape;
            }
        }
        Ok(oddest)
    }

    /// The components of the rows whose `scores` are above `place` and of the rest, unless either
    /// has no rows.
    fn cut(&self, scores: &[f64], place: f64) -> Result<Option<Components>> {
        let mut pair = self.parent.select([0, 0]);
        let mut weighted_z = zeros(scores.len())?;
        for (half, is_above) in [true, false].into_iter().enumerate() {
            let rows = self.membership.iter().zip(scores);
            let weights = collected(rows.map(|(&weight, &score)| {
                if (score > place) == is_above {
                    weight
                } else {
                    0.0
                }
            }))?;
            let total: f64 = weights.iter().sum();
            if total <= EMPTY || total.is_nan() {
                return Ok(None);
            }

            pair.weights[half] = total;
            for (k, z) in self.columns(&self.z).enumerate() {
                multiply(&weights, z, &mut weighted_z);
                let mean = dot(&weights, z) / total;
                let mean_square = dot(&weighted_z, z) / total;
                let variance = OWN_VARIANCE * (mean_square - mean * mean).max(0.0)
                    + PARENT_VARIANCE * mean_square.min(1.0);
                pair.mean_mut(half)[k] += self.parent.std_devs(0)[k] * mean;
                pair.std_devs_mut(half)[k] *= sqrt(variance);
            }
        }

        pair.rescale(self.parent.weights[0]);
        Ok(Some(pair))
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

/// The skewness and the excess kurtosis of a component's rows on one axis.
#[derive(Clone, Copy)]
struct Shape {
    axis: usize,
    skewness: f64,
    kurtosis: f64,
}

impl Shape {
    /// Jarque and Bera's statistic, up to a factor.
    fn oddness(self) -> f64 {
        square(self.skewness) + 0.25 * square(self.kurtosis)
    }

    /// The two components of equal width that have these moments. Where they overlap heavily the
    /// likelihood is so flat that no cruder start gets there.
    ///
    /// In standard units, if their means have the product p, then their sum is -skewness / p and
    /// each has the variance 1 + p.
    fn matched(self, parent: &Components) -> Option<Components> {
        let product = self.product_of_means();
        let half_sum = -0.5 * self.skewness / product;
        let half_gap = sqrt(square(half_sum) - product);

        let sigma = parent.std_devs(0)[self.axis];
        let mut pair = parent.select([0, 0]);
        for (half, side) in [-1.0, 1.0].into_iter().enumerate() {
            pair.weights[half] *= 0.5 * (1.0 - side * half_sum / half_gap);
            pair.mean_mut(half)[self.axis] += sigma * (half_sum + side * half_gap);
            pair.std_devs_mut(half)[self.axis] *= sqrt(1.0 + product);
        }

        let least = LEAST_MATCHED_SHARE * parent.weights[0];
        pair.weights
            .iter()
            .all(|&weight| weight > least)
            .then_some(pair)
    }

    /// The root in (-1, 0) of 2p³ + kurtosis · p + skewness².
    fn product_of_means(self) -> f64 {
        let (mut low, mut high) = (LEAST_PRODUCT, 0.0);
        for _ in 0..BISECTIONS {
            let p = 0.5 * (low + high);
            if p * (2.0 * p * p + self.kurtosis) + square(self.skewness) < 0.0 {
                low = p;
            } else {
                high = p;
            }
        }
        low
    }
}

/// Each row's score on the leading eigenvector of the covariance of `cells`, by power iteration.
fn leading_scores(cells: &[f64], weights: &[f64]) -> Result<Vec<f64>> {
    let columns = || cells.chunks_exact(weights.len());
    let mut direction: Vec<f64> = (0..columns().len()).map(irregular_entry).collect();
    let mut scores = zeros(weights.len())?;
    let mut weighted_scores = zeros(weights.len())?;

    for _ in 0..POWER_STEPS {
        let norm = sqrt(dot(&direction, &direction)).max(f64::MIN_POSITIVE);
        scores.fill(0.0);
        for (column, entry) in columns().zip(&direction) {
            add_scaled(&mut scores, entry / norm, column);
        }

        multiply(&scores, weights, &mut weighted_scores);
        for (column, entry) in columns().zip(&mut direction) {
            *entry = dot(&weighted_scores, column);
        }
    }
    Ok(scores)
}

/// Entry k of a fixed vector of mixed signs and sizes, to which no likely eigenvector is orthogonal.
/// Its numbers are arbitrary.
fn irregular_entry(k: usize) -> f64 {
    1.0 + libm::sin(k as f64 * 2.4) - (k % 2) as f64 * 1.5
}

/// Writes the products of `a` and `b`, entry by entry.
fn multiply(a: &[f64], b: &[f64], products: &mut [f64]) {
    for ((product, a), b) in products.iter_mut().zip(a).zip(b) {
        *product = a * b;
    }
}

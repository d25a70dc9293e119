//! Ways to cut one component's rows in two, each aimed at a way of not being one Gaussian.

use super::table::Table;
use crate::error::Result;
use crate::likelihood::components::Components;
use crate::numeric::linalg::{add_scaled, dot};
use crate::numeric::square;
use crate::numeric::workspace::{with_capacity, zeros};
use alloc::vec;
use alloc::vec::Vec;
use libm::sqrt;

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
    /// In standard units, the product p of their means is the root in (-1, 0) of
    /// 2p³ + kurtosis · p + skewness², their sum is -skewness / p, and their variance 1 + p.
    fn matched(self, parent: &Components) -> Option<Components> {
        let (mut low, mut high) = (-0.999, 0.0);
        for _ in 0..30 {
            let p = 0.5 * (low + high);
            if p * (2.0 * p * p + self.kurtosis) + square(self.skewness) < 0.0 {
                low = p
            } else {
                high = p
            }
        }
        let half_sum = -0.5 * self.skewness / low;
        let half_gap = sqrt(square(half_sum) - low);
        let (mut pair, sigma) = (parent.select([0, 0]), parent.std_devs(0)[self.axis]);
        for (half, side) in [-1.0, 1.0].into_iter().enumerate() {
            pair.weights[half] *= 0.5 * (1.0 - side * half_sum / half_gap);
            pair.point_mut(half)[self.axis] += sigma * (half_sum + side * half_gap);
            pair.point_mut(half)[parent.d + self.axis] *= sqrt(1.0 + low);
        }
        pair.weights
            .iter()
            .all(|&weight| weight > 1e-4 * parent.weights[0])
            .then_some(pair)
    }
}

/// Pairs of components to start from in place of `parent`, whose rows weigh `membership`.
pub(super) fn starts(
    table: &Table,
    membership: &[f64],
    parent: &Components,
) -> Result<Vec<Components>> {
    let (d, n, total) = (table.d, table.len(), membership.iter().sum::<f64>());
    if n < 2 {
        return Ok(Vec::new());
    }
    let mut z = with_capacity(n * d)?;
    for k in 0..d {
        let (mean, inverse) = (parent.mean(0)[k], 1.0 / parent.std_devs(0)[k]);
        z.extend(table.column(k).iter().map(|x| (x - mean) * inverse));
    }
    let mut excess = with_capacity(n * d)?;
    excess.extend(z.iter().map(|z| z * z - 1.0));
    let (mut radius, mut oddest) = (
        zeros(n)?,
        Shape {
            axis: 0,
            skewness: 0.0,
            kurtosis: 0.0,
        },
    );
    for (axis, (z, excess)) in z.chunks_exact(n).zip(excess.chunks_exact(n)).enumerate() {
        add_scaled(&mut radius, 1.0, excess);
        let weighted: Vec<f64> = excess
            .iter()
            .zip(membership)
            .map(|(excess, weight)| excess * weight / total)
            .collect();
        let shape = Shape {
            axis,
            skewness: dot(&weighted, z),
            kurtosis: dot(&weighted, excess) - 2.0,
        };
        oddest = if shape.oddness() > oddest.oddness() {
            shape
        } else {
            oddest
        };
    }
    // Side by side on one axis; one inside the other; side by side on a slant; and a cross.
    let mut sides = vec![z[oddest.axis * n..][..n].to_vec(), radius.clone()];
    // Off centre too, for a parent that covers three.
    sides.extend([-0.8, 0.8].map(|at| sides[0].iter().map(|z| z - at).collect()));
    if d > 1 {
        sides.extend([
            leading_scores(&z, membership)?,
            leading_scores(&excess, membership)?,
        ]);
    }
    let mut starts: Vec<Components> = sides
        .iter()
        .filter_map(|side| cut(&z, membership, side, parent))
        .collect();
    starts.extend(oddest.matched(parent));
    // A small cluster, or a lone row, far out.
    let farthest = (0..n)
        .filter(|&row| membership[row] > 0.5 * table.weights[row])
        .max_by(|&a, &b| radius[a].total_cmp(&radius[b]));
    if let Some(row) = farthest {
        let (mut pair, share) = (
            parent.select([0, 0]),
            (3.0 * membership[row] / total).min(0.3),
        );
        pair.weights = vec![(1.0 - share) * parent.weights[0], share * parent.weights[0]];
        for k in 0..d {
            pair.point_mut(1)[k] = table.column(k)[row];
            pair.point_mut(1)[d + k] *= 0.7;
        }
        starts.push(pair);
    }
    Ok(starts)
}

/// Each row's score on the leading eigenvector of the covariance of `columns`, by power iteration.
fn leading_scores(columns: &[f64], weights: &[f64]) -> Result<Vec<f64>> {
    let (n, d) = (weights.len(), columns.len() / weights.len());
    let mut direction: Vec<f64> = (0..d)
        .map(|k| 1.0 + libm::sin(k as f64 * 2.4) - f64::from(k as u8 % 2) * 1.5)
        .collect();
    let (mut scores, mut weighted) = (zeros(n)?, zeros(n)?);
    for _ in 0..8 {
        let norm = sqrt(dot(&direction, &direction)).max(f64::MIN_POSITIVE);
        scores.fill(0.0);
        columns
            .chunks_exact(n)
            .zip(&direction)
            .for_each(|(column, entry)| add_scaled(&mut scores, entry / norm, column));
        weighted
            .iter_mut()
            .zip(scores.iter().zip(weights))
            .for_each(|(out, (score, weight))| *out = score * weight);
        direction
            .iter_mut()
            .zip(columns.chunks_exact(n))
            .for_each(|(entry, column)| *entry = dot(&weighted, column));
    }
    Ok(scores)
}

/// The components of the rows on either sign of `side`, unless one has none.
fn cut(z: &[f64], membership: &[f64], side: &[f64], parent: &Components) -> Option<Components> {
    let (d, mut pair) = (parent.d, parent.select([0, 0]));
    for half in 0..2 {
        let weights: Vec<f64> = membership
            .iter()
            .zip(side)
            .map(|(&weight, &side)| {
                if (side > 0.0) == (half == 0) {
                    weight
                } else {
                    0.0
                }
            })
            .collect();
        let total = Some(weights.iter().sum::<f64>()).filter(|&total| total > 1e-100)?;
        pair.weights[half] = total;
        for (k, z) in z.chunks_exact(side.len()).enumerate() {
            let weighted: Vec<f64> = weights
                .iter()
                .zip(z)
                .map(|(weight, z)| weight * z)
                .collect();
            let (mean, second) = (dot(&weights, z) / total, dot(&weighted, z) / total);
            pair.point_mut(half)[k] += parent.std_devs(0)[k] * mean;
            // A hard cut makes its halves too narrow.
            pair.point_mut(half)[d + k] *=
                sqrt(0.8 * (second - mean * mean).max(0.0) + 0.2 * second.min(1.0));
        }
    }
    pair.rescale(parent.weights[0]);
    Some(pair)
}

//! Joining the components that overlap into groups: clusters of any shape.
//!
//! Two groups are joined if a large share of one's rows would go to the other (Hennig 2010). Alone,
//! that rule lets one wide component chain every cluster together. So they must also lie on one hill:
//! some path between their peaks must have no valley. Both tests make allowance for a small group, whose
//! shape is mostly noise.

use crate::error::Result;
use crate::likelihood::{Components, Evaluator, Table};
use crate::numeric::matrix::Cells;
use crate::numeric::square_matrix::SquareMut;
use crate::numeric::workspace::{filled, zeros};
use crate::threads::Crew;
use alloc::vec::Vec;
use core::f64::consts::LOG2_E;

/// Groups are joined if more than this share of one's rows goes to the other. Two equal Gaussians
/// have it at about 2.9 standard deviations apart.
const SHARED_ROWS: f64 = 0.1;
/// For a group of m rows, that is lower by this over √m: about the error of the share.
const SHARE_NOISE: f64 = 0.4;
/// But it is never below this.
const LEAST_SHARED_ROWS: f64 = 0.02;
/// A path has a valley if it falls below this share of the lower peak. Components in a row along one
/// cluster leave ripples of a few percent.
const LOWEST_PASS: f64 = 0.95;
/// For a group of m rows, it must fall this over √m further, in natural logarithms: about twice the
/// error of the difference between two densities.
const PASS_NOISE: f64 = 3.5;
/// A path runs straight between the means of components that share at least this much.
const TOUCHING: f64 = 0.01;
/// The places on such a stretch at which the density is evaluated.
const PLACES: usize = 17;
/// A membership below this is left out of the shares, which it hardly moves.
const LEAST_MEMBERSHIP: f64 = 1e-4;
/// The most components that are grouped. Time grows as their cube.
const MAX_COMPONENTS: usize = 1024;

/// The group of each component, numbered from 0 in the order of their first members. `memberships`
/// has those of each row of `table` in turn.
pub(super) fn join(
    table: &Table,
    components: &Components,
    memberships: &[f64],
) -> Result<Vec<usize>> {
    let count = components.len();
    let mut leaders: Vec<usize> = (0..count).collect();
    if count > MAX_COMPONENTS {
        return Ok(leaders);
    }

    let mut shares = Shares::new(table, count, memberships)?;
    if shares.largest(|_, _| true).is_none() {
        return Ok(leaders);
    }

    let mut relief = Relief::new(components, &shares)?;
    while let Some((kept, joined)) =
        shares.largest(|a, b| relief.is_one_hill(a, b, shares.noise(a, b)))
    {
        shares.join(kept, joined);
        relief.join(kept, joined);
        for leader in &mut leaders {
            if *leader == joined {
                *leader = kept;
            }
        }
    }

    // A group is led by its first member.
    let number = |leader: usize| (0..leader).filter(|&j| leaders[j] == j).count();
    Ok(leaders.iter().map(|&leader| number(leader)).collect())
}

/// The rows that groups have in common. Each is known by its first component.
struct Shares {
    count: usize,
    /// Σ weight · membership. It is 0 for a component that leads no group.
    sizes: Vec<f64>,
    /// Σ weight · (membership in one) · (that in the other), for each pair.
    common: Vec<f64>,
}

impl Shares {
    fn new(table: &Table, count: usize, memberships: &[f64]) -> Result<Self> {
        let mut sizes = zeros(count)?;
        let mut entries = zeros(count * count)?;
        let mut common = SquareMut::new(count, &mut entries);

        let mut members = Vec::new();
        for (memberships, weight) in memberships.chunks_exact(count).zip(&table.weights) {
            members.clear();
            members.extend((0..count).filter(|&j| memberships[j] > LEAST_MEMBERSHIP));
            for (place, &j) in members.iter().enumerate() {
                sizes[j] += weight * memberships[j];
                for &l in &members[place + 1..] {
                    common[(j, l)] += weight * memberships[j] * memberships[l];
                }
            }
        }
        common.mirror_upper();
        Ok(Self {
            count,
            sizes,
            common: entries,
        })
    }

    /// The share of the smaller group's rows that goes to the other.
    fn between(&self, a: usize, b: usize) -> f64 {
        let smaller = self.sizes[a].min(self.sizes[b]);
        if smaller > 0.0 {
            self.common[a * self.count + b] / smaller
        } else {
            0.0
        }
    }

    /// 1 / √m, for the m rows of the smaller group.
    fn noise(&self, a: usize, b: usize) -> f64 {
        1.0 / libm::sqrt(self.sizes[a].min(self.sizes[b]).max(1.0))
    }

    /// The pair that shares most among those that are `allowed`, if that is enough to join them.
    fn largest(&self, allowed: impl Fn(usize, usize) -> bool) -> Option<(usize, usize)> {
        let mut best = None;
        let mut largest = LEAST_SHARED_ROWS;
        for (a, b) in pairs(self.count) {
            let share = self.between(a, b);
            if share > largest
                && share > SHARED_ROWS - SHARE_NOISE * self.noise(a, b)
                && allowed(a, b)
            {
                largest = share;
                best = Some((a, b));
            }
        }
        best
    }

    fn join(&mut self, kept: usize, joined: usize) {
        self.sizes[kept] += core::mem::take(&mut self.sizes[joined]);
        let mut common = SquareMut::new(self.count, &mut self.common);
        for other in 0..self.count {
            let sum = common[(kept, other)] + common[(joined, other)];
            common[(kept, other)] = sum;
            common[(other, kept)] = sum;
        }
    }
}

/// The heights of the mixture's density, as logarithms to base 2.
struct Relief {
    /// For each group, the component at whose mean the density is highest.
    summits: Vec<usize>,
    /// For each pair of components, the lowest point of the best path between their means. On the
    /// diagonal, the height of a mean.
    passes: Vec<f64>,
}

impl Relief {
    fn new(components: &Components, shares: &Shares) -> Result<Self> {
        let count = components.len();
        let mut entries = filled(count * count, f64::NEG_INFINITY)?;
        let mut passes = SquareMut::new(count, &mut entries);

        let touching = pairs(count).filter(|&(a, b)| shares.between(a, b) > TOUCHING);
        for (a, b) in touching.chain((0..count).map(|j| (j, j))) {
            passes[(a, b)] = lowest_between(components, a, b)?;
        }
        passes.mirror_upper();

        // Floyd and Warshall's scheme, for the highest pass in place of the shortest way.
        for via in 0..count {
            for (a, b) in pairs(count) {
                let pass = passes[(a, b)].max(passes[(a, via)].min(passes[(via, b)]));
                passes[(a, b)] = pass;
                passes[(b, a)] = pass;
            }
        }
        Ok(Self {
            summits: (0..count).collect(),
            passes: entries,
        })
    }

    fn pass(&self, a: usize, b: usize) -> f64 {
        self.passes[self.summits[a] * self.summits.len() + self.summits[b]]
    }

    fn is_one_hill(&self, a: usize, b: usize, noise: f64) -> bool {
        let lower_peak = self.pass(a, a).min(self.pass(b, b));
        self.pass(a, b) >= lower_peak + libm::log2(LOWEST_PASS) - LOG2_E * PASS_NOISE * noise
    }

    fn join(&mut self, kept: usize, joined: usize) {
        if self.pass(joined, joined) > self.pass(kept, kept) {
            self.summits[kept] = self.summits[joined];
        }
    }
}

/// The least log-density of the mixture on the straight line between two means.
fn lowest_between(components: &Components, a: usize, b: usize) -> Result<f64> {
    let mut cells = Vec::with_capacity(PLACES * components.d);
    for (from, to) in components.mean(a).iter().zip(components.mean(b)) {
        cells.extend(
            (0..PLACES).map(|place| from + (to - from) * place as f64 / (PLACES - 1) as f64),
        );
    }

    let line = Table {
        d: components.d,
        kind: Cells::Complete,
        cells,
        weights: alloc::vec![1.0; PLACES],
    };
    let levels = Evaluator::new(line.rows(), Crew::solo()).levels(components, &mut [])?;
    Ok(levels.into_iter().fold(f64::INFINITY, f64::min))
}

/// Every (a, b) with a < b < `count`.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

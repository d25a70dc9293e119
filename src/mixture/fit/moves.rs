//! Proposals to remove or add a component, each tried on the rows near it with the rest held fixed.

use super::criterion::Criterion;
use super::splits;
use super::table::Table;
use crate::error::Result;
use crate::mixture::ascent::Ascent;
use crate::mixture::components::Components;
use crate::mixture::posterior::{Background, Posterior};
use crate::numeric::linalg::dot;
use crate::numeric::simd::LANES;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// Replace the components `removed` by `added`.
pub(super) struct Move {
    pub removed: Vec<usize>,
    pub added: Components,
    /// The rise of the score on the rows nearby. Refitting the others can only add to it.
    pub gain: f64,
}

/// A mixture, with the logarithm of its density at each row.
pub(super) struct Proposer<'a> {
    pub table: &'a Table,
    pub criterion: &'a Criterion<'a>,
    pub state: &'a Ascent,
    pub levels: &'a [f64],
}

/// The rows that a group of components has a share in.
struct Neighbourhood {
    table: Table,
    level: Vec<f64>,
    /// The share of the components outside the group.
    share: Vec<f64>,
    /// The score of these rows and this group as they are.
    score: f64,
}

impl Neighbourhood {
    fn posterior(&self) -> Posterior<'_> {
        Posterior {
            rows: self.table.rows(),
            background: Some(Background { level: &self.level, share: &self.share }),
            threads: 1,
        }
    }
}

impl Proposer<'_> {
    /// Removes component j: its weight goes to all the others, or it merges into one of its nearest
    /// `neighbours`, which are refitted.
    pub(super) fn removal(&self, j: usize, neighbours: usize) -> Result<Move> {
        let components = &self.state.components;
        let mut near: Vec<(f64, usize)> =
            (0..components.len()).filter(|&l| l != j).map(|l| (components.likeness(j, l), l)).collect();
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        let others =
            near.iter().take(neighbours).enumerate().filter(|(rank, near)| *rank == 0 || near.0 > 1e-3);
        let group: Vec<usize> = [j].into_iter().chain(others.map(|(_, near)| near.1)).collect();
        let merge_into = |&l: &usize| {
            let mut start = components.select(group[1..].iter().copied().filter(|&other| other != l));
            start.extend(&components.merged(j, l));
            start
        };
        let mut starts: Vec<Components> = group[1..].iter().take(2).map(merge_into).collect();
        if group.len() > 2 {
            starts.push(components.select(group[1..].iter().copied()));
            starts[2].rescale(group.iter().map(|&l| components.weights[l]).sum());
        }
        let merge = self.race(&self.neighbourhood(&group)?, group, starts, 0)?;
        if neighbours > 1 || merge.gain > 0.9 * self.criterion.penalty {
            return Ok(merge);
        }
        let own = self.neighbourhood(&[j])?;
        let without = own.posterior().moments(&Components::empty(components.d))?.log_likelihood();
        let gain =
            without - self.table.total() * libm::log1p(-components.weights[j].min(1.0 - 1e-15)) - own.score;
        Ok(if gain > merge.gain.max(0.0) {
            Move { removed: [j].into(), added: Components::empty(components.d), gain }
        } else {
            merge
        })
    }

    /// Splits component j in two.
    pub(super) fn split(&self, j: usize) -> Result<Move> {
        let (own, parent) = (self.neighbourhood(&[j])?, self.state.components.select([j]));
        let membership: Vec<f64> =
            own.table.weights.iter().zip(&own.share).map(|(weight, share)| weight * (1.0 - share)).collect();
        self.race(&own, [j].into(), splits::starts(&own.table, &membership, &parent)?, 2)
    }

    fn neighbourhood(&self, group: &[usize]) -> Result<Neighbourhood> {
        /// Rows where the group has less than 2^this of the density are left out.
        const FAINT: f64 = -11.0;
        let own = Posterior::new(self.table.rows(), 1)
            .levels(&self.state.components.select(group.iter().copied()), &mut [])?;
        let near = (0..self.table.len()).filter(|&row| own[row] - self.levels[row] > FAINT);
        let chosen: Vec<(usize, f64)> = near.map(|row| (row, self.table.weights[row])).collect();
        let table = self.table.select(&chosen)?;
        let mut level: Vec<f64> = chosen.iter().map(|&(row, _)| self.levels[row]).collect();
        // A share below the rounding of the levels cannot be told from it.
        let mut share: Vec<f64> = chosen
            .iter()
            .map(|&(row, _)| (1.0 - libm::exp2(own[row] - self.levels[row])).max(1e-15))
            .collect();
        let score = LN_2 * dot(&table.weights, &level)
            - group.iter().map(|&j| self.criterion.cost(self.state, j)).sum::<f64>();
        level.resize(chosen.len().next_multiple_of(LANES), level.last().copied().unwrap_or(0.0));
        share.resize(level.len(), 1.0);
        Ok(Neighbourhood { table, level, share, score })
    }

    /// Gives each start `heats` steps, and takes the best on until the outcome is clear.
    fn race(
        &self,
        near: &Neighbourhood,
        removed: Vec<usize>,
        starts: Vec<Components>,
        heats: usize,
    ) -> Result<Move> {
        let (data, floors, penalty) = (near.posterior(), &self.criterion.floors, self.criterion.penalty);
        let gain = |ascent: &Ascent| self.criterion.score(ascent) - near.score;
        let mut best: Option<Ascent> = None;
        for start in starts {
            let mut ascent = Ascent::new(start, &data, floors)?;
            for _ in 0..heats {
                ascent.step(&data, floors)?;
            }
            best = best.filter(|best| gain(best) >= gain(&ascent)).or(Some(ascent));
        }
        let Some(mut best) = best else {
            return Ok(Move { removed, added: Components::empty(self.table.d), gain: f64::NEG_INFINITY });
        };
        for _ in 0..30 {
            let hopeless = gain(&best) + 10.0 * best.outlook < -penalty;
            if hopeless || best.outlook < 0.002 * penalty.max(gain(&best)) {
                break;
            }
            best.step(&data, floors)?;
        }
        Ok(Move { removed, gain: gain(&best), added: best.components })
    }
}

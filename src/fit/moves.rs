//! Proposals to remove or add a component, each tried on the rows near it with the rest held fixed.

use super::criterion::Criterion;
use super::splits;
use super::table::Table;
use crate::error::Result;
use crate::likelihood::ascent::Ascent;
use crate::likelihood::components::Components;
use crate::likelihood::posterior::{Background, Posterior};
use crate::numeric::linalg::dot;
use crate::numeric::simd::LANES;
use crate::threads::Crew;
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

/// The likeness above which two components cannot be fitted one at a time.
const OVERLAP: f64 = 0.1;

impl Neighbourhood {
    /// The steps that each start gets where components overlap: more where steps are cheap.
    fn heats(&self) -> usize {
        (20_000 / (1 + self.table.cells.len())).clamp(4, 30)
    }

    /// Ways to cut the group's rows in two, if `parent` is their one Gaussian.
    fn cuts(&self, parent: &Components) -> Result<Vec<Components>> {
        let membership: Vec<f64> = self
            .table
            .weights
            .iter()
            .zip(&self.share)
            .map(|(weight, share)| weight * (1.0 - share))
            .collect();
        splits::starts(&self.table, &membership, parent)
    }

    fn posterior(&self) -> Posterior<'_> {
        Posterior {
            rows: self.table.rows(),
            background: Some(Background {
                level: &self.level,
                share: &self.share,
            }),
            crew: Crew::solo(),
        }
    }
}

impl Proposer<'_> {
    /// Removes component j: its weight goes to all the others, or it merges into one of its nearest
    /// `neighbours`, which are refitted.
    pub(super) fn removal(&self, j: usize, neighbours: usize) -> Result<Move> {
        let components = &self.state.components;
        let group = self.group(j, neighbours, |rank, likeness| rank == 0 || likeness > 1e-3);
        let merge_into = |&l: &usize| {
            let mut start =
                components.select(group[1..].iter().copied().filter(|&other| other != l));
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
        let without = own
            .posterior()
            .moments(&Components::empty(components.d))?
            .log_likelihood();
        let gain = without
            - self.table.total() * libm::log1p(-components.weights[j].min(1.0 - 1e-15))
            - own.score;
        Ok(if gain > merge.gain.max(0.0) {
            Move {
                removed: [j].into(),
                added: Components::empty(components.d),
                gain,
            }
        } else {
            merge
        })
    }

    /// Splits component j in two, and refits up to `neighbours` that overlap it. `None` if
    /// neighbours are asked for and there are none.
    pub(super) fn split(&self, j: usize, neighbours: usize) -> Result<Option<Move>> {
        let (components, own) = (
            &self.state.components,
            self.group(j, neighbours, |_, likeness| likeness > OVERLAP),
        );
        if neighbours > 0 && own.len() == 1 {
            return Ok(None);
        }
        let near = self.neighbourhood(&[j])?;
        let mut starts = near.cuts(&components.select([j]))?;
        starts
            .iter_mut()
            .for_each(|start| start.extend(&components.select(own[1..].iter().copied())));
        let near = if neighbours > 0 {
            self.neighbourhood(&own)?
        } else {
            near
        };
        self.race(
            &near,
            own,
            starts,
            if neighbours > 0 { near.heats() } else { 2 },
        )
        .map(Some)
    }

    /// Divides the rows of component j and of its nearest neighbour afresh, if they overlap.
    pub(super) fn redraw(&self, j: usize) -> Result<Option<Move>> {
        let pair = self.group(j, 1, |_, likeness| likeness > OVERLAP);
        let &[_, other] = &pair[..] else {
            return Ok(None);
        };
        if other < j && self.group(other, 1, |_, _| true)[1] == j {
            return Ok(None);
        }
        let near = self.neighbourhood(&pair)?;
        self.race(
            &near,
            pair,
            near.cuts(&self.state.components.merged(j, other))?,
            near.heats(),
        )
        .map(Some)
    }

    /// j, then those of its `neighbours` nearest whose rank and likeness pass `keep`.
    fn group(&self, j: usize, neighbours: usize, keep: impl Fn(usize, f64) -> bool) -> Vec<usize> {
        let components = &self.state.components;
        let mut near: Vec<(f64, usize)> = (0..components.len())
            .filter(|&l| l != j)
            .map(|l| (components.likeness(j, l), l))
            .collect();
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        let others = near
            .iter()
            .take(neighbours)
            .enumerate()
            .filter(|(rank, near)| keep(*rank, near.0));
        [j].into_iter()
            .chain(others.map(|(_, near)| near.1))
            .collect()
    }

    fn neighbourhood(&self, group: &[usize]) -> Result<Neighbourhood> {
        /// Rows where the group has less than 2^this of the density are left out.
        const FAINT: f64 = -11.0;
        let own = Posterior::new(self.table.rows(), Crew::solo()).levels(
            &self.state.components.select(group.iter().copied()),
            &mut [],
        )?;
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
            - group
                .iter()
                .map(|&j| self.criterion.cost(self.state, j))
                .sum::<f64>();
        level.resize(
            chosen.len().next_multiple_of(LANES),
            level.last().copied().unwrap_or(0.0),
        );
        share.resize(level.len(), 1.0);
        Ok(Neighbourhood {
            table,
            level,
            share,
            score,
        })
    }

    /// Gives each start `heats` steps, and takes the best on until the outcome is clear.
    fn race(
        &self,
        near: &Neighbourhood,
        removed: Vec<usize>,
        starts: Vec<Components>,
        heats: usize,
    ) -> Result<Move> {
        let (data, floors, penalty) = (
            near.posterior(),
            &self.criterion.floors,
            self.criterion.penalty,
        );
        let gain = |ascent: &Ascent| self.criterion.score(ascent) - near.score;
        // A shortfall that is small for so many rows lies where the likelihood is flat, and steps mislead.
        let patience = penalty.max(1e-3 * near.table.total());
        let advance = |ascent: &mut Ascent, steps: usize| {
            for step in 0..steps {
                let hopeless = gain(ascent) + 10.0 * ascent.outlook < -patience;
                // A start near a saddle looks settled before it has begun to move.
                let settled = ascent.outlook < 0.002 * penalty.max(gain(ascent))
                    && step >= heats.min(steps - 1).min(6);
                if hopeless || settled {
                    break;
                }
                ascent.step(&data, floors)?;
            }
            Ok(())
        };
        let mut best: Option<Ascent> = None;
        for start in starts {
            let mut ascent = Ascent::new(start, &data, floors)?;
            advance(&mut ascent, heats)?;
            best = best
                .filter(|best| gain(best) >= gain(&ascent))
                .or(Some(ascent));
        }
        let Some(mut best) = best else {
            return Ok(Move {
                removed,
                added: Components::empty(self.table.d),
                gain: f64::NEG_INFINITY,
            });
        };
        advance(&mut best, 30)?;
        Ok(Move {
            removed,
            gain: gain(&best),
            added: best.components,
        })
    }
}

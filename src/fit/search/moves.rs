//! Proposals to remove or add a component, each tried on the rows near it with the rest held fixed.
//!
//! A proposal has several starts, which *race*: each gets a few steps, its heats, and the best goes
//! on until its outcome is clear.

use super::criterion::Criterion;
use super::neighbourhood::Neighbourhood;
use super::splits;
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Passes, Table};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The likeness above which two components cannot be fitted one at a time.
const OVERLAP: f64 = 0.1;
/// The likeness above which a component may take rows of one that is removed.
const TOUCH: f64 = 1e-3;
/// The neighbours that are refitted in a careful removal. More would rarely take any of its rows.
const HEIRS: usize = 3;
/// The nearest neighbours into which a removed component is tried to be merged.
const MERGE_PARTNERS: usize = 2;
/// A merge that saves this share of the penalty leaves a plain deletion little to add.
const NEARLY_FREE: f64 = 0.9;
/// The largest weight of a deleted component, so that the others have some weight to scale up.
const HEAVIEST_DELETED: f64 = 1.0 - 1e-15;

/// The heats of a split whose neighbours stay fixed: its starts soon tell apart.
const LONE_HEATS: usize = 2;
/// Where components overlap, the heats pass over about this many cells: more where they are cheap.
const OVERLAP_HEAT_CELLS: usize = 20_000;
/// But there are at least this many.
const LEAST_OVERLAP_HEATS: usize = 4;
/// The most steps of a start's heats, and of the winner's final.
const MAX_STEPS: usize = 30;
/// A start near a saddle looks settled before it has begun to move, so it takes up to this many
/// steps whatever its outlook.
const SADDLE_STEPS: usize = 6;
/// A start has settled once its outlook is this share of the penalty, or of its gain if larger.
const SETTLED: f64 = 0.002;
/// A start is given up if this many times its outlook would still leave it far short.
const OPTIMISM: f64 = 10.0;
/// A shortfall below this many nats a row is not far: the likelihood is flat there, and the outlook
/// misleads.
const FLAT_SHORTFALL: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Merges a component into its nearest neighbour, or simply deletes it. That prunes a start,
    /// where most components are plainly needless or plainly not.
    QuickRemoval,
    /// Lets several neighbours share out the rows of a component.
    CarefulRemoval,
    /// Splits a component in two, and refits up to this many that overlap it.
    Split { neighbours: usize },
    /// Divides the rows of two overlapping components afresh.
    Redraw,
}

impl Kind {
    pub(super) fn removes(self) -> bool {
        matches!(self, Self::QuickRemoval | Self::CarefulRemoval)
    }
}

/// Replace the components `removed` by `added`.
pub(super) struct Move {
    /// The component that the move is about, then its neighbours.
    pub removed: Vec<usize>,
    pub added: Components,
    /// The rise of the score on the rows nearby. Refitting the others can only add to it.
    pub gain: f64,
}

impl Move {
    pub(super) fn best_first(a: &Self, b: &Self) -> Ordering {
        b.gain.total_cmp(&a.gain)
    }

    pub(super) fn adds_a_component(&self) -> bool {
        self.added.len() > self.removed.len()
    }

    /// Whether the two moves change the same component.
    pub(super) fn clashes_with(&self, other: &Self) -> bool {
        self.removed.iter().any(|j| other.removed.contains(j))
    }
}

/// A mixture on a table, ready to have moves tried on it.
pub(super) struct Proposer<'a> {
    pub table: &'a Table,
    pub criterion: &'a Criterion<'a>,
    pub state: &'a Ascent,
    /// The logarithm, to base 2, of the density at each row.
    pub levels: &'a [f64],
}

/// Another component, as seen from the one that a move is about.
struct Neighbour {
    index: usize,
    likeness: f64,
}

/// Some components, the rows near them, and the score to beat there.
struct Group {
    members: Vec<usize>,
    rows: Neighbourhood,
    score: f64,
}

impl Group {
    /// The heats for starts that overlap.
    fn overlap_heats(&self) -> usize {
        (OVERLAP_HEAT_CELLS / (1 + self.rows.table.cells.len()))
            .clamp(LEAST_OVERLAP_HEATS, MAX_STEPS)
    }

    /// Ways to cut the group's rows in two, if `parent` is their one Gaussian.
    fn cuts(&self, parent: &Components) -> Result<Vec<Components>> {
        splits::starts(&self.rows.table, &self.rows.membership()?, parent)
    }
}

impl Proposer<'_> {
    /// The best move of this kind for component j, if it has one.
    pub(super) fn propose(&self, kind: Kind, j: usize) -> Result<Option<Move>> {
        match kind {
            Kind::QuickRemoval => self.quick_removal(j).map(Some),
            Kind::CarefulRemoval => self.merge(j, HEIRS).map(Some),
            Kind::Split { neighbours: 0 } => self.lone_split(j).map(Some),
            Kind::Split { neighbours } => self.split_among_neighbours(j, neighbours),
            Kind::Redraw => self.redraw(j),
        }
    }

    fn quick_removal(&self, j: usize) -> Result<Move> {
        let merge = self.merge(j, 1)?;
        if merge.gain > NEARLY_FREE * self.criterion.penalty {
            return Ok(merge);
        }

        let deletion = self.deletion(j)?;
        Ok(if deletion.gain > merge.gain.max(0.0) {
            deletion
        } else {
            merge
        })
    }

    /// The rows of component j go to its nearest `neighbours`, which are refitted.
    fn merge(&self, j: usize, neighbours: usize) -> Result<Move> {
        let components = &self.state.components;

        // The nearest takes part however far it is.
        let mut members = Vec::from([j]);
        for (rank, neighbour) in self.nearest(j, neighbours).iter().enumerate() {
            if rank == 0 || neighbour.likeness > TOUCH {
                members.push(neighbour.index);
            }
        }
        let others = &members[1..];

        // One neighbour takes it all.
        let mut starts = Vec::new();
        for &partner in others.iter().take(MERGE_PARTNERS) {
            let mut start = components.select(others.iter().copied().filter(|&l| l != partner));
            start.extend(&components.merged(j, partner));
            starts.push(start);
        }

        // Or they share its weight, and stay where they are.
        if others.len() > 1 {
            let mut start = components.select(others.iter().copied());
            start.rescale(members.iter().map(|&l| components.weights[l]).sum());
            starts.push(start);
        }

        self.race(self.group(members)?, starts, 0)
    }

    /// The weight of component j goes to all the others, and nothing is refitted.
    fn deletion(&self, j: usize) -> Result<Move> {
        let nothing = Components::empty(self.table.d);
        let group = self.group([j].into())?;
        let without = group.rows.evaluator().moments(&nothing)?.log_likelihood();

        // Every row of the table gains from the other weights' being scaled up.
        let weight = self.state.components.weights[j].min(HEAVIEST_DELETED);
        let gain = without - self.table.total() * libm::log1p(-weight) - group.score;
        Ok(Move {
            removed: group.members,
            added: nothing,
            gain,
        })
    }

    /// Splits component j in two, with all the others fixed.
    fn lone_split(&self, j: usize) -> Result<Move> {
        let group = self.group([j].into())?;
        let starts = group.cuts(&self.state.components.select([j]))?;
        self.race(group, starts, LONE_HEATS)
    }

    /// Splits component j in two, and refits up to `neighbours` that overlap it, if any does.
    fn split_among_neighbours(&self, j: usize, neighbours: usize) -> Result<Option<Move>> {
        let components = &self.state.components;
        let members = self.overlapping(j, neighbours);
        if members.len() == 1 {
            return Ok(None);
        }

        let others = components.select(members[1..].iter().copied());
        let mut starts = self.group([j].into())?.cuts(&components.select([j]))?;
        for start in &mut starts {
            start.extend(&others);
        }

        let group = self.group(members)?;
        let heats = group.overlap_heats();
        self.race(group, starts, heats).map(Some)
    }

    /// Divides the rows of component j and of its nearest neighbour afresh, if they overlap.
    fn redraw(&self, j: usize) -> Result<Option<Move>> {
        let pair = self.overlapping(j, 1);
        let &[_, other] = &pair[..] else {
            return Ok(None);
        };

        // Two that are each other's nearest are redrawn once, by the earlier.
        if other < j && self.nearest(other, 1)[0].index == j {
            return Ok(None);
        }

        let group = self.group(pair)?;
        let starts = group.cuts(&self.state.components.merged(j, other))?;
        let heats = group.overlap_heats();
        self.race(group, starts, heats).map(Some)
    }

    /// Up to `count` other components, the most like j first.
    fn nearest(&self, j: usize, count: usize) -> Vec<Neighbour> {
        let components = &self.state.components;
        let mut neighbours: Vec<Neighbour> = (0..components.len())
            .filter(|&index| index != j)
            .map(|index| Neighbour {
                index,
                likeness: components.likeness(j, index),
            })
            .collect();
        neighbours.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
        neighbours.truncate(count);
        neighbours
    }

    /// j, then up to `count` components that overlap it.
    fn overlapping(&self, j: usize, count: usize) -> Vec<usize> {
        let mut members = Vec::from([j]);
        for neighbour in self.nearest(j, count) {
            if neighbour.likeness > OVERLAP {
                members.push(neighbour.index);
            }
        }
        members
    }

    fn group(&self, members: Vec<usize>) -> Result<Group> {
        let components = self.state.components.select(members.iter().copied());
        let rows = Neighbourhood::new(self.table, self.levels, &components)?;

        let costs = members.iter().map(|&j| self.criterion.cost(self.state, j));
        let score = rows.log_likelihood - costs.sum::<f64>();
        Ok(Group {
            members,
            rows,
            score,
        })
    }

    /// The move that puts the best of `starts` in the group's place. Its gain is -∞ if there is none.
    fn race(&self, group: Group, starts: Vec<Components>, heats: usize) -> Result<Move> {
        let race = Race {
            group: &group,
            criterion: self.criterion,
            heats,
        };

        let mut best: Option<Ascent> = None;
        for start in starts {
            let mut ascent = Ascent::new(start, &group.rows.evaluator(), &self.criterion.floors)?;
            race.advance(&mut ascent, heats)?;

            let is_beaten = best
                .as_ref()
                .is_some_and(|best| race.gain(best) >= race.gain(&ascent));
            if !is_beaten {
                best = Some(ascent);
            }
        }

        let (gain, added) = match best {
            Some(mut winner) => {
                race.advance(&mut winner, MAX_STEPS)?;
                (race.gain(&winner), winner.components)
            }
            None => (f64::NEG_INFINITY, Components::empty(self.table.d)),
        };
        Ok(Move {
            removed: group.members,
            added,
            gain,
        })
    }
}

/// The rules by which starts compete for a group's place.
struct Race<'a> {
    group: &'a Group,
    criterion: &'a Criterion<'a>,
    heats: usize,
}

impl Race<'_> {
    fn gain(&self, ascent: &Ascent) -> f64 {
        self.criterion.score(ascent) - self.group.score
    }

    /// Takes up to `steps` steps, and stops early once the outcome is clear.
    fn advance(&self, ascent: &mut Ascent, steps: usize) -> Result<()> {
        let data = self.group.rows.evaluator();
        let penalty = self.criterion.penalty;
        let far_short = penalty.max(FLAT_SHORTFALL * self.group.rows.table.total());
        let least_steps = self.heats.min(steps.saturating_sub(1)).min(SADDLE_STEPS);

        for taken in 0..steps {
            let gain = self.gain(ascent);
            let is_hopeless = gain + OPTIMISM * ascent.outlook < -far_short;
            let is_settled = taken >= least_steps && ascent.outlook < SETTLED * penalty.max(gain);
            if is_hopeless || is_settled {
                break;
            }
            ascent.step(&data, &self.criterion.floors)?;
        }
        Ok(())
    }
}

//! Proposals to remove or add a component, each tried on the rows near it with the rest held fixed.

use super::criterion::Criterion;
use super::neighbourhood::Neighbourhood;
use super::race::{Group, Pace};
use super::splits::Cuts;
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Passes, Shares, Table};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The likeness above which two components cannot be fitted one at a time.
const OVERLAP: f64 = 0.1;
/// The likeness above which a component may take rows of one that is removed.
const TOUCH: f64 = 1e-3;
/// The neighbours that are refitted in a careful removal. More would rarely take any of its rows.
const HEIRS: usize = 3;
/// The neighbours that are refitted in a shared split.
const SHARERS: usize = 2;
/// The nearest neighbours into which a removed component is tried to be merged.
const MERGE_PARTNERS: usize = 2;
/// A merge that saves this share of the penalty leaves a plain deletion little to add.
const NEARLY_FREE: f64 = 0.9;
/// A component with less than this share of its heir's weight is swallowed by it.
const SWALLOWED: f64 = 0.2;
/// The largest weight of a deleted component, so that the others have some weight to scale up.
const HEAVIEST_DELETED: f64 = 1.0 - 1e-15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Merges a component into its nearest neighbour, or simply deletes it. That prunes a start,
    /// where most components are plainly needless or plainly not.
    QuickRemoval,
    /// Lets several neighbours share out the rows of a component.
    CarefulRemoval,
    /// Splits a component in two, if it plainly covers clusters that lie side by side.
    QuickSplit,
    /// Splits a component in two, with all the others fixed.
    LoneSplit,
    /// Splits a component in two, and refits those that overlap it.
    SharedSplit,
    /// Divides the rows of two overlapping components afresh.
    Redraw,
}

impl Kind {
    pub(super) fn removes(self) -> bool {
        matches!(self, Self::QuickRemoval | Self::CarefulRemoval)
    }

    pub(super) fn splits(self) -> bool {
        matches!(self, Self::QuickSplit | Self::LoneSplit | Self::SharedSplit)
    }
}

/// Replace the components `removed` by `added`.
#[derive(Clone)]
pub(super) struct Move {
    pub kind: Kind,
    /// The component that the move is about, then its neighbours.
    pub removed: Vec<usize>,
    pub added: Components,
    /// The rise of the score on the rows nearby. Refitting the others can only add to it.
    pub gain: f64,
    /// The work that proposing it took, in cells times components.
    pub work: f64,
    /// Whether it has been tried with the whole mixture refitted.
    pub is_heard: bool,
}

impl Move {
    pub(super) fn best_first(a: &Self, b: &Self) -> Ordering {
        b.gain.total_cmp(&a.gain)
    }

    /// Whether it removes a component into one so much heavier that it hardly notices. Then many such
    /// can go at once, although they have that heir in common.
    pub(super) fn is_swallowed(&self, components: &Components) -> bool {
        let weight = |place: usize| components.weights[self.removed[place]];
        self.kind.removes() && self.removed.len() > 1 && weight(0) < SWALLOWED * weight(1)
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
    pub shares: &'a Shares,
}

impl Proposer<'_> {
    /// The best move of this kind for component j, if it has one.
    pub(super) fn propose(&self, kind: Kind, j: usize) -> Result<Option<Move>> {
        match kind {
            Kind::QuickRemoval => self.quick_removal(j).map(Some),
            Kind::CarefulRemoval => self.merge(kind, j, HEIRS, Pace::REMOVAL).map(Some),
            Kind::QuickSplit => self
                .lone_split(kind, j, Cuts::Plain, Pace::QUICK_SPLIT)
                .map(Some),
            Kind::LoneSplit => self
                .lone_split(kind, j, Cuts::All, Pace::LONE_SPLIT)
                .map(Some),
            Kind::SharedSplit => self.shared_split(j),
            Kind::Redraw => self.redraw(j),
        }
    }

    fn quick_removal(&self, j: usize) -> Result<Move> {
        let merge = self.merge(Kind::QuickRemoval, j, 1, Pace::QUICK_REMOVAL)?;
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
    fn merge(&self, kind: Kind, j: usize, neighbours: usize, pace: Pace) -> Result<Move> {
        let components = &self.state.components;

        // The nearest takes part however far it is.
        let mut members = Vec::from([j]);
        for (rank, neighbour) in components.nearest(j, neighbours).iter().enumerate() {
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

        self.group(members)?.race(kind, starts, pace)
    }

    /// The weight of component j goes to all the others, and nothing is refitted.
    fn deletion(&self, j: usize) -> Result<Move> {
        let nothing = Components::empty(self.table.d);
        let group = self.group([j].into())?;
        let without = group.rows.evaluator().moments(&nothing)?.log_likelihood();

        // Every row of the table gains from the other weights' being scaled up.
        let weight = self.state.components.weights[j].min(HEAVIEST_DELETED);
        let gain = without - self.table.total() * libm::log1p(-weight) - group.score;
        Ok(group.into_move(Kind::QuickRemoval, nothing, gain))
    }

    fn lone_split(&self, kind: Kind, j: usize, cuts: Cuts, pace: Pace) -> Result<Move> {
        let group = self.group([j].into())?;
        let starts = group.cuts(&self.state.components.select([j]), cuts)?;
        group.race(kind, starts, pace)
    }

    /// `None` if no component overlaps j.
    fn shared_split(&self, j: usize) -> Result<Option<Move>> {
        let components = &self.state.components;
        let members = self.overlapping(j, SHARERS);
        if members.len() == 1 {
            return Ok(None);
        }

        let others = components.select(members[1..].iter().copied());
        let mut starts = self
            .group([j].into())?
            .cuts(&components.select([j]), Cuts::All)?;
        for start in &mut starts {
            start.extend(&others);
        }

        let group = self.group(members)?;
        let pace = group.overlap_pace();
        group.race(Kind::SharedSplit, starts, pace).map(Some)
    }

    /// Divides the rows of component j and of its nearest neighbour afresh, if they overlap.
    fn redraw(&self, j: usize) -> Result<Option<Move>> {
        let pair = self.overlapping(j, 1);
        let &[_, other] = &pair[..] else {
            return Ok(None);
        };

        let group = self.group(pair)?;
        let starts = group.cuts(&self.state.components.merged(j, other), Cuts::All)?;
        let pace = group.overlap_pace();
        group.race(Kind::Redraw, starts, pace).map(Some)
    }

    /// j, then up to `count` components that overlap it.
    fn overlapping(&self, j: usize, count: usize) -> Vec<usize> {
        let mut members = Vec::from([j]);
        for neighbour in self.state.components.nearest(j, count) {
            if neighbour.likeness > OVERLAP {
                members.push(neighbour.index);
            }
        }
        members
    }

    fn group(&self, members: Vec<usize>) -> Result<Group<'_>> {
        let rows = Neighbourhood::new(self.table, &self.state.components, self.shares, &members)?;
        Ok(Group::new(members, rows, self.state, self.criterion))
    }
}

//! The sweep: it covers the cells of a node with boxes, and bounds the excess on each (step 6).
//!
//! The cells are dealt out as patches to a fixed number of [`walk`]s, which take turns of fixed work.
//! So the result does not depend on the threads.

mod cache;
mod lattice;
#[cfg(test)]
mod tests;
mod walk;

use super::buffer::Buffer;
use super::dual::Dual;
use super::node::Cells;
use super::rows::RowSet;
use crate::bound::outline::{Site, Span};
use crate::bound::priced::ratios::{Frame, Gain, Ratios};
use crate::error::Result;
use crate::threads::Crew;
use alloc::vec::Vec;
use walk::Walk;

/// The walks of a sweep, and so the most threads that help it.
const WALKS: usize = 8;
/// A cutoff is held within ± this, which also takes NaN to a number.
const CUTOFF_RANGE: f64 = 1000.0;

/// How closely a sweep works. Any values give a true bound.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// A box closes if its excess is at most this.
    pub excess: f64,
    /// The sweep fails at a point whose excess is above this.
    pub violating_excess: f64,
    /// The nats of a gain that a cap may leave unspent.
    pub waste: f64,
    /// The log₂ Rᵢ at which a row is far.
    pub cutoff: f64,
}

/// What all the walks share.
struct Task {
    frame: Frame,
    blocks: Buffer,
    /// For each cell.
    gains: Vec<Gain>,
    excess: f64,
    violating_excess: f64,
}

impl Task {
    fn ratios(&self) -> Ratios<'_> {
        Ratios {
            frame: &self.frame,
            blocks: &self.blocks,
        }
    }
}

/// A box within a cell.
struct Patch {
    cell: usize,
    spans: Vec<Span>,
}

/// A component whose excess is too high.
pub(super) struct Violation {
    pub cell: usize,
    pub sites: Vec<Site>,
    pub excess: f64,
}

pub(super) enum Ending {
    /// No component in a cell that has a gain has an excess above this.
    Covered {
        excess: f64,
    },
    Violated(Vec<Violation>),
}

pub(super) struct Sweep {
    task: Task,
    /// These and the walks' open boxes are what is left to cover.
    patches: Vec<Patch>,
    walks: Vec<Walk>,
    /// The largest bound of a box that is closed, or the aim if that is larger. With that room, a
    /// checker can cover the cells with boxes of its own.
    excess: f64,
    pub boxes: u64,
    pub work: u64,
}

impl Sweep {
    pub(super) fn new(rows: &RowSet, cells: &Cells, dual: &Dual, aim: Aim) -> Result<Self> {
        let frame = rows.frame(CUTOFF_RANGE.min(aim.cutoff.max(-CUTOFF_RANGE)));
        let mut blocks = Buffer::default();
        rows.fill_blocks(&frame, dual.guess(), &mut blocks)?;

        let gain = |gain: &Option<f64>| Gain {
            most: gain.unwrap_or(0.0),
            waste: aim.waste,
        };
        let patch = |cell: usize| Patch {
            cell,
            spans: cells.spans(cell).to_vec(),
        };
        let priced = (0..cells.len()).filter(|&cell| dual.gains()[cell].is_some());
        Ok(Self {
            task: Task {
                frame,
                blocks,
                gains: dual.gains().iter().map(gain).collect(),
                excess: aim.excess,
                violating_excess: aim.violating_excess,
            },
            patches: priced.map(patch).collect(),
            walks: core::iter::repeat_with(Walk::default).take(WALKS).collect(),
            excess: aim.excess,
            boxes: 0,
            work: 0,
        })
    }

    /// Gives each walk a turn of about this much `work`. Returns how the sweep ended, if it has.
    pub(super) fn advance(&mut self, work: u64, crew: &Crew) -> Result<Option<Ending>> {
        self.deal()?;
        let mut busy: Vec<&mut Walk> = self.walks.iter_mut().filter(|w| w.len() > 0).collect();
        crew.for_each(busy.iter_mut(), (0..WALKS).map(drop), |_, walk, ()| {
            walk.advance(&self.task, work)
        })?;

        let mut violations = Vec::new();
        for walk in busy {
            let findings = core::mem::take(&mut walk.findings);
            self.excess = self.excess.max(findings.excess);
            self.boxes += findings.boxes;
            self.work += findings.work;
            violations.extend(findings.violation);

            if walk.is_full() {
                while walk.len() > 0 {
                    self.patches.push(walk.give_away());
                }
            }
        }

        let is_covered = self.patches.is_empty() && self.walks.iter().all(|w| w.len() == 0);
        Ok(if !violations.is_empty() {
            Some(Ending::Violated(violations))
        } else {
            is_covered.then_some(Ending::Covered {
                excess: self.excess,
            })
        })
    }

    /// Gives each idle walk a patch: one that waits, or else a box of the walk that has the most.
    fn deal(&mut self) -> Result<()> {
        while let Some(idle) = self.walks.iter().position(|walk| walk.len() == 0) {
            let Some(patch) = self.patches.pop().or_else(|| self.spare_patch()) else {
                break;
            };
            self.walks[idle].start(&patch, &self.task)?;
        }
        Ok(())
    }

    fn spare_patch(&mut self) -> Option<Patch> {
        let busiest = self.walks.iter_mut().max_by_key(|walk| walk.len())?;
        (busiest.len() > 1).then(|| busiest.give_away())
    }
}

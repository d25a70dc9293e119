//! Cells with their envelopes evaluated, and a cache of those envelopes.
//!
//! A node differs from its parent on one axis of one cell, so most envelopes can be used again.

use super::buffer::{Buffer, Spares};
use super::scope::Scope;
use crate::bound::envelope::Envelope;
use crate::bound::jensen::{CellView, add_ceilings};
use crate::bound::outline::{Outline, Piece, Site, Span, step_for};
use crate::bound::room::Room;
use crate::bound::supremum::{Choice, MAX_RESOLVED_AXES};
use crate::error::Result;
use crate::numeric::square;
use crate::numeric::workspace::with_capacity;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// The most nats that an axis of a large cell may lose by its pieces. More would make each node
/// cheaper, and need more nodes.
const MOST_LOSS: f64 = 0.7;
/// No piece is shorter than would lose this share of the tolerance.
const LEAST_LOSS_SHARE: f64 = 0.1;
/// In between, the longest edge has two pieces. This is just under 2, so that rounding makes no third.
const PIECES_PER_EDGE: f64 = 1.998;
/// The envelopes that the cache keeps, if they are small enough.
const CACHED_ENVELOPES: usize = 64;
/// The most values that it keeps.
const CACHED_LEN: usize = 1 << 24;

/// One axis of a cell.
pub(super) struct Axis {
    memory: Buffer,
    rows: usize,
    headroom: f64,
    /// For each control, the Gaussian that it most resembles.
    pub sites: Vec<Site>,
}

impl Axis {
    fn build(outline: &Outline, spares: &mut Spares) -> Result<Self> {
        let rows = outline.column.values.len();
        let mut memory = spares.take(Envelope::memory_len(outline.controls(), rows))?;
        let headroom = Envelope::build(outline, &mut memory).headroom;

        let mut sites = with_capacity(outline.controls())?;
        outline.for_each(|piece| match piece {
            Piece::Flat(Span {
                means: [left, right],
                std_devs,
            }) => {
                sites.push(Site {
                    mean: left.midpoint(right),
                    std_dev: std_devs[0],
                });
            }
            Piece::Cubic {
                ends: [start, end],
                joined,
                ..
            } => {
                for thirds in usize::from(joined)..=3 {
                    let share = thirds as f64 / 3.0;
                    sites.push(Site {
                        mean: start.mean + share * (end.mean - start.mean),
                        std_dev: start.std_dev + share * (end.std_dev - start.std_dev),
                    });
                }
            }
        });
        Ok(Self {
            memory,
            rows,
            headroom,
            sites,
        })
    }

    pub(super) fn envelope(&self) -> Envelope<'_> {
        Envelope::stored(&self.memory, self.rows, self.headroom)
    }

    /// The control that is most like a Gaussian at `site`.
    fn nearest(&self, site: Site) -> usize {
        let mut nearest = 0;
        let mut least = f64::INFINITY;
        for (control, other) in self.sites.iter().enumerate() {
            // The Fisher-Rao distance grows with this.
            let offset =
                square(other.mean - site.mean) + 2.0 * square(other.std_dev - site.std_dev);
            if offset < least * other.std_dev {
                least = offset / other.std_dev;
                nearest = control;
            }
        }
        nearest
    }
}

/// A cell, ready for bounds.
pub(super) struct Cell {
    /// The first axes, which have controls. The others count with their ceilings alone.
    pub axes: Vec<Rc<Axis>>,
    pub ceilings: Buffer,
}

impl Cell {
    /// Calls `use_view` on the cell as the bound sees it.
    pub(super) fn with_view<T>(&self, use_view: impl FnOnce(CellView) -> T) -> T {
        let mut envelopes = [Envelope::EMPTY; MAX_RESOLVED_AXES];
        for (envelope, axis) in envelopes.iter_mut().zip(&self.axes) {
            *envelope = axis.envelope();
        }
        use_view(CellView {
            ceilings: &self.ceilings,
            axes: &envelopes[..self.axes.len()],
        })
    }

    /// The most controls that any axis has.
    pub(super) fn most_controls(&self) -> usize {
        self.axes
            .iter()
            .map(|axis| axis.sites.len())
            .max()
            .unwrap_or(0)
    }

    /// The controls that are most like a Gaussian with these `sites`.
    pub(super) fn nearest(&self, sites: &[Site]) -> Choice {
        let mut choice = Choice::default();
        for ((control, axis), &site) in choice.iter_mut().zip(&self.axes).zip(sites) {
            *control = axis.nearest(site);
        }
        choice
    }
}

/// Whether every axis gets enough controls. If not, bounds fall too slowly for a search to finish.
pub(super) fn resolves_every_axis(scope: &Scope) -> bool {
    let room = Room::new(scope.dimension(), scope.rows(scope.finest_grade()).len());
    room.resolves(scope.dimension())
}

/// What an envelope depends on.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    grade: usize,
    column: usize,
    span: Span,
}

/// Makes cells, from envelopes that it keeps for a while.
pub(super) struct CellMaker<'a> {
    scope: &'a Scope,
    spares: &'a mut Spares,
    /// The one that was used last comes last.
    cache: Vec<(Key, Rc<Axis>)>,
    /// The values that it has computed.
    pub work: usize,
}

impl<'a> CellMaker<'a> {
    pub(super) fn new(scope: &'a Scope, spares: &'a mut Spares) -> Self {
        Self {
            scope,
            spares,
            cache: Vec::new(),
            work: 0,
        }
    }

    /// The cell with these `spans`, on the rows of this `grade`.
    pub(super) fn cell(&mut self, spans: &[Span], grade: usize) -> Result<Cell> {
        let rows = self.scope.rows(grade);
        let room = Room::new(spans.len(), rows.len());

        let mut cell = Cell {
            axes: Vec::with_capacity(room.axes),
            ceilings: Buffer::zeros(rows.len())?,
        };
        for (column, &span) in spans.iter().enumerate() {
            let is_resolved = column < room.axes;
            let axis = self.axis(
                Key {
                    grade,
                    column,
                    span,
                },
                if is_resolved { room.controls } else { 1 },
            )?;

            if column == 0 {
                cell.ceilings.copy_from_slice(axis.envelope().ceilings);
            } else {
                add_ceilings(&mut cell.ceilings, axis.envelope().ceilings);
            }
            if is_resolved {
                cell.axes.push(axis);
            }
        }
        Ok(cell)
    }

    fn axis(&mut self, key: Key, max_controls: usize) -> Result<Rc<Axis>> {
        if let Some(place) = self.cache.iter().rposition(|(cached, _)| *cached == key) {
            let axis = Rc::clone(&self.cache[place].1);
            self.cache[place..].rotate_left(1);
            return Ok(axis);
        }

        let column = self.scope.rows(key.grade).column(key.column);
        let outline = Outline::new(column, key.span, self.step(key.span), max_controls);
        let axis = Rc::new(Axis::build(&outline, self.spares)?);
        self.work += axis.memory.len();

        self.cache.push((key, Rc::clone(&axis)));
        let mut cached_len: usize = self.cache.iter().map(|(_, axis)| axis.memory.len()).sum();
        while self.cache.len() > CACHED_ENVELOPES || cached_len > CACHED_LEN {
            let (_, oldest) = self.cache.remove(0);
            cached_len -= oldest.memory.len();
            self.recycle(oldest);
        }
        Ok(axis)
    }

    /// Keeps the memory of an axis, unless a cell still uses it.
    fn recycle(&mut self, axis: Rc<Axis>) {
        if let Some(axis) = Rc::into_inner(axis) {
            self.spares.give(axis.memory);
        }
    }

    /// The length of a piece, in standard deviations. A large cell gains so much from being relaxed
    /// that coarse pieces will do. As it shrinks, so do they.
    fn step(&self, span: Span) -> f64 {
        let total = self.scope.exact.total();
        let coarsest = step_for(MOST_LOSS, total);
        let finest = step_for(LEAST_LOSS_SHARE * self.scope.tolerance, total);
        (span.longest_edge() / PIECES_PER_EDGE)
            .max(finest)
            .min(coarsest)
    }
}

impl Drop for CellMaker<'_> {
    fn drop(&mut self) {
        for (_, axis) in core::mem::take(&mut self.cache) {
            self.recycle(axis);
        }
    }
}

//! Cells with their envelopes evaluated, and a cache of those envelopes.
//!
//! A node differs from its parent on one axis of one cell, so most envelopes can be used again.

use super::buffer::Buffer;
use super::scope::Scope;
use crate::bound::envelope::Envelope;
use crate::bound::jensen::{CellView, add_ceilings};
use crate::bound::outline::{Outline, Piece, Site, Span, step_for};
use crate::bound::supremum::{Choice, MAX_RESOLVED_AXES};
use crate::error::Result;
use crate::numeric::square;
use crate::numeric::workspace::with_capacity;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// The most values in one envelope, which is 128 MB.
const MAX_ENVELOPE_LEN: usize = 1 << 24;
/// The most multiplications that trying every product of a cell's controls may take. It is a few
/// tenths of a second, which is how long a stop may have to wait.
const MAX_CELL_WORK: f64 = 4e9;
/// An axis with room for fewer controls than this gains less than it costs, and is left flat.
const LEAST_CONTROLS: usize = 16;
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
    fn build(outline: &Outline) -> Result<Self> {
        let rows = outline.column.values.len();
        let mut memory = Buffer::zeros(Envelope::memory_len(outline.controls(), rows))?;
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

/// How many axes of a cell get controls, and how many each may have.
#[derive(Clone, Copy)]
struct Room {
    axes: usize,
    controls: usize,
}

impl Room {
    fn new(d: usize, rows: usize) -> Self {
        let with_axes = |axes: usize| {
            let affordable = libm::pow(MAX_CELL_WORK / rows as f64, 1.0 / axes as f64) as usize;
            Self {
                axes,
                controls: affordable.min(MAX_ENVELOPE_LEN / rows),
            }
        };
        let most_first = (1..=d.min(MAX_RESOLVED_AXES)).rev().map(with_axes);
        most_first
            .into_iter()
            .find(|room| room.controls >= LEAST_CONTROLS)
            .unwrap_or(with_axes(1))
    }
}

/// Whether every axis gets enough controls. If not, bounds fall too slowly for a search to finish.
pub(super) fn resolves_every_axis(scope: &Scope) -> bool {
    let room = Room::new(scope.dimension(), scope.rows(scope.finest_grade()).len());
    room.axes == scope.dimension() && room.controls >= LEAST_CONTROLS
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
    /// The one that was used last comes last.
    cache: Vec<(Key, Rc<Axis>)>,
    /// The values that it has computed.
    pub work: usize,
}

impl<'a> CellMaker<'a> {
    pub(super) fn new(scope: &'a Scope) -> Self {
        Self {
            scope,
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
        let axis = Rc::new(Axis::build(&outline)?);
        self.work += axis.memory.len();

        self.cache.push((key, Rc::clone(&axis)));
        let mut cached_len: usize = self.cache.iter().map(|(_, axis)| axis.memory.len()).sum();
        while self.cache.len() > CACHED_ENVELOPES || cached_len > CACHED_LEN {
            cached_len -= self.cache.remove(0).1.memory.len();
        }
        Ok(axis)
    }

    /// The length of a piece, in standard deviations.
    fn step(&self, span: Span) -> f64 {
        let total = self.scope.exact.total();
        let coarse = step_for(0.3, total);
        let fine = step_for(0.1 * self.scope.tolerance, total);
        let width = (span.means[1] - span.means[0]) / span.std_devs[0];
        let height = 2.11 * libm::log(span.std_devs[1] / span.std_devs[0]);
        (width.max(height) / 2.0 * 1.001)
            .max(fine)
            .min(coarse)
            .max(1e-4)
    }
}

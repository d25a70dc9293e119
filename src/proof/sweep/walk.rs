//! One depth-first walk over a patch: it halves boxes until the excess on each is low enough.
//!
//! Coordinate 2k of a box is the standard deviation of axis k, and 2k + 1 its mean, as in the bits of
//! a corner's index.

use super::cache::{Cache, Key};
use super::lattice::{EdgeId, Lattice, Mark};
use super::{Patch, Task, Violation};
use crate::bound::outline::{Site, Span};
use crate::bound::priced::corners::{self, Bulges};
use crate::bound::priced::ratios::{Profile, Ratios};
use crate::bound::priced::smooth::Capping;
use crate::error::Result;
use crate::numeric::simd::LANES;
use crate::proof::buffer::Buffer;
use crate::proof::guide::{halving, sampling, work};
use crate::proof::node::Parameter;
use alloc::vec::Vec;

/// A walk starts afresh once a coordinate has 2 to this power of marks, which bounds its memory.
const MOST_KEY_BITS: u32 = 20;

/// A box that is still to be closed.
#[derive(Clone, Copy)]
struct Open {
    /// The rows that are near it: 0 for all, and else one more than a place in [`Walk::near`].
    level: usize,
    has_corners: bool,
    /// The smooth bound is not tried until the bulge is below this.
    smooth_bulge: f64,
}

#[derive(Default)]
pub(super) struct Walk {
    d: usize,
    /// The node's cell that the patch lies in.
    cell: usize,
    lattices: Vec<Lattice>,
    cache: Cache,

    /// A stack, whose top is the box at hand.
    open: Vec<Open>,
    /// The 2d edges of each open box in turn.
    edges: Vec<EdgeId>,
    /// Likewise the excess at its corners, if it has them.
    corners: Vec<f64>,
    /// Ever fewer rows, for ever smaller boxes.
    near: Vec<Buffer>,

    logs: Buffer,
    envelopes: Buffer,
    profiles: Vec<Profile>,
    bulges: Vec<Bulges>,
    folded: Vec<f64>,
    /// The last cap, from which the next is sought.
    cap: f64,

    pub findings: Findings,
}

/// What a walk has to tell since it was last asked.
pub(super) struct Findings {
    /// The largest bound on the excess of a box that was closed.
    pub excess: f64,
    pub violation: Option<Violation>,
    pub boxes: u64,
    pub work: u64,
}

impl Default for Findings {
    fn default() -> Self {
        Self {
            excess: f64::NEG_INFINITY,
            violation: None,
            boxes: 0,
            work: 0,
        }
    }
}

impl Walk {
    /// The boxes that are open.
    pub(super) fn len(&self) -> usize {
        self.open.len()
    }

    /// Leaves its boxes, and starts on `patch`.
    pub(super) fn start(&mut self, patch: &Patch, task: &Task) -> Result<()> {
        let d = patch.spans.len();
        self.d = d;
        self.cell = patch.cell;
        self.cache.clear();
        self.cap = 0.0;
        self.logs.resize(task.ratios().len())?;
        self.profiles.resize(d, Profile::default());
        self.bulges.resize(d, Bulges::default());
        self.folded.resize(self.corner_count() / 2, 0.0);

        if self.lattices.is_empty() {
            let axis = [Parameter::StdDev, Parameter::Mean];
            let parameters = axis.into_iter().cycle().take(2 * d);
            self.lattices.extend(parameters.map(|p| Lattice::new(p, d)));
        }
        let ranges = patch.spans.iter().flat_map(|s| [s.std_devs, s.means]);
        self.edges.clear();
        for (lattice, range) in self.lattices.iter_mut().zip(ranges) {
            self.edges.push(lattice.restart(range));
        }

        self.corners.clear();
        self.corners.resize(self.corner_count(), 0.0);
        self.open.clear();
        self.open.push(Open {
            level: 0,
            has_corners: false,
            smooth_bulge: sampling::FIRST_BULGE,
        });
        Ok(())
    }

    /// Hands over the largest open box, for another walk to cover.
    pub(super) fn give_away(&mut self) -> Patch {
        let spans = (0..self.d).map(|k| self.span(0, k)).collect();
        self.open.remove(0);
        self.edges.drain(..2 * self.d);
        self.corners.drain(..self.corner_count());
        Patch {
            cell: self.cell,
            spans,
        }
    }

    /// Whether a lattice has all the marks that a key can tell apart.
    pub(super) fn is_full(&self) -> bool {
        let most = (1usize << self.key_bits()) - 1;
        self.lattices.iter().any(|lattice| lattice.len() >= most)
    }

    /// Walks on until no box is open, a corner is too high, or about this much `work` is done.
    pub(super) fn advance(&mut self, task: &Task, work: u64) -> Result<()> {
        while !self.open.is_empty()
            && self.findings.violation.is_none()
            && self.findings.work < work
            && !self.is_full()
        {
            self.findings.boxes += 1;
            let excess = self.bound_box(task)?;

            // A box that cannot be halved closes with the excess that it has.
            if excess <= task.excess || !self.halve(task)? {
                self.close(excess);
            }
        }
        Ok(())
    }

    /// Bounds the excess on the box at hand, no more closely than it takes to close it.
    fn bound_box(&mut self, task: &Task) -> Result<f64> {
        let top = self.open.len() - 1;
        for k in 0..self.d {
            self.bulges[k] = Bulges::new(self.span(top, k));
        }
        let bulge: f64 = self.bulges.iter().map(|axis| axis.total()).sum();

        let mut excess = f64::INFINITY;
        if self.open[top].has_corners {
            excess = self.bound_by_corners();
        }
        let is_large = bulge > halving::LEAST_FLAT_BULGE || self.corner_count() == 0;
        if excess > task.excess && is_large {
            excess = excess.min(self.bound_flat(task)?);
        }
        if excess > task.excess && !self.open[top].has_corners {
            if self.corner_count() == 0 {
                self.probe_middle(task);
            } else if bulge <= halving::MOST_CORNER_BULGE {
                self.fill_corners(None, task)?;
                self.open[top].has_corners = true;
                excess = excess.min(self.bound_by_corners());
            }
        }
        let may_be_smooth = self.d == 1 && bulge < self.open[top].smooth_bulge;
        if excess > task.excess && self.open[top].has_corners && may_be_smooth {
            excess = excess.min(self.bound_smoothly(bulge, task)?);
        }
        Ok(excess)
    }

    /// Bounds the box with the gain spent as at its middle, if that looks worth the work.
    fn bound_smoothly(&mut self, bulge: f64, task: &Task) -> Result<f64> {
        let top = self.open.len() - 1;
        let corners = &self.corners[top * self.corner_count()..];
        let highest = corners.iter().copied().fold(f64::MIN, f64::max);
        let room = task.excess - highest;
        let span = self.span(top, 0);
        let Some(sampling) = sampling::worthwhile(span, bulge, room) else {
            return Ok(f64::INFINITY);
        };

        self.probe_middle(task);
        let ratios = rows_at(self.open[top].level, &self.near, task);
        if ratios.len() == 0 {
            return Ok(f64::INFINITY);
        }
        self.envelopes.resize(ratios.smooth_memory(sampling))?;
        let capping = Capping {
            logs: &self.logs[..ratios.len()],
            cap: self.cap,
        };
        let excess = ratios.smooth_excess(span, capping, sampling, &mut self.envelopes);

        self.findings.work += sampling::work_of(sampling, ratios.len());
        self.open[top].smooth_bulge = sampling::next_bulge(bulge, room, excess - highest);
        Ok(excess)
    }

    fn bound_by_corners(&mut self) -> f64 {
        let count = self.corner_count();
        self.findings.work += work::of_box(count);
        let corners = &self.corners[self.corners.len() - count..];
        corners::largest(corners, &self.bulges, &mut self.folded)
    }

    /// Bounds the box by each row's largest density on it. If it stays open, it drops its far rows.
    fn bound_flat(&mut self, task: &Task) -> Result<f64> {
        let top = self.open.len() - 1;
        for k in 0..self.d {
            let [std_devs, means] = [2 * k, 2 * k + 1].map(|c| self.ends(top, c));
            self.profiles[k] = Profile::above(means.map(|m| m.value), std_devs.map(|m| m.width));
        }
        let excess = self.excess_under_profiles(task);
        if excess > task.excess {
            self.drop_far_rows(task)?;
        }
        Ok(excess)
    }

    /// The logs are those of the box at hand. Only boxes within it use the deeper level.
    fn drop_far_rows(&mut self, task: &Task) -> Result<()> {
        let top = self.open.len() - 1;
        let level = self.open[top].level;
        if self.near.len() == level {
            self.near.push(Buffer::default());
        }

        let (upper, deeper) = self.near.split_at_mut(level);
        let ratios = rows_at(level, upper, task);
        let logs = &self.logs[..ratios.len()];
        let blocks = ratios.count_near(logs).div_ceil(LANES);
        if halving::is_worth_dropping(ratios.len(), blocks * LANES) {
            deeper[0].resize(blocks * task.frame.block_len())?;
            ratios.copy_near(logs, &mut deeper[0]);
            self.open[top].level += 1;
            self.findings.work += work::of_pass(ratios.len(), self.d);
        }
        Ok(())
    }

    /// Evaluates the middle of the box at hand. Without corners, only that can show a violation.
    fn probe_middle(&mut self, task: &Task) {
        let top = self.open.len() - 1;
        let sites: Vec<Site> = (0..self.d).map(|k| self.span(top, k).middle()).collect();
        for (profile, site) in self.profiles.iter_mut().zip(&sites) {
            *profile = Profile::of_site(*site, self.d);
        }
        let excess = self.excess_under_profiles(task);
        self.report(excess, task, |_| sites);
    }

    /// Replaces the box at hand by its two halves. Returns whether it could.
    fn halve(&mut self, task: &Task) -> Result<bool> {
        let top = self.open.len() - 1;
        let count = self.corner_count();
        let has_corners = self.open[top].has_corners;

        let corners = has_corners.then(|| &self.corners[top * count..]);
        let coordinate = halving::coordinate(&self.bulges, corners);
        let place = top * 2 * self.d + coordinate;
        let Some(mut halves) = self.lattices[coordinate].halves(self.edges[place]) else {
            return Ok(false);
        };

        // The half that looks worse goes on top, since a corner that is too high ends the sweep.
        let worse = corners.map_or(0, |corners| halving::worse_half(corners, coordinate));
        halves.swap(0, 1 - worse);
        self.open.push(self.open[top]);
        self.edges.extend_from_within(top * 2 * self.d..);
        self.corners.extend_from_within(top * count..);
        self.edges[place] = halves[0];
        self.edges[place + 2 * self.d] = halves[1];

        if has_corners {
            // The new face is one end of the top half, and the other end of the half below.
            let face = Face {
                coordinate,
                end: 1 - worse,
            };
            self.fill_corners(Some(face), task)?;
            let (below, above) = self.corners[top * count..].split_at_mut(count);
            for corner in face.corners(count) {
                below[corner ^ (1 << coordinate)] = above[corner];
            }
        }
        Ok(true)
    }

    /// Finds the excess at the corners of the box at hand: those of one `face`, or all.
    fn fill_corners(&mut self, face: Option<Face>, task: &Task) -> Result<()> {
        let top = self.open.len() - 1;
        let count = self.corner_count();

        // The four corners of each axis, with their parts of a key.
        let mut quarters = [[(0, Profile::default()); 4]; corners::MAX_AXES];
        for (k, quarters) in quarters.iter_mut().enumerate().take(self.d) {
            let [std_devs, means] = [2 * k, 2 * k + 1].map(|c| self.ends(top, c));
            *quarters = core::array::from_fn(|bits| {
                let (std_dev, mean) = (std_devs[bits & 1], means[bits >> 1]);
                let key = Key::from(mean.number) << self.key_bits() | Key::from(std_dev.number);
                let key = key << (2 * k as u32 * self.key_bits());
                (key, Profile::at(mean.value, std_dev.width))
            });
        }
        let quarters = &quarters[..self.d];
        let parts = |corner: usize| {
            let axes = quarters.iter().enumerate();
            axes.map(move |(k, quarters)| &quarters[corner >> (2 * k) & 3])
        };

        let harmless = task.excess - halving::harmless_depth(&self.bulges);
        for corner in (0..count).filter(|&corner| face.is_none_or(|face| face.has(corner))) {
            if let Some(Face { coordinate, .. }) = face {
                let ends =
                    [corner, corner ^ (1 << coordinate)].map(|end| self.corners[top * count + end]);
                let bulge = Bulges::of_edge(&self.bulges, corner, coordinate);
                let on_edge = corners::on_edge(ends, bulge);
                if on_edge <= harmless {
                    self.corners[top * count + corner] = on_edge;
                    continue;
                }
            }

            let key = parts(corner).fold(0, |key, part| key | part.0);
            let excess = match self.cache.get(key) {
                Some(excess) => excess,
                None => {
                    for (profile, part) in self.profiles.iter_mut().zip(parts(corner)) {
                        *profile = part.1;
                    }
                    let excess = self.excess_under_profiles(task);
                    self.cache.insert(key, excess)?;
                    self.report(excess, task, |walk| walk.sites(top, corner));
                    excess
                }
            };
            self.corners[top * count + corner] = excess;
        }
        Ok(())
    }

    /// The excess under the profiles, which lie within the box at hand.
    fn excess_under_profiles(&mut self, task: &Task) -> f64 {
        let ratios = rows_at(self.open[self.open.len() - 1].level, &self.near, task);
        self.findings.work += work::of_pass(ratios.len(), self.d);

        let logs = &mut self.logs[..ratios.len()];
        let top = ratios.logs(&self.profiles, logs);
        self.cap = ratios.cap(logs, top, task.gains[self.cell], self.cap);
        ratios.excess(logs, self.cap)
    }

    /// Keeps a point as the violation, if its excess is too high and the highest so far.
    fn report(&mut self, excess: f64, task: &Task, sites: impl FnOnce(&Self) -> Vec<Site>) {
        let violation = self.findings.violation.as_ref();
        if excess > violation.map_or(task.violating_excess, |known| known.excess) {
            self.findings.violation = Some(Violation {
                cell: self.cell,
                sites: sites(self),
                excess,
            });
        }
    }

    fn close(&mut self, excess: f64) {
        let excess = if excess.is_nan() {
            f64::INFINITY
        } else {
            excess
        };
        self.findings.excess = self.findings.excess.max(excess);
        self.open.pop();
        self.edges.truncate(self.open.len() * 2 * self.d);
        self.corners.truncate(self.open.len() * self.corner_count());
    }

    fn ends(&self, open: usize, coordinate: usize) -> [Mark; 2] {
        self.lattices[coordinate].ends(self.edges[open * 2 * self.d + coordinate])
    }

    fn span(&self, open: usize, k: usize) -> Span {
        let [std_devs, means] = [2 * k, 2 * k + 1].map(|c| self.ends(open, c).map(|m| m.value));
        Span { means, std_devs }
    }

    /// A corner of an open box.
    fn sites(&self, open: usize, corner: usize) -> Vec<Site> {
        let site = |k: usize| {
            let span = self.span(open, k);
            let [std_dev, mean] = corners::ends(corner, k);
            Site {
                mean: span.means[mean],
                std_dev: span.std_devs[std_dev],
            }
        };
        (0..self.d).map(site).collect()
    }

    /// Each corner of the open boxes that has a bound, with its cell and that bound.
    #[cfg(test)]
    pub(super) fn known_corners(&self) -> impl Iterator<Item = (usize, Vec<Site>, f64)> {
        let count = self.corner_count();
        let known =
            (0..self.corners.len()).filter(move |place| self.open[place / count].has_corners);
        known.map(move |place| {
            (
                self.cell,
                self.sites(place / count, place % count),
                self.corners[place],
            )
        })
    }

    /// The corners of a box, or 0 if they are too many to use.
    fn corner_count(&self) -> usize {
        if self.d <= corners::MAX_AXES {
            corners::count(self.d)
        } else {
            0
        }
    }

    /// The bits of a key for each coordinate.
    fn key_bits(&self) -> u32 {
        (Key::BITS / (2 * self.d.min(corners::MAX_AXES)) as u32).min(MOST_KEY_BITS)
    }
}

/// The corners at one end of a coordinate.
#[derive(Clone, Copy)]
struct Face {
    coordinate: usize,
    end: usize,
}

impl Face {
    fn has(self, corner: usize) -> bool {
        corner >> self.coordinate & 1 == self.end
    }

    fn corners(self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).filter(move |&corner| self.has(corner))
    }
}

fn rows_at<'a>(level: usize, near: &'a [Buffer], task: &'a Task) -> Ratios<'a> {
    match level.checked_sub(1) {
        None => task.ratios(),
        Some(place) => Ratios {
            frame: &task.frame,
            blocks: &near[place],
        },
    }
}

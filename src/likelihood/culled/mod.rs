//! Passes in which each vector of rows sees only the components that can matter to it.
//!
//! With hundreds of components, nearly all have next to no share in any one row. So each vector keeps
//! a list of those that were within some *depth* of its rows' densities, and a pass evaluates only
//! those. A component that is new, or has moved, is evaluated at every row and listed afresh; so is
//! every component at a vector whose density has fallen.
//!
//! Terms are only ever left out, so the log-likelihood is never too high. Each one left out was below
//! 2^-depth of its row's density when last evaluated. Whatever is reported comes from a whole pass.

mod packed;
mod reach;
mod sweep;
#[cfg(test)]
mod tests;

use super::components::Components;
use super::evaluator::{Evaluator, WORK_PER_THREAD};
use super::moments::{Moments, Passes};
use super::table::Table;
use super::tile::Gaussians;
use crate::error::Result;
use crate::numeric::linalg::add_scaled;
use crate::numeric::matrix::Cells;
use crate::numeric::simd::{Isa, LANES};
use crate::numeric::workspace::{collected, filled, push, zeros};
use crate::threads::Crew;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use packed::Packed;
use reach::Reach;
use sweep::{Findings, Scratch, Share, Sweep, Wanted};

/// With fewer components than this, a whole pass is as quick.
const LEAST_COMPONENTS: usize = 8;
/// The most chunks that threads share. Each has sums of its own to clear and to add up.
const MAX_CHUNKS: usize = 16;
/// The fewest vectors in a chunk.
const LEAST_CHUNK_VECTORS: usize = 256;
/// The rows are sorted again once there are this many times the components that they were sorted
/// for. Sorting shortens the lists, and costs about one whole pass.
const GROWTH_WORTH_SORTING: f64 = 1.5;
/// With this many components, the rows are sorted before the first pass.
const MANY_COMPONENTS: usize = 32;
/// They are then sorted by their shares above 2 to this power.
const SORTING_SHARE: f64 = -10.0;

/// A table, with what its last passes found of which components reach which rows.
pub(crate) struct Culled<'a> {
    table: &'a Table,
    crew: &'a Crew,
    /// In bits.
    depth: f64,
    /// Made by the first pass that has a use for it.
    lists: RefCell<Option<Lists>>,
    work: Cell<f64>,
}

struct Lists {
    packed: Packed,
    reach: Reach,
    /// The number of components by which the rows were last sorted.
    sorted_for: usize,
}

/// How a mixture shares out the rows of a table.
pub(crate) struct Shares {
    /// The logarithm, to base 2, of the density at each row.
    pub levels: Vec<f64>,
    /// For each component, the rows in which it has more than a faint share, in no order.
    pub rows: Vec<Vec<u32>>,
}

impl<'a> Culled<'a> {
    /// Passes over `table` whose log-likelihoods fall short by about `accuracy` nats at most.
    pub(crate) fn new(table: &'a Table, crew: &'a Crew, accuracy: f64) -> Self {
        Self {
            table,
            crew,
            depth: reach::depth_for(accuracy / table.total()),
            lists: RefCell::new(None),
            work: Cell::new(0.0),
        }
    }

    /// Changes the accuracy of the passes to come.
    pub(crate) fn sharpen(&mut self, accuracy: f64) {
        self.depth = reach::depth_for(accuracy / self.table.total());
        if let Some(lists) = self.lists.get_mut() {
            lists.reach = Reach::empty(self.table.d);
        }
    }

    /// The work of all the passes so far, in cells times components.
    pub(crate) fn work(&self) -> f64 {
        self.work.get()
    }

    /// The density at each row, and the rows in which each component has more than 2^`faint` of it.
    pub(crate) fn shares(&self, components: &Components, faint: f64) -> Result<Shares> {
        if !self.culls(components) {
            return self.whole_shares(components, faint);
        }

        let mut lists = self.lists.borrow_mut();
        let lists = self.made(&mut lists)?;
        let findings = self.sweep(lists, components, Wanted::Shares { faint })?;

        let mut shares = Shares {
            levels: zeros(self.table.len())?,
            rows: filled(components.len(), Vec::new())?,
        };
        let levels = findings.iter().flat_map(|chunk| &chunk.levels);
        for (&row, &level) in lists.packed.rows().iter().zip(levels) {
            shares.levels[row as usize] = level;
        }
        let all_shares = || findings.iter().flat_map(|chunk| &chunk.shares);
        for share in all_shares() {
            push(&mut shares.rows[share.component as usize], share.row)?;
        }

        if components.len() as f64 >= GROWTH_WORTH_SORTING * lists.sorted_for as f64 {
            lists.sort(self.table, all_shares(), components.len())?;
        }
        Ok(shares)
    }

    /// The same, from whole passes.
    fn whole_shares(&self, components: &Components, faint: f64) -> Result<Shares> {
        self.spend(components.len() as f64);
        let levels = self.whole().levels(components, &mut [])?;

        let mut rows = Vec::with_capacity(components.len());
        for j in 0..components.len() {
            let own = self.whole().levels(&components.select([j]), &mut [])?;
            let mut near = Vec::new();
            for row in (0..levels.len()).filter(|&row| own[row] - levels[row] > faint) {
                push(&mut near, row as u32)?;
            }
            rows.push(near);
        }
        Ok(Shares { levels, rows })
    }

    /// For a pass that evaluated this many `terms` a row.
    fn spend(&self, terms: f64) {
        self.work
            .set(self.work() + terms * self.table.work_per_component());
    }

    fn culls(&self, components: &Components) -> bool {
        self.table.kind == Cells::Complete && components.len() >= LEAST_COMPONENTS
    }

    fn whole(&self) -> Evaluator<'a> {
        Evaluator::new(self.table.rows(), self.crew)
    }

    fn made<'l>(&self, lists: &'l mut Option<Lists>) -> Result<&'l mut Lists> {
        let made = match lists.take() {
            Some(made) => made,
            None => Lists {
                packed: Packed::new(self.table)?,
                reach: Reach::empty(self.table.d),
                sorted_for: 0,
            },
        };
        Ok(lists.insert(made))
    }

    /// One pass, which also brings the lists up to date. Returns what each chunk found.
    fn sweep(
        &self,
        lists: &mut Lists,
        components: &Components,
        wanted: Wanted,
    ) -> Result<Vec<Findings>> {
        let Lists { packed, reach, .. } = lists;
        let depth = self.depth;
        let vectors = packed.vectors();
        let seating = reach.seat(components, vectors)?;
        let gaussians = Gaussians::new(components, Cells::Complete);

        // The chunks depend on the table alone, so the threads change no bit.
        let chunk_vectors = vectors.div_ceil(MAX_CHUNKS).max(LEAST_CHUNK_VECTORS);
        let chunks = vectors.div_ceil(chunk_vectors);
        let mut findings = collected((0..chunks).map(|_| Findings::default()))?;

        let work = vectors * LANES * LEAST_COMPONENTS * components.d;
        let threads = (work / WORK_PER_THREAD).clamp(1, self.crew.threads().min(chunks));
        let mut scratches = Vec::with_capacity(threads);
        for _ in 0..threads {
            scratches.push(Scratch::new(components, wanted)?);
        }

        self.crew.for_each(
            reach.chunks(chunk_vectors).zip(&mut findings),
            scratches.iter_mut(),
            |chunk, (lists, findings), scratch| {
                Isa::best().run(Sweep {
                    packed,
                    first_vector: chunk * chunk_vectors,
                    lists,
                    seating: &seating,
                    gaussians: &gaussians,
                    depth,
                    wanted,
                    scratch,
                    findings,
                })
            },
        )?;

        let terms: usize = findings.iter().map(|chunk| chunk.terms).sum();
        self.spend(terms as f64 / vectors as f64);
        Ok(findings)
    }
}

impl Passes for Culled<'_> {
    fn moments(&self, components: &Components) -> Result<Moments> {
        if !self.culls(components) {
            self.spend(components.len() as f64);
            return self.whole().moments(components);
        }

        let is_new = self.lists.borrow().is_none();
        if is_new && components.len() >= MANY_COMPONENTS {
            self.shares(components, SORTING_SHARE)?;
        }

        let mut lists = self.lists.borrow_mut();
        let findings = self.sweep(self.made(&mut lists)?, components, Wanted::Moments)?;

        let mut sums = zeros(Moments::len(components.len(), components.d))?;
        for chunk in &findings {
            add_scaled(&mut sums, 1.0, &chunk.sums);
        }
        Ok(Moments::new(components.d, sums))
    }
}

impl Lists {
    /// Puts rows side by side that have the same largest share, and then the same second largest.
    fn sort<'s>(
        &mut self,
        table: &Table,
        shares: impl Iterator<Item = &'s Share>,
        count: usize,
    ) -> Result<()> {
        const NO_SHARE: (f32, u32) = (0.0, 0);
        let mut leaders = filled(table.len(), [NO_SHARE; 2])?;
        for share in shares {
            let [first, second] = &mut leaders[share.row as usize];
            let entry = (share.size, share.component);
            if share.size > first.0 {
                *second = core::mem::replace(first, entry);
            } else if share.size > second.0 {
                *second = entry;
            }
        }

        let key = |row: u32| leaders[row as usize].map(|(_, component)| component);
        self.packed.sort_by_key(table, key)?;
        self.reach = Reach::empty(table.d);
        self.sorted_for = count;
        Ok(())
    }
}

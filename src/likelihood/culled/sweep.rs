//! The vector code of a culled pass, one vector of rows at a time.
//!
//! Its terms and sums are those of [`tile`](crate::likelihood::tile).

use super::packed::{Line, Packed};
use super::reach::{ListsMut, SLACK, Seating, WORD};
use crate::error::Result;
use crate::likelihood::components::Components;
use crate::likelihood::moments::{Moments, entry};
use crate::likelihood::tile::{Gaussians, NOTHING};
use crate::numeric::exp::exp2;
use crate::numeric::log::log2;
use crate::numeric::simd::{Job, LANES, Vector};
use crate::numeric::workspace::{collected, filled, push, with_capacity};
use alloc::vec::Vec;

/// The components whose exponents are summed side by side, so that no sum waits for itself.
const ABREAST: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Moments,
    /// The levels, and the shares above 2 to this power.
    Shares {
        faint: f64,
    },
}

/// A component's share of a row's density.
pub(super) struct Share {
    pub row: u32,
    pub component: u32,
    pub size: f32,
}

/// What a chunk adds to a pass. What was not wanted is empty.
#[derive(Default)]
pub(super) struct Findings {
    /// In the layout of [`Moments`].
    pub sums: Vec<f64>,
    /// In the packed order.
    pub levels: Vec<f64>,
    pub shares: Vec<Share>,
    /// The terms that were evaluated, each for a whole vector.
    pub terms: usize,
}

/// What a thread works in.
pub(super) struct Scratch {
    terms: Terms,
    /// The sums of [`Moments`], lane by lane.
    sums: Vec<Line>,
}

/// The terms of the vector in hand, in the first `len` places.
struct Terms {
    len: usize,
    seats: Vec<usize>,
    /// First their logarithms, and then the terms over their row's largest.
    values: Vec<Line>,
}

impl Scratch {
    pub(super) fn new(components: &Components, wanted: Wanted) -> Result<Self> {
        let room = components.len() + ABREAST;
        let sums = match wanted {
            Wanted::Moments => Moments::len(components.len(), components.d),
            Wanted::Shares { .. } => 0,
        };
        Ok(Self {
            terms: Terms {
                len: 0,
                seats: filled(room, 0)?,
                values: filled(room, Line::ZERO)?,
            },
            sums: filled(sums, Line::ZERO)?,
        })
    }
}

pub(super) struct Sweep<'a> {
    pub packed: &'a Packed,
    pub first_vector: usize,
    pub lists: ListsMut<'a>,
    pub seating: &'a Seating,
    pub gaussians: &'a Gaussians<'a>,
    pub depth: f64,
    pub wanted: Wanted,
    pub scratch: &'a mut Scratch,
    pub findings: &'a mut Findings,
}

impl Job for Sweep<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Result<()> {
        let Scratch { terms, sums } = self.scratch;
        let mixture = Seated {
            seating: self.seating,
            gaussians: self.gaussians,
            depth: self.depth,
        };
        if let Wanted::Shares { .. } = self.wanted {
            self.findings.levels = with_capacity(self.lists.levels.len() * LANES)?;
        }

        let words = self.lists.words.chunks_exact_mut(self.seating.kept.len());
        for (index, (list, listed_at)) in (self.first_vector..).zip(words.zip(self.lists.levels)) {
            let (weights, cells) = self.packed.vector(index);
            let top = mixture.exponents::<V>(cells, list, listed_at, terms);
            self.findings.terms += terms.len;
            let totals = terms.exponentiate(top, self.depth - SLACK);

            let mut logarithms = [0.0; LANES];
            let mut inverses = [0.0; LANES];
            for (lane, total) in totals.into_iter().enumerate() {
                logarithms[lane] = log2(total);
                inverses[lane] = 1.0 / total;
            }
            let level = top + V::load(&logarithms);
            let inverse = V::load(&inverses);

            match self.wanted {
                Wanted::Moments => {
                    let weights = V::load(&weights.0);
                    add(&mut sums[0], weights * level);
                    mixture.accumulate(cells, terms, weights * inverse, &mut sums[1..]);
                }
                Wanted::Shares { faint } => {
                    let rows = &self.packed.rows()[index * LANES..];
                    self.findings.levels.extend(level.to_array());
                    mixture.note_shares(rows, terms, inverse, faint, &mut self.findings.shares)?;
                }
            }
        }

        // That leaves the sums clear for the next chunk.
        self.findings.sums = collected(sums.iter().map(|_| 0.0))?;
        for (total, lanes) in self.findings.sums.iter_mut().zip(sums) {
            *total = V::load(&lanes.0).sum();
            *lanes = Line::ZERO;
        }
        Ok(())
    }
}

/// A mixture in its seats.
#[derive(Clone, Copy)]
struct Seated<'a> {
    seating: &'a Seating,
    gaussians: &'a Gaussians<'a>,
    depth: f64,
}

impl Seated<'_> {
    /// Writes the logarithms of the terms that can matter, and returns the largest of each row. It
    /// brings up to date the vector's `list`, and the levels that it is `listed_at`.
    #[inline(always)]
    fn exponents<V: Vector>(
        self,
        cells: &[Line],
        list: &mut [u64],
        listed_at: &mut Line,
        terms: &mut Terms,
    ) -> V {
        let Seating { kept, fresh, .. } = self.seating;
        for (word, kept) in list.iter_mut().zip(kept) {
            *word &= kept;
        }
        terms.len = 0;
        terms.add_seats(list);
        let mut first_unlisted = terms.len;
        terms.add_seats(fresh);
        let mut top = self.evaluate::<V>(cells, terms);

        // If a density has fallen, what was left out may matter now.
        let mut reference = V::load(&listed_at.0).max(top);
        if terms.len == 0 || (reference - top).any_above(V::splat(SLACK)) {
            list.fill(0);
            first_unlisted = 0;
            terms.len = 0;
            terms.add_seats(kept);
            terms.add_seats(fresh);
            top = self.evaluate(cells, terms);
            reference = top;
        }
        listed_at.0 = reference.to_array();

        // The depth is taken from a difference, since levels can be too large for it to show in them.
        let edge = V::splat(-self.depth);
        let unlisted = terms.seats[first_unlisted..terms.len].iter();
        for (seat, value) in unlisted.zip(&terms.values[first_unlisted..]) {
            let is_within = (V::load(&value.0) - reference).any_above(edge);
            list[seat / WORD] |= u64::from(is_within) << (seat % WORD);
        }
        top
    }

    /// Writes the logarithm of the term of each seat, and returns the largest of each row.
    #[inline(always)]
    fn evaluate<V: Vector>(self, cells: &[Line], terms: &mut Terms) -> V {
        let d = cells.len();
        let mut top = V::splat(NOTHING);

        // The last group is filled with copies of the first seat.
        let padded = terms.len.next_multiple_of(ABREAST);
        let first = terms.seats[0];
        terms.seats[terms.len..padded].fill(first);

        let groups = terms.seats[..padded].as_chunks::<ABREAST>().0.iter();
        for (seats, values) in groups.zip(terms.values.as_chunks_mut::<ABREAST>().0) {
            let mut sums = [V::splat(0.0); ABREAST];
            let mut axes = [&[][..]; ABREAST];
            for i in 0..ABREAST {
                let j = self.seating.components[seats[i]];
                sums[i] = V::splat(self.gaussians.peak(j));
                axes[i] = &self.gaussians.axes(j)[..d];
            }

            for (k, cell) in cells.iter().enumerate() {
                for i in 0..ABREAST {
                    let [mean, scale] = axes[i][k];
                    let z = (V::load(&cell.0) - V::splat(mean)) * V::splat(scale);
                    sums[i] = z.neg_mul_add(z, sums[i]);
                }
            }

            for i in 0..ABREAST {
                let value = sums[i].max(V::splat(NOTHING));
                values[i].0 = value.to_array();
                top = top.max(value);
            }
        }
        top
    }

    /// Adds each term's moments, under e: a row's `factor` times the term.
    #[inline(always)]
    fn accumulate<V: Vector>(self, cells: &[Line], terms: &Terms, factor: V, sums: &mut [Line]) {
        let d = cells.len();
        let component_len = Moments::component_len(d);
        for (&seat, value) in terms.seats[..terms.len].iter().zip(&terms.values) {
            let j = self.seating.components[seat];
            let sums = &mut sums[j * component_len..][..component_len];

            let e = V::load(&value.0) * factor;
            add(&mut sums[entry::COUNT], e);
            add(&mut sums[entry::SQUARES], e * e);

            let (linear, quadratic) = sums[entry::POWERS..].split_at_mut(d);
            let axes = cells.iter().zip(self.gaussians.axes(j));
            for ((cell, &[mean, scale]), (linear, quadratic)) in
                axes.zip(linear.iter_mut().zip(quadratic))
            {
                let z = (V::load(&cell.0) - V::splat(mean)) * V::splat(scale);
                let weighted = e * z;
                add(linear, weighted);
                quadratic.0 = weighted.mul_add(z, V::load(&quadratic.0)).to_array();
            }
        }
    }

    /// Appends the shares above 2^`faint`, for the vector that begins with `rows`.
    #[inline(always)]
    fn note_shares<V: Vector>(
        self,
        rows: &[u32],
        terms: &Terms,
        inverse: V,
        faint: f64,
        shares: &mut Vec<Share>,
    ) -> Result<()> {
        let least = exp2(V::splat(faint));
        for (&seat, value) in terms.seats[..terms.len].iter().zip(&terms.values) {
            let sizes = V::load(&value.0) * inverse;
            if !sizes.any_above(least) {
                continue;
            }

            let component = self.seating.components[seat] as u32;
            for ((size, least), &row) in
                sizes.to_array().into_iter().zip(least.to_array()).zip(rows)
            {
                if size > least {
                    let size = size as f32;
                    push(
                        shares,
                        Share {
                            row,
                            component,
                            size,
                        },
                    )?;
                }
            }
        }
        Ok(())
    }
}

impl Terms {
    #[inline(always)]
    fn add_seats(&mut self, words: &[u64]) {
        for (index, mut word) in words.iter().copied().enumerate() {
            while word != 0 {
                self.seats[self.len] = index * WORD + word.trailing_zeros() as usize;
                self.len += 1;
                word &= word - 1;
            }
        }
    }

    /// Drops the terms that are `depth` below `top` in every row, and turns the logarithms of the rest
    /// into terms over 2^`top`. Returns their sums.
    #[inline(always)]
    fn exponentiate<V: Vector>(&mut self, top: V, depth: f64) -> [f64; LANES] {
        // Each term is copied, and the count says which stay: a branch would be mispredicted.
        let mut kept = 0;
        for i in 0..self.len {
            let below_top = V::load(&self.values[i].0) - top;
            self.values[kept].0 = below_top.to_array();
            self.seats[kept] = self.seats[i];
            kept += usize::from(below_top.any_above(V::splat(-depth)));
        }
        self.len = kept;

        let mut total = V::splat(0.0);
        for value in &mut self.values[..kept] {
            let term = exp2(V::load(&value.0));
            value.0 = term.to_array();
            total = total + term;
        }
        total.to_array()
    }
}

#[inline(always)]
fn add<V: Vector>(sum: &mut Line, term: V) {
    sum.0 = (V::load(&sum.0) + term).to_array();
}

//! Which components are listed at which vectors of rows, and when a list is out of date.
//!
//! A list is a set of *seats*, as bits. A component keeps its seat, wherever it stands in the mixture,
//! while it is near the seat's *anchor*: the component that the seat's bits were set for.

use super::packed::Line;
use crate::error::Result;
use crate::likelihood::components::Components;
use crate::numeric::simd::LANES;
use crate::numeric::square;
use crate::numeric::workspace::filled;
use alloc::vec;
use alloc::vec::Vec;

/// The seats in a word of a list.
pub(super) const WORD: usize = u64::BITS as usize;

/// The bits by which a row's density may fall, or a term rise, before the term would count.
pub(super) const SLACK: f64 = 4.0;
/// The least depth, which is well below any share that a caller asks about.
const LEAST_DEPTH: f64 = 20.0;

/// A component is near its anchor within this distance, in the anchor's standard deviations. A term at
/// the edge of a list then changes by a few bits, and at worst by a dozen.
const NEAR: f64 = 0.5;
/// In that distance, a relative change of a standard deviation counts this many times a mean's.
const WEIGHT_OF_WIDTHS: f64 = 3.0;
/// And it is at most this many times as heavy.
const HEAVIER: f64 = 2.0;

/// The depth, in bits, at which a row's log-density falls short by about `accuracy` nats.
pub(super) fn depth_for(accuracy: f64) -> f64 {
    (SLACK - libm::log2(accuracy)).max(LEAST_DEPTH)
}

pub(super) struct Reach {
    /// One for each seat. An empty seat has no weight.
    anchors: Components,
    /// The list of each vector in turn.
    words: Vec<u64>,
    /// For each vector, the levels that its list was drawn against.
    levels: Vec<Line>,
}

/// The lists of some vectors.
pub(super) struct ListsMut<'a> {
    pub words: &'a mut [u64],
    pub levels: &'a mut [Line],
}

/// Where the components of one pass sit.
pub(super) struct Seating {
    /// The component in each seat that is taken.
    pub components: Vec<usize>,
    /// The seats whose bits still hold.
    pub kept: Vec<u64>,
    /// The seats that are newly taken.
    pub fresh: Vec<u64>,
}

impl Reach {
    pub(super) fn empty(d: usize) -> Self {
        Self {
            anchors: Components::empty(d),
            words: Vec::new(),
            levels: Vec::new(),
        }
    }

    /// Finds a seat for each component. The pass that follows must set the bits of the fresh ones.
    pub(super) fn seat(&mut self, components: &Components, vectors: usize) -> Result<Seating> {
        if components.len() > self.anchors.len() {
            self.clear(components.len().next_multiple_of(WORD), vectors)?;
        }
        let seats = self.anchors.len();
        let mut occupants: Vec<Option<usize>> = vec![None; seats];
        let mut seating = Seating {
            components: Vec::new(),
            kept: vec![0; seats / WORD],
            fresh: vec![0; seats / WORD],
        };

        // Components mostly keep their order, so each search begins where the last one ended.
        let mut unseated = Vec::new();
        let mut next = 0;
        for j in 0..components.len() {
            let is_own =
                |&seat: &usize| occupants[seat].is_none() && self.is_near(seat, components, j);
            match (next..seats).chain(0..next).find(is_own) {
                Some(seat) => {
                    occupants[seat] = Some(j);
                    seating.kept[seat / WORD] |= 1 << (seat % WORD);
                    next = seat + 1;

                    // This pass may draw some lists afresh, for the weight as it is now.
                    let weight = &mut self.anchors.weights[seat];
                    *weight = weight.min(components.weights[j]);
                }
                None => unseated.push(j),
            }
        }

        let mut unseated = unseated.into_iter();
        for (seat, occupant) in occupants.iter_mut().enumerate() {
            if occupant.is_none() {
                *occupant = unseated.next();
                self.anchors.weights[seat] = 0.0;
                if let Some(j) = *occupant {
                    self.anchor(seat, components, j);
                    seating.fresh[seat / WORD] |= 1 << (seat % WORD);
                }
            }
        }

        seating.components = occupants
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect();
        Ok(seating)
    }

    /// The lists in runs of this many `vectors`.
    pub(super) fn chunks(
        &mut self,
        vectors: usize,
    ) -> impl ExactSizeIterator<Item = ListsMut<'_>> + Send {
        let words = self.words.chunks_mut(vectors * self.anchors.len() / WORD);
        let lists = words.zip(self.levels.chunks_mut(vectors));
        lists.map(|(words, levels)| ListsMut { words, levels })
    }

    fn clear(&mut self, seats: usize, vectors: usize) -> Result<()> {
        self.words = filled(vectors * seats / WORD, 0)?;
        self.levels = filled(vectors, Line([f64::NEG_INFINITY; LANES]))?;
        self.anchors.points = filled(seats * 2 * self.anchors.d, 0.0)?;
        self.anchors.weights = filled(seats, 0.0)?;
        Ok(())
    }

    fn anchor(&mut self, seat: usize, components: &Components, j: usize) {
        self.anchors.weights[seat] = components.weights[j];
        self.anchors
            .mean_mut(seat)
            .copy_from_slice(components.mean(j));
        self.anchors
            .std_devs_mut(seat)
            .copy_from_slice(components.std_devs(j));
    }

    fn is_near(&self, seat: usize, components: &Components, j: usize) -> bool {
        if components.weights[j] >= HEAVIER * self.anchors.weights[seat] {
            return false;
        }

        let anchor = self
            .anchors
            .mean(seat)
            .iter()
            .zip(self.anchors.std_devs(seat));
        let own = components.mean(j).iter().zip(components.std_devs(j));
        let mut room = square(NEAR);
        anchor
            .zip(own)
            .all(|((anchor_mean, anchor_sigma), (mean, sigma))| {
                let moved =
                    square(mean - anchor_mean) + square(WEIGHT_OF_WIDTHS * (sigma - anchor_sigma));
                room -= moved / square(*anchor_sigma);
                room >= 0.0
            })
    }
}

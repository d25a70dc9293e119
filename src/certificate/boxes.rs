//! Views of the search's boxes, which live in a caller's workspace of doubles.
//!
//! Only this file knows how a box is written in doubles. A *record* is all that an open box keeps.
//! An *item* of a batch is a record, followed by what bounding the box finds at its centre:
//!
//! ```text
//! bound, split, guess, skips, lower corner, upper corner | value at the centre, centre
//! ```

use crate::geometry::point::Point;

const BOUND: usize = 0;
/// A coordinate's index, or NaN for none.
const SPLIT: usize = 1;
/// A value of J', or [`NO_VALUE`].
const GUESS: usize = 2;
/// A count.
const SKIPS: usize = 3;
const CORNERS: usize = 4;

/// Stands for a value of J' that is not known.
const NO_VALUE: f64 = f64::INFINITY;

#[inline]
fn known(stored: f64) -> Option<f64> {
    (stored != NO_VALUE).then_some(stored)
}

/// A box of points (t, u). It holds its faces.
#[derive(Clone, Copy)]
pub(crate) struct Corners<'a> {
    pub lower: Point<'a>,
    pub upper: Point<'a>,
}

/// A box, with what is known of J' on it.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(&'a [f64]);

impl<'a> Record<'a> {
    /// The doubles of a record, for `d` axes.
    #[inline]
    pub(super) fn memory_len(d: usize) -> usize {
        CORNERS + 4 * d
    }

    /// The record that [`copy_to`](Self::copy_to) left in `memory`.
    #[inline]
    pub(super) fn stored_in(memory: &'a [f64]) -> Self {
        Self(memory)
    }

    #[inline]
    pub(super) fn copy_to(self, memory: &mut [f64]) {
        memory.copy_from_slice(self.0);
    }

    /// J' is proved to be at least this on the box.
    #[inline]
    pub(super) fn bound(self) -> f64 {
        self.0[BOUND]
    }

    /// The coordinate to split, or `None` if splitting cannot raise the bound.
    #[inline]
    pub(super) fn split(self) -> Option<usize> {
        let stored = self.0[SPLIT];
        (!stored.is_nan()).then_some(stored as usize)
    }

    /// The last J' that was seen at the centre of this box or of an ancestor.
    #[inline]
    pub(super) fn guess(self) -> Option<f64> {
        known(self.0[GUESS])
    }

    /// The boxes since that one, down to this, that were split without a look at the data.
    #[inline]
    pub(super) fn skips(self) -> usize {
        self.0[SKIPS] as usize
    }

    #[inline]
    pub(super) fn corners(self) -> Corners<'a> {
        let both = &self.0[CORNERS..];
        let (lower, upper) = both.split_at(both.len() / 2);
        Corners {
            lower: Point::new(lower),
            upper: Point::new(upper),
        }
    }
}

/// A box of a [`Batch`].
pub(super) struct Item<'a> {
    record: &'a mut [f64],
    centre_value: &'a mut f64,
    centre: &'a mut [f64],
}

impl<'a> Item<'a> {
    #[inline]
    fn memory_len(d: usize) -> usize {
        Record::memory_len(d) + 1 + 2 * d
    }

    #[inline]
    fn new(d: usize, memory: &'a mut [f64]) -> Self {
        let (record, memory) = memory.split_at_mut(Record::memory_len(d));
        let (centre_value, centre) = memory.split_at_mut(1);
        Self {
            record,
            centre_value: &mut centre_value[0],
            centre,
        }
    }

    #[inline]
    pub(super) fn record(&self) -> Record<'_> {
        Record(self.record)
    }

    /// The box, and the room for its centre.
    #[inline]
    pub(super) fn corners_and_centre(&mut self) -> (Corners<'_>, &mut [f64]) {
        (Record(self.record).corners(), self.centre)
    }

    /// Once the box is bounded: an upper bound on J' at its centre, and that centre. `None` if the
    /// data were not read.
    #[inline]
    pub(super) fn value_at_centre(&self) -> Option<(f64, Point<'_>)> {
        let value = known(*self.centre_value)?;
        Some((value, Point::new(self.centre)))
    }

    /// Keeps the larger of the box's bound and this one. Both are proved.
    #[inline]
    pub(super) fn raise_bound(&mut self, bound: f64) {
        self.record[BOUND] = self.record[BOUND].max(bound);
    }

    #[inline]
    pub(super) fn set_split(&mut self, split: Option<usize>) {
        self.record[SPLIT] = split.map_or(f64::NAN, |coordinate| coordinate as f64);
    }

    /// Notes an upper bound on J' at the centre, which becomes the guess; or, for `None`, a skip.
    #[inline]
    pub(super) fn note_centre_value(&mut self, value: Option<f64>) {
        *self.centre_value = value.unwrap_or(NO_VALUE);
        if let Some(value) = value {
            self.record[GUESS] = value;
            self.record[SKIPS] = 0.0;
        } else {
            self.record[SKIPS] += 1.0;
        }
    }

    /// The lower and the upper corner.
    #[inline]
    fn corners_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        self.record[CORNERS..].split_at_mut(self.centre.len())
    }
}

/// The boxes in hand, which are bounded together.
pub(super) struct Batch<'a> {
    dimension: usize,
    memory: &'a mut [f64],
    len: usize,
}

impl<'a> Batch<'a> {
    /// The doubles of a batch of up to `capacity` boxes with `d` axes.
    pub(super) fn memory_len(capacity: usize, d: usize) -> usize {
        capacity * Item::memory_len(d)
    }

    /// An empty batch.
    pub(super) fn new(dimension: usize, memory: &'a mut [f64]) -> Self {
        Self {
            dimension,
            memory,
            len: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Adds a box that has no parent, on which J' is at least `bound`.
    pub(super) fn push_root(&mut self, corners: Corners, bound: f64) {
        let mut item = self.push();
        item.record[BOUND] = bound;
        item.record[GUESS] = NO_VALUE;
        item.record[SKIPS] = 0.0;
        item.set_split(None);

        let (lower, upper) = item.corners_mut();
        lower.copy_from_slice(corners.lower.coordinates());
        upper.copy_from_slice(corners.upper.coordinates());
    }

    /// Adds the two parts of `parent` below and above `cut` on one coordinate. They share that face
    /// exactly, so they cover the parent; and they start with its bound.
    pub(super) fn push_halves(&mut self, parent: Record, coordinate: usize, cut: f64) {
        let mut below = self.push();
        parent.copy_to(below.record);
        let (_, upper) = below.corners_mut();
        upper[coordinate] = cut;

        let mut above = self.push();
        parent.copy_to(above.record);
        let (lower, _) = above.corners_mut();
        lower[coordinate] = cut;
    }

    /// Of a batch that holds two halves, keeps the one at `index` and halves it in turn.
    pub(super) fn descend(&mut self, index: usize, coordinate: usize, cut: f64) {
        let d = self.dimension;
        let item_len = Item::memory_len(d);
        let kept = index * item_len;
        self.memory
            .copy_within(kept..kept + item_len, (1 - index) * item_len);

        let (below, above) = self.memory[..2 * item_len].split_at_mut(item_len);
        Item::new(d, below).corners_mut().1[coordinate] = cut;
        Item::new(d, above).corners_mut().0[coordinate] = cut;
    }

    pub(super) fn record(&self, index: usize) -> Record<'_> {
        let start = index * Item::memory_len(self.dimension);
        Record(&self.memory[start..][..Record::memory_len(self.dimension)])
    }

    pub(super) fn items(&mut self) -> impl Iterator<Item = Item<'_>> {
        let d = self.dimension;
        let item_len = Item::memory_len(d);
        self.memory[..self.len * item_len]
            .chunks_exact_mut(item_len)
            .map(move |memory| Item::new(d, memory))
    }

    /// The batch in parts of up to `size` boxes.
    pub(super) fn shares(
        &mut self,
        size: usize,
    ) -> impl ExactSizeIterator<Item = Batch<'_>> + Send {
        let dimension = self.dimension;
        let item_len = Item::memory_len(dimension);
        self.memory[..self.len * item_len]
            .chunks_mut(size * item_len)
            .map(move |memory| Batch {
                dimension,
                len: memory.len() / item_len,
                memory,
            })
    }

    /// Adds an item, which the caller fills.
    #[inline]
    fn push(&mut self) -> Item<'_> {
        let item_len = Item::memory_len(self.dimension);
        let start = self.len * item_len;
        self.len += 1;
        Item::new(self.dimension, &mut self.memory[start..][..item_len])
    }
}

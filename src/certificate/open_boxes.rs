//! The boxes that a search has yet to split, in a caller's memory.
//!
//! They leave lowest bound first, which gives the best bound to a search that is cut short. Once
//! half of the room is in use, new boxes leave last in, first out: that finishes each subtree in
//! the other half, so a small workspace costs no boxes.

use super::boxes::Record;

/// Every bound is above this, so a multiple of it is a key that goes before them all.
const BELOW_ALL_BOUNDS: f64 = -1e200;

/// An entry of the heap, in doubles: the key by which a box leaves, and the slot of its record.
type Entry = [f64; 2];

#[inline]
fn entry(key: f64, slot: usize) -> Entry {
    [key, slot as f64]
}

#[inline]
fn key([key, _]: Entry) -> f64 {
    key
}

#[inline]
fn slot([_, slot]: Entry) -> usize {
    slot as usize
}

/// A priority queue of boxes. A record stays in its slot, and only the entries move.
pub(super) struct OpenBoxes<'a> {
    /// A binary heap in `[..len]`, least key first. The entries from there to `slots_used` name the
    /// slots that are free again.
    heap: &'a mut [Entry],
    records: &'a mut [f64],
    record_len: usize,
    len: usize,
    /// The slots that have ever held a record. Memory past them is untouched.
    slots_used: usize,
    /// The boxes ever pushed.
    pushed: u64,
}

impl<'a> OpenBoxes<'a> {
    /// The doubles that `capacity` boxes of `d` axes take: a record and an entry each.
    pub(super) fn memory_len(capacity: usize, d: usize) -> usize {
        capacity.saturating_mul(Record::memory_len(d) + 2)
    }

    pub(super) fn new(capacity: usize, d: usize, memory: &'a mut [f64]) -> Self {
        let (heap, records) = memory.split_at_mut(2 * capacity);
        Self {
            heap: heap.as_chunks_mut().0,
            records,
            record_len: Record::memory_len(d),
            len: 0,
            slots_used: 0,
            pushed: 0,
        }
    }

    /// Returns `false` if there is no room.
    #[must_use = "a box that was not kept must be closed"]
    pub(super) fn push(&mut self, record: Record) -> bool {
        let capacity = self.heap.len();
        if self.len == capacity {
            return false;
        }

        let slot = self.take_slot();
        record.copy_to(&mut self.records[slot * self.record_len..][..self.record_len]);

        // Among equal bounds the order does not matter.
        self.pushed += 1;
        let key = if 2 * self.len < capacity {
            record.bound()
        } else {
            BELOW_ALL_BOUNDS * self.pushed as f64
        };
        self.rise(self.len, entry(key, slot));
        self.len += 1;
        true
    }

    /// Takes out the next box.
    pub(super) fn pop(&mut self) -> Option<Record<'_>> {
        self.len = self.len.checked_sub(1)?;
        let top = self.heap[0];
        let last = self.heap[self.len];

        // The hole at the top sinks to a leaf, from which the last entry rises to its place.
        let hole = self.sink_hole();
        self.rise(hole, last);

        // Just past the heap, the entry marks its slot as free.
        self.heap[self.len] = top;
        Some(self.record(top))
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// One of the boxes, which stays. They are in no useful order.
    pub(super) fn get(&self, index: usize) -> Record<'_> {
        self.record(self.heap[index])
    }

    /// The least bound of an open box, or +∞.
    pub(super) fn least_bound(&self) -> f64 {
        let open = self.heap[..self.len].iter();
        let bounds = open.map(|&entry| self.record(entry).bound());
        bounds.fold(f64::INFINITY, f64::min)
    }

    fn record(&self, entry: Entry) -> Record<'_> {
        Record::stored_in(&self.records[slot(entry) * self.record_len..][..self.record_len])
    }

    /// The slot for the next box: the one freed last, or else a new one.
    fn take_slot(&mut self) -> usize {
        if self.len < self.slots_used {
            return slot(self.heap[self.len]);
        }
        self.slots_used += 1;
        self.len
    }

    /// Moves a hole from the top down to a leaf, by lifting the lesser child. Returns its place.
    fn sink_hole(&mut self) -> usize {
        let mut hole = 0;
        while 2 * hole + 1 < self.len {
            let (left, right) = (2 * hole + 1, 2 * hole + 2);
            let right_is_less = right < self.len && key(self.heap[right]) < key(self.heap[left]);
            let child = left + usize::from(right_is_less);

            self.heap[hole] = self.heap[child];
            hole = child;
        }
        hole
    }

    /// Puts `entry` into `hole`, or as far above it as its key takes it.
    fn rise(&mut self, mut hole: usize, entry: Entry) {
        let parent = |child: usize| (child - 1) / 2;
        while hole > 0 && key(entry) < key(self.heap[parent(hole)]) {
            self.heap[hole] = self.heap[parent(hole)];
            hole = parent(hole);
        }
        self.heap[hole] = entry;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use std::{vec, vec::Vec};

    #[test]
    fn no_box_is_lost_or_invented() {
        const CAPACITY: usize = 16;
        let mut random = Random::new(2);
        let mut memory = vec![f64::NAN; OpenBoxes::memory_len(CAPACITY, 1)];
        let mut open = OpenBoxes::new(CAPACITY, 1, &mut memory);
        let mut expected: Vec<Vec<f64>> = Vec::new();

        for id in 0..5000 {
            let mut stored = vec![f64::from(id); Record::memory_len(1)];
            if random.uniform() < 0.5 {
                stored[0] = random.signed();
                let has_room = expected.len() < CAPACITY;
                assert_eq!(open.push(Record::stored_in(&stored)), has_room);
                if has_room {
                    expected.push(stored);
                }
            } else if let Some(record) = open.pop() {
                record.copy_to(&mut stored);
                expected.swap_remove(expected.iter().position(|kept| *kept == stored).unwrap());
            } else {
                assert!(expected.is_empty());
            }

            let bounds = expected.iter().map(|stored| stored[0]);
            assert_eq!(open.least_bound(), bounds.fold(f64::INFINITY, f64::min));
        }
    }
}

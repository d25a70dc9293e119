//! The boxes that a search has yet to split, in a caller's memory.
//!
//! They leave lowest bound first, which gives the best bound to a search that is cut short. Once
//! half of the room is in use, new boxes leave last in, first out: that finishes each subtree in
//! the other half, so a small workspace costs no boxes.

pub(super) struct OpenBoxes<'a> {
    /// A binary heap of (key, slot) in `[..len]`. The entries from there to `used` name free slots.
    heap: &'a mut [[f64; 2]],
    records: &'a mut [f64],
    record_len: usize,
    len: usize,
    used: usize,
    pushed: u64,
}

impl<'a> OpenBoxes<'a> {
    pub(super) fn memory_len(capacity: usize, record_len: usize) -> usize {
        capacity.saturating_mul(record_len + 2)
    }

    /// A record starts with the box's bound.
    pub(super) fn new(capacity: usize, record_len: usize, memory: &'a mut [f64]) -> Self {
        let (heap, records) = memory.split_at_mut(2 * capacity);
        Self {
            heap: heap.as_chunks_mut().0,
            records,
            record_len,
            len: 0,
            used: 0,
            pushed: 0,
        }
    }

    /// Returns `false` if there is no room.
    pub(super) fn push(&mut self, record: &[f64]) -> bool {
        if self.len == self.heap.len() {
            return false;
        }
        if self.len == self.used {
            self.heap[self.len][1] = self.used as f64;
            self.used += 1;
        }
        self.pushed += 1;
        // Bounds are above -1e200. Among equal bounds the order does not matter.
        let key = if 2 * self.len < self.heap.len() {
            record[0]
        } else {
            -1e200 * self.pushed as f64
        };
        let slot = self.heap[self.len][1];
        self.records[slot as usize * self.record_len..][..self.record_len].copy_from_slice(record);
        self.rise(self.len, [key, slot]);
        self.len += 1;
        true
    }

    pub(super) fn pop(&mut self) -> Option<&[f64]> {
        self.len = self.len.checked_sub(1)?;
        let (top, last) = (self.heap[0], self.heap[self.len]);
        let mut hole = 0;
        while 2 * hole + 1 < self.len {
            let left = 2 * hole + 1;
            let child = left
                + usize::from(left + 1 < self.len && self.heap[left + 1][0] < self.heap[left][0]);
            self.heap[hole] = self.heap[child];
            hole = child;
        }
        self.rise(hole, last);
        self.heap[self.len] = top;
        Some(&self.records[top[1] as usize * self.record_len..][..self.record_len])
    }

    /// The least bound of an open box, or +∞.
    pub(super) fn least_bound(&self) -> f64 {
        let bounds = self.heap[..self.len]
            .iter()
            .map(|entry| self.records[entry[1] as usize * self.record_len]);
        bounds.fold(f64::INFINITY, f64::min)
    }

    fn rise(&mut self, mut hole: usize, entry: [f64; 2]) {
        while hole > 0 && entry[0] < self.heap[(hole - 1) / 2][0] {
            self.heap[hole] = self.heap[(hole - 1) / 2];
            hole = (hole - 1) / 2;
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
        let (mut random, mut memory) =
            (Random::new(2), vec![f64::NAN; OpenBoxes::memory_len(16, 2)]);
        let (mut open, mut expected) = (OpenBoxes::new(16, 2, &mut memory), Vec::new());
        for id in 0..5000 {
            if random.uniform() < 0.5 {
                let record = [random.signed(), f64::from(id)];
                assert_eq!(open.push(&record), expected.len() < 16);
                expected.extend((expected.len() < 16).then_some(record));
            } else if let Some(record) = open.pop() {
                expected.swap_remove(expected.iter().position(|kept| kept == record).unwrap());
            } else {
                assert!(expected.is_empty());
            }
            assert_eq!(
                open.least_bound(),
                expected.iter().map(|r| r[0]).fold(f64::INFINITY, f64::min)
            );
        }
    }
}

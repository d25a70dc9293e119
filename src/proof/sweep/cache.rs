//! The excess at the corners that were met lately.

use crate::error::Result;
use crate::numeric::workspace::filled;
use alloc::vec::Vec;

/// The cache starts with 2 to this power of slots, so that a short walk has little to clear,
const LEAST_BITS: u32 = 8;
/// and grows to this, which is 6 MB.
const MOST_BITS: u32 = 18;
/// Odd multipliers that spread the two halves of a key over the slots.
const MULTIPLIERS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];

/// The numbers of a corner's marks, side by side. No corner has every bit set.
pub(super) type Key = u128;

#[derive(Clone, Copy)]
struct Slot {
    key: [u64; 2],
    excess: f64,
}

const EMPTY: Slot = Slot {
    key: [u64::MAX; 2],
    excess: f64::INFINITY,
};

/// Each key has one slot, and displaces what was there.
#[derive(Default)]
pub(super) struct Cache {
    slots: Vec<Slot>,
    bits: u32,
    inserted: usize,
}

impl Cache {
    pub(super) fn clear(&mut self) {
        self.bits = LEAST_BITS;
        self.inserted = 0;
        self.slots.clear();
        self.slots.resize(1 << LEAST_BITS, EMPTY);
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<f64> {
        let key = halves(key);
        let slot = &self.slots[self.place(key)];
        (slot.key == key).then_some(slot.excess)
    }

    pub(super) fn insert(&mut self, key: Key, excess: f64) -> Result<()> {
        self.inserted += 1;
        if 2 * self.inserted > self.slots.len() && self.bits < MOST_BITS {
            self.grow()?;
        }

        let key = halves(key);
        let place = self.place(key);
        self.slots[place] = Slot { key, excess };
        Ok(())
    }

    fn grow(&mut self) -> Result<()> {
        self.bits += 2;
        let old = core::mem::replace(&mut self.slots, filled(1 << self.bits, EMPTY)?);
        for slot in old.into_iter().filter(|slot| slot.key != EMPTY.key) {
            let place = self.place(slot.key);
            self.slots[place] = slot;
        }
        Ok(())
    }

    #[inline]
    fn place(&self, [low, high]: [u64; 2]) -> usize {
        let mixed = low.wrapping_mul(MULTIPLIERS[0]).rotate_left(32) ^ high;
        (mixed.wrapping_mul(MULTIPLIERS[1]) >> (u64::BITS - self.bits)) as usize
    }
}

#[inline]
fn halves(key: Key) -> [u64; 2] {
    [key as u64, (key >> u64::BITS) as u64]
}

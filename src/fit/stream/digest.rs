//! A quick hash, which shows that two passes or two ranks differ. It is no defence against malice.

use core::fmt;

/// Numbers are hashed in this many lanes, whose multiplications overlap in time.
const LANES: usize = 4;
/// 2⁶⁴ over the golden ratio. It is odd, so multiplying by it loses nothing.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Brings the high bits of a product, which are the best mixed, down to where the next one spreads them.
const ROTATION: u32 = 29;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Digest(pub u64);

impl Digest {
    #[inline]
    pub(super) fn add(&mut self, word: u64) {
        let mixed = (self.0 ^ word).wrapping_add(1).wrapping_mul(MULTIPLIER);
        self.0 = mixed.rotate_left(ROTATION);
    }

    pub(super) fn add_all(&mut self, values: &[f64]) {
        let mut lanes = [Self::default(); LANES];
        let (chunks, rest) = values.as_chunks::<LANES>();
        for chunk in chunks {
            for (lane, value) in lanes.iter_mut().zip(chunk) {
                lane.add(value.to_bits());
            }
        }

        for lane in lanes {
            self.add(lane.0);
        }
        for value in rest {
            self.add(value.to_bits());
        }
    }
}

impl fmt::Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            self.add(byte.into());
        }
        Ok(())
    }
}

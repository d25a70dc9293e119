//! Arrays over the rows, laid out for the vector code.

use crate::error::Result;
use crate::numeric::simd::LANES;
use crate::numeric::workspace::zeros;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// The most buffers that are kept for later: enough to fill the cache of envelopes again.
const MAX_SPARES: usize = 96;
/// The most doubles in them, which is 128 MB.
const MAX_SPARE_LEN: usize = 1 << 24;

/// Doubles that start on a cache line, so that no vector straddles two.
#[derive(Default)]
pub(super) struct Buffer {
    memory: Vec<f64>,
    start: usize,
    len: usize,
}

impl Buffer {
    pub(super) fn zeros(len: usize) -> Result<Self> {
        let memory = zeros(len.saturating_add(LANES))?;
        let start = (memory.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LANES;
        Ok(Self { memory, start, len })
    }

    /// Shortens it to `len`, if it is longer.
    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Changes the length, and keeps what both lengths cover. The rest may hold anything.
    pub(super) fn resize(&mut self, len: usize) -> Result<()> {
        if self.start + len > self.memory.len() {
            let mut larger = Self::zeros(len.saturating_add(len / 2))?;
            larger[..self.len].copy_from_slice(self);
            *self = larger;
        }
        self.len = len;
        Ok(())
    }
}

/// Buffers that are done with. Fresh memory would cost a page fault for each page, which is about as
/// much as filling it with controls.
#[derive(Default)]
pub(super) struct Spares {
    /// The oldest first.
    buffers: Vec<Buffer>,
}

impl Spares {
    /// A buffer of this length, which may hold anything.
    pub(super) fn take(&mut self, len: usize) -> Result<Buffer> {
        let room = |buffer: &Buffer| buffer.memory.len() - buffer.start;
        let fitting = (0..self.buffers.len()).filter(|&place| room(&self.buffers[place]) >= len);
        let Some(tightest) = fitting.min_by_key(|&place| room(&self.buffers[place])) else {
            return Buffer::zeros(len);
        };

        let mut buffer = self.buffers.remove(tightest);
        buffer.len = len;
        Ok(buffer)
    }

    pub(super) fn give(&mut self, buffer: Buffer) {
        self.buffers.push(buffer);
        let mut held: usize = self.buffers.iter().map(|buffer| buffer.memory.len()).sum();
        while self.buffers.len() > MAX_SPARES || held > MAX_SPARE_LEN {
            held -= self.buffers.remove(0).memory.len();
        }
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.memory[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.memory[self.start..][..self.len]
    }
}

//! Arrays over the rows, laid out for the vector code.

use crate::error::Result;
use crate::numeric::simd::LANES;
use crate::numeric::workspace::zeros;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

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

    pub(super) fn copy_of(values: &[f64]) -> Result<Self> {
        let mut buffer = Self::zeros(values.len())?;
        buffer.copy_from_slice(values);
        Ok(buffer)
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

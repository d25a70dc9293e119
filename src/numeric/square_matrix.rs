//! Views of a small square matrix, stored row by row in a slice.

use core::ops::{Index, IndexMut};
use core::slice::{ChunksExact, ChunksExactMut};

/// An n × n matrix, indexed by (row, column). n may be 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Square<'a> {
    size: usize,
    entries: &'a [f64],
}

impl<'a> Square<'a> {
    /// The matrix in the first `size`² doubles of `memory`.
    #[inline(always)]
    pub(crate) fn new(size: usize, memory: &'a [f64]) -> Self {
        let entries = &memory[..size * size];
        Self { size, entries }
    }

    /// The number n of rows, and of columns.
    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        self.size
    }

    /// All n² entries, row by row.
    #[inline(always)]
    pub(crate) fn entries(self) -> &'a [f64] {
        self.entries
    }

    #[inline(always)]
    pub(crate) fn row(self, i: usize) -> &'a [f64] {
        &self.entries[i * self.size..][..self.size]
    }

    #[inline(always)]
    pub(crate) fn rows(self) -> ChunksExact<'a, f64> {
        self.entries.chunks_exact(self.size.max(1))
    }
}

impl Index<(usize, usize)> for Square<'_> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[row * self.size + column]
    }
}

/// A [`Square`] to write.
#[derive(Debug)]
pub(crate) struct SquareMut<'a> {
    size: usize,
    entries: &'a mut [f64],
}

impl<'a> SquareMut<'a> {
    /// The matrix in the first `size`² doubles of `memory`.
    #[inline(always)]
    pub(crate) fn new(size: usize, memory: &'a mut [f64]) -> Self {
        let entries = &mut memory[..size * size];
        Self { size, entries }
    }

    /// A copy of `source`, in `memory`.
    #[inline(always)]
    pub(crate) fn copy_of(source: Square, memory: &'a mut [f64]) -> Self {
        let copy = Self::new(source.size, memory);
        copy.entries.copy_from_slice(source.entries);
        copy
    }

    /// The matrix as it stands.
    #[inline(always)]
    pub(crate) fn view(&self) -> Square<'_> {
        Square {
            size: self.size,
            entries: self.entries,
        }
    }

    /// The number n of rows, and of columns.
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// All n² entries, row by row.
    #[inline(always)]
    pub(crate) fn entries_mut(&mut self) -> &mut [f64] {
        self.entries
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[i * self.size..][..self.size]
    }

    #[inline(always)]
    pub(crate) fn rows_mut(&mut self) -> ChunksExactMut<'_, f64> {
        self.entries.chunks_exact_mut(self.size.max(1))
    }

    /// Adds `shift` times the identity.
    #[inline]
    pub(crate) fn add_to_diagonal(&mut self, shift: f64) {
        for i in 0..self.size {
            self[(i, i)] += shift;
        }
    }

    /// Copies the upper triangle to the lower one.
    #[inline]
    pub(crate) fn mirror_upper(&mut self) {
        for i in 1..self.size {
            for j in 0..i {
                self[(i, j)] = self[(j, i)];
            }
        }
    }
}

impl Index<(usize, usize)> for SquareMut<'_> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[row * self.size + column]
    }
}

impl IndexMut<(usize, usize)> for SquareMut<'_> {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[row * self.size + column]
    }
}

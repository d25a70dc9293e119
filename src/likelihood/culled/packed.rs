//! A copy of a table in vectors of rows, each of which lies together in memory.

use crate::error::Result;
use crate::likelihood::table::Table;
use crate::numeric::simd::LANES;
use crate::numeric::workspace::{collected, filled};
use alloc::vec::Vec;

/// One value for each row of a vector, in one line of the cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Line(pub [f64; LANES]);

impl Line {
    pub(super) const ZERO: Self = Self([0.0; LANES]);
}

pub(super) struct Packed {
    d: usize,
    /// The table's row at each place.
    rows: Vec<u32>,
    /// For each vector: its weights, then its columns. The last row is repeated with no weight, to
    /// fill the last vector.
    lines: Vec<Line>,
}

impl Packed {
    pub(super) fn new(table: &Table) -> Result<Self> {
        let vectors = table.len().div_ceil(LANES);
        let mut packed = Self {
            d: table.d,
            rows: collected(0..table.len() as u32)?,
            lines: filled(vectors * (1 + table.d), Line::ZERO)?,
        };
        packed.fill(table);
        Ok(packed)
    }

    /// Puts the rows in the order of a pair of numbers that each has.
    pub(super) fn sort_by_key(
        &mut self,
        table: &Table,
        key: impl Fn(u32) -> [u32; 2],
    ) -> Result<()> {
        // One integer sorts several times faster than a tuple. Components number less than 2¹⁶.
        let joined = |row: u32| {
            let [first, second] = key(row).map(u64::from);
            first << 48 | second << 32 | u64::from(row)
        };
        let mut keys = collected((0..table.len() as u32).map(joined))?;
        keys.sort_unstable();

        for (row, key) in self.rows.iter_mut().zip(keys) {
            *row = key as u32;
        }
        self.fill(table);
        Ok(())
    }

    pub(super) fn vectors(&self) -> usize {
        self.rows.len().div_ceil(LANES)
    }

    pub(super) fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// The weights and the columns of one vector.
    #[inline(always)]
    pub(super) fn vector(&self, index: usize) -> (&Line, &[Line]) {
        let lines = &self.lines[index * (1 + self.d)..][..1 + self.d];
        (&lines[0], &lines[1..])
    }

    /// A column at a time, which is as much of the table as stays in the cache.
    fn fill(&mut self, table: &Table) {
        for place in 0..=self.d {
            let (values, has_padding) = match place {
                0 => (&table.weights[..], false),
                _ => (table.column(place - 1), true),
            };

            let lines = self.lines.iter_mut().skip(place).step_by(1 + self.d);
            for (line, rows) in lines.zip(self.rows.chunks(LANES)) {
                for (cell, &row) in line.0.iter_mut().zip(rows) {
                    *cell = values[row as usize];
                }

                let padding = if has_padding {
                    line.0[rows.len() - 1]
                } else {
                    0.0
                };
                line.0[rows.len()..].fill(padding);
            }
        }
    }
}

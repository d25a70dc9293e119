//! One pass of a mixture over rows, shared among threads: densities, memberships and moments.

use super::components::Components;
use super::moments::{Moments, Passes};
use super::tile::{Background, Gaussians, TILE_ROWS, Tile};
use crate::error::Result;
use crate::numeric::linalg::add_scaled;
use crate::numeric::simd::{Isa, Job, LANES, Vector, aligned};
use crate::numeric::workspace::{collected, zeros};
use crate::observation::rows::Rows;
use crate::threads::Crew;
use alloc::vec::Vec;
use core::ops::Range;

/// The blocks in a chunk: the unit that threads share, whose sums are added in a fixed order. More
/// would mean fewer partial sums, but a less even share.
const CHUNK_BLOCKS: usize = 4;

/// The cells times components that make a further thread worth waking.
pub(super) const WORK_PER_THREAD: usize = 100_000;

/// Rows over which a mixture, or a part of one, is evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub rows: Rows<'a>,
    /// The rest of the mixture, if only a part is given to each pass.
    pub background: Option<Background<'a>>,
    pub crew: &'a Crew,
}

/// A run of blocks, and what is wanted of it.
struct Chunk<'a> {
    blocks: Range<usize>,
    output: Output<'a>,
}

enum Output<'a> {
    Moments,
    Rows {
        /// The logarithm, to base 2, of each row's density.
        levels: &'a mut [f64],
        /// Empty, or the memberships row by row.
        memberships: &'a mut [f64],
    },
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(rows: Rows<'a>, crew: &'a Crew) -> Self {
        Self {
            rows,
            background: None,
            crew,
        }
    }

    /// The logarithm, to base 2, of the density at each row. `memberships` is empty, or gets k
    /// probabilities for each row.
    pub(crate) fn levels(
        &self,
        components: &Components,
        mut memberships: &mut [f64],
    ) -> Result<Vec<f64>> {
        let mut all_levels = zeros(self.rows.data.rows())?;

        let mut levels = &mut all_levels[..];
        let chunks = self.chunks().map(|blocks| {
            let rows = self.rows.block_start(blocks.end) - self.rows.block_start(blocks.start);
            let cells = rows * components.len();
            let output = Output::Rows {
                levels: levels.split_off_mut(..rows).unwrap_or_default(),
                memberships: memberships.split_off_mut(..cells).unwrap_or_default(),
            };
            Chunk { blocks, output }
        });
        self.sweep(components, collected(chunks)?)?;

        Ok(all_levels)
    }

    fn chunks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let blocks = self.rows.blocks();
        (0..blocks)
            .step_by(CHUNK_BLOCKS)
            .map(move |start| start..blocks.min(start + CHUNK_BLOCKS))
    }

    fn sweep(&self, components: &Components, chunks: Vec<Chunk>) -> Result<Moments> {
        let d = components.d;
        let gaussians = Gaussians::new(components, self.rows.data.cells());

        let work = self.rows.data.rows().saturating_mul(components.len() * d);
        let threads = self
            .crew
            .threads()
            .min(chunks.len())
            .min(work / WORK_PER_THREAD)
            .max(1);

        // Each chunk has its own sums, and each thread its own scratch.
        let sums_len = Moments::len(components.len(), d);
        let scratch_len = LANES + self.rows.buffer_len() + Tile::scratch_len(components.len());
        let mut sums = zeros(chunks.len().max(1) * sums_len)?;
        let mut scratch = zeros(threads * scratch_len)?;
        self.crew.for_each(
            chunks.into_iter().zip(sums.chunks_exact_mut(sums_len)),
            scratch.chunks_exact_mut(scratch_len),
            |_, (chunk, sums), scratch| {
                Isa::best().run(ChunkPass {
                    evaluator: self,
                    gaussians: &gaussians,
                    chunk,
                    sums,
                    scratch,
                });
                Ok(())
            },
        )?;

        // Adding them in order gives the same bits for any number of threads.
        let (total, others) = sums.split_at_mut(sums_len);
        for other in others.chunks_exact(sums_len) {
            add_scaled(total, 1.0, other);
        }
        sums.truncate(sums_len);
        Ok(Moments::new(d, sums))
    }
}

impl Passes for Evaluator<'_> {
    fn moments(&self, components: &Components) -> Result<Moments> {
        let chunks = self.chunks().map(|blocks| Chunk {
            blocks,
            output: Output::Moments,
        });
        self.sweep(components, collected(chunks)?)
    }
}

struct ChunkPass<'a> {
    evaluator: &'a Evaluator<'a>,
    gaussians: &'a Gaussians<'a>,
    chunk: Chunk<'a>,
    sums: &'a mut [f64],
    scratch: &'a mut [f64],
}

impl Job for ChunkPass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self {
            evaluator,
            gaussians,
            mut chunk,
            sums,
            scratch,
        } = self;
        let rows = &evaluator.rows;
        let components = gaussians.components;
        let (buffer, scratch) = aligned(scratch).split_at_mut(rows.buffer_len());
        let chunk_start = rows.block_start(chunk.blocks.start);

        for index in chunk.blocks {
            let block = rows.block(index, buffer);
            let block_start = rows.block_start(index);

            for offset in (0..block.len).step_by(TILE_ROWS) {
                let start = block_start + offset;
                let part = block.part(offset, TILE_ROWS);
                let background = evaluator.background.map(|rest| rest.starting_at(start));
                let tile = Tile::weigh::<V>(part, gaussians, background, scratch);

                match &mut chunk.output {
                    Output::Moments => tile.accumulate::<V>(gaussians, sums),
                    Output::Rows {
                        levels,
                        memberships,
                    } => {
                        let skipped = start - chunk_start;
                        let count = part.len.min(rows.data.rows() - start);
                        levels[skipped..][..count].copy_from_slice(&tile.levels()[..count]);

                        let lines = memberships.chunks_exact_mut(components.len().max(1));
                        for (row, line) in lines.skip(skipped).take(count).enumerate() {
                            for (j, cell) in line.iter_mut().enumerate() {
                                *cell = tile.membership(row, j);
                            }
                        }
                    }
                }
            }
        }
    }
}

//! One vector pass of a mixture over rows: densities, memberships, and the moments under them.
//!
//! Logarithms are to base 2 here, and densities lack the factor (2π)^(-d/2).

use super::components::Components;
use crate::error::Result;
use crate::numeric::exp::{GAUSSIAN_SCALE, exp2};
use crate::numeric::linalg::add_scaled;
use crate::numeric::simd::{Isa, Job, LANES, Vector, aligned, lanes, lanes_mut};
use crate::numeric::workspace::zeros;
use crate::observation::pass::{self, Block, add_moments, exponents};
use crate::observation::rows::Rows;
use crate::threads::Crew;
use alloc::vec::Vec;
use core::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use core::ops::Range;

/// Rows whose memberships are held at once.
const TILE: usize = 256;
/// Blocks in a chunk: the unit that threads share, whose sums are added in a fixed order.
const CHUNK: usize = 4;
/// The logarithm given to a density that is 0 even as a logarithm.
const NOTHING: f64 = -1e300;

/// A fixed rest of the mixture: at row i it has the density `share[i]` · 2^`level[i]`. Both arrays
/// are padded to whole vectors.
#[derive(Clone, Copy)]
pub(crate) struct Background<'a> {
    pub level: &'a [f64],
    pub share: &'a [f64],
}

/// What a pass adds up.
#[derive(Clone, Debug)]
pub(crate) struct Moments {
    d: usize,
    /// The log-likelihood; then for each component Σ e, Σ e², Σ e zₖ and Σ e zₖ², where e is a row's
    /// weight times its membership.
    sums: Vec<f64>,
}

impl Moments {
    /// In nats, without the constant -d/2 ln 2π of each row.
    pub(crate) fn log_likelihood(&self) -> f64 {
        LN_2 * self.sums[0]
    }

    fn of(&self, j: usize) -> &[f64] {
        &self.sums[1 + j * (2 + 2 * self.d)..][..2 + 2 * self.d]
    }

    /// The weight of the rows that belong to component j.
    pub(crate) fn count(&self, j: usize) -> f64 {
        self.of(j)[0]
    }

    /// How many rows of equal weight would support component j as well.
    pub(crate) fn support(&self, j: usize) -> f64 {
        (self.count(j) * self.count(j) / self.of(j)[1]).max(1.0)
    }

    /// The means of z and z² under component j, where z is column k in its standard units.
    pub(crate) fn standardised(&self, j: usize, k: usize) -> (f64, f64) {
        let sums = self.of(j);
        if sums[0] < 1e-200 {
            return (0.0, 1.0);
        }
        (
            sums[2 + k] / sums[0] / GAUSSIAN_SCALE,
            sums[2 + self.d + k] / sums[0] / (GAUSSIAN_SCALE * GAUSSIAN_SCALE),
        )
    }
}

/// A mixture, or a part of one, laid over rows.
#[derive(Clone, Copy)]
pub(crate) struct Posterior<'a> {
    pub rows: Rows<'a>,
    pub background: Option<Background<'a>>,
    pub crew: &'a Crew,
}

/// What a pass gives beside the log-likelihood.
enum Output<'a> {
    Moments,
    /// The logarithm of each row's density, then its memberships row by row, if there is room.
    Rows(&'a mut [f64], &'a mut [f64]),
}

impl<'a> Posterior<'a> {
    pub(crate) fn new(rows: Rows<'a>, crew: &'a Crew) -> Self {
        Self {
            rows,
            background: None,
            crew,
        }
    }

    pub(crate) fn moments(&self, components: &Components) -> Result<Moments> {
        self.sweep(
            components,
            self.chunks()
                .map(|blocks| (blocks, Output::Moments))
                .collect(),
        )
    }

    /// The logarithm of the density at each row. `memberships` is empty, or gets k for each row.
    pub(crate) fn levels(
        &self,
        components: &Components,
        mut memberships: &mut [f64],
    ) -> Result<Vec<f64>> {
        let mut levels = zeros(self.rows.data.rows())?;
        let mut rest = &mut levels[..];
        let chunks = self.chunks().map(|blocks| {
            let count = self.rows.block_start(blocks.end) - self.rows.block_start(blocks.start);
            let own = rest.split_off_mut(..count).unwrap_or_default();
            (
                blocks,
                Output::Rows(
                    own,
                    memberships
                        .split_off_mut(..count * components.len())
                        .unwrap_or_default(),
                ),
            )
        });
        self.sweep(components, chunks.collect())?;
        Ok(levels)
    }

    fn chunks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let blocks = self.rows.blocks();
        (0..blocks)
            .step_by(CHUNK)
            .map(move |start| start..blocks.min(start + CHUNK))
    }

    fn sweep(
        &self,
        components: &Components,
        chunks: Vec<(Range<usize>, Output)>,
    ) -> Result<Moments> {
        let (d, k) = (components.d, components.len());
        let (mut scales, mut peaks) = (Vec::with_capacity(k * d), Vec::with_capacity(k));
        for j in 0..k {
            scales.extend(
                components
                    .std_devs(j)
                    .iter()
                    .map(|sigma| GAUSSIAN_SCALE / sigma),
            );
            let log_volume: f64 = components
                .std_devs(j)
                .iter()
                .map(|&sigma| libm::log(sigma))
                .sum();
            peaks.push(LOG2_E * (libm::log(components.weights[j]) - log_volume));
        }
        // A helper pays only on a pass of some length.
        let threads = self
            .crew
            .threads()
            .min(chunks.len())
            .min(self.rows.data.rows().saturating_mul(k * d) / 100_000)
            .max(1);
        let (each, scratch_len) = (
            1 + k * (2 + 2 * d),
            LANES + pass::scratch_len(d) + (k + 2) * TILE,
        );
        let (mut partial, mut scratch) = (
            zeros(chunks.len().max(1) * each)?,
            zeros(threads * scratch_len)?,
        );
        let items = chunks.into_iter().zip(partial.chunks_exact_mut(each));
        self.crew.for_each(
            items,
            scratch.chunks_exact_mut(scratch_len),
            |_, ((blocks, output), sums), scratch| {
                let shape = Shape {
                    components,
                    scales: &scales,
                    peaks: &peaks,
                };
                Isa::best().run(Chunk {
                    posterior: self,
                    shape,
                    blocks,
                    output,
                    sums,
                    scratch,
                });
                Ok(())
            },
        )?;
        let (sums, others) = partial.split_at_mut(each);
        others
            .chunks_exact(each)
            .for_each(|other| add_scaled(sums, 1.0, other));
        partial.truncate(each);
        Ok(Moments { d, sums: partial })
    }
}

#[derive(Clone, Copy)]
struct Shape<'a> {
    components: &'a Components,
    scales: &'a [f64],
    /// The logarithm of each component's weighted density at its mean.
    peaks: &'a [f64],
}

struct Chunk<'a> {
    posterior: &'a Posterior<'a>,
    shape: Shape<'a>,
    blocks: Range<usize>,
    output: Output<'a>,
    sums: &'a mut [f64],
    scratch: &'a mut [f64],
}

impl Job for Chunk<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self) {
        let (rows, d, k) = (
            &self.posterior.rows,
            self.shape.components.d,
            self.shape.components.len(),
        );
        let (buffer, work) = aligned(self.scratch).split_at_mut(pass::scratch_len(d));
        let first = rows.block_start(self.blocks.start);
        for index in self.blocks {
            let (block, start) = (rows.block(index, buffer), rows.block_start(index));
            for offset in (0..block.len).step_by(TILE) {
                let (tile, row) = (block.part(offset, TILE), start + offset);
                let (levels, rest) = lanes_mut(work).split_at_mut(tile.len / LANES);
                let (factors, rest) = rest.split_at_mut(levels.len());
                let terms = &mut rest[..k * levels.len()];
                weigh::<V>(
                    &tile,
                    self.shape,
                    self.posterior.background,
                    row,
                    terms,
                    levels,
                    factors,
                );
                if let Output::Rows(out, memberships) = &mut self.output {
                    let count = tile.len.min(rows.data.rows() - row);
                    out[row - first..][..count].copy_from_slice(&levels.as_flattened()[..count]);
                    let lines = memberships
                        .chunks_exact_mut(k.max(1))
                        .skip(row - first)
                        .take(count);
                    for (i, line) in lines.enumerate() {
                        for (j, cell) in line.iter_mut().enumerate() {
                            *cell =
                                terms.as_flattened()[j * tile.len + i] * factors.as_flattened()[i];
                        }
                    }
                } else {
                    accumulate::<V>(&tile, self.shape, terms, levels, factors, self.sums);
                }
            }
        }
    }
}

/// Writes each row's logarithm of the density to `levels`, and `terms` and `factors` whose products
/// are the memberships.
#[inline(always)]
fn weigh<V: Vector>(
    tile: &Block,
    shape: Shape,
    background: Option<Background>,
    row: usize,
    terms: &mut [[f64; LANES]],
    levels: &mut [[f64; LANES]],
    factors: &mut [[f64; LANES]],
) {
    let (d, count) = (shape.components.d, levels.len());
    for (j, terms) in terms.chunks_exact_mut(count).enumerate() {
        exponents::<V>(
            tile,
            shape.components.mean(j),
            &shape.scales[j * d..],
            shape.peaks[j],
            terms,
        );
    }
    for i in 0..count {
        let own = match background {
            Some(rest) => V::load(&lanes(&rest.level[row..])[i]),
            None => V::splat(NOTHING),
        };
        let mut top = own;
        for j in 0..shape.components.len() {
            top = V::load(&terms[j * count + i]).max(top);
        }
        levels[i] = top.to_array();
        factors[i] = match background {
            Some(rest) => (V::load(&lanes(&rest.share[row..])[i]) * exp2(own - top)).to_array(),
            None => [0.0; LANES],
        };
    }
    for terms in terms.chunks_exact_mut(count) {
        for ((term, top), total) in terms.iter_mut().zip(&*levels).zip(&mut *factors) {
            let value = exp2(V::load(term).max(V::splat(NOTHING)) - V::load(top));
            (*term, *total) = (value.to_array(), (V::load(total) + value).to_array());
        }
    }
    for (level, total) in levels
        .as_flattened_mut()
        .iter_mut()
        .zip(factors.as_flattened_mut())
    {
        *level += log2(*total);
        *total = 1.0 / *total;
    }
}

#[inline(always)]
fn accumulate<V: Vector>(
    tile: &Block,
    shape: Shape,
    terms: &mut [[f64; LANES]],
    levels: &[[f64; LANES]],
    factors: &mut [[f64; LANES]],
    sums: &mut [f64],
) {
    let (d, weights, zero) = (shape.components.d, tile.weight_lanes(), V::splat(0.0));
    let mut total = zero;
    for (i, (level, factor)) in levels.iter().zip(&mut *factors).enumerate() {
        let weight = match weights {
            Some(weights) => V::load(&weights[i]),
            None => V::splat(1.0),
        };
        total = weight.mul_add(V::load(level), total);
        *factor = (weight * V::load(factor)).to_array();
    }
    sums[0] += total.sum();
    for (j, (terms, sums)) in terms
        .chunks_exact_mut(levels.len())
        .zip(sums[1..].chunks_exact_mut(2 + 2 * d))
        .enumerate()
    {
        let (mut count, mut squares) = (zero, zero);
        for (term, factor) in terms.iter_mut().zip(&*factors) {
            let e = V::load(term) * V::load(factor);
            (*term, count, squares) = (e.to_array(), count + e, e.mul_add(e, squares));
        }
        sums[0] += count.sum();
        sums[1] += squares.sum();
        add_moments::<V>(
            tile,
            shape.components.mean(j),
            &shape.scales[j * d..],
            terms,
            &mut sums[2..],
        );
    }
}

/// log₂ of a positive normal number, without a branch, so that a loop over it vectorises. With
/// x = 2ᵏ m and m within √2 of 1, ln m = 2 atanh((m - 1)/(m + 1)); ten terms reach 1e-17.
#[inline(always)]
fn log2(x: f64) -> f64 {
    const TWO_52: f64 = (1u64 << 52) as f64;
    let shifted = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let k = f64::from_bits(shifted >> 52 | TWO_52.to_bits()) - (TWO_52 + 1023.0);
    let m = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let t = (m - 1.0) / (m + 1.0);
    let mut series = 0.0;
    for j in (0..10).rev() {
        series = series * (t * t) + 1.0 / f64::from(2 * j + 1);
    }
    k + 2.0 * LOG2_E * t * series
}

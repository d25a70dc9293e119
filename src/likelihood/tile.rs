//! The vector code of a pass, on a few hundred rows at a time.
//!
//! Logarithms are to base 2 here, and densities lack the factor (2π)^(-d/2).

use super::components::Components;
use super::moments::{Moments, entry};
use super::partial::{
    add_incomplete_moments, add_interval_moments, incomplete_exponents, interval_exponents,
};
use crate::numeric::exp::{GAUSSIAN_SCALE, exp2};
use crate::numeric::log::log2;
use crate::numeric::matrix::Cells;
use crate::numeric::simd::{LANES, Vector, lanes, lanes_mut};
use crate::observation::pass::{Block, add_moments, exponents};
use alloc::vec::Vec;
use core::f64::consts::LOG2_E;

/// The rows whose memberships are held at once. More would spread the cost of starting each loop,
/// but would push the memberships out of the cache.
pub(super) const TILE_ROWS: usize = 256;

/// The logarithm given to a density that is 0 even as a logarithm.
pub(super) const NOTHING: f64 = -1e300;

/// A fixed rest of the mixture: at row i it has the density `share[i]` · 2^`level[i]`. Both arrays
/// are padded to whole vectors.
#[derive(Clone, Copy)]
pub(crate) struct Background<'a> {
    pub level: &'a [f64],
    pub share: &'a [f64],
}

impl Background<'_> {
    /// The part from `row` on.
    #[inline(always)]
    pub(super) fn starting_at(self, row: usize) -> Self {
        Self {
            level: &self.level[row..],
            share: &self.share[row..],
        }
    }
}

/// Components in the form that the vector code takes: component j has the weighted density
/// 2^(peak - Σ zₖ²), with zₖ = (Xₖ - meanₖ) · scaleₖ.
pub(super) struct Gaussians<'a> {
    pub components: &'a Components,
    /// The kind of rows that they are evaluated at.
    cells: Cells,
    scales: Vec<f64>,
    /// The means and the scales again, in pairs.
    axes: Vec<[f64; 2]>,
    peaks: Vec<f64>,
}

impl<'a> Gaussians<'a> {
    pub(super) fn new(components: &'a Components, cells: Cells) -> Self {
        let mut scales = Vec::with_capacity(components.len() * components.d);
        let mut peaks = Vec::with_capacity(components.len());
        for (j, &weight) in components.weights.iter().enumerate() {
            let std_devs = components.std_devs(j);
            scales.extend(std_devs.iter().map(|sigma| GAUSSIAN_SCALE / sigma));

            let log_volume: f64 = std_devs.iter().map(|&sigma| libm::log(sigma)).sum();
            peaks.push(LOG2_E * (libm::log(weight) - log_volume));
        }

        let means = (0..components.len()).flat_map(|j| components.mean(j));
        let axes = means
            .zip(&scales)
            .map(|(&mean, &scale)| [mean, scale])
            .collect();
        Self {
            components,
            cells,
            scales,
            axes,
            peaks,
        }
    }

    #[inline(always)]
    pub(super) fn peak(&self, j: usize) -> f64 {
        self.peaks[j]
    }

    /// The mean and the scale on each axis.
    #[inline(always)]
    pub(super) fn axes(&self, j: usize) -> &[[f64; 2]] {
        &self.axes[j * self.components.d..]
    }

    #[inline(always)]
    fn scales(&self, j: usize) -> &[f64] {
        &self.scales[j * self.components.d..]
    }
}

/// Some rows, with the mixture's density at each and their memberships.
pub(super) struct Tile<'a> {
    rows: Block<'a>,
    /// The logarithm of each row's density.
    levels: &'a mut [[f64; LANES]],
    /// Component by component: its density at each row, over the largest there.
    terms: &'a mut [[f64; LANES]],
    /// What turns a row's terms into its memberships: 1 over their sum.
    factors: &'a mut [[f64; LANES]],
}

impl<'a> Tile<'a> {
    /// The scratch that [`weigh`](Self::weigh) needs.
    pub(super) fn scratch_len(components: usize) -> usize {
        (components + 2) * TILE_ROWS
    }

    /// Evaluates the mixture at `rows`. A row's terms are taken relative to its largest, so that
    /// rows far from every component do not underflow.
    #[inline(always)]
    pub(super) fn weigh<V: Vector>(
        rows: Block<'a>,
        gaussians: &Gaussians,
        background: Option<Background>,
        scratch: &'a mut [f64],
    ) -> Self {
        let components = gaussians.components;
        let vectors = rows.len / LANES;
        let (levels, rest) = lanes_mut(scratch).split_at_mut(vectors);
        let (factors, rest) = rest.split_at_mut(vectors);
        let terms = &mut rest[..components.len() * vectors];

        // The logarithm of every term.
        for (j, terms) in terms.chunks_exact_mut(vectors).enumerate() {
            let peak = gaussians.peaks[j];
            match gaussians.cells {
                Cells::Complete => {
                    exponents::<V>(&rows, components.mean(j), gaussians.scales(j), peak, terms)
                }
                Cells::Incomplete => incomplete_exponents::<V>(&rows, components, j, peak, terms),
                Cells::Intervals => {
                    interval_exponents(&rows, components, j, terms.as_flattened_mut())
                }
            }
        }

        // The largest of each row goes to `levels`, and the background opens the row's sum.
        for i in 0..vectors {
            let behind = match background {
                Some(rest) => V::load(&lanes(rest.level)[i]),
                None => V::splat(NOTHING),
            };
            let mut top = behind;
            for j in 0..components.len() {
                top = V::load(&terms[j * vectors + i]).max(top);
            }
            levels[i] = top.to_array();
            factors[i] = match background {
                Some(rest) => (V::load(&lanes(rest.share)[i]) * exp2(behind - top)).to_array(),
                None => [0.0; LANES],
            };
        }

        // The terms themselves, added up in `factors`.
        for terms in terms.chunks_exact_mut(vectors) {
            for ((term, top), total) in terms.iter_mut().zip(&*levels).zip(&mut *factors) {
                let value = exp2(V::load(term).max(V::splat(NOTHING)) - V::load(top));
                *term = value.to_array();
                *total = (V::load(total) + value).to_array();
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
        Self {
            rows,
            levels,
            terms,
            factors,
        }
    }

    /// The logarithm of each row's density, padding included.
    #[inline(always)]
    pub(super) fn levels(&self) -> &[f64] {
        self.levels.as_flattened()
    }

    /// The probability that `row` belongs to component j.
    #[inline(always)]
    pub(super) fn membership(&self, row: usize, j: usize) -> f64 {
        self.terms.as_flattened()[j * self.rows.len + row] * self.factors.as_flattened()[row]
    }

    /// Adds these rows to `sums`, which has the layout of [`Moments`].
    #[inline(always)]
    pub(super) fn accumulate<V: Vector>(self, gaussians: &Gaussians, sums: &mut [f64]) {
        let Self {
            rows,
            levels,
            terms,
            factors,
        } = self;
        let components = gaussians.components;
        let zero = V::splat(0.0);

        // The log-likelihood. From here on, a row's factor includes its weight.
        let weights = rows.weight_lanes();
        let mut log_likelihood = zero;
        for (i, (level, factor)) in levels.iter().zip(&mut *factors).enumerate() {
            let weight = match weights {
                Some(weights) => V::load(&weights[i]),
                None => V::splat(1.0),
            };
            log_likelihood = weight.mul_add(V::load(level), log_likelihood);
            *factor = (weight * V::load(factor)).to_array();
        }
        sums[0] += log_likelihood.sum();

        // Each component's moments, under e: a row's weight times its membership.
        let own_sums = sums[1..].chunks_exact_mut(Moments::component_len(components.d));
        for (j, (terms, sums)) in terms
            .chunks_exact_mut(levels.len())
            .zip(own_sums)
            .enumerate()
        {
            let mut count = zero;
            let mut squares = zero;
            for (term, factor) in terms.iter_mut().zip(&*factors) {
                let e = V::load(term) * V::load(factor);
                *term = e.to_array();
                count = count + e;
                squares = e.mul_add(e, squares);
            }
            sums[entry::COUNT] += count.sum();
            sums[entry::SQUARES] += squares.sum();

            let powers = &mut sums[entry::POWERS..];
            match gaussians.cells {
                Cells::Complete => add_moments::<V>(
                    &rows,
                    components.mean(j),
                    gaussians.scales(j),
                    terms,
                    powers,
                ),
                Cells::Incomplete => {
                    add_incomplete_moments::<V>(&rows, components, j, terms, powers)
                }
                Cells::Intervals => {
                    add_interval_moments(&rows, components, j, terms.as_flattened(), powers)
                }
            }
        }
    }
}

//! The vector loops of the compressed sample: spreading rows onto a grid, and summing over it.
//!
//! Along its three axes, a grid consists of *planes*, a plane of *lines*, and a line of nodes.

#![allow(
    clippy::needless_range_loop,
    reason = "fixed-length index loops unroll into registers"
)]

use super::rows::Rows;
use super::shape::{AXES, SPACING, STENCIL, Shape, Window};
use crate::numeric::exp::{GAUSSIAN_SCALE, exp2};
use crate::numeric::simd::{Job, LANES, Vector, lanes, lanes_mut};
use core::f64::consts::SQRT_2;
use core::ops::Range;

/// The powers 0 to 4 of z, which a Hessian needs.
pub(super) const MAX_POWERS: usize = 5;

/// Entry `[a][b][c]` is the sum over the nodes of G · z₀ᵃ z₁ᵇ z₂ᶜ · 2^(-Σ zₖ²), for the grid's
/// values G.
pub(super) type Moments = [[[f64; MAX_POWERS]; MAX_POWERS]; MAX_POWERS];

/// Each lane's own number.
const RAMP: [f64; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// With this scale on a distance in nodes, 2^(-z²) is a row's Gaussian e^(-Δ²/τ²).
const ROW_SCALE: f64 = GAUSSIAN_SCALE * SQRT_2 * SPACING;

/// z = (m - `position`) · `scale` and 2^(-z²), for the eight nodes m from `first` on.
#[inline(always)]
fn gaussian<V: Vector>(first: usize, position: f64, scale: f64) -> (V, V) {
    let z = (V::load(&RAMP) + V::splat(first as f64) - V::splat(position)) * V::splat(scale);
    (z, exp2(z.neg_mul_add(z, V::splat(0.0))))
}

/// Adds w Π e^(-(X - node)²/τ²) to the nodes near each of some rows.
pub(super) struct Spread<'a> {
    pub rows: &'a Rows<'a>,
    pub range: Range<usize>,
    pub shape: &'a Shape,
    pub grid: &'a mut [f64],
}

impl Job for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let unused = AXES - self.rows.data.columns();
        let mut stencil = Stencil {
            first: [0; AXES],
            factors: [[1.0; STENCIL]; AXES],
        };

        for row in self.range {
            if !self.rows.counts(row) {
                continue;
            }
            for axis in unused..AXES {
                let x = self.rows.data.get(row, axis - unused);
                stencil.centre_on::<V>(axis, self.shape.locate(axis, x));
            }
            stencil.add_to::<V>(self.grid, self.shape.nodes, self.rows.weight(row));
        }
    }
}

/// One row's Gaussian on the nodes that it reaches, as a factor for each axis.
struct Stencil {
    /// The first node on each axis.
    first: [usize; AXES],
    factors: [[f64; STENCIL]; AXES],
}

impl Stencil {
    /// Sets `axis` for a row at `position`, in nodes.
    #[inline(always)]
    fn centre_on<V: Vector>(&mut self, axis: usize, position: f64) {
        let first = position as usize + 1 - STENCIL / 2;
        self.first[axis] = first;

        for (i, out) in lanes_mut(&mut self.factors[axis]).iter_mut().enumerate() {
            let (_, factor) = gaussian::<V>(first + i * LANES, position, ROW_SCALE);
            *out = factor.to_array();
        }
    }

    /// Adds `weight` times the product of the factors to a grid with these `nodes`.
    #[inline(always)]
    fn add_to<V: Vector>(&self, grid: &mut [f64], nodes: [usize; AXES], weight: f64) {
        let Self { first, factors } = self;
        for i in 0..STENCIL.min(nodes[0]) {
            for j in 0..STENCIL.min(nodes[1]) {
                let start = ((first[0] + i) * nodes[1] + first[1] + j) * nodes[2] + first[2];
                let line = lanes_mut(&mut grid[start..][..STENCIL]);

                let outer = V::splat(weight * factors[0][i] * factors[1][j]);
                for (cell, inner) in line.iter_mut().zip(lanes(&factors[2])) {
                    *cell = outer.mul_add(V::load(inner), V::load(cell)).to_array();
                }
            }
        }
    }
}

/// Sums the grid against a feature. It gives the [`Moments`] with a + b + c < `POWERS`.
pub(super) struct Contract<'a, const POWERS: usize> {
    pub shape: &'a Shape,
    pub grid: &'a [f64],
    pub windows: &'a [Window; AXES],
    /// Room for [`MAX_POWERS`] times the shape's girth.
    pub scratch: &'a mut [f64],
}

/// A feature's factors on one axis. Entry `[i][j]` holds zʲ 2^(-z²) at the i-th eight nodes of its
/// window.
type Factors<const POWERS: usize> = [[[f64; LANES]; POWERS]];

impl<const POWERS: usize> Job for Contract<'_, POWERS> {
    type Output = Moments;

    #[inline(always)]
    fn run<V: Vector>(self) -> Moments {
        let Self {
            shape,
            grid,
            windows,
            scratch,
        } = self;

        // The feature is a product, so one short table for each axis describes it.
        let mut room = lanes_mut(scratch).as_chunks_mut::<POWERS>().0;
        let mut factors: [&Factors<POWERS>; AXES] = [&[]; AXES];
        for (window, factors) in windows.iter().zip(&mut factors) {
            let table;
            (table, room) = room.split_at_mut(window.nodes.len().div_ceil(LANES));
            tabulate::<V, POWERS>(window, table);
            *factors = table;
        }

        let mut sums = [[[0.0; MAX_POWERS]; MAX_POWERS]; MAX_POWERS];
        for (i, plane) in windows[0].nodes.clone().enumerate() {
            let in_plane = sum_plane::<V, POWERS>(shape, grid, plane, windows, &factors);

            for b in 0..POWERS {
                for c in 0..POWERS - b {
                    let sum = in_plane[b][c].sum();
                    for a in 0..POWERS - b - c {
                        sums[a][b][c] += factors[0][i / LANES][a][i % LANES] * sum;
                    }
                }
            }
        }
        sums
    }
}

/// Writes a feature's factors on the nodes of `window`.
#[inline(always)]
fn tabulate<V: Vector, const POWERS: usize>(window: &Window, table: &mut Factors<POWERS>) {
    for (i, powers) in table.iter_mut().enumerate() {
        let first = window.nodes.start + i * LANES;
        let (z, mut term) = gaussian::<V>(first, window.position, window.scale);
        for power in powers {
            *power = term.to_array();
            term = term * z;
        }
    }
}

/// Sums one plane against the factors of the last two axes. The lanes of entry `[b][c]` add up to
/// the moment of z₁ᵇ z₂ᶜ.
#[inline(always)]
fn sum_plane<V: Vector, const POWERS: usize>(
    shape: &Shape,
    grid: &[f64],
    plane: usize,
    windows: &[Window; AXES],
    factors: &[&Factors<POWERS>; AXES],
) -> [[V; POWERS]; POWERS] {
    let zero = V::splat(0.0);
    let nodes = shape.nodes;

    let mut in_plane = [[zero; POWERS]; POWERS];
    for (strip, along_line) in factors[2].iter().enumerate() {
        // A strip is the same eight nodes of every line. It is summed across the lines first.
        let mut across = [zero; POWERS];
        for (j, line) in windows[1].nodes.clone().enumerate() {
            let at = (plane * nodes[1] + line) * nodes[2] + windows[2].nodes.start + strip * LANES;
            let cells = V::load(&lanes(&grid[at..at + LANES])[0]);
            for b in 0..POWERS {
                let factor = V::splat(factors[1][j / LANES][b][j % LANES]);
                across[b] = cells.mul_add(factor, across[b]);
            }
        }

        for b in 0..POWERS {
            for c in 0..POWERS - b {
                in_plane[b][c] = across[b].mul_add(V::load(&along_line[c]), in_plane[b][c]);
            }
        }
    }
    in_plane
}

//! The vector loops of the compressed sample: spreading rows onto a grid, and summing over it.
//!
//! A grid always has three axes, the last one contiguous. Data of fewer use the last ones, and the
//! others have one node.

#![allow(
    clippy::needless_range_loop,
    reason = "fixed-length index loops unroll into registers"
)]

use super::rows::Rows;
use crate::numeric::exp::{GAUSSIAN_SCALE, exp2};
use crate::numeric::simd::{Job, LANES, Vector, lanes, lanes_mut};
use core::f64::consts::SQRT_2;
use core::ops::Range;

/// The spacing of the nodes, over τ.
pub(super) const SPACING: f64 = 0.375;
/// The nodes that a row reaches on each axis: all those nearer than `STENCIL / 2` spacings.
pub(super) const STENCIL: usize = 32;

const RAMP: [f64; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// Node m of an axis is at `origin` + (m - `STENCIL / 2`) · `step`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub origin: [f64; 3],
    pub nodes: [usize; 3],
    pub step: f64,
}

impl Shape {
    /// The position of `x` on an axis in nodes, off by at most 3 roundings of that.
    #[inline(always)]
    pub(super) fn locate(&self, axis: usize, x: f64) -> f64 {
        (x - self.origin[axis]) / self.step + (STENCIL / 2) as f64
    }
}

/// z = (m - `position`) · `scale` and 2^(-z²), for the eight nodes m from `first` on.
#[inline(always)]
fn gaussian<V: Vector>(first: f64, position: f64, scale: f64) -> (V, V) {
    let z = (V::load(&RAMP) + V::splat(first) - V::splat(position)) * V::splat(scale);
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
        let (unused, nodes) = (3 - self.rows.data.columns(), self.shape.nodes);
        let mut factors = [[1.0; STENCIL]; 3];
        for row in self.range.filter(|&row| self.rows.counts(row)) {
            let mut first = [0; 3];
            for axis in unused..3 {
                let position = self
                    .shape
                    .locate(axis, self.rows.data.get(row, axis - unused));
                first[axis] = position as usize + 1 - STENCIL / 2;
                for (i, out) in lanes_mut(&mut factors[axis]).iter_mut().enumerate() {
                    let node = (first[axis] + i * LANES) as f64;
                    *out = gaussian::<V>(node, position, GAUSSIAN_SCALE * SQRT_2 * SPACING)
                        .1
                        .to_array();
                }
            }
            let weight = self.rows.weight(row);
            for i in 0..STENCIL.min(nodes[0]) {
                for j in 0..STENCIL.min(nodes[1]) {
                    let line = ((first[0] + i) * nodes[1] + first[1] + j) * nodes[2] + first[2];
                    let outer = V::splat(weight * factors[0][i] * factors[1][j]);
                    for (cell, inner) in lanes_mut(&mut self.grid[line..][..STENCIL])
                        .iter_mut()
                        .zip(lanes(&factors[2]))
                    {
                        *cell = outer.mul_add(V::load(inner), V::load(cell)).to_array();
                    }
                }
            }
        }
    }
}

/// The nodes of one axis that a feature reaches, in whole vectors, with its position and scale.
#[derive(Clone)]
pub(super) struct Window {
    pub nodes: Range<usize>,
    pub position: f64,
    pub scale: f64,
}

/// The sums over the grid of G · Π zₖ^jₖ 2^(-zₖ²), for Σ jₖ < POWERS.
pub(super) struct Contract<'a, const POWERS: usize> {
    pub shape: &'a Shape,
    pub grid: &'a [f64],
    pub windows: &'a [Window; 3],
    /// Room for 5 doubles per node of each axis, rounded up to whole vectors.
    pub scratch: &'a mut [f64],
}

impl<const POWERS: usize> Job for Contract<'_, POWERS> {
    type Output = [[[f64; 5]; 5]; 5];

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let (zero, nodes, windows) = (V::splat(0.0), self.shape.nodes, self.windows);
        let mut rest = lanes_mut(self.scratch).as_chunks_mut::<POWERS>().0;
        let mut factors: [&[[[f64; LANES]; POWERS]]; 3] = [&[]; 3];
        for (window, factors) in windows.iter().zip(&mut factors) {
            let table;
            (table, rest) = rest.split_at_mut(window.nodes.len().div_ceil(LANES));
            for (i, powers) in table.iter_mut().enumerate() {
                let (z, mut term) = gaussian::<V>(
                    (window.nodes.start + i * LANES) as f64,
                    window.position,
                    window.scale,
                );
                for power in powers {
                    *power = term.to_array();
                    term = term * z;
                }
            }
            *factors = table;
        }
        let mut sums = [[[0.0; 5]; 5]; 5];
        for (i, plane) in windows[0].nodes.clone().enumerate() {
            let mut in_plane = [[zero; POWERS]; POWERS];
            for (l, inner) in factors[2].iter().enumerate() {
                let mut down = [zero; POWERS];
                for (j, line) in windows[1].nodes.clone().enumerate() {
                    let at =
                        (plane * nodes[1] + line) * nodes[2] + windows[2].nodes.start + l * LANES;
                    let cells = V::load(&lanes(&self.grid[at..at + LANES])[0]);
                    for b in 0..POWERS {
                        down[b] =
                            cells.mul_add(V::splat(factors[1][j / LANES][b][j % LANES]), down[b]);
                    }
                }
                for b in 0..POWERS {
                    for c in 0..POWERS - b {
                        in_plane[b][c] = down[b].mul_add(V::load(&inner[c]), in_plane[b][c]);
                    }
                }
            }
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

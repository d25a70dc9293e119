//! The vector pass over a block of rows: one `exp2` per row, and moments under those weights.
//!
//! With zₖ = (Xₖ - tₖ) · scaleₖ and e = w · 2^(-Σ zₖ²), it adds to a jet-shaped array the sums of
//! e, of e φᵢ, and of e φᵢ φⱼ for i ≤ j, where φ = (z₁ … z_d, z₁² … z_d²).

#![allow(
    clippy::needless_range_loop,
    reason = "fixed-length index loops unroll into registers"
)]

use crate::kernel::Order;
use crate::kernel::jet::JetParts;
use crate::numeric::exp::exp2;
use crate::numeric::simd::{Job, LANES, Vector, lanes, lanes_mut};
use crate::numeric::square_matrix::SquareMut;

/// The additions that a lane passes through in the sum of a vector.
const ADDITIONS_ACROSS_LANES: usize = 3;

/// The most rows in a block: many, to spread the cost of starting its loops, while it stays in the
/// first cache. Blocks depend on the data's shape alone, so neither the layout nor the threads
/// change a bit of the result.
pub(crate) fn block_rows(d: usize) -> usize {
    match d {
        0..=2 => 1024,
        3..=6 => 512,
        _ => 256,
    }
}

/// The additions that a term passes through inside a block: along its lane, then across lanes.
pub(crate) fn block_depth(d: usize) -> usize {
    let additions_along_lane = block_rows(d) / LANES;
    additions_along_lane + ADDITIONS_ACROSS_LANES
}

/// Rows, column by column, padded with rows of weight 0 to whole vectors.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub cells: &'a [f64],
    /// The distance in `cells` from one column to the next.
    pub stride: usize,
    /// The rows, with their padding.
    pub len: usize,
    /// `None` weighs every row 1.
    pub weights: Option<&'a [f64]>,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(crate) fn column(&self, k: usize) -> &'a [[f64; LANES]] {
        lanes(&self.cells[k * self.stride..][..self.len])
    }

    /// Up to `len` rows from `start` on. Both are multiples of the vector's length.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn part(&self, start: usize, len: usize) -> Self {
        let weights = self.weights.map(|weights| &weights[start..]);
        Self {
            cells: &self.cells[start..],
            stride: self.stride,
            len: len.min(self.len - start),
            weights,
        }
    }

    #[inline(always)]
    pub(crate) fn weight_lanes(&self) -> Option<&'a [[f64; LANES]]> {
        self.weights.map(|weights| lanes(&weights[..self.len]))
    }
}

/// The scratch that [`Pass`] needs: e and the d values of z, for each row of a block.
pub(crate) fn scratch_len(d: usize) -> usize {
    (d + 1) * block_rows(d)
}

/// Adds one block's sums, as far as `order` needs them, to those of a jet of that order.
pub(crate) struct Pass<'a> {
    pub block: Block<'a>,
    /// t on each axis.
    pub centre: &'a [f64],
    pub scale: &'a [f64],
    pub order: Order,
    pub sums: JetParts<'a>,
    pub scratch: &'a mut [f64],
}

/// G consecutive axes of a block, ready to give z.
struct Axes<'a, V, const G: usize> {
    columns: [&'a [[f64; LANES]]; G],
    centre: [V; G],
    scale: [V; G],
}

impl<'a, V: Vector, const G: usize> Axes<'a, V, G> {
    #[inline(always)]
    fn new(block: &Block<'a>, centre: &[f64], scale: &[f64], first: usize) -> Self {
        let mut axes = Self {
            columns: [&[]; G],
            centre: [V::splat(0.0); G],
            scale: [V::splat(0.0); G],
        };
        for k in 0..G {
            axes.columns[k] = &block.column(first + k)[..block.len / LANES];
            axes.centre[k] = V::splat(centre[first + k]);
            axes.scale[k] = V::splat(scale[first + k]);
        }
        axes
    }

    /// z on the k-th of these axes, for the `row`-th eight rows.
    #[inline(always)]
    fn z(&self, k: usize, row: usize) -> V {
        (V::load(&self.columns[k][row]) - self.centre[k]) * self.scale[k]
    }
}

/// Evaluates `$sweep` on the axes in groups of up to four, which is as many as keep their sums in
/// registers. `$first` is a group's first axis. A macro, because a closure would not inherit the
/// instruction set.
macro_rules! in_groups {
    ($block:expr, $centre:expr, $scale:expr, |$axes:ident, $first:ident| $sweep:expr) => {
        for $first in (0..$centre.len()).step_by(4) {
            match $centre.len() - $first {
                1 => {
                    let $axes = Axes::<V, 1>::new($block, $centre, $scale, $first);
                    $sweep
                }
                2 => {
                    let $axes = Axes::<V, 2>::new($block, $centre, $scale, $first);
                    $sweep
                }
                3 => {
                    let $axes = Axes::<V, 3>::new($block, $centre, $scale, $first);
                    $sweep
                }
                _ => {
                    let $axes = Axes::<V, 4>::new($block, $centre, $scale, $first);
                    $sweep
                }
            }
        }
    };
}

/// Writes `start` - Σ zₖ² for each row.
#[inline(always)]
pub(crate) fn exponents<V: Vector>(
    block: &Block,
    centre: &[f64],
    scale: &[f64],
    start: f64,
    out: &mut [[f64; LANES]],
) {
    /// Subtracts these axes' z² from `start`, or from what earlier groups left in `out`.
    #[inline(always)]
    fn sweep<V: Vector, const G: usize>(
        axes: Axes<V, G>,
        start: Option<f64>,
        out: &mut [[f64; LANES]],
    ) {
        for (row, out) in out.iter_mut().enumerate() {
            let mut exponent = match start {
                Some(start) => V::splat(start),
                None => V::load(out),
            };
            for k in 0..G {
                let z = axes.z(k, row);
                exponent = z.neg_mul_add(z, exponent);
            }
            *out = exponent.to_array();
        }
    }

    let out = &mut out[..block.len / LANES];
    in_groups!(block, centre, scale, |axes, first| sweep(
        axes,
        (first == 0).then_some(start),
        out
    ));
}

/// Replaces each exponent x by w · 2ˣ, and returns their sum.
#[inline(always)]
fn exponentiate<V: Vector>(values: &mut [[f64; LANES]], weights: Option<&[[f64; LANES]]>) -> f64 {
    let mut total = V::splat(0.0);
    for (row, value) in values.iter_mut().enumerate() {
        let mut e = exp2(V::load(value));
        if let Some(weights) = weights {
            e = e * V::load(&weights[row]);
        }
        total = total + e;
        *value = e.to_array();
    }
    total.sum()
}

/// Adds Σ e zₖ to `sums[k]` and Σ e zₖ² to `sums[d + k]`.
#[inline(always)]
pub(crate) fn add_moments<V: Vector>(
    block: &Block,
    centre: &[f64],
    scale: &[f64],
    e: &[[f64; LANES]],
    sums: &mut [f64],
) {
    #[inline(always)]
    fn sweep<V: Vector, const G: usize>(
        axes: Axes<V, G>,
        e: &[[f64; LANES]],
        linear: &mut [f64],
        quadratic: &mut [f64],
    ) {
        let mut sums = [[V::splat(0.0); 2]; G];
        for (row, e) in e.iter().enumerate() {
            for (k, sums) in sums.iter_mut().enumerate() {
                let z = axes.z(k, row);
                let weighted = V::load(e) * z;
                *sums = [sums[0] + weighted, weighted.mul_add(z, sums[1])];
            }
        }

        for k in 0..G {
            linear[k] += sums[k][0].sum();
            quadratic[k] += sums[k][1].sum();
        }
    }

    let e = &e[..block.len / LANES];
    let (linear, quadratic) = sums.split_at_mut(centre.len());
    in_groups!(block, centre, scale, |axes, first| sweep(
        axes,
        e,
        &mut linear[first..],
        &mut quadratic[first..]
    ));
}

/// Three short loops, whose iterations the processor overlaps better than those of a long one.
impl Job for Pass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self {
            block,
            centre,
            scale,
            order,
            mut sums,
            scratch,
        } = self;
        let block = &block;
        let (e, z) = lanes_mut(scratch).split_at_mut(block.len / LANES);

        exponents::<V>(block, centre, scale, 0.0, e);
        *sums.value += exponentiate::<V>(e, block.weight_lanes());

        // Up to three axes, one sweep takes every moment. More take a sweep for each pair.
        match (order, centre.len()) {
            (Order::Value, _) => {}
            (Order::Gradient, _) => add_moments::<V>(block, centre, scale, e, sums.gradient),
            (Order::Hessian, 1) => add_all_moments::<V, 1>(block, centre, scale, e, &mut sums),
            (Order::Hessian, 2) => add_all_moments::<V, 2>(block, centre, scale, e, &mut sums),
            (Order::Hessian, 3) => add_all_moments::<V, 3>(block, centre, scale, e, &mut sums),
            (Order::Hessian, _) => {
                add_moments::<V>(block, centre, scale, e, sums.gradient);
                add_all_pairs::<V>(block, centre, scale, e, &mut sums.hessian, z);
            }
        }
    }
}

/// Adds the sums of e zₖ zₗ, e zₖ zₗ², e zₖ² zₗ and e zₖ² zₗ² to an upper triangle, for k ≤ l.
#[inline(always)]
pub(super) fn add_pair(
    triangle: &mut SquareMut,
    k: usize,
    l: usize,
    [zy, zyy, zzy, zzyy]: [f64; 4],
) {
    let d = triangle.size() / 2;
    triangle[(k, l)] += zy;
    triangle[(k, d + l)] += zyy;
    if l > k {
        triangle[(l, d + k)] += zzy;
    }
    triangle[(d + k, d + l)] += zzyy;
}

/// Adds the moments of every pair of axes to an upper triangle. `z` is room for a column of z on
/// each axis.
#[inline(always)]
fn add_all_pairs<V: Vector>(
    block: &Block,
    centre: &[f64],
    scale: &[f64],
    e: &[[f64; LANES]],
    triangle: &mut SquareMut,
    z: &mut [[f64; LANES]],
) {
    let d = centre.len();
    for (k, column) in z.chunks_exact_mut(e.len()).take(d).enumerate() {
        let axis = Axes::<V, 1>::new(block, centre, scale, k);
        for (row, z) in column.iter_mut().enumerate() {
            *z = axis.z(0, row).to_array();
        }
    }

    for k in 0..d {
        for l in k..d {
            let moments = pair_moments::<V>(e, &z[k * e.len()..], &z[l * e.len()..]);
            add_pair(triangle, k, l, moments);
        }
    }
}

/// The sums of e z y, e z y², e z² y and e z² y².
#[inline(always)]
fn pair_moments<V: Vector>(e: &[[f64; LANES]], z: &[[f64; LANES]], y: &[[f64; LANES]]) -> [f64; 4] {
    let mut sums = [V::splat(0.0); 4];
    for ((e, z), y) in e.iter().zip(z).zip(y) {
        let (z, y) = (V::load(z), V::load(y));
        let zy = V::load(e) * z * y;
        let zzy = zy * z;
        sums = [
            sums[0] + zy,
            zy.mul_add(y, sums[1]),
            sums[2] + zzy,
            zzy.mul_add(y, sums[3]),
        ];
    }
    sum_each(sums)
}

/// Every moment of a block of D axes, in one sweep.
#[inline(always)]
fn add_all_moments<V: Vector, const D: usize>(
    block: &Block,
    centre: &[f64],
    scale: &[f64],
    e: &[[f64; LANES]],
    sums: &mut JetParts,
) {
    let axes = Axes::<V, D>::new(block, centre, scale, 0);
    let zero = V::splat(0.0);

    // own[k][j] sums e zₖ^(j + 1). For k < l, pairs[k][l] has the sums that `add_pair` takes.
    let mut own = [[zero; 4]; D];
    let mut pairs = [[[zero; 4]; D]; D];
    for (row, e) in e.iter().enumerate() {
        let mut powers = [[zero; 2]; D];
        for k in 0..D {
            let z = axes.z(k, row);
            powers[k] = [z, z * z];
        }

        for k in 0..D {
            let [z, z2] = powers[k];
            let (ez, ez2) = (V::load(e) * z, V::load(e) * z2);
            let so_far = own[k];
            own[k] = [
                so_far[0] + ez,
                so_far[1] + ez2,
                ez2.mul_add(z, so_far[2]),
                ez2.mul_add(z2, so_far[3]),
            ];

            for l in k + 1..D {
                let [y, y2] = powers[l];
                let so_far = pairs[k][l];
                pairs[k][l] = [
                    ez.mul_add(y, so_far[0]),
                    ez.mul_add(y2, so_far[1]),
                    ez2.mul_add(y, so_far[2]),
                    ez2.mul_add(y2, so_far[3]),
                ];
            }
        }
    }

    for k in 0..D {
        let [z, z2, z3, z4] = sum_each(own[k]);
        sums.gradient[k] += z;
        sums.gradient[D + k] += z2;
        add_pair(&mut sums.hessian, k, k, [z2, z3, z3, z4]);
        for l in k + 1..D {
            add_pair(&mut sums.hessian, k, l, sum_each(pairs[k][l]));
        }
    }
}

/// The sum of the lanes of each vector.
#[inline(always)]
fn sum_each<V: Vector>([a, b, c, d]: [V; 4]) -> [f64; 4] {
    [a.sum(), b.sum(), c.sum(), d.sum()]
}

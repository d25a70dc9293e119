//! The vector pass over a block of rows: one `exp2` per row, and moments under those weights.
//!
//! With zₖ = (Xₖ - tₖ) · scaleₖ and e = w · 2^(-Σ zₖ²), it adds to a jet-shaped array the sums of
//! e, of e φᵢ, and of e φᵢ φⱼ for i ≤ j, where φ = (z₁ … z_d, z₁² … z_d²).

use crate::kernel::Order;
use crate::numeric::exp::exp2;
use crate::numeric::simd::{Job, LANES, Vector, lanes, lanes_mut};

/// The most rows in a block. Blocks are fixed by the row count alone, so that neither the layout
/// nor the threads change a bit of the result.
pub(crate) const BLOCK: usize = 256;

/// The additions that a term passes through inside a block: along its lane, then across lanes.
pub(crate) const BLOCK_DEPTH: usize = BLOCK / LANES + 3;

/// Up to [`BLOCK`] rows, column by column, padded with rows of weight 0 to whole vectors.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub cells: &'a [f64],
    pub stride: usize,
    pub len: usize,
    /// `None` weighs every row 1.
    pub weights: Option<&'a [f64]>,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(crate) fn column(&self, k: usize) -> &'a [[f64; LANES]] {
        lanes(&self.cells[k * self.stride..][..self.len])
    }

    #[inline(always)]
    pub(crate) fn weight_lanes(&self) -> Option<&'a [[f64; LANES]]> {
        self.weights.map(|weights| lanes(&weights[..self.len]))
    }
}

/// The scratch that [`Pass`] needs.
pub(crate) fn scratch_len(d: usize) -> usize {
    (d + 1) * BLOCK
}

pub(crate) struct Pass<'a> {
    pub block: Block<'a>,
    pub centre: &'a [f64],
    pub scale: &'a [f64],
    pub order: Order,
    pub sums: &'a mut [f64],
    pub scratch: &'a mut [f64],
}

impl Job for Pass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        match (self.centre.len(), self.order) {
            (1, Order::Value) => self.in_registers::<V, 1, 2, 0>(),
            (1, Order::Gradient) => self.in_registers::<V, 1, 2, 1>(),
            (1, Order::Hessian) => self.in_registers::<V, 1, 2, 2>(),
            (2, Order::Value) => self.in_registers::<V, 2, 4, 0>(),
            (2, Order::Gradient) => self.in_registers::<V, 2, 4, 1>(),
            (2, Order::Hessian) => self.in_registers::<V, 2, 4, 2>(),
            _ => self.by_columns::<V>(),
        }
    }
}

impl Pass<'_> {
    /// One sweep that keeps every sum in a register. M is 2D.
    #[inline(always)]
    fn in_registers<V: Vector, const D: usize, const M: usize, const ORDER: usize>(self) {
        let (zero, count) = (V::splat(0.0), self.block.len / LANES);
        let mut columns: [&[[f64; LANES]]; D] = [&[]; D];
        let (mut centre, mut scale) = ([zero; D], [zero; D]);
        for k in 0..D {
            columns[k] = &self.block.column(k)[..count];
            (centre[k], scale[k]) = (V::splat(self.centre[k]), V::splat(self.scale[k]));
        }
        let weights = self.block.weight_lanes();
        let (mut total, mut first, mut second) = (zero, [zero; M], [[zero; M]; M]);
        for row in 0..count {
            let (mut phi, mut exponent) = ([zero; M], zero);
            for k in 0..D {
                phi[k] = (V::load(&columns[k][row]) - centre[k]) * scale[k];
                phi[D + k] = phi[k] * phi[k];
                exponent = exponent - phi[D + k];
            }
            let mut e = exp2(exponent);
            if let Some(weights) = weights {
                e = e * V::load(&weights[row]);
            }
            total = total + e;
            for i in 0..M {
                if ORDER == 1 {
                    first[i] = e.mul_add(phi[i], first[i]);
                } else if ORDER == 2 {
                    let weighted = e * phi[i];
                    first[i] = first[i] + weighted;
                    for j in i..M {
                        second[i][j] = weighted.mul_add(phi[j], second[i][j]);
                    }
                }
            }
        }
        self.sums[0] += total.sum();
        for i in 0..if ORDER > 0 { M } else { 0 } {
            self.sums[1 + i] += first[i].sum();
            for j in i..if ORDER == 2 { M } else { 0 } {
                self.sums[1 + M + i * M + j] += second[i][j].sum();
            }
        }
    }

    /// For any dimension: first the weights e, then the moments of each axis and pair of axes.
    #[inline(always)]
    fn by_columns<V: Vector>(self) {
        let (d, zero, count) = (self.centre.len(), V::splat(0.0), self.block.len / LANES);
        let (e, z) = lanes_mut(self.scratch).split_at_mut(BLOCK / LANES);
        let e = &mut e[..count];
        e.fill([0.0; LANES]);
        for (k, z) in z.chunks_exact_mut(count).take(d).enumerate() {
            let (centre, scale) = (V::splat(self.centre[k]), V::splat(self.scale[k]));
            for ((cells, z), e) in self.block.column(k).iter().zip(z).zip(&mut *e) {
                let value = (V::load(cells) - centre) * scale;
                *e = value.neg_mul_add(value, V::load(e)).to_array();
                if self.order > Order::Value {
                    *z = value.to_array();
                }
            }
        }
        self.sums[0] += exponentiate::<V>(e, self.block.weight_lanes());
        if self.order == Order::Value {
            return;
        }
        let m = 2 * d;
        for k in 0..d {
            let own = &z[k * count..][..count];
            let (mut linear, mut quadratic) = (zero, zero);
            for (e, z) in e.iter().zip(own) {
                let (z, weighted) = (V::load(z), V::load(e) * V::load(z));
                linear = linear + weighted;
                quadratic = weighted.mul_add(z, quadratic);
            }
            self.sums[1 + k] += linear.sum();
            self.sums[1 + d + k] += quadratic.sum();
            for l in k..if self.order == Order::Hessian { d } else { 0 } {
                let mut sums = [zero; 4];
                for ((e, z), other) in e.iter().zip(own).zip(&z[l * count..][..count]) {
                    let (z, other) = (V::load(z), V::load(other));
                    let zy = V::load(e) * z * other;
                    let zzy = zy * z;
                    sums = [
                        sums[0] + zy,
                        zy.mul_add(other, sums[1]),
                        sums[2] + zzy,
                        zzy.mul_add(other, sums[3]),
                    ];
                }
                let hessian = &mut self.sums[1 + m..];
                hessian[k * m + l] += sums[0].sum();
                hessian[k * m + d + l] += sums[1].sum();
                if l > k {
                    hessian[l * m + d + k] += sums[2].sum();
                }
                hessian[(d + k) * m + d + l] += sums[3].sum();
            }
        }
    }
}

/// Replaces each exponent x by w · 2ˣ, and returns their sum.
#[inline(always)]
pub(crate) fn exponentiate<V: Vector>(values: &mut [[f64; LANES]], weights: Option<&[[f64; LANES]]>) -> f64 {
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

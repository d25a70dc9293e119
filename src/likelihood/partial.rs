//! The two loops of a tile that differ for rows that are only partly known.
//!
//! For EM, what is not known of a row is one more hidden variable. So these loops give the same sums as
//! those for whole rows, with z and z² replaced by their expectations, and nothing above them differs.

use super::components::Components;
use super::interval::likelihood;
use super::log_normaliser;
use crate::numeric::exp::GAUSSIAN_SCALE;
use crate::numeric::matrix::{HIGH_ENDS, LOW_ENDS};
use crate::numeric::simd::{LANES, Vector};
use crate::observation::pass::Block;
use core::f64::consts::LOG2_E;

/// A cell's z, and 1 if the cell is missing or else 0. A missing cell has z = 0.
#[inline(always)]
pub(crate) fn standardise<V: Vector>(cell: V, mean: f64, scale: f64) -> (V, V) {
    // `max` turns NaN into its second argument.
    let zero = V::splat(0.0);
    let z = (cell - V::splat(mean)) * V::splat(scale);
    let is_present = cell.mul_add(zero, V::splat(1.0)).max(zero);
    (
        z.max(zero) - (zero - z).max(zero),
        V::splat(1.0) - is_present,
    )
}

/// Writes the logarithm of component j's weighted density at each row, whose missing cells are left
/// out of the product. `peak` is that at the mean of a whole row.
#[inline(always)]
pub(super) fn incomplete_exponents<V: Vector>(
    rows: &Block,
    components: &Components,
    j: usize,
    peak: f64,
    out: &mut [[f64; LANES]],
) {
    out.fill([peak; LANES]);
    for (k, (&mean, &sigma)) in components
        .mean(j)
        .iter()
        .zip(components.std_devs(j))
        .enumerate()
    {
        // A missing cell takes back its share of the peak, and of the constant that every row gets.
        let refund = V::splat(LOG2_E * (libm::log(sigma) - log_normaliser(1)));
        let scale = GAUSSIAN_SCALE / sigma;
        for (cell, out) in rows.column(k).iter().zip(&mut *out) {
            let (z, is_missing) = standardise(V::load(cell), mean, scale);
            *out = z
                .neg_mul_add(z, is_missing.mul_add(refund, V::load(out)))
                .to_array();
        }
    }
}

/// Adds Σ e zₖ to `sums[k]` and Σ e zₖ² to `sums[d + k]`, for component j. A missing cell counts with
/// the component's own mean and variance.
#[inline(always)]
pub(super) fn add_incomplete_moments<V: Vector>(
    rows: &Block,
    components: &Components,
    j: usize,
    e: &[[f64; LANES]],
    sums: &mut [f64],
) {
    let variance = V::splat(GAUSSIAN_SCALE * GAUSSIAN_SCALE);
    for (k, (&mean, &sigma)) in components
        .mean(j)
        .iter()
        .zip(components.std_devs(j))
        .enumerate()
    {
        let mut linear = V::splat(0.0);
        let mut quadratic = V::splat(0.0);
        for (cell, e) in rows.column(k).iter().zip(e) {
            let (z, is_missing) = standardise(V::load(cell), mean, GAUSSIAN_SCALE / sigma);
            let weighted = V::load(e) * z;
            linear = linear + weighted;
            quadratic = weighted.mul_add(z, (V::load(e) * is_missing).mul_add(variance, quadratic));
        }
        sums[k] += linear.sum();
        sums[components.d + k] += quadratic.sum();
    }
}

/// The low and the high end of each row.
fn ends<'a>(rows: &Block<'a>) -> impl Iterator<Item = (&'a f64, &'a f64)> {
    let lows = rows.column(LOW_ENDS).as_flattened();
    lows.iter().zip(rows.column(HIGH_ENDS).as_flattened())
}

/// Writes the logarithm of component j's weighted likelihood of each interval.
pub(super) fn interval_exponents(rows: &Block, components: &Components, j: usize, out: &mut [f64]) {
    let log_weight = libm::log2(components.weights[j]);
    let (mean, sigma) = (components.mean(j)[0], components.std_devs(j)[0]);
    for ((&low, &high), out) in ends(rows).zip(out) {
        *out = log_weight + likelihood(low, high, mean, sigma).level();
    }
}

/// Adds Σ e z to `sums[0]` and Σ e z² to `sums[1]`, for component j cut down to each interval.
pub(super) fn add_interval_moments(
    rows: &Block,
    components: &Components,
    j: usize,
    e: &[f64],
    sums: &mut [f64],
) {
    let (mean, sigma) = (components.mean(j)[0], components.std_devs(j)[0]);
    for ((&low, &high), &e) in ends(rows).zip(e) {
        if e > 0.0 {
            let z = likelihood(low, high, mean, sigma).moments;
            sums[0] += e * GAUSSIAN_SCALE * z.mean;
            sums[1] += e * GAUSSIAN_SCALE * GAUSSIAN_SCALE * z.mean_square;
        }
    }
}

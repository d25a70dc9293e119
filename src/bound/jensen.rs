//! Jensen's inequality, with its rounding (steps 1 and 6).
//!
//! Let the rows have the weights cᵢ, of total N, and take any numbers ℓᵢ. If M bounds
//! Σ cᵢ 𝒩(Xᵢ; x) / 2^ℓᵢ over some cells, then every mixture on those cells has
//!
//! ```text
//! ln L ≤ ln 2 · Σ cᵢ ℓᵢ + N ln(M / N).
//! ```
//!
//! That is tight when 2^ℓᵢ is the density of the best such mixture, but any guess gives a true bound.

use super::envelope::Envelope;
use super::supremum::{self, largest_sum};
use crate::numeric::exp::{EXP_ROUNDINGS, exp2};
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::numeric::simd::{Isa, Job, Vector, lanes, lanes_mut};
use crate::numeric::vectors::dot_roundings;
use core::f64::consts::LN_2;

/// A row's ratio of ceiling to guess is raised to 2 to this power of the largest.
const LEAST_RATIO_EXPONENT: f64 = -200.0;
/// A row's weighted ratio is raised to 2⁻³⁰⁰, so that its products with controls do not underflow.
const LEAST_WEIGHTED_RATIO: f64 = f64::from_bits((1023 - 300) << 52);
/// The roundings of a weighted ratio, beyond those of its exponent: `exp2`, and the product.
const RATIO_ROUNDINGS: f64 = EXP_ROUNDINGS + 1.0;
/// What underflow can take from Σ cᵢ ℓᵢ, for any number of rows that fits in memory.
const UNDERFLOW: f64 = 1e-300;

/// The weights of the rows.
#[derive(Clone, Copy)]
pub(crate) struct Counts<'a> {
    pub weights: &'a [f64],
    /// A bound on how far each is from the true weight, as a share of it.
    pub relative_error: f64,
    /// Encloses the true total.
    pub total: Interval,
}

/// A cell, as the bound sees it.
#[derive(Clone, Copy)]
pub(crate) struct CellView<'a> {
    /// For each row, at least the sum of the ceilings of all the axes.
    pub ceilings: &'a [f64],
    /// The first axes. Each of the others is a single flat piece, which its ceiling bounds.
    pub axes: &'a [Envelope<'a>],
}

/// Adds the ceilings of one more axis to those of a cell, rounding up.
pub(crate) fn add_ceilings(cell: &mut [f64], axis: &[f64]) {
    for (total, ceiling) in cell.iter_mut().zip(axis) {
        *total = (*total + ceiling).next_up();
    }
}

/// The bound for one guess.
pub(crate) struct Jensen<'a> {
    counts: Counts<'a>,
    /// ℓᵢ.
    guess: &'a [f64],
    /// The bound, less N ln M.
    base: Interval,
}

impl<'a> Jensen<'a> {
    /// The scratch that [`on_cell`](Self::on_cell) needs, if no axis has more than `controls`.
    pub(crate) fn scratch_len(axes: usize, controls: usize, rows: usize) -> usize {
        supremum::scratch_len(axes, controls, rows).saturating_add(rows)
    }

    /// For rows of `d` columns, and a finite `guess` at the log-density of each.
    pub(crate) fn new(counts: Counts<'a>, guess: &'a [f64], d: usize) -> Self {
        let per_row = counts.total.ln() + Interval::log_two_pi() * (0.5 * d as f64);
        let base = weighted_sum(counts, guess) * Interval::log_two() - counts.total * per_row;
        Self {
            counts,
            guess,
            base,
        }
    }

    /// A bound on ln L, in nats and with every constant, that holds if this is the cell with the
    /// largest M. So the largest over some cells holds for every mixture on them.
    ///
    /// A bound of `enough` will do, and the higher that is the sooner it is reached.
    pub(crate) fn on_cell(&self, cell: CellView, enough: f64, scratch: &mut [f64]) -> f64 {
        let (ratios, scratch) = scratch.split_at_mut(self.guess.len());
        let log_scale = weighted_ratios(self.counts, cell.ceilings, self.guess, ratios);

        let log_enough = (enough - self.base.upper()) / self.counts.total.upper() - log_scale;
        let largest = largest_sum(cell.axes, ratios, libm::exp(log_enough), scratch);

        let log_largest = Interval::from(largest).ln() + log_scale;
        (self.base + self.counts.total * log_largest).upper()
    }
}

/// Encloses Σ cᵢ `values`ᵢ, for the true weights.
pub(crate) fn weighted_sum(counts: Counts, values: &[f64]) -> Interval {
    let (sum, magnitude) = Isa::best().run(WeightedSum {
        weights: counts.weights,
        values,
    });
    let summation_error = roundings(dot_roundings(values.len()));
    let weight_error = counts.relative_error;
    Interval::around(
        sum,
        (summation_error + weight_error) * magnitude + UNDERFLOW,
    )
}

/// Writes cᵢ 2^(`ceilings`ᵢ - `guess`ᵢ), scaled down so that none overflows. Returns the natural
/// logarithm of a factor that takes each above its true value.
pub(super) fn weighted_ratios(
    counts: Counts,
    ceilings: &[f64],
    guess: &[f64],
    ratios: &mut [f64],
) -> f64 {
    let shift = Isa::best().run(WeightedRatios {
        weights: counts.weights,
        ceilings,
        guess,
        ratios,
    });

    // An exponent that is not raised has two subtractions, whose results are within 200 of the
    // shift and of 0.
    let exponent_roundings = LN_2 * (shift.abs() - 2.0 * LEAST_RATIO_EXPONENT);
    let rounding_error = roundings(exponent_roundings + RATIO_ROUNDINGS);
    let weight_error = counts.relative_error;
    (Interval::log_two() * shift + rounding_error + weight_error).upper()
}

/// Σ weight · value, and Σ weight · |value|.
struct WeightedSum<'a> {
    weights: &'a [f64],
    values: &'a [f64],
}

impl Job for WeightedSum<'_> {
    type Output = (f64, f64);

    #[inline(always)]
    fn run<V: Vector>(self) -> (f64, f64) {
        let zero = V::splat(0.0);
        let mut sum = zero;
        let mut magnitude = zero;
        for (weight, value) in lanes(self.weights).iter().zip(lanes(self.values)) {
            let (weight, value) = (V::load(weight), V::load(value));
            sum = weight.mul_add(value, sum);
            magnitude = weight.mul_add(value.max(zero - value), magnitude);
        }
        (sum.sum(), magnitude.sum())
    }
}

struct WeightedRatios<'a> {
    weights: &'a [f64],
    ceilings: &'a [f64],
    guess: &'a [f64],
    ratios: &'a mut [f64],
}

impl Job for WeightedRatios<'_> {
    /// The largest exponent, which is taken from all of them.
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let ratios = lanes_mut(self.ratios);

        let mut largest = V::splat(f64::MIN);
        for ((ratio, ceiling), guess) in ratios
            .iter_mut()
            .zip(lanes(self.ceilings))
            .zip(lanes(self.guess))
        {
            let exponent = V::load(ceiling) - V::load(guess);
            largest = largest.max(exponent);
            *ratio = exponent.to_array();
        }
        let shift = largest.to_array().into_iter().fold(f64::MIN, f64::max);

        for (ratio, weight) in ratios.iter_mut().zip(lanes(self.weights)) {
            let exponent = (V::load(ratio) - V::splat(shift)).max(V::splat(LEAST_RATIO_EXPONENT));
            *ratio = (V::load(weight) * exp2(exponent))
                .max(V::splat(LEAST_WEIGHTED_RATIO))
                .to_array();
        }
        shift
    }
}

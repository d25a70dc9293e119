//! How a relaxed mixture covers each row, and the guess that follows from that.
//!
//! An atom's *ratio* at a row is its weighted density over 2^ℓ, and it *covers* the row by its amount
//! times that ratio, capped at 1. The best ℓ has every row covered exactly once. To keep steps short,
//! the ratios of a row are scaled by the w that solves
//!
//! ```text
//! Σ amount · min(ratio · w, 1) + stiffness · (w - 1) = 1.
//! ```

use super::atom::Atom;
use super::{kernels, work};
use crate::error::Result;
use crate::numeric::simd::LANES;
use crate::proof::buffer::Buffer;
use crate::proof::rows::RowSet;
use core::f64::consts::LN_2;
use core::ops::Range;

/// A stiffer step needs more rounds, and a softer one overshoots to where new atoms are needed.
const STIFFNESS: f64 = 0.2;
/// Steps crawl along a straight valley if their pull falls by less than this share.
const CRAWLING: f64 = 0.25;
/// The stiffness then falls by this factor in each round, and otherwise recovers by it,
const SOFTENING: f64 = 0.4;
/// but stays above this.
const LEAST_STIFFNESS: f64 = 2e-3;
/// A column leaves out the rows at either end whose log₂ ratios are below this.
const NEGLIGIBLE_LOG: f64 = -30.0;
/// The most steps of Newton's method for the scales. It ends exactly, mostly within four.
const MAX_SCALE_STEPS: usize = 40;
/// From above, a step may overshoot by any amount. It shrinks a scale by at most this factor.
const MOST_SHRINKING: f64 = 0.125;
/// The scales are found once none changes by more than this share.
const SETTLED: f64 = 1e-7;

/// An atom with its ratios.
pub(super) struct Column {
    pub atom: Atom,
    /// What one whole component gains at the scaled ratios, in nats.
    pub gain: f64,
    /// The solves since it last had an amount.
    pub idle: usize,
    /// Whole vectors of rows.
    pub rows: Range<usize>,
    logs: Buffer,
    ratios: Buffer,
}

impl Column {
    /// From each row's log₂ R.
    pub(super) fn new(atom: Atom, logs: &[f64]) -> Result<Self> {
        let log_weight = libm::log2(atom.weight);
        let matters = |log: &f64| log + log_weight > NEGLIGIBLE_LOG;
        let first = logs.iter().position(matters).unwrap_or(0);
        let last = logs.iter().rposition(matters).unwrap_or(0);
        let rows = first / LANES * LANES..(last + 1).next_multiple_of(LANES);

        let mut logs = Buffer::copy_of(&logs[rows.clone()])?;
        for log in logs.iter_mut() {
            *log += log_weight;
        }
        let mut ratios = Buffer::zeros(rows.len())?;
        kernels::powers(&logs, &mut ratios);
        Ok(Self {
            atom,
            gain: 0.0,
            idle: 0,
            rows,
            logs,
            ratios,
        })
    }
}

pub(super) struct Cover<'a> {
    rows: &'a RowSet,
    stiffness: f64,
    /// The strain of the step before, times its stiffness.
    last_pull: f64,
    scales: Buffer,
    /// To base 2.
    log_scales: Buffer,
    /// For each row, the amounts that are capped there,
    capped: Buffer,
    /// and the others times their ratios.
    uncapped: Buffer,
    pub work: u64,
}

impl<'a> Cover<'a> {
    pub(super) fn new(rows: &'a RowSet) -> Result<Self> {
        let mut scales = Buffer::zeros(rows.len())?;
        scales.fill(1.0);
        Ok(Self {
            rows,
            stiffness: STIFFNESS,
            last_pull: 0.0,
            scales,
            log_scales: Buffer::zeros(rows.len())?,
            capped: Buffer::zeros(rows.len())?,
            uncapped: Buffer::zeros(rows.len())?,
            work: 0,
        })
    }

    /// Softens the next step if the steps crawl. `strain` is that of the last.
    pub(super) fn hasten(&mut self, strain: f64) {
        // In such a valley, the strain grows as the stiffness falls.
        let pull = strain * self.stiffness;
        let is_crawling = self.last_pull > 0.0 && pull > (1.0 - CRAWLING) * self.last_pull;
        let factor = if is_crawling {
            SOFTENING
        } else {
            1.0 / SOFTENING
        };
        self.stiffness = (factor * self.stiffness).clamp(LEAST_STIFFNESS, STIFFNESS);
        self.last_pull = pull;
    }

    /// Goes back to short steps, which new atoms can keep up with.
    pub(super) fn calm(&mut self) {
        self.stiffness = STIFFNESS;
        self.last_pull = 0.0;
    }

    /// Finds the scales for the amounts of `columns`.
    pub(super) fn balance(&mut self, columns: &[Column]) {
        for _ in 0..MAX_SCALE_STEPS {
            self.add_up(columns);

            let mut is_settled = true;
            let sums = self.capped.iter().zip(self.uncapped.iter());
            for (scale, (capped, uncapped)) in self.scales.iter_mut().zip(sums) {
                let solution = (1.0 + self.stiffness - capped) / (uncapped + self.stiffness);
                is_settled &= (solution - *scale).abs() <= SETTLED * *scale;
                let least = MOST_SHRINKING * *scale;
                *scale = if solution > 0.0 { solution } else { least };
            }
            self.work += work::of_loop(4 * self.rows.len());
            if is_settled {
                break;
            }
        }
        kernels::logarithms(&self.scales, &mut self.log_scales);
        self.work += work::of_loop(8 * self.rows.len());
    }

    fn add_up(&mut self, columns: &[Column]) {
        self.capped.fill(0.0);
        self.uncapped.fill(0.0);
        for column in columns.iter().filter(|column| column.atom.amount > 0.0) {
            let rows = column.rows.clone();
            self.work += work::of_loop(2 * rows.len());
            kernels::add_cover(
                column.atom.amount,
                &column.ratios,
                &self.scales[rows.clone()],
                &mut self.capped[rows.clone()],
                &mut self.uncapped[rows],
            );
        }
    }

    /// Sets the gain of `column` at the scaled ratios.
    pub(super) fn assess(&mut self, column: &mut Column) {
        let rows = column.rows.clone();
        self.work += work::of_loop(2 * rows.len());
        let gross = kernels::gross_gain(
            &self.rows.weights()[rows.clone()],
            [&column.ratios, &column.logs],
            [&self.scales[rows.clone()], &self.log_scales[rows]],
        );
        column.gain = gross - self.rows.total() * column.atom.weight;
    }

    /// The nats by which the scales lower Σ cᵢ ℓᵢ.
    pub(super) fn fall(&self) -> f64 {
        LN_2 * kernels::dot(self.rows.weights(), &self.log_scales)
    }

    /// What the stiffness charges for the scales: its multiple of Σ cᵢ (wᵢ - 1 - ln wᵢ).
    pub(super) fn strain(&self) -> f64 {
        let scaled_total = kernels::dot(self.rows.weights(), &self.scales);
        self.stiffness * (scaled_total - self.rows.total() - self.fall())
    }

    /// Writes the factors that make the gains' derivatives in the amounts dot products of shares.
    pub(super) fn fill_factors(&mut self, factors: &mut [f64]) {
        self.work += work::of_loop(12 * self.rows.len());
        let rows = self.rows.weights().iter().zip(self.scales.iter());
        for ((factor, (weight, scale)), uncapped) in
            factors.iter_mut().zip(rows).zip(&*self.uncapped)
        {
            *factor = libm::sqrt(weight / ((uncapped + self.stiffness) * scale));
        }
    }

    /// Writes the capped ratios of `column` times `factors`.
    pub(super) fn fill_shares(&mut self, column: &Column, factors: &[f64], shares: &mut [f64]) {
        let rows = column.rows.clone();
        self.work += work::of_loop(rows.len());
        kernels::scaled_shares(
            &column.ratios,
            &self.scales[rows.clone()],
            &factors[rows],
            shares,
        );
    }

    /// Moves the scales into the `guess`, and so into the ratios of `columns`.
    pub(super) fn absorb(&mut self, guess: &mut [f64], columns: &mut [Column]) {
        for (guess, log_scale) in guess.iter_mut().zip(self.log_scales.iter()) {
            *guess -= log_scale;
        }
        for column in columns {
            let log_scales = &self.log_scales[column.rows.clone()];
            for (log, log_scale) in column.logs.iter_mut().zip(log_scales) {
                *log += log_scale;
            }
            kernels::powers(&column.logs, &mut column.ratios);
            self.work += work::of_loop(4 * column.rows.len());
        }
        self.scales.fill(1.0);
        self.log_scales.fill(0.0);
    }
}

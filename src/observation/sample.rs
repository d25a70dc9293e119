//! The observation of a weighted sample, evaluated row by row on the vector path.

use super::moments::{Smoothing, mean_errors};
use super::pass::{self, Block, Pass};
use super::{Observation, check_request, check_scratch};
use crate::control::{Control, Stage};
use crate::error::{Error, Range, Result, check_count, check_length, invalid};
use crate::kernel::{JetErrors, Order};
use crate::numeric::exp::{EXP_ROUNDINGS, GAUSSIAN_SCALE};
use crate::numeric::interval::Interval;
use crate::numeric::matrix::Matrix;
use crate::numeric::parallel;
use crate::numeric::random::index_at;
use crate::numeric::rounding::{Sum, check_mode};
use crate::numeric::simd::{Isa, LANES, aligned};

/// y = Σ wᵢ λ(· - Xᵢ) / Σ wᵢ: the kernel density estimate of a sample.
///
/// It borrows the rows, and an evaluation is one pass over them. ‖y‖² takes n²/2 terms.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    pub(super) data: Matrix<'a>,
    weights: Option<&'a [f64]>,
    /// A power of 2 that brings the total weight to [1, 2), so that no product with one underflows
    /// because of its units.
    weight_scale: f64,
    /// The sum of the scaled weights, to `Sum::roundings`.
    pub(super) total: f64,
    /// Whether `total` and the smoothing were computed in the standard floating-point mode.
    pub(super) standard_mode: bool,
    pub(super) smoothing: Smoothing,
    pub(super) isa: Isa,
}

impl<'a> Sample<'a> {
    /// The rows of `data`, weighted equally, under the smoothing `tau`.
    pub fn new(data: Matrix<'a>, tau: f64) -> Result<Self> {
        Ok(Self {
            data,
            weights: None,
            weight_scale: 1.0,
            total: check_count("the number of rows", data.rows(), usize::MAX)? as f64,
            standard_mode: check_mode().is_ok(),
            smoothing: Smoothing::new(tau, data.columns())?,
            isa: Isa::best(),
        })
    }

    /// Gives each row a weight. Only their ratios matter; 0 is as no row.
    pub fn with_weights(self, weights: &'a [f64]) -> Result<Self> {
        let total = check_weights(weights, self.data.rows())?;
        let weight_scale = libm::scalbn(1.0, -libm::ilogb(total));
        let standard_mode = self.standard_mode && check_mode().is_ok();
        Ok(Self { weights: Some(weights), weight_scale, total: total * weight_scale, standard_mode, ..self })
    }

    /// Uses the portable code in place of this processor's vector instructions.
    pub fn portable(self) -> Self {
        Self { isa: Isa::PORTABLE, ..self }
    }

    /// The instructions in use: `"avx512"`, `"avx2+fma"` or `"portable"`.
    pub fn instruction_set(&self) -> &'static str {
        self.isa.name()
    }

    /// Writes the least and the greatest value of each column, over the rows of positive weight.
    pub fn bounding_box(&self, lower: &mut [f64], upper: &mut [f64]) -> Result<()> {
        check_length("lower", lower.len(), self.dimension())?;
        check_length("upper", upper.len(), self.dimension())?;
        for k in 0..self.dimension() {
            (lower[k], upper[k]) = self.range(k);
        }
        Ok(())
    }

    pub(super) fn range(&self, column: usize) -> (f64, f64) {
        let cells = (0..self.data.rows()).filter(|&i| self.counts(i)).map(|i| self.data.get(i, column));
        cells.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
    }

    fn counts(&self, row: usize) -> bool {
        self.weights.is_none_or(|weights| weights[row] > 0.0)
    }

    #[inline]
    pub(super) fn weight(&self, row: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[row] * self.weight_scale)
    }

    /// The last rows, short of a whole vector, make a block of their own: only they need padding.
    fn blocks(&self) -> usize {
        let rows = self.data.rows();
        (rows - rows % LANES).div_ceil(pass::block_rows(self.dimension()))
            + usize::from(!rows.is_multiple_of(LANES))
    }

    /// The first row of block `index`, or the row count for the one after the last.
    fn block_start(&self, index: usize) -> usize {
        let rows = self.data.rows();
        if index == self.blocks() {
            rows
        } else {
            (index * pass::block_rows(self.dimension())).min(rows - rows % LANES)
        }
    }

    /// Block `index`, borrowed if the layout allows and else copied to `buffer`.
    #[inline]
    fn block<'b>(&'b self, index: usize, buffer: &'b mut [f64]) -> Block<'b> {
        let start = self.block_start(index);
        let rows = self.block_start(index + 1) - start;
        let len = rows.next_multiple_of(LANES);
        let (weights, cells) = buffer.split_at_mut(len);
        let weights = (self.weights.is_some() || len > rows).then(|| {
            match self.weights {
                Some(given) => {
                    weights.iter_mut().zip(&given[start..]).for_each(|(w, g)| *w = g * self.weight_scale)
                }
                None => weights.fill(1.0),
            }
            weights[rows..len].fill(0.0);
            &*weights
        });
        match self.data.contiguous_from(start) {
            Some((cells, stride)) if len == rows => Block { cells, stride, len, weights },
            _ => {
                for (k, column) in cells.chunks_exact_mut(len).take(self.dimension()).enumerate() {
                    self.data.read_column(k, start, &mut column[..rows]);
                    column[rows..].fill(0.0);
                }
                Block { cells, stride: len, len, weights }
            }
        }
    }

    /// (block buffer, scratch of a pass, 5d more).
    fn cut<'b>(&self, scratch: &'b mut [f64]) -> [&'b mut [f64]; 3] {
        let (buffer, rest) = aligned(scratch).split_at_mut(pass::scratch_len(self.dimension()));
        let (work, rest) = rest.split_at_mut(buffer.len());
        [buffer, work, rest]
    }

    /// z² must be finite, or a weight of 0 times it would be NaN.
    fn check_reach(&self, centre: f64, scale: f64) -> Result<f64> {
        if (self.data.largest() + centre.abs()) * scale <= 1e150 {
            Ok(scale)
        } else {
            Err(Error::Overflow("the square of the data's range over tau"))
        }
    }

    /// The roundings of a row's term that do not grow with its exponent, if `additions` more
    /// follow those of its block. See docs/proof.md.
    fn fixed_roundings(&self, additions: usize) -> f64 {
        let own = additions + pass::block_depth(self.dimension()) + 9 * self.dimension() + 70;
        own as f64 + EXP_ROUNDINGS + 3.0 * Sum::roundings(self.data.rows())
    }

    /// Σ wᵢ wⱼ e^(-‖Xᵢ - Xⱼ‖²/2τ²) over the pairs whose earlier row is in block `index`.
    fn pairs_from(&self, index: usize, scratch: &mut [f64]) -> f64 {
        let d = self.dimension();
        let [buffer, work, rest] = self.cut(scratch);
        let (scale, centre) = rest[..2 * d].split_at_mut(d);
        scale.fill(GAUSSIAN_SCALE / self.tau());
        let block = self.block(index, buffer);
        let mut total = Sum::default();
        let next = self.block_start(index + 1);
        for row in self.block_start(index)..self.data.rows() {
            centre.iter_mut().enumerate().for_each(|(k, t)| *t = self.data.get(row, k));
            let mut sum = [0.0];
            self.isa.run(Pass { block, centre, scale, order: Order::Value, sums: &mut sum, scratch: work });
            total.add(self.weight(row) * sum[0] * if row < next { 1.0 } else { 2.0 });
        }
        total.value()
    }
}

/// Checks row weights, and returns their sum.
pub(crate) fn check_weights(weights: &[f64], rows: usize) -> Result<f64> {
    check_length("weights", weights.len(), rows)?;
    Range::NonNegative.check_all("weights", weights)?;
    let total = Sum::of(weights);
    if (1e-300..=1e300).contains(&total) {
        Ok(total)
    } else {
        Err(invalid("the sum of the weights", weights.iter().sum(), "positive, between 1e-300 and 1e300"))
    }
}

impl Observation for Sample<'_> {
    fn dimension(&self) -> usize {
        self.data.columns()
    }

    fn tau(&self) -> f64 {
        self.smoothing.tau
    }

    fn scratch_len(&self) -> usize {
        LANES + 2 * pass::scratch_len(self.dimension()) + 5 * self.dimension()
    }

    fn data_term(&self, x: &[f64], order: Order, jet: &mut [f64], scratch: &mut [f64]) -> Result<JetErrors> {
        check_request(self, x, order, jet, scratch)?;
        let d = self.dimension();
        let (centre, u) = x.split_at(d);
        let [buffer, work, rest] = self.cut(scratch);
        for k in 0..d {
            rest[k] = self.check_reach(centre[k], GAUSSIAN_SCALE / self.smoothing.sigma(u[k]))?;
        }
        jet.fill(0.0);
        for index in 0..self.blocks() {
            let block = self.block(index, buffer);
            self.isa.run(Pass { block, centre, scale: &rest[..d], order, sums: jet, scratch: work });
        }
        let mean = jet[0] / self.total;
        let peak = self.smoothing.peak * self.smoothing.relative_peak(u);
        self.smoothing.finish(u, peak / self.total, order, jet, rest);
        if !self.standard_mode {
            return Ok([f64::INFINITY; 3]);
        }
        let underflow = 1e-290 * (1.0 + self.smoothing.peak);
        Ok(mean_errors(mean, d, self.fixed_roundings(self.blocks())).map(|e| peak * e + underflow))
    }

    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        /// Blocks between two looks at the control. The first are always summed.
        const BATCH: usize = 16;
        check_scratch(self, scratch)?;
        self.check_reach(self.data.largest(), GAUSSIAN_SCALE / self.tau())?;
        if !self.standard_mode {
            return Err(Error::FloatingPointMode);
        }
        check_mode()?;
        let (mut total, mut done) = (Sum::default(), 0);
        let batch = (BATCH * 20_000 / self.data.rows()).clamp(control.thread_count().min(BATCH), BATCH);
        while done < self.blocks() {
            let mut parts = [0.0; BATCH];
            let parts = &mut parts[..batch.min(self.blocks() - done)];
            let states = scratch.chunks_exact_mut(self.scratch_len()).take(control.thread_count());
            parallel::for_each(parts.iter_mut(), states, |i, part, scratch| {
                *part = self.pairs_from(done + i, scratch);
                Ok(())
            })?;
            parts.iter().for_each(|&part| total.add(part));
            done += parts.len();
            let rows = self.data.rows() as u64;
            if done < self.blocks()
                && control.poll(Stage::Norm, self.block_start(done) as u64, Some(rows)).is_some()
            {
                break;
            }
        }
        let mean = total.value() / self.total / self.total;
        let fixed = self.fixed_roundings(0) + Sum::roundings(self.data.rows());
        let summed = Interval::around(mean, mean_errors(mean, self.dimension(), fixed)[0]);
        // The terms are positive, and all of them together are at most 1.
        let mean = if done < self.blocks() { Interval::between(summed.lower(), 1.0) } else { summed };
        Ok((mean * self.smoothing.peak_enclosure().square()).non_negative())
    }

    fn norm_bound(&self) -> f64 {
        if self.standard_mode { self.smoothing.peak_enclosure().upper() } else { f64::INFINITY }
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        let start = index_at(fraction, self.data.rows());
        let row = (start..self.data.rows()).chain(0..start).find(|&i| self.counts(i)).unwrap_or(start);
        mean.iter_mut().zip(0..self.dimension()).for_each(|(t, k)| *t = self.data.get(row, k));
        mean.len() == self.dimension()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use std::{vec, vec::Vec};

    #[test]
    fn the_wide_paths_give_the_same_bits_and_the_portable_one_agrees() {
        let mut random = Random::new(3);
        for d in 1..=5 {
            let cells: Vec<f64> = (0..d * 777).map(|_| 3.0 * random.signed()).collect();
            let sample = Sample::new(Matrix::row_major(&cells, 777, d).unwrap(), 0.4).unwrap();
            let x: Vec<f64> = (0..2 * d).map(|_| 0.2 + random.uniform()).collect();
            let jet_on = |isa| {
                let mut jet = vec![0.0; Order::Hessian.jet_len(d)];
                let mut scratch = vec![0.0; sample.scratch_len()];
                let errors = Sample { isa, ..sample }.data_term(&x, Order::Hessian, &mut jet, &mut scratch);
                (jet, errors.unwrap())
            };
            let (best, errors) = jet_on(Isa::best());
            for isa in Isa::available().filter(|&isa| isa != Isa::PORTABLE) {
                assert_eq!(jet_on(isa).0, best);
            }
            let portable = jet_on(Isa::PORTABLE).0;
            for order in Order::Hessian.and_below() {
                for i in order.entries(d) {
                    assert!((portable[i] - best[i]).abs() <= 2.0 * errors[order as usize]);
                }
            }
        }
    }
}

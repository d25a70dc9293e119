//! The observation of a weighted sample, evaluated row by row on the vector path.

use super::moments::{Smoothing, finish, mean_errors};
use super::pass::{self, Pass};
use super::rows::{Rows, check_weights};
use super::{Observation, check_request, check_scratch};
use crate::control::{Control, Stage};
use crate::error::{Error, Result};
use crate::kernel::{JetErrors, Order};
use crate::numeric::exp::{EXP_ROUNDINGS, GAUSSIAN_SCALE};
use crate::numeric::interval::Interval;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::index_at;
use crate::numeric::rounding::{Sum, check_mode};
use crate::numeric::simd::{Isa, LANES, aligned};
use crate::threads::Crew;
use crate::validate::{check_count, check_length};

/// y = Σ wᵢ λ(· - Xᵢ) / Σ wᵢ: the kernel density estimate of a sample.
///
/// It borrows the rows, and an evaluation is one pass over them. ‖y‖² takes n²/2 terms.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    /// The weights are scaled by a power of 2 to a total in [1, 2), so that no product with one
    /// underflows because of its units.
    pub(super) rows: Rows<'a>,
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
            rows: Rows::new(data, None),
            total: check_count("the number of rows", data.rows(), usize::MAX)? as f64,
            standard_mode: check_mode().is_ok(),
            smoothing: Smoothing::new(tau, data.columns())?,
            isa: Isa::best(),
        })
    }

    /// Gives each row a weight. Only their ratios matter; 0 is as no row.
    pub fn with_weights(self, weights: &'a [f64]) -> Result<Self> {
        let total = check_weights(weights, self.rows.data.rows())?;
        let weight_scale = libm::scalbn(1.0, -libm::ilogb(total));
        let standard_mode = self.standard_mode && check_mode().is_ok();
        let rows = Rows {
            weights: Some(weights),
            weight_scale,
            ..self.rows
        };
        Ok(Self {
            rows,
            total: total * weight_scale,
            standard_mode,
            ..self
        })
    }

    /// Uses the portable code in place of this processor's vector instructions.
    pub fn portable(self) -> Self {
        Self {
            isa: Isa::PORTABLE,
            ..self
        }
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
            (lower[k], upper[k]) = self.rows.range(k);
        }
        Ok(())
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn len(&self) -> usize {
        self.rows.data.rows()
    }

    /// (block buffer, scratch of a pass, 5d more).
    fn cut<'b>(&self, scratch: &'b mut [f64]) -> [&'b mut [f64]; 3] {
        let (buffer, rest) = aligned(scratch).split_at_mut(pass::scratch_len(self.dimension()));
        let (work, rest) = rest.split_at_mut(buffer.len());
        [buffer, work, rest]
    }

    /// Refuses unless the mode is standard now, and was when the sample was made.
    pub(super) fn check_modes(&self) -> Result<()> {
        if self.standard_mode {
            check_mode()
        } else {
            Err(Error::FloatingPointMode)
        }
    }

    /// z² must be finite, or a weight of 0 times it would be NaN.
    fn check_reach(&self, centre: f64, scale: f64) -> Result<f64> {
        if (self.rows.data.largest() + centre.abs()) * scale <= 1e150 {
            Ok(scale)
        } else {
            Err(Error::Overflow("the square of the data's range over tau"))
        }
    }

    /// The roundings of a row's term that do not grow with its exponent, if `additions` more
    /// follow those of its block. See docs/proof.md.
    fn fixed_roundings(&self, additions: usize) -> f64 {
        let own = additions + pass::block_depth(self.dimension()) + 11 * self.dimension() + 70;
        own as f64 + EXP_ROUNDINGS + 3.0 * Sum::roundings(self.rows.data.rows())
    }

    /// Σ wᵢ wⱼ e^(-‖Xᵢ - Xⱼ‖²/2τ²) over the pairs whose earlier row is in block `index`.
    fn pairs_from(&self, index: usize, scratch: &mut [f64]) -> f64 {
        let d = self.dimension();
        let [buffer, work, rest] = self.cut(scratch);
        let (scale, centre) = rest[..2 * d].split_at_mut(d);
        scale.fill(GAUSSIAN_SCALE / self.tau());
        let block = self.rows.block(index, buffer);
        let mut total = Sum::default();
        let next = self.rows.block_start(index + 1);
        for row in self.rows.block_start(index)..self.rows.data.rows() {
            centre
                .iter_mut()
                .enumerate()
                .for_each(|(k, t)| *t = self.rows.data.get(row, k));
            let mut sum = [0.0];
            self.isa.run(Pass {
                block,
                centre,
                scale,
                order: Order::Value,
                sums: &mut sum,
                scratch: work,
            });
            total.add(self.rows.weight(row) * sum[0] * if row < next { 1.0 } else { 2.0 });
        }
        total.value()
    }
}

impl Observation for Sample<'_> {
    fn dimension(&self) -> usize {
        self.rows.data.columns()
    }

    fn tau(&self) -> f64 {
        self.smoothing.tau
    }

    fn scratch_len(&self) -> usize {
        LANES + 2 * pass::scratch_len(self.dimension()) + 5 * self.dimension()
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        check_request(self, x, order, jet, scratch)?;
        let d = self.dimension();
        let (centre, u) = x.split_at(d);
        let [buffer, work, rest] = self.cut(scratch);
        for k in 0..d {
            rest[k] = self.check_reach(centre[k], GAUSSIAN_SCALE / self.smoothing.sigma(u[k]))?;
        }
        jet.fill(0.0);
        for index in 0..self.rows.blocks() {
            let block = self.rows.block(index, buffer);
            self.isa.run(Pass {
                block,
                centre,
                scale: &rest[..d],
                order,
                sums: jet,
                scratch: work,
            });
        }
        let mean = jet[0] / self.total;
        let peak = self.smoothing.peak * self.smoothing.relative_peak(u);
        finish(
            d,
            |k| self.smoothing.rho(u[k]),
            peak / self.total,
            order,
            jet,
            rest,
        );
        if self.check_modes().is_err() {
            return Ok([f64::INFINITY; 3]);
        }
        let underflow = 1e-290 * (1.0 + self.smoothing.peak);
        Ok(
            mean_errors(mean, d, self.fixed_roundings(self.rows.blocks()))
                .map(|e| peak * e + underflow),
        )
    }

    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        /// Blocks between two looks at the control. The first are always summed.
        const BATCH: usize = 16;
        check_scratch(self, scratch)?;
        self.check_reach(self.rows.data.largest(), GAUSSIAN_SCALE / self.tau())?;
        self.check_modes()?;
        let crew = Crew::new(if self.rows.data.rows() < 4000 {
            1
        } else {
            control.thread_count()
        });
        let (mut total, mut done) = (Sum::default(), 0);
        let batch =
            (BATCH * 20_000 / self.rows.data.rows()).clamp(crew.threads().min(BATCH), BATCH);
        while done < self.rows.blocks() {
            let mut parts = [0.0; BATCH];
            let parts = &mut parts[..batch.min(self.rows.blocks() - done)];
            let states = scratch.chunks_exact_mut(self.scratch_len());
            crew.for_each(parts.iter_mut(), states, |i, part, scratch| {
                // The mode belongs to a thread, and the progress callback may have changed it.
                check_mode()?;
                *part = self.pairs_from(done + i, scratch);
                Ok(())
            })?;
            parts.iter().for_each(|&part| total.add(part));
            done += parts.len();
            let rows = self.rows.data.rows() as u64;
            if done < self.rows.blocks()
                && control
                    .poll(Stage::Norm, self.rows.block_start(done) as u64, Some(rows))
                    .is_some()
            {
                break;
            }
        }
        check_mode()?;
        let mean = total.value() / self.total / self.total;
        let fixed = self.fixed_roundings(0) + Sum::roundings(self.rows.data.rows());
        let summed = Interval::around(mean, mean_errors(mean, self.dimension(), fixed)[0]);
        // The terms are positive, and all of them together are at most 1.
        let mean = if done < self.rows.blocks() {
            Interval::between(summed.lower(), 1.0)
        } else {
            summed
        };
        Ok((mean * self.smoothing.peak_enclosure().square()).non_negative())
    }

    fn norm_bound(&self) -> f64 {
        if self.check_modes().is_ok() {
            self.smoothing.peak_enclosure().upper()
        } else {
            f64::INFINITY
        }
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        let start = index_at(fraction, self.rows.data.rows());
        let row = (start..self.rows.data.rows())
            .chain(0..start)
            .find(|&i| self.rows.counts(i))
            .unwrap_or(start);
        mean.iter_mut()
            .zip(0..self.dimension())
            .for_each(|(t, k)| *t = self.rows.data.get(row, k));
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
                let errors =
                    Sample { isa, ..sample }.data_term(&x, Order::Hessian, &mut jet, &mut scratch);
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

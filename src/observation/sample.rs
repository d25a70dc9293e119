//! The observation of a weighted sample, evaluated row by row on the vector path: step 7 of
//! docs/proof.md.

use super::moments::{self, finish};
use super::pass::{self, Pass};
use super::row_errors::{fixed_roundings, mean_errors};
use super::rows::{Rows, check_weights};
use super::smoothing::Smoothing;
use super::{Observation, check_request, check_scratch};
use crate::control::{Control, Stage};
use crate::error::{Error, Result};
use crate::geometry::point::Point;
use crate::kernel::jet::{JetMut, NO_ERROR_BOUNDS};
use crate::kernel::{JetErrors, Order};
use crate::numeric::exp::GAUSSIAN_SCALE;
use crate::numeric::interval::Interval;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::index_at;
use crate::numeric::rounding::{Sum, check_mode};
use crate::numeric::simd::{Isa, LANES, aligned};
use crate::threads::Crew;
use crate::validate::{check_count, check_length};

/// The largest |z| of a pass. z² must be finite, or a weight of 0 times it would be NaN.
const LARGEST_Z: f64 = 1e150;

/// With fewer rows, ‖y‖² is summed on one thread: helpers take time to start.
const MIN_ROWS_FOR_THREADS: usize = 4000;
/// The most blocks that ‖y‖² sums between two looks at the control. More keep more threads busy,
/// and make a stop later.
const MAX_BATCH: usize = 16;
/// A block costs a pass for each later row, so past this many rows the batches shrink.
const ROWS_FOR_FULL_BATCH: usize = 20_000;

/// y = Σ wᵢ λ(· - Xᵢ) / Σ wᵢ: the kernel density estimate of a sample, as in the paper's section
/// "Statistical motivation".
///
/// It borrows the rows, and an evaluation is one pass over them. ‖y‖² takes n²/2 terms.
///
/// ```
/// use cpgd::{Matrix, Sample};
///
/// let rows = Matrix::row_major(&[-1.0, 0.5, 9.0], 3, 1)?;
/// let sample = Sample::new(rows, 0.5)?.with_weights(&[2.0, 1.0, 0.0])?;
///
/// // The row of weight 0 does not count.
/// let (mut lower, mut upper) = ([0.0], [0.0]);
/// sample.bounding_box(&mut lower, &mut upper)?;
/// assert_eq!((lower, upper), ([-1.0], [0.5]));
/// # Ok::<(), cpgd::Error>(())
/// ```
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

/// The parts of one thread's scratch.
struct Scratch<'a> {
    /// For a block that cannot be borrowed.
    block: &'a mut [f64],
    /// For a [`Pass`].
    pass: &'a mut [f64],
    /// For a pass's centre and scales, and then for [`finish`].
    axes: &'a mut [f64],
}

impl<'a> Scratch<'a> {
    fn len(d: usize) -> usize {
        let alignment = LANES;
        alignment + 2 * pass::scratch_len(d) + moments::scratch_len(d)
    }

    fn new(d: usize, memory: &'a mut [f64]) -> Self {
        let (block, memory) = aligned(memory).split_at_mut(pass::scratch_len(d));
        let (pass, axes) = memory.split_at_mut(pass::scratch_len(d));
        Self { block, pass, axes }
    }
}

/// A sum over the pairs of rows, which a stop may have cut short.
struct PairSum {
    total: f64,
    is_complete: bool,
}

impl<'a> Sample<'a> {
    /// The rows of `data`, weighted equally, under the smoothing `tau`.
    ///
    /// # Errors
    /// * [`Error::InvalidValue`] if there are no rows, or `tau` is not between 1e-130 and 1e130.
    /// * [`Error::Overflow`] if (2πτ²)^(-d/2), the scale of the objective, is not between 1e-302
    ///   and 1e302.
    pub fn new(data: Matrix<'a>, tau: f64) -> Result<Self> {
        let rows = check_count("the number of rows", data.rows(), usize::MAX)?;
        Ok(Self {
            rows: Rows::new(data.complete()?, None),
            total: rows as f64,
            standard_mode: check_mode().is_ok(),
            smoothing: Smoothing::new(tau, data.columns())?,
            isa: Isa::best(),
        })
    }

    /// Gives each row a weight. Only their ratios matter; 0 is as no row.
    ///
    /// # Errors
    /// * [`Error::WrongLength`] unless there is one weight for each row.
    /// * [`Error::InvalidValue`] if a weight is negative or not finite, or their sum is not between
    ///   1e-300 and 1e300.
    pub fn with_weights(mut self, weights: &'a [f64]) -> Result<Self> {
        let total = check_weights(weights, self.len())?;
        let weight_scale = libm::scalbn(1.0, -libm::ilogb(total));

        self.rows.weights = Some(weights);
        self.rows.weight_scale = weight_scale;
        self.total = total * weight_scale;
        self.standard_mode &= check_mode().is_ok();
        Ok(self)
    }

    /// Uses the portable code in place of this processor's vector instructions.
    pub fn portable(self) -> Self {
        Self {
            isa: Isa::PORTABLE,
            ..self
        }
    }

    /// The instructions in use: `"avx512"`, `"avx2+fma"`, `"neon"` or `"portable"`.
    pub fn instruction_set(&self) -> &'static str {
        self.isa.name()
    }

    /// Writes the least and the greatest value of each column, over the rows of positive weight.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless `lower` and `upper` have one element for each column.
    pub fn bounding_box(&self, lower: &mut [f64], upper: &mut [f64]) -> Result<()> {
        check_length("lower", lower.len(), self.dimension())?;
        check_length("upper", upper.len(), self.dimension())?;

        for k in 0..self.dimension() {
            (lower[k], upper[k]) = self.rows.range(k);
        }
        Ok(())
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.rows.data.rows()
    }

    /// Refuses unless the mode is standard now, and was when the sample was made.
    pub(super) fn check_modes(&self) -> Result<()> {
        if self.standard_mode {
            check_mode()
        } else {
            Err(Error::FloatingPointMode)
        }
    }

    /// The scale of a pass for a Gaussian of width `sigma` at `centre`, unless z could be too large.
    fn checked_scale(&self, centre: f64, sigma: f64) -> Result<f64> {
        let scale = GAUSSIAN_SCALE / sigma;
        if (self.rows.data.largest() + centre.abs()) * scale <= LARGEST_Z {
            Ok(scale)
        } else {
            Err(Error::Overflow("the square of the data's range over tau"))
        }
    }

    /// Writes the sums of a [`Pass`] over all the rows, for the feature at `x`.
    fn sum_rows(&self, x: Point, sums: &mut JetMut, scratch: &mut Scratch) -> Result<()> {
        let scale = &mut scratch.axes[..x.dimension()];
        for (k, scale) in scale.iter_mut().enumerate() {
            let (t, u) = x.axis(k);
            *scale = self.checked_scale(t, self.smoothing.sigma(u))?;
        }

        sums.entries_mut().fill(0.0);
        for index in 0..self.rows.blocks() {
            self.isa.run(Pass {
                block: self.rows.block(index, scratch.block),
                centre: x.means(),
                scale,
                order: sums.order(),
                sums: sums.parts(),
                scratch: scratch.pass,
            });
        }
        Ok(())
    }

    /// Σ wᵢ wⱼ e^(-‖Xᵢ - Xⱼ‖²/2τ²), in batches of blocks. The first batch is always summed.
    fn sum_pairs(&self, control: &mut Control, scratch: &mut [f64]) -> Result<PairSum> {
        let rows = self.len();
        let blocks = self.rows.blocks();
        let threads = if rows < MIN_ROWS_FOR_THREADS {
            1
        } else {
            control.thread_count()
        };
        let crew = Crew::new(threads);
        let batch = (MAX_BATCH * ROWS_FOR_FULL_BATCH / rows)
            .clamp(crew.threads().min(MAX_BATCH), MAX_BATCH);

        let mut total = Sum::default();
        let mut done = 0;
        while done < blocks {
            let mut parts = [0.0; MAX_BATCH];
            let parts = &mut parts[..batch.min(blocks - done)];
            let scratches = scratch.chunks_exact_mut(self.scratch_len());
            crew.for_each(parts.iter_mut(), scratches, |i, part, scratch| {
                // The mode belongs to a thread, and the progress callback may have changed it.
                check_mode()?;
                *part = self.pairs_from(done + i, scratch);
                Ok(())
            })?;

            // In the order of the blocks, so that the threads change no bit.
            for &part in &*parts {
                total.add(part);
            }
            done += parts.len();

            if done < blocks {
                let rows_done = self.rows.block_start(done) as u64;
                let stop = control.poll(Stage::Norm, rows_done, Some(rows as u64));
                if stop.is_some() {
                    break;
                }
            }
        }

        Ok(PairSum {
            total: total.value(),
            is_complete: done == blocks,
        })
    }

    /// Σ wᵢ wⱼ e^(-‖Xᵢ - Xⱼ‖²/2τ²) over the pairs whose earlier row is in block `index`.
    fn pairs_from(&self, index: usize, scratch: &mut [f64]) -> f64 {
        let d = self.dimension();
        let scratch = Scratch::new(d, scratch);
        let (scale, centre) = scratch.axes[..2 * d].split_at_mut(d);
        scale.fill(GAUSSIAN_SCALE / self.tau());

        let block = self.rows.block(index, scratch.block);
        let block_end = self.rows.block_start(index + 1);

        let mut total = Sum::default();
        for row in self.rows.block_start(index)..self.len() {
            self.read_row(row, centre);
            let mut sum = 0.0;
            self.isa.run(Pass {
                block,
                centre,
                scale,
                order: Order::Value,
                sums: JetMut::of_value(&mut sum).parts(),
                scratch: scratch.pass,
            });

            // A pair within the block is met in both orders, and any other pair in one.
            let orders = if row < block_end { 1.0 } else { 2.0 };
            total.add(self.rows.weight(row) * sum * orders);
        }
        total.value()
    }

    /// Copies as many cells of a row as `out` has room for.
    #[inline]
    fn read_row(&self, row: usize, out: &mut [f64]) {
        for (k, cell) in out.iter_mut().take(self.dimension()).enumerate() {
            *cell = self.rows.data.get(row, k);
        }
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
        Scratch::len(self.dimension())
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
        let x = Point::new(x);
        let mut jet = JetMut::new(order, d, jet);
        let mut scratch = Scratch::new(d, scratch);

        self.sum_rows(x, &mut jet, &mut scratch)?;
        let mean = jet.view().value() / self.total;

        let peak = self.smoothing.peak * self.smoothing.relative_peak(x.std_devs());
        let rho_of = |k| self.smoothing.rho(x.std_dev(k));
        finish(&mut jet, rho_of, peak / self.total, scratch.axes);

        if self.check_modes().is_err() {
            return Ok(NO_ERROR_BOUNDS);
        }
        let additions_across_blocks = self.rows.blocks();
        let fixed = fixed_roundings(d, self.len(), additions_across_blocks);
        let underflow = self.smoothing.underflow();
        Ok(mean_errors(mean, d, fixed).map(|error| peak * error + underflow))
    }

    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        check_scratch(self, scratch)?;
        self.checked_scale(self.rows.data.largest(), self.tau())?;
        self.check_modes()?;

        let pairs = self.sum_pairs(control, scratch)?;
        check_mode()?;

        // `mean` is ‖y‖² / W₀². The sums of the passes meet in compensated sums, not in a jet.
        let d = self.dimension();
        let mean = pairs.total / self.total / self.total;
        let pass_roundings = fixed_roundings(d, self.len(), 0);
        let sum_roundings = Sum::roundings(self.len());
        let [error, ..] = mean_errors(mean, d, pass_roundings + sum_roundings);

        let mut mean = Interval::around(mean, error);
        if !pairs.is_complete {
            // The terms are positive, and all of them together are at most 1.
            mean = Interval::between(mean.lower(), 1.0);
        }
        Ok((mean * self.smoothing.peak_enclosure().square()).non_negative())
    }

    fn is_nonnegative(&self) -> bool {
        true
    }

    fn norm_bound(&self) -> f64 {
        if self.check_modes().is_ok() {
            self.smoothing.peak_enclosure().upper()
        } else {
            f64::INFINITY
        }
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        // The first row that counts, from the one that `fraction` chooses on.
        let start = index_at(fraction, self.len());
        let mut in_turn = (start..self.len()).chain(0..start);
        let row = in_turn.find(|&row| self.rows.counts(row)).unwrap_or(start);

        self.read_row(row, mean);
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

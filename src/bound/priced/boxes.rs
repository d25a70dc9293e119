//! The priced bound for a list of boxes, in a caller's workspace.

use super::corners::{self, Bulges, MAX_AXES};
use super::ratios::{Frame, Gain, Profile, Ratios, Width};
use crate::bound::jensen::weighted_sum;
use crate::bound::node::{LikelihoodBound, span};
use crate::bound::outline::Span;
use crate::error::{Error, Result};
use crate::numeric::interval::Interval;
use crate::numeric::simd::LANES;
use crate::numeric::workspace::split;
use crate::validate::{Range, check_result, invalid};
use core::f64::consts::LOG2_E;

/// A guess is held within ± this, so that its ratios have finite logarithms.
const LARGEST_GUESS: f64 = 1e100;
/// No row is left out here, so the cutoff is only a floor for the cap.
const CUTOFF: f64 = -1000.0;
/// The share of a gain that a cap may leave unspent.
const WASTE: f64 = 1e-9;
/// Below this total weight, the capped ratios could underflow.
const LEAST_TOTAL_WEIGHT: f64 = 1e-200;

impl LikelihoodBound<'_> {
    /// The bound that charges each component a `gain`. It returns a B such that every mixture of k
    /// components on the `boxes` has a log-likelihood of at most B + k `gain`.
    ///
    /// The arguments are those of [`on_cells`](Self::on_cells), but a box is not sampled. It is
    /// bounded from its corners, so B is tight only where a box is much smaller than its standard
    /// deviations, or far from the best components. Halve the boxes that give the largest B.
    ///
    /// A good guess for a row is the log-density of the best mixture, less the gain over the number of
    /// rows of its component.
    ///
    /// ```
    /// use cpgd::{LikelihoodBound, Matrix};
    ///
    /// let rows = [-1.0, 1.0];
    /// let attained = -1.0 - std::f64::consts::TAU.ln();
    /// let gain = 0.5;
    /// let guess = [(attained - gain) / 2.0; 2];
    ///
    /// let bound = LikelihoodBound::new(Matrix::row_major(&rows, 2, 1)?, None)?;
    /// let mut workspace = vec![0.0; bound.workspace_len()];
    /// let base = bound.on_boxes(&[-0.05, 0.95, 0.05, 1.05], &guess, gain, &mut workspace)?;
    /// assert!(attained <= base + gain && base + gain < attained + 0.02);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`on_cells`](Self::on_cells), [`TooLarge`](Error::TooLarge) for more than 5 columns,
    /// and [`InvalidValue`](Error::InvalidValue) for a negative gain or a total weight below 1e-200.
    pub fn on_boxes(
        &self,
        boxes: &[f64],
        log_densities: &[f64],
        gain: f64,
        workspace: &mut [f64],
    ) -> Result<f64> {
        self.check(boxes, log_densities)?;
        self.check_priced(gain)?;
        let d = self.rows.data.columns();
        let [blocks, weights, guess, logs, excesses, scratch] =
            split(workspace, self.priced_layout())?;

        let len = self.counted().count();
        for (place, (row, weight)) in self.counted().enumerate() {
            weights[place] = weight;
            guess[place] = (LOG2_E * log_densities[row]).clamp(-LARGEST_GUESS, LARGEST_GUESS);
        }
        let counts = self.counts(&weights[..len]);

        let frame = Frame::new(d, true, counts, CUTOFF);
        for (place, (row, weight)) in self.counted().enumerate() {
            frame.set_row(blocks, place, weight, guess[place], |k| {
                self.rows.data.get(row, k)
            });
        }
        let mut check = BoxCheck {
            ratios: Ratios {
                frame: &frame,
                blocks: &blocks[..len / LANES * frame.block_len()],
            },
            gain: Gain {
                most: gain,
                waste: WASTE * gain,
            },
            logs: &mut logs[..len],
        };

        let mut excess = f64::MIN;
        for corners in boxes.chunks_exact(4 * d) {
            let spans: [Span; MAX_AXES] = core::array::from_fn(|k| span(corners, k % d));
            let on_box = check.on_box(&spans[..d], excesses, scratch);
            check_result("the bound on the log-likelihood", &[on_box])?;
            excess = excess.max(on_box);
        }

        let guessed = weighted_sum(counts, &guess[..len]) * Interval::log_two();
        let base = (guessed + counts.total * excess).upper();
        check_result("the bound on the log-likelihood", &[base])?;
        Ok(base)
    }

    fn check_priced(&self, gain: f64) -> Result<()> {
        Range::NonNegative.check("gain", gain)?;
        if self.total_weight < LEAST_TOTAL_WEIGHT {
            return Err(invalid(
                "the total weight",
                self.total_weight,
                "at least 1e-200",
            ));
        }
        if self.rows.data.columns() > MAX_AXES {
            return Err(Error::TooLarge {
                argument: "the number of columns",
                limit: MAX_AXES,
            });
        }
        Ok(())
    }

    pub(in crate::bound) fn priced_layout(&self) -> [usize; 6] {
        let d = self.rows.data.columns().min(MAX_AXES);
        let rows = self.padded_rows();
        let blocks = (rows / LANES).saturating_mul(Frame::block_len_for(d));
        let corners = corners::count(d);
        [blocks, rows, rows, rows, corners, corners / 2]
    }
}

struct BoxCheck<'a> {
    ratios: Ratios<'a>,
    gain: Gain,
    logs: &'a mut [f64],
}

impl BoxCheck<'_> {
    /// The lower of the two bounds on the excess. `excesses` has room for the corners.
    fn on_box(&mut self, spans: &[Span], excesses: &mut [f64], scratch: &mut [f64]) -> f64 {
        let d = spans.len();
        let mut widths = [[Width::default(); 2]; MAX_AXES];
        let mut bulges = [Bulges::default(); MAX_AXES];
        for (k, &span) in spans.iter().enumerate() {
            widths[k] = span.std_devs.map(|std_dev| Width::new(std_dev, d));
            bulges[k] = Bulges::new(span);
        }

        for (corner, excess) in excesses.iter_mut().enumerate() {
            *excess = self.excess(|k| {
                let [std_dev, mean] = corners::ends(corner, k);
                Profile::at(spans[k].means[mean], widths[k][std_dev])
            });
        }
        let flat = self.excess(|k| Profile::above(spans[k].means, widths[k]));
        flat.min(corners::largest(excesses, &bulges[..d], scratch))
    }

    fn excess(&mut self, profile: impl Fn(usize) -> Profile) -> f64 {
        let d = self.ratios.frame.d;
        let profiles: [Profile; MAX_AXES] = core::array::from_fn(|k| profile(k % d));

        let top = self.ratios.logs(&profiles[..d], self.logs);
        let cap = self.ratios.cap(self.logs, top, self.gain, top);
        self.ratios.excess(self.logs, cap)
    }
}

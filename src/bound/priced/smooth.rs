//! The excess on a box in one column, for one way of spending the gain (step 5).
//!
//! The corners are a bound of second order, so where the excess is flat they need many boxes. There
//! the gain is spent once for the whole box, on the rows that one component would cap. What is left is
//! a plain sum of Gaussians, which an [`Envelope`] bounds to fourth order.

use super::ratios::Ratios;
use crate::bound::envelope::Envelope;
use crate::bound::jensen::weighted_ratios;
use crate::bound::outline::{Column, Outline, Span};
use crate::bound::supremum::{self, largest_sum};
use crate::numeric::interval::Interval;

/// The arrays over the rows: the weights, the guess, the cells and the ratios.
const ROW_ARRAYS: usize = 4;

/// How finely the edges of a box are sampled. Any values give a true bound.
#[derive(Clone, Copy)]
pub(crate) struct Sampling {
    /// The length of a piece, in standard deviations.
    pub step: f64,
    /// At least 1.
    pub max_controls: usize,
}

/// The log-ratios of some component, and the cap that [`Ratios::cap`] found for them.
#[derive(Clone, Copy)]
pub(crate) struct Capping<'a> {
    pub logs: &'a [f64],
    pub cap: f64,
}

impl Ratios<'_> {
    /// The doubles that [`smooth_excess`](Self::smooth_excess) needs.
    pub(crate) fn smooth_memory(&self, sampling: Sampling) -> usize {
        let rows = self.len();
        ROW_ARRAYS * rows
            + Envelope::memory_len(sampling.max_controls, rows)
            + supremum::scratch_len(1, sampling.max_controls, rows)
    }

    /// An upper bound on the excess of every component in the `span`. These rows have one column, and
    /// there is at least one.
    pub(crate) fn smooth_excess(
        self,
        span: Span,
        capping: Capping,
        sampling: Sampling,
        memory: &mut [f64],
    ) -> f64 {
        let rows = self.len();
        let (weights, memory) = memory.split_at_mut(rows);
        let (guess, memory) = memory.split_at_mut(rows);
        let (cells, memory) = memory.split_at_mut(rows);
        let (ratios, memory) = memory.split_at_mut(rows);
        let counts = self.unpack(weights, guess, cells);
        for (guess, &log) in guess.iter_mut().zip(capping.logs) {
            if log > capping.cap {
                *guess = raised(*guess, log - capping.cap);
            }
        }

        let outline = Outline::new(
            Column::new(cells),
            span,
            sampling.step,
            sampling.max_controls,
        );
        let (memory, scratch) = memory.split_at_mut(Envelope::memory_len(outline.controls(), rows));
        let envelope = Envelope::build(&outline, memory);
        let log_scale = weighted_ratios(counts, envelope.ceilings, guess, ratios);
        let sum = Interval::from(largest_sum(&[envelope], ratios, 0.0, scratch));
        let near = (sum / counts.total).ln() + log_scale - Interval::log_two_pi() * 0.5;

        // The rows that are left out count as all N at the cutoff.
        let far = Interval::log_two() * self.frame.cutoff;
        log_sum(near.upper(), far.upper())
    }
}

/// The `guess`, raised by no more than the `height` that was paid for.
pub(super) fn raised(guess: f64, height: f64) -> f64 {
    (guess + height).next_down().max(guess)
}

/// At least ln(eᵃ + eᵇ), since ln(1 + x) ≤ x.
fn log_sum(a: f64, b: f64) -> f64 {
    let (larger, smaller) = if a > b { (a, b) } else { (b, a) };
    ((Interval::from(smaller) - larger).exp() + larger).upper()
}

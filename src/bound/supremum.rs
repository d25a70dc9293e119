//! The largest weighted sum of the rows' densities over a cell (step 5).
//!
//! On each axis in turn, a control stands in for the Gaussian. So the largest sum over the cell is at
//! most the largest over all the products of one control from each axis. A branch of those products
//! is left out when the corner inequality shows that it cannot matter.

use super::envelope::Envelope;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::numeric::vectors::{TOGETHER, cross_dots, dot_roundings, multiply};

/// The most axes whose controls are tried. The products grow exponentially with them, and with
/// this many none underflows. Further axes count with their ceilings alone.
pub(crate) const MAX_RESOLVED_AXES: usize = 6;

/// Each axis brings this many roundings to a term: the control's own, and the product with it.
const ROUNDINGS_PER_AXIS: f64 = 2.0;

/// The scratch that [`largest_sum`] needs, if no axis has more than `controls` controls.
pub(crate) fn scratch_len(axes: usize, controls: usize, rows: usize) -> usize {
    (TOGETHER * axes).saturating_mul(rows.saturating_add(controls))
}

/// Bounds Σ `weights`ᵢ Π (density of row i on an axis, over its ceiling), for every Gaussian of the
/// cell whose `axes` these are. There are from 1 to [`MAX_RESOLVED_AXES`], and every weight is at
/// least 2⁻³⁰⁰.
///
/// A bound of `enough` will do. The higher that is, the more branches are left out.
pub(crate) fn largest_sum(
    axes: &[Envelope],
    weights: &[f64],
    enough: f64,
    scratch: &mut [f64],
) -> f64 {
    let mut search = Search {
        enough,
        rows: weights.len(),
        bound: 0.0,
    };
    search.descend(axes, weights, scratch);

    // All the terms are positive, so their errors are relative to the sum.
    let count = ROUNDINGS_PER_AXIS * axes.len() as f64 + dot_roundings(weights.len());
    (search.bound * (1.0 + roundings(count)).next_up()).next_up()
}

struct Search {
    enough: f64,
    rows: usize,
    /// The largest sum so far, or bound of a branch that was left out.
    bound: f64,
}

impl Search {
    /// Tries each control of the first of `axes` on a few branches, which have chosen the controls of
    /// the axes before it. `weights` has each branch's weights in turn, with those controls in them.
    fn descend(&mut self, axes: &[Envelope], weights: &[f64], scratch: &mut [f64]) {
        let Some((axis, later_axes)) = axes.split_first() else {
            return;
        };
        let branches = weights.len() / self.rows;
        let (products, scratch) = scratch.split_at_mut(TOGETHER * self.rows);
        let (scratch, sums) = scratch.split_at_mut(scratch.len() - branches * axis.len());
        cross_dots(axis.controls, weights, self.rows, sums);
        if later_axes.is_empty() {
            self.bound = sums.iter().copied().fold(self.bound, f64::max);
            return;
        }

        let headroom = later_axes
            .iter()
            .fold(Interval::from(1.0), |product, axis| product * axis.headroom);
        let mut waiting = 0;
        for (branch, sums) in sums.chunks_exact(axis.len()).enumerate() {
            for (control, &sum) in sums.iter().enumerate() {
                let branch_bound = (sum * headroom.upper()).next_up();
                if branch_bound <= self.enough.max(self.bound) {
                    self.bound = self.bound.max(branch_bound);
                    continue;
                }

                // Branches go down a few at a time, so that the next axis is read less often.
                let product = &mut products[waiting * self.rows..][..self.rows];
                multiply(
                    &weights[branch * self.rows..],
                    axis.control(control),
                    product,
                );
                waiting += 1;
                if waiting == TOGETHER {
                    self.descend(later_axes, products, scratch);
                    waiting = 0;
                }
            }
        }

        if waiting > 0 {
            self.descend(later_axes, &products[..waiting * self.rows], scratch);
        }
    }
}

//! A proved lower bound on J' over one box.

use super::quadratic::Quadratic;
use super::remainder::remainder;
use crate::error::Result;
use crate::geometry::axis::{Site, width_squared};
use crate::geometry::point::{Point, PointMut};
use crate::kernel::Order;
use crate::kernel::jet::JetMut;
use crate::measure::Measure;
use crate::numeric::rounding::{ROUNDOFF, roundings};
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use libm::{log, sqrt};

/// Writes a point of the box near its middle in (t, ln v). The box is also split there.
pub(super) fn centre(corners: &[f64], tau: f64, x: &mut [f64]) {
    let (lower, upper) = corners.split_at(x.len());
    let d = x.len() / 2;
    for k in 0..d {
        let (low, high) = (
            Site::of(Point::new(lower), k, tau),
            Site::of(Point::new(upper), k, tau),
        );
        let t = (0.5 * low.t + 0.5 * high.t).clamp(low.t, high.t);
        let u = sqrt(low.u * low.u + low.v * low.rise_to(high)).clamp(low.u, high.u);
        PointMut::new(x).set_axis(k, (t, u));
    }
}

/// Writes upper bounds on |t - t_x| / v_x and on |ln v - ln v_x| over the box.
fn half_widths(corners: &[f64], x: &[f64], tau: f64, half: &mut [f64]) {
    let (lower, upper) = corners.split_at(x.len());
    let d = x.len() / 2;
    let up = 1.0 + roundings(16.0);
    for k in 0..d {
        let (low, middle, high) = (lower[d + k], x[d + k], upper[d + k]);
        half[k] = (x[k] - lower[k]).max(upper[k] - x[k]) / sqrt(width_squared(middle, tau)) * up;
        // (v'/v)² - 1, which has no cancellation in this form; and ln(1 + g) ≤ g.
        let growth = |from: f64, to: f64| (to - from) * (to + from) / width_squared(from, tau);
        let most = growth(low, middle).max(growth(middle, high)) * up;
        half[d + k] = 0.5 * most.min((log(1.0 + most) + 2.0 * ROUNDOFF) * up);
    }
}

/// What one box showed.
pub(super) struct Verdict {
    /// J' is at least this on the box. It may be -∞.
    pub bound: f64,
    /// An upper bound on J' at the centre. It is +∞ if the data were not read.
    pub centre_value: f64,
    /// The coordinate to split, or `None` if splitting cannot raise the bound.
    pub split: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct BoxBounder<'a> {
    pub problem: &'a Problem<'a>,
    pub measure: &'a Measure<'a>,
    /// An upper bound on ‖r‖.
    pub residual: f64,
}

impl BoxBounder<'_> {
    fn layout(problem: &Problem) -> [usize; 4] {
        let m = 2 * problem.dimension();
        [
            m,
            Order::Hessian.jet_len(problem.dimension()),
            Quadratic::scratch_len(m),
            problem.scratch_len,
        ]
    }

    pub(super) fn scratch_len(problem: &Problem) -> usize {
        total(Self::layout(problem))
    }

    /// Bounds J' on the box whose lower and upper corner are `corners`, and writes its centre to
    /// `x`.
    ///
    /// `threshold` and `guess`, a value of J' nearby, only say what is worth working for. If the
    /// remainder alone would take the guess below the threshold, the data are not even read.
    pub(super) fn bound(
        &self,
        corners: &[f64],
        threshold: f64,
        guess: f64,
        x: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<Verdict> {
        let [half, jet, model_scratch, scratch] = split(scratch, Self::layout(self.problem))?;
        centre(corners, self.problem.tau, x);
        half_widths(corners, x, self.problem.tau, half);
        let split = coordinate_to_split(corners, x, half);
        let (reach, spread) = (half.iter().sum::<f64>(), self.residual * remainder(half));
        let mut verdict = Verdict {
            bound: f64::NEG_INFINITY,
            centre_value: f64::INFINITY,
            split,
        };
        if split.is_some() && spread > 0.75 * (guess - threshold) {
            return Ok(verdict);
        }
        let errors = self.problem.proved_jet(
            self.measure,
            Point::new(x),
            &mut JetMut::new(Order::Hessian, x.len() / 2, jet),
            scratch,
        )?;
        let value = jet[0];
        verdict.centre_value = (value + errors[0]).next_up();
        if reach > 100.0 {
            return Ok(verdict);
        }
        let (gradient, hessian) = jet[1..].split_at_mut(half.len());
        for (i, row) in hessian.chunks_exact_mut(half.len()).enumerate() {
            gradient[i] *= half[i];
            row.iter_mut()
                .zip(&*half)
                .for_each(|(entry, h)| *entry *= half[i] * h);
        }
        let rounding = errors[0] + reach * (errors[1] + 0.5 * reach * errors[2]);
        // The two constants cover what underflow takes from the half-widths and from the model.
        let loss = spread + self.residual * 1e-40 + rounding + 1e-300;
        let loss = loss * (1.0 + roundings((2 * half.len() + 8) as f64));
        let dip =
            Quadratic { gradient, hessian }.lower_bound(threshold - value + loss, model_scratch);
        let bound = ((value + dip).next_down() - loss).next_down();
        if bound.is_finite() {
            verdict.bound = bound;
        }
        if value - bound <= 4.0 * errors[0] {
            verdict.split = None;
        }
        Ok(verdict)
    }
}

/// The widest coordinate that has a double strictly inside. A step in ln v counts for more, because
/// the feature's third derivative is larger along it.
fn coordinate_to_split(corners: &[f64], x: &[f64], half: &[f64]) -> Option<usize> {
    let (lower, upper) = corners.split_at(x.len());
    let weight = |i: usize| {
        if 2 * i < x.len() {
            half[i].min(4.0)
        } else {
            1.2 * half[i]
        }
    };
    (0..x.len())
        .filter(|&i| lower[i] < x[i] && x[i] < upper[i])
        .max_by(|&i, &j| {
            weight(i)
                .total_cmp(&weight(j))
                .then(half[i].total_cmp(&half[j]))
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::{Domain, ExactMixture, Matrix, Observation, Sample};
    use std::{vec, vec::Vec};

    /// The bound of a box, and the least J' among its corners and random points.
    fn bound_and_least(
        y: &dyn Observation,
        measure: &Measure,
        corners: &[f64],
        random: &mut Random,
    ) -> (f64, f64) {
        let (lower, upper) = corners.split_at(corners.len() / 2);
        let problem = Problem::new(y, 0.01, Domain::new(lower, upper).unwrap()).unwrap();
        let mut scratch = vec![0.0; BoxBounder::scratch_len(&problem)];
        let residual = problem
            .enclose(measure, &mut scratch)
            .unwrap()
            .residual_norm
            .upper();
        let mut least = f64::INFINITY;
        for _ in 0..200 {
            let mut coordinate = |i| {
                problem
                    .domain
                    .interpolate(i, (0.5 + 1.5 * random.signed()).clamp(0.0, 1.0))
            };
            let x: Vec<f64> = (0..lower.len()).map(&mut coordinate).collect();
            least = least.min(
                problem
                    .enclose_value(measure, &x, &mut scratch)
                    .unwrap()
                    .upper(),
            );
        }
        let bounder = BoxBounder {
            problem: &problem,
            measure,
            residual,
        };
        let mut x = vec![0.0; lower.len()];
        let bounds = [0.0, 1e-4, 1e-2, 1.0].map(|slack| {
            bounder
                .bound(corners, least - slack, f64::INFINITY, &mut x, &mut scratch)
                .unwrap()
                .bound
        });
        (bounds.into_iter().fold(f64::NEG_INFINITY, f64::max), least)
    }

    #[test]
    fn no_point_of_a_box_lies_below_its_bound() {
        let mut random = Random::new(7);
        for case in 0..600 {
            let (d, size) = (1 + case % 4, [1e-3, 0.05, 0.3, 1.0, 3.0][case / 4 % 5]);
            let cells: Vec<f64> = (0..d * (1 + case % 7))
                .map(|_| 2.0 * random.signed())
                .collect();
            let sample = Sample::new(
                Matrix::row_major(&cells, cells.len() / d, d).unwrap(),
                0.1 + random.uniform(),
            )
            .unwrap();
            let mut point = || -> Vec<f64> {
                (0..2 * d)
                    .map(|i| {
                        if i < d {
                            random.signed()
                        } else {
                            0.05 + random.uniform()
                        }
                    })
                    .collect()
            };
            let (atom, mut corners) = (point(), point());
            let upper: Vec<f64> = corners
                .iter()
                .map(|low| low + size * random.uniform())
                .collect();
            corners.extend(upper);
            let omega = [0.3 * random.uniform()];
            let (bound, least) = bound_and_least(
                &sample,
                &Measure::new(d, &omega, &atom).unwrap(),
                &corners,
                &mut random,
            );
            assert!(bound <= least, "case {case}: {bound} > {least}");
        }
    }

    /// An odd residual with no slope at the centre has a flat Taylor model, so all of its dip is
    /// remainder. It attains sqrt(2/5) of the bound, and a remainder that is too small shows.
    #[test]
    fn the_bound_holds_and_is_nearly_attained_for_the_worst_residual() {
        let at = |steps: [f64; 2]| [0.1 * steps[0], 1.0, 0.1 * steps[1], 1.0];
        let (truth, atoms) = (at([1.0, -3.0]), at([-1.0, 3.0]));
        let omega = [3.0 * (-0.08 / (4.0 * width_squared(1.0, 0.1))).exp(), 1.0];
        let y = ExactMixture::new(Measure::new(1, &omega, &truth).unwrap(), 0.1).unwrap();
        let measure = Measure::new(1, &omega, &atoms).unwrap();
        let (bound, least) =
            bound_and_least(&y, &measure, &[-0.2, 1.0, 0.2, 1.0], &mut Random::new(1));
        let attained = (0.01 - least) / (0.01 - bound);
        assert!((0.6..=1.0).contains(&attained), "{attained}");
    }
}

//! A lower bound on J' over a box that lies far from the data: step 4.1 of docs/proof.md.
//!
//! The Taylor bound charges every box with the whole residual, however far from it the box lies.
//! Real tables leave most of their bounding box empty, and there it is enough that the data term is
//! below κ. On one axis, a feature at (t, v) lies everywhere under a multiple of a wider one at (c, w):
//!
//! ```text
//! φ(t, v) ≤ sqrt(w / v) · exp((t - c)² / (2 (w² - v²))) · φ(c, w).
//! ```
//!
//! Let C be the product of those factors, at its largest over the box. Ψμ is not negative, so if y
//! is not either, J' ≥ κ - C ⟨φ(c, w), y⟩ on the whole box.

use super::boxes::Corners;
use crate::error::Result;
use crate::geometry::axis::{width, width_squared};
use crate::geometry::point::{Point, PointMut};
use crate::kernel::jet::JetMut;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::problem::Problem;
use crate::validate::LARGEST;
use libm::sqrt;

/// w² exceeds the box's largest v² by this, times that v and the half-width in t. More lowers C, and
/// lets the wider feature reach more data. Any value gives a true bound.
const WIDENING: f64 = 0.5;

/// A lower bound on the J' of any measure over a box, or -∞. `cover` is room for a point.
pub(super) fn vacant_bound(
    problem: &Problem,
    corners: Corners,
    cover: &mut [f64],
    scratch: &mut [f64],
) -> Result<f64> {
    if !problem.observation.is_nonnegative() {
        return Ok(f64::NEG_INFINITY);
    }

    write_cover(corners, problem.tau, PointMut::new(cover));
    let cover = Point::new(cover);
    let factor = (0..cover.dimension())
        .map(|k| axis_factor(corners, cover, k, problem.tau))
        .fold(Interval::from(1.0), |product, factor| product * factor);

    let mut value = 0.0;
    let [error, ..] = problem.data_term(cover, &mut JetMut::of_value(&mut value), scratch)?;

    // A caller's observation may just have run.
    check_mode()?;
    let data_term = factor * Interval::around(value, error);
    Ok((Interval::from(problem.kappa) - data_term).lower())
}

/// Writes the point (c, u) of the wider feature. It need not lie in the domain.
fn write_cover(corners: Corners, tau: f64, mut cover: PointMut) {
    for k in 0..corners.lower.dimension() {
        let (low_t, _) = corners.lower.axis(k);
        let (high_t, high_u) = corners.upper.axis(k);

        let widening = WIDENING * (0.5 * (high_t - low_t)) * width(high_u, tau);
        let u = sqrt(high_u * high_u + widening).max(high_u.next_up());
        cover.set_axis(k, (0.5 * low_t + 0.5 * high_t, u.min(LARGEST)));
    }
}

/// An upper bound on the factor of axis `k`, over the box. It is the whole line if the cover is no
/// wider than the box.
fn axis_factor(corners: Corners, cover: Point, k: usize, tau: f64) -> Interval {
    let (low_t, low_u) = corners.lower.axis(k);
    let (high_t, high_u) = corners.upper.axis(k);
    let (centre, cover_u) = cover.axis(k);
    let offset = (Interval::between(low_t, high_t) - centre).square();

    let cover_u = Interval::from(cover_u);
    let tau = Interval::from(tau);
    let at = |u: f64| {
        let ratio = width_squared(cover_u, tau) / width_squared(u.into(), tau);
        let spare_variance = (cover_u - u) * (cover_u + u);
        let exponent = offset / (spare_variance * 2.0);
        (ratio.sqrt().sqrt() * exponent.exp()).upper()
    };

    // The factor's logarithm is convex in v², so it is largest at an end.
    Interval::from(at(low_u).max(at(high_u)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;
    use crate::{
        Control, Domain, ExactMixture, JetErrors, Matrix, Measure, Observation, Order, Sample,
    };
    use std::{vec, vec::Vec};

    const KAPPA: f64 = 0.01;

    fn bound_on(y: &dyn Observation, lower: &[f64], upper: &[f64]) -> f64 {
        let problem = Problem::new(y, KAPPA, Domain::new(lower, upper).unwrap()).unwrap();
        let mut scratch = vec![0.0; problem.scratch_len];
        let mut cover = vec![0.0; lower.len()];

        let (lower, upper) = problem.domain.corners();
        vacant_bound(&problem, Corners { lower, upper }, &mut cover, &mut scratch).unwrap()
    }

    /// The data term's largest value among the corners of a box, over the bound on it.
    fn share_attained(y: &dyn Observation, lower: &[f64], upper: &[f64]) -> f64 {
        let bound = bound_on(y, lower, upper);

        let problem = Problem::new(y, KAPPA, Domain::new(lower, upper).unwrap()).unwrap();
        let mut scratch = vec![0.0; problem.scratch_len];
        let nothing = Measure::new(y.dimension(), &[], &[]).unwrap();
        let mut least = f64::INFINITY;
        for corner in 0..1 << lower.len() {
            let end = |i: usize| [lower, upper][corner >> i & 1][i];
            let x: Vec<f64> = (0..lower.len()).map(end).collect();
            let value = problem.enclose_value(&nothing, Point::new(&x), &mut scratch);
            least = least.min(value.unwrap().upper());
        }

        assert!(bound <= least, "{lower:?} {upper:?}: {bound} > {least}");
        (KAPPA - least) / (KAPPA - bound)
    }

    #[test]
    fn no_corner_of_a_box_lies_below_its_bound() {
        let mut random = Random::new(3);
        for case in 0..400 {
            let d = 1 + case % 3;
            let size = [0.0, 0.01, 0.3, 1.0, 5.0][case % 5];

            let cells: Vec<f64> = (0..2 * d).map(|_| 3.0 * random.signed()).collect();
            let data = Matrix::row_major(&cells, 2, d).unwrap();
            let sample = Sample::new(data, 0.05 + random.uniform()).unwrap();

            let mut lower: Vec<f64> = (0..d).map(|_| random.signed()).collect();
            lower.extend((0..d).map(|_| 0.05 + random.uniform()));
            let upper: Vec<f64> = lower.iter().map(|x| x + size * random.uniform()).collect();
            share_attained(&sample, &lower, &upper);
        }
    }

    /// States only that its data term is between 0 and 1.
    struct Vague {
        is_nonnegative: bool,
    }

    impl Observation for Vague {
        fn dimension(&self) -> usize {
            1
        }

        fn tau(&self) -> f64 {
            1.0
        }

        fn data_term(
            &self,
            _: &[f64],
            _: Order,
            jet: &mut [f64],
            _: &mut [f64],
        ) -> Result<JetErrors> {
            jet.fill(0.0);
            Ok([1.0; 3])
        }

        fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> Result<Interval> {
            Interval::new(0.0, 1.0)
        }

        fn is_nonnegative(&self) -> bool {
            self.is_nonnegative
        }
    }

    #[test]
    fn the_bound_claims_no_more_than_the_observation_states() {
        let bound = |is_nonnegative| bound_on(&Vague { is_nonnegative }, &[0.0, 1.0], &[0.1, 1.1]);
        assert!((-2.0..KAPPA - 1.0).contains(&bound(true)));
        assert!(bound(false) == f64::NEG_INFINITY);
    }

    /// The two features touch at one point, so a narrow bump there attains the bound.
    #[test]
    fn a_narrow_bump_attains_the_bound_at_either_end_of_the_widths() {
        for (half, low_u, high_u) in [(1.0, 0.8, 1.0), (0.01, 0.3, 1.0)] {
            let best = (0..400).map(|step| {
                let bump = [f64::from(step) / 100.0, 1e-3];
                let y = ExactMixture::new(Measure::new(1, &[1.0], &bump).unwrap(), 1e-3).unwrap();
                share_attained(&y, &[-half, low_u], &[half, high_u])
            });
            let best = best.fold(0.0, f64::max);
            assert!(best > 0.999, "{half}: {best}");
        }
    }
}

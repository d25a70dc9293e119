//! A local search for a minimum of J'. Where J' < 0, a particle should be born.

use super::particles::{Particles, shift_point};
use crate::error::Result;
use crate::geometry::Domain;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::jet::JetMut;
use crate::numeric::linalg::{dot, max_abs};
use crate::problem::Problem;

/// The most steps of one search. Each is a pass over the data, and the Newton steps that follow a
/// birth finish what a search leaves undone.
const MAX_STEPS: usize = 60;

// Lengths are in the local frame, where 1 is about the width of the Gaussian at the point.

/// The trust radius of the first step.
const FIRST_RADIUS: f64 = 0.5;
/// The largest radius. The gradient says little of J' more than a width away.
const MAX_RADIUS: f64 = 1.0;
/// The factor on the radius after a step that lowered J'.
const RADIUS_GROWTH: f64 = 2.0;
/// The radius after a step that did not, as a fraction of that step.
const RADIUS_AFTER_FAILURE: f64 = 0.4;
/// A shorter step is not worth a pass over the data.
const MIN_LENGTH: f64 = 1e-9;

/// The scratch of a search, beside that of an evaluation: two jets, a direction and a point.
pub(super) fn scratch_len(d: usize) -> usize {
    2 * Order::Gradient.jet_len(d) + 2 * (2 * d)
}

/// Moves `x` down J', by gradient steps of Barzilai and Borwein's length in the local frame. Returns
/// J' there. It stops when a step would gain less than `accuracy` of |J'|.
pub(super) fn descend(
    problem: &Problem,
    particles: &Particles,
    accuracy: f64,
    x: &mut [f64],
    scratch: &mut [f64],
) -> Result<f64> {
    let d = problem.dimension();
    let measure = particles.measure();

    let (jet, scratch) = scratch.split_at_mut(Order::Gradient.jet_len(d));
    let (next_jet, scratch) = scratch.split_at_mut(Order::Gradient.jet_len(d));
    let (direction, scratch) = scratch.split_at_mut(2 * d);
    let (next, scratch) = scratch.split_at_mut(2 * d);
    let mut jet = JetMut::new(Order::Gradient, d, jet);
    let mut next_jet = JetMut::new(Order::Gradient, d, next_jet);

    problem.jet(&measure, Point::new(x), &mut jet, scratch)?;
    let mut inverse_curvature = f64::INFINITY;
    let mut radius = FIRST_RADIUS;

    for _ in 0..MAX_STEPS {
        let here = jet.view();
        let Some(slope) = downhill(&problem.domain, x, here.gradient(), direction) else {
            break;
        };

        // Head for the minimum along the direction, as far as the radius allows.
        let length = (inverse_curvature * slope).min(radius);
        let norm_squared = dot(direction, direction);
        let gain = length * slope * norm_squared;
        let at_minimum = length < radius && gain < accuracy * here.value().abs();
        if at_minimum || length < MIN_LENGTH {
            break;
        }

        shift_point(problem, x, length, direction, next);
        problem.jet(&measure, Point::new(next), &mut next_jet, scratch)?;
        let there = next_jet.view();

        // The change of the slope along the step measures the curvature, even if the step fails.
        let bend = dot(direction, there.gradient()) - dot(direction, here.gradient());
        inverse_curvature = if bend > 0.0 {
            length * norm_squared / bend
        } else {
            f64::INFINITY
        };

        if there.value() >= here.value() {
            radius = RADIUS_AFTER_FAILURE * length;
            continue;
        }
        radius = (RADIUS_GROWTH * radius).min(MAX_RADIUS);
        x.copy_from_slice(next);
        core::mem::swap(&mut jet, &mut next_jet);

        // It is sliding into a particle that exists.
        if jet.view().value() > 0.0 && particles.overlap(x, 0, problem.tau) > 1.0 - accuracy {
            break;
        }
    }

    Ok(jet.view().value())
}

/// Writes the direction of steepest descent that the domain allows at `x`, and returns the largest
/// slope along a coordinate, or `None` if it is flat.
///
/// The direction is divided by that slope, so that its square neither overflows nor underflows.
fn downhill(domain: &Domain, x: &[f64], gradient: &[f64], direction: &mut [f64]) -> Option<f64> {
    for (i, (entry, &slope)) in direction.iter_mut().zip(gradient).enumerate() {
        *entry = if domain.blocks(x, i, -slope) {
            0.0
        } else {
            -slope
        };
    }

    let steepest = max_abs(direction);
    if steepest < f64::MIN_POSITIVE {
        return None;
    }

    for entry in direction {
        *entry /= steepest;
    }
    Some(steepest)
}

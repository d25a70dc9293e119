//! Local searches for a point where J' < 0, which is where a particle should be born.

use super::particles::{Particles, shift_point};
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::jet::JetMut;
use crate::numeric::linalg::{dot, max_abs};
use crate::numeric::random::{Random, index_at};
use crate::problem::Problem;

/// The scratch of a search, beside that of an evaluation.
pub(super) fn scratch_len(d: usize) -> usize {
    8 * d + 2
}

/// Writes a start. The kinds take turns, because each finds what the others miss: a data row that
/// the measure explains poorly, any data row, a neighbour of a particle, and anywhere at all.
/// With `rows_only`, it keeps to the first kind.
pub(super) fn draw_start(
    problem: &Problem,
    particles: &Particles,
    rows_only: bool,
    random: &mut Random,
    x: &mut [f64],
    scratch: &mut [f64],
) {
    let (d, domain) = (problem.dimension(), problem.domain);
    let (kind, other) = (
        if rows_only { 0.0 } else { random.uniform() },
        &mut scratch[..2 * d],
    );
    let neighbour =
        (particles.len > 0).then(|| particles.point(index_at(random.uniform(), particles.len)));
    if let Some(atom) = neighbour.filter(|_| kind > 0.7) {
        other.fill_with(|| random.signed());
        return shift_point(problem, atom, 0.3 + 1.2 * random.uniform(), other, x);
    }
    let level = if rows_only {
        0.2 + 0.4 * random.uniform()
    } else {
        1.2 * random.uniform() - 0.2
    };
    for (i, value) in x.iter_mut().enumerate() {
        let fraction = if i < d || kind > 0.6 {
            0.5 + 0.55 * random.signed()
        } else {
            level
        };
        *value = domain.interpolate(i, fraction);
    }
    if let Some(atom) = neighbour.filter(|_| kind <= 0.3 && random.uniform() < 0.5) {
        x[d..].copy_from_slice(&atom[d..]);
    }
    let mut least = f64::INFINITY;
    other.copy_from_slice(x);
    for _ in 0..if kind > 0.6 {
        0
    } else if kind > 0.3 {
        1
    } else {
        3
    } {
        if !problem
            .observation
            .suggest_mean(random.uniform(), &mut other[..d])
        {
            break;
        }
        domain.clamp(other);
        let overlap = particles.overlap(other, 0, problem.tau);
        if overlap < least {
            least = overlap;
            x.copy_from_slice(other);
        }
    }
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
    const MAX_STEPS: usize = 60;
    let (m, measure) = (x.len(), particles.measure());
    let (mut jet, scratch) = scratch.split_at_mut(1 + m);
    let (mut next_jet, scratch) = scratch.split_at_mut(1 + m);
    let (step, scratch) = scratch.split_at_mut(m);
    let (next, scratch) = scratch.split_at_mut(m);
    problem.jet(
        &measure,
        Point::new(x),
        &mut JetMut::new(Order::Gradient, m / 2, jet),
        scratch,
    )?;
    let (mut rate, mut radius) = (f64::INFINITY, 0.5);
    for _ in 0..MAX_STEPS {
        (0..m).for_each(|i| {
            step[i] = if problem.domain.blocks(x, i, -jet[1 + i]) {
                0.0
            } else {
                -jet[1 + i]
            }
        });
        let steepest = max_abs(step);
        if steepest < f64::MIN_POSITIVE {
            break;
        }
        // The step is kept at unit size, so that its square neither overflows nor underflows.
        step.iter_mut().for_each(|entry| *entry /= steepest);
        let (length, norm_squared) = ((rate * steepest).min(radius), dot(step, step));
        if length < 1e-9
            || (length < radius && length * steepest * norm_squared < accuracy * jet[0].abs())
        {
            break;
        }
        shift_point(problem, x, length, step, next);
        problem.jet(
            &measure,
            Point::new(next),
            &mut JetMut::new(Order::Gradient, m / 2, next_jet),
            scratch,
        )?;
        let bend = dot(step, &next_jet[1..]) - dot(step, &jet[1..]);
        rate = if bend > 0.0 {
            length * norm_squared / bend
        } else {
            f64::INFINITY
        };
        if next_jet[0] >= jet[0] {
            radius = 0.4 * length;
            continue;
        }
        radius = (2.0 * radius).min(1.0);
        x.copy_from_slice(next);
        core::mem::swap(&mut jet, &mut next_jet);
        // It is sliding into a particle that exists.
        if jet[0] > 0.0 && particles.overlap(x, 0, problem.tau) > 1.0 - accuracy {
            break;
        }
    }
    Ok(jet[0])
}

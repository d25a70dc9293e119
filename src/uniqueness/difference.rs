//! How far the J' of the stationary measure can lie below the centre's: step 6 of
//! docs/uniqueness.md.
//!
//! Their difference is h(x) = ⟨φₓ, Δ⟩, which is at least -‖Δ‖. That is too coarse at the edge of a
//! basin, where J' is tiny. But both measures are stationary to within rounding, so h and its slopes
//! nearly vanish at each atom of the centre, and a Taylor bound from there does far better.

use super::enclosed::magnitude;
use super::halt::Step;
use super::krawczyk::Stationary;
use super::norms::{NEARBY, PARTIAL_NORMS, SECOND_NORM_NEARBY};
use crate::certificate::Corners;
use crate::geometry::axis::width_squared;
use crate::geometry::point::Point;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::square;

/// A box is not looked at from an atom if it reaches this factor in v², which is about e^(2 NEARBY).
const NEARBY_FACTOR: f64 = 2.75;

/// What is known of h at one atom of the centre.
struct AtAtom<'a> {
    /// The radius of its basin.
    radius: f64,
    /// h is at least this there.
    value: f64,
    /// Bounds on the magnitudes of the slopes of h there.
    slopes: Point<'a>,
}

/// Bounds h from below on any box.
pub(super) struct Difference<'a> {
    centre: Measure<'a>,
    tau: f64,
    /// Bounds ‖Δ‖.
    change: f64,
    /// The fields of each [`AtAtom`], one after another.
    stored: &'a [f64],
}

impl<'a> Difference<'a> {
    pub(super) fn memory_len(d: usize, atoms: usize) -> usize {
        atoms.saturating_mul(2 + 2 * d)
    }

    /// Proves the basins of step 5, on which the bounds rest. `scratch` is theirs.
    pub(super) fn new(
        stationary: &Stationary<'a>,
        memory: &'a mut [f64],
        scratch: &mut [f64],
    ) -> Step<Self> {
        let equations = stationary.equations;
        let stored_len = Self::memory_len(equations.problem.dimension(), 1);

        for (atom, stored) in memory.chunks_exact_mut(stored_len).enumerate() {
            stored[0] = stationary.basin_radius(atom, scratch)?;
            // The centre's atom lies in the basin, where the stationary measure has J' ≥ 0.
            stored[1] = -equations.jet(atom).value().upper();
            write_slopes(stationary, atom, &mut stored[2..], scratch);
        }

        Ok(Self {
            centre: equations.centre,
            tau: equations.problem.tau,
            change: stationary.movement.change(),
            stored: memory,
        })
    }

    /// A lower bound on h over a box; or +∞ if the box lies in a basin, and so needs none.
    pub(super) fn least_on(&self, corners: Corners) -> f64 {
        let stored_len = Self::memory_len(self.centre.dimension(), 1);
        let atoms = self
            .centre
            .atoms()
            .zip(self.stored.chunks_exact(stored_len));

        let mut least = -self.change;
        for ((_, x), stored) in atoms {
            let x = Point::new(x);
            if self.may_be_nearby(x, corners) {
                let known = AtAtom {
                    radius: stored[0],
                    value: stored[1],
                    slopes: Point::new(&stored[2..]),
                };
                least = least.max(self.least_from(x, &known, corners));
            }
        }
        least
    }

    /// A quick look, which spares most boxes the intervals.
    fn may_be_nearby(&self, x: Point, corners: Corners) -> bool {
        x.axes().enumerate().all(|(k, (t, u))| {
            let (low_t, low_u) = corners.lower.axis(k);
            let (high_t, high_u) = corners.upper.axis(k);
            let [own, low, high] = [u, low_u, high_u].map(|u| width_squared(u, self.tau));

            let is_near_mean = square((t - low_t).max(high_t - t)) <= square(NEARBY) * own;
            is_near_mean && own <= NEARBY_FACTOR * low && high <= NEARBY_FACTOR * own
        })
    }

    /// What [`least_on`](Self::least_on) learns from the atom at `x`. It may be -∞.
    fn least_from(&self, x: Point, known: &AtAtom, corners: Corners) -> f64 {
        // Over the box, the offset from x has at most these Σξᵢ², Σ|ξᵢ| and Σ|∂ᵢh ξᵢ|.
        let [mut length_squared, mut reach, mut tilt] = [Interval::from(0.0); 3];
        for (k, (slope_a, slope_s)) in known.slopes.axes().enumerate() {
            let [a, s] = self.farthest_offsets(x, corners, k).map(Interval::from);
            length_squared = length_squared + a.square() + s.square();
            reach = reach + a + s;
            tilt = tilt + a * slope_a + s * slope_s;
        }

        if length_squared.sqrt().upper() <= known.radius {
            f64::INFINITY
        } else if reach.upper() <= NEARBY {
            let bend = reach.square() * SECOND_NORM_NEARBY * self.change * 0.5;
            (Interval::from(known.value) - tilt - bend).lower()
        } else {
            f64::NEG_INFINITY
        }
    }

    /// Bounds |t - t_c| / v_c and |ln(v / v_c)| over a box, on axis `k` of the point c = `x`.
    fn farthest_offsets(&self, x: Point, corners: Corners, k: usize) -> [f64; 2] {
        let v_squared = |u: f64| width_squared(Interval::from(u), self.tau.into());
        let (t, u) = x.axis(k);
        let (low_t, low_u) = corners.lower.axis(k);
        let (high_t, high_u) = corners.upper.axis(k);

        let means = Interval::between(low_t, high_t);
        let widths = Interval::between(v_squared(low_u).lower(), v_squared(high_u).upper());
        let own = v_squared(u);
        [(means - t) / own.sqrt(), (widths / own).ln() * 0.5].map(magnitude)
    }
}

/// Writes bounds on the magnitudes of the slopes of h at an atom of the centre.
fn write_slopes(stationary: &Stationary, atom: usize, slopes: &mut [f64], scratch: &mut [f64]) {
    let hessian = stationary.enclose_hessian(atom, stationary.coordinates(), scratch);
    let by_norms = (Interval::from(stationary.movement.change()) * PARTIAL_NORMS[1]).upper();

    for (i, slope) in slopes.iter_mut().enumerate() {
        *slope = by_norms;
        if stationary.is_held(atom, i) {
            continue;
        }

        // The stationary measure's J' has no slope at its own atom, so here it has Hessian · offset.
        let mut difference = stationary.equations.jet(atom).gradient(i);
        for j in stationary.coordinates() {
            difference = difference + hessian.get(i, j) * stationary.offset(atom, j);
        }
        *slope = by_norms.min(magnitude(difference));
    }
}

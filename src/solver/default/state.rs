//! The measure that the solver works on, and the changes that it can make to it.

use super::dig;
use super::particles::{Particles, shift_point};
use super::unknowns::Unknowns;
use super::weights::reweight;
use crate::error::Result;
use crate::kernel::pair;
use crate::measure::Measure;
use crate::numeric::linalg::max_abs;
use crate::problem::Problem;

/// The rounding error of J', relative to the measure's mass. A dip of less than that gives no birth.
const DEPTH_NOISE: f64 = 256.0 * f64::EPSILON;

/// Two particles with a kernel value above this are tried as one. Each try is a pass over the data,
/// and each such pair that stays brings the Newton system close to singular.
const MERGE_OVERLAP: f64 = 0.97;

#[derive(Debug)]
pub(super) struct State<'a> {
    pub problem: Problem<'a>,
    pub particles: Particles<'a>,
    /// Where a change is built, so that it can be refused, and an error leaves `particles` whole.
    pub trial: Particles<'a>,
    /// The point in hand, such as the one that a search moves.
    pub point: &'a mut [f64],
    pub scratch: &'a mut [f64],
}

impl State<'_> {
    /// Takes the positions of `measure`, projected onto the domain, with the best weights for them.
    pub(super) fn load(&mut self, measure: &Measure) -> Result<()> {
        self.trial.clear();
        for (weight, x) in measure.atoms() {
            self.point.copy_from_slice(x);
            self.problem.domain.clamp(self.point);
            self.trial
                .push(&self.problem, weight, self.point, self.scratch)?;
        }

        reweight(&self.problem, &mut self.trial, self.scratch);
        self.accept_trial();
        Ok(())
    }

    /// Takes the best weights for the present positions.
    pub(super) fn reweight(&mut self) {
        reweight(&self.problem, &mut self.particles, self.scratch);
    }

    /// Descends from `point`. Returns -J' at the end, if that is above `needed` and the rounding.
    pub(super) fn dig(&mut self, accuracy: f64, needed: f64) -> Result<Option<f64>> {
        let least = dig::descend(
            &self.problem,
            &self.particles,
            accuracy,
            self.point,
            self.scratch,
        )?;
        let depth = -least;

        // A birth lowers J by depth²/2 at first, but by far more once the others have adjusted. So
        // it is the depth that must stand out from the rounding, and not its square.
        let rounding = DEPTH_NOISE * self.particles.measure().mass();
        Ok((depth > needed.max(rounding)).then_some(depth))
    }

    /// Adds a particle at `point`, where J' = -`depth`. The best weight for it alone is `depth`.
    pub(super) fn give_birth(&mut self, depth: f64) -> Result<()> {
        self.particles
            .push(&self.problem, depth, self.point, self.scratch)?;
        self.particles.objective -= 0.5 * depth * depth;
        Ok(())
    }

    /// Builds the trial that moves the positions along a Newton `direction`, each by at most its own
    /// width, with the best weights for where they land. Returns how much lower its J is.
    pub(super) fn try_move(&mut self, direction: Unknowns) -> Result<f64> {
        self.trial.clear();
        for ((weight, x), step) in self.particles.measure().atoms().zip(direction.particles()) {
            // The direction holds ω δx.
            let scale = 1.0 / weight.max(max_abs(step.position)).max(f64::MIN_POSITIVE);
            shift_point(&self.problem, x, scale, step.position, self.point);
            self.trial
                .push(&self.problem, weight, self.point, self.scratch)?;
        }

        reweight(&self.problem, &mut self.trial, self.scratch);
        Ok(self.particles.objective - self.trial.objective)
    }

    pub(super) fn accept_trial(&mut self) {
        core::mem::swap(&mut self.particles, &mut self.trial);
    }

    /// Merges the two closest particles, for as long as they nearly coincide and J does not rise.
    pub(super) fn merge_close_pairs(&mut self) -> Result<()> {
        while let Some([i, j]) = self.pair_to_merge() {
            self.try_merge(i, j)?;

            let acceptable =
                self.trial.objective <= self.particles.objective + self.particles.noise();
            if !acceptable {
                break;
            }
            self.accept_trial();
        }
        Ok(())
    }

    /// The two closest particles, if they nearly coincide.
    fn pair_to_merge(&self) -> Option<[usize; 2]> {
        let particles = &self.particles;
        let overlap = |[i, j]: [usize; 2]| {
            pair::value(particles.point(i), particles.point(j), self.problem.tau)
        };

        let (closest, greatest_overlap) = (0..particles.len())
            .flat_map(|i| (0..i).map(move |j| [i, j]))
            .map(|pair| (pair, overlap(pair)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        (greatest_overlap > MERGE_OVERLAP).then_some(closest)
    }

    /// Builds the trial that has the weighted mean of particles `i` and `j` in place of the two.
    fn try_merge(&mut self, i: usize, j: usize) -> Result<()> {
        let particles = &self.particles;
        let weight = particles.omega()[i] + particles.omega()[j];
        let share = particles.omega()[j] / weight;

        let ends = particles.point(i).iter().zip(particles.point(j));
        for (mean, (a, b)) in self.point.iter_mut().zip(ends) {
            *mean = a + (b - a) * share;
        }
        self.problem.domain.clamp(self.point);

        self.trial.clear();
        for k in 0..particles.len() {
            if k != i && k != j {
                self.trial.push_from(particles, k);
            }
        }
        self.trial
            .push(&self.problem, weight, self.point, self.scratch)?;

        reweight(&self.problem, &mut self.trial, self.scratch);
        Ok(())
    }
}

//! The default solver's memory.

use super::newton::Newton;
use super::particles::Particles;
use super::settings::SolverSettings;
use super::{dig, weights};
use crate::numeric::workspace::total;
use crate::problem::Problem;

impl SolverSettings {
    /// The workspace, in doubles, of a solver for `problem`.
    pub fn workspace_len(&self, problem: &Problem) -> usize {
        total(layout(self, problem))
    }
}

/// The lengths of: the particles, the trial particles, Newton's vectors, one point, the scratch.
pub(super) fn layout(settings: &SolverSettings, problem: &Problem) -> [usize; 5] {
    let d = problem.dimension();
    let order = settings.order(d);
    let capacity = settings.max_particles;

    // Searches, Newton steps and the weights take turns with one scratch.
    let search = total([problem.scratch_len, dig::scratch_len(d), order.jet_len(d)]);
    let scratch = search
        .max(Newton::scratch_len(d, capacity))
        .max(weights::scratch_len(capacity));

    let particles = Particles::memory_len(d, order, capacity);
    let newton = Newton::memory_len(d, order, capacity);
    [particles, particles, newton, 2 * d, scratch]
}

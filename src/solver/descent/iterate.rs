//! A measure with a fixed number of particles, in a solver's workspace.

use crate::measure::{LARGEST_MASS, Measure};
use crate::validate::Range;

#[derive(Debug)]
pub(super) struct Iterate<'a> {
    d: usize,
    omega: &'a mut [f64],
    points: &'a mut [f64],
}

impl<'a> Iterate<'a> {
    pub(super) fn memory_len(d: usize, particles: usize) -> usize {
        particles.saturating_mul(1 + 2 * d)
    }

    /// `memory` holds exactly [`memory_len`](Self::memory_len) doubles, which are yet to be written.
    pub(super) fn new(d: usize, particles: usize, memory: &'a mut [f64]) -> Self {
        let (omega, points) = memory.split_at_mut(particles);
        Self { d, omega, points }
    }

    #[inline]
    pub(super) fn measure(&self) -> Measure<'_> {
        Measure::trusted(self.d, self.omega, self.points)
    }

    /// Each weight with its position, to write.
    #[inline]
    pub(super) fn atoms_mut(&mut self) -> impl Iterator<Item = (&mut f64, &mut [f64])> {
        let points = self.points.chunks_exact_mut(2 * self.d);
        self.omega.iter_mut().zip(points)
    }

    /// Becomes a copy of `measure`, which has as many atoms.
    pub(super) fn copy_from(&mut self, measure: &Measure) {
        self.omega.copy_from_slice(measure.omega());
        self.points.copy_from_slice(measure.points());
    }

    /// Whether it is a measure that the library accepts, with every u > 0.
    pub(super) fn is_valid(&self) -> bool {
        self.omega.iter().sum::<f64>() <= LARGEST_MASS
            && Range::Length
                .check_points("points", self.points, self.d)
                .is_ok()
    }
}

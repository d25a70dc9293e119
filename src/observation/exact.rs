//! The observation without noise.

use super::{Observation, check_request, check_scratch};
use crate::control::Control;
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::atoms::{add_atoms, atoms_scratch_len};
use crate::kernel::jet::JetMut;
use crate::kernel::{JetErrors, Order};
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::random::index_at;
use crate::numeric::rounding::check_mode;
use crate::validate::Range;

/// y = Ψμ⁰: a Gaussian mixture seen exactly.
///
/// A component of probability a at x is the atom ω = a W(x) of μ⁰; see
/// [`Kernel::normalisation`](crate::Kernel::normalisation).
#[derive(Clone, Copy, Debug)]
pub struct ExactMixture<'a> {
    truth: Measure<'a>,
    tau: f64,
}

impl<'a> ExactMixture<'a> {
    /// The observation of `truth` under the smoothing `tau`.
    pub fn new(truth: Measure<'a>, tau: f64) -> Result<Self> {
        Ok(Self {
            truth,
            tau: Range::Length.check("tau", tau)?,
        })
    }
}

impl Observation for ExactMixture<'_> {
    fn dimension(&self) -> usize {
        self.truth.dimension()
    }

    fn tau(&self) -> f64 {
        self.tau
    }

    fn scratch_len(&self) -> usize {
        atoms_scratch_len(self.dimension())
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        check_request(self, x, order, jet, scratch)?;
        jet.fill(0.0);
        let errors = add_atoms(
            Point::new(x),
            self.truth.parts(),
            self.tau,
            &mut JetMut::new(order, self.dimension(), jet),
            scratch,
        );
        Ok(check_mode().map_or(crate::kernel::jet::NO_ERROR_BOUNDS, |()| errors))
    }

    fn norm_squared(&self, _: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        check_scratch(self, scratch)?;
        check_mode()?;
        Ok(self.truth.energy(self.tau, scratch))
    }

    fn norm_bound(&self) -> f64 {
        check_mode().map_or(f64::INFINITY, |()| self.truth.mass_enclosure().upper())
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        if self.truth.is_empty() || mean.len() != self.dimension() {
            return false;
        }
        mean.copy_from_slice(&self.truth.point(index_at(fraction, self.truth.len()))[..mean.len()]);
        true
    }
}

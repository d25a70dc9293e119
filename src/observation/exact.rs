//! The observation without noise.

use super::{Observation, check_request, check_scratch};
use crate::control::Control;
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::atoms::atoms_scratch_len;
use crate::kernel::jet::{JetMut, NO_ERROR_BOUNDS};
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
///
/// ```
/// use cpgd::{Domain, ExactMixture, Measure, Problem};
///
/// let truth = Measure::new(1, &[0.25, 0.5], &[-2.0, 1.0, 2.0, 0.5])?;
/// let y = ExactMixture::new(truth, 0.5)?;
/// let problem = Problem::new(&y, 0.01, Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?)?;
///
/// // The truth leaves no residual.
/// let enclosures = problem.enclose(&truth, &mut vec![0.0; problem.workspace_len()])?;
/// assert!(enclosures.residual_norm.contains(0.0));
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ExactMixture<'a> {
    truth: Measure<'a>,
    tau: f64,
}

impl<'a> ExactMixture<'a> {
    /// The observation of `truth` under the smoothing `tau`.
    ///
    /// # Errors
    /// [`InvalidValue`](crate::Error::InvalidValue) unless `tau` is between 1e-130 and 1e130.
    pub fn new(truth: Measure<'a>, tau: f64) -> Result<Self> {
        Range::Length.check("tau", tau)?;
        Ok(Self { truth, tau })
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
        let mut jet = JetMut::new(order, self.dimension(), jet);
        let errors = self
            .truth
            .add_jet(Point::new(x), self.tau, &mut jet, scratch);

        if check_mode().is_err() {
            return Ok(NO_ERROR_BOUNDS);
        }
        Ok(errors)
    }

    fn norm_squared(&self, _: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        check_scratch(self, scratch)?;
        check_mode()?;

        Ok(self.truth.energy(self.tau, scratch))
    }

    fn is_nonnegative(&self) -> bool {
        true
    }

    fn norm_bound(&self) -> f64 {
        // Every feature has norm 1.
        match check_mode() {
            Ok(()) => self.truth.mass_enclosure().upper(),
            Err(_) => f64::INFINITY,
        }
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        if self.truth.is_empty() || mean.len() != self.dimension() {
            return false;
        }

        let atom = self.truth.point(index_at(fraction, self.truth.len()));
        mean.copy_from_slice(Point::new(atom).means());
        true
    }
}

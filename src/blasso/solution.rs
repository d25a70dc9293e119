//! A measure together with the problem that it answers.

use crate::certificate::Certificate;
use crate::control::Status;
use crate::error::Result;
use crate::geometry::Domain;
use crate::measure::Measure;
use crate::uniqueness::Uniqueness;
use crate::validate::{Range, check_length};
use alloc::vec::Vec;

/// A measure, with the τ, κ and domain of its problem. This is what a solution file holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    tau: f64,
    kappa: f64,
    lower: Vec<f64>,
    upper: Vec<f64>,
    omega: Vec<f64>,
    points: Vec<f64>,
    pub(crate) objective: Option<f64>,
    pub(crate) status: Option<Status>,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) uniqueness: Option<Uniqueness>,
}

impl Solution {
    /// A copy of `measure`, from any solver, as an answer to the problem with these parameters.
    ///
    /// # Errors
    /// If the measure and the domain differ in dimension, `tau` is not between 1e-130 and 1e130, or
    /// `kappa` is not positive and finite.
    pub fn new(tau: f64, kappa: f64, domain: Domain, measure: Measure) -> Result<Self> {
        check_length("an atom", 2 * measure.dimension(), 2 * domain.dimension())?;

        Ok(Self {
            tau: Range::Length.check("tau", tau)?,
            kappa: Range::Positive.check("kappa", kappa)?,
            lower: domain.lower().to_vec(),
            upper: domain.upper().to_vec(),
            omega: measure.omega().to_vec(),
            points: measure.points().to_vec(),
            objective: None,
            status: None,
            certificate: None,
            uniqueness: None,
        })
    }

    /// The smoothing τ.
    pub fn tau(&self) -> f64 {
        self.tau
    }

    /// The penalty κ.
    pub fn kappa(&self) -> f64 {
        self.kappa
    }

    /// The domain.
    pub fn domain(&self) -> Domain<'_> {
        Domain::trusted(&self.lower, &self.upper)
    }

    /// The measure.
    pub fn measure(&self) -> Measure<'_> {
        Measure::trusted(self.domain().dimension(), &self.omega, &self.points)
    }

    /// J, with its constant term. `None` if ‖y‖² was not computed, or was cut short.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// Why the solver stopped, if one of ours ran.
    pub fn status(&self) -> Option<Status> {
        self.status
    }

    /// The certificate, if one was asked for. Read from a file it is only what the file says:
    /// [`certify`](crate::certify) proves it again.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// Whether the optimum is proved unique, if that was asked for. Read from a file it is only what
    /// the file says: [`certify_unique`](crate::certify_unique) proves it again.
    pub fn uniqueness(&self) -> Option<&Uniqueness> {
        self.uniqueness.as_ref()
    }
}

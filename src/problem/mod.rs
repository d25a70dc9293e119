//! The BLASSO problem: J, its first variation J', and their enclosures.

mod enclosure;
mod evaluate;
mod jets;
#[cfg(test)]
pub(crate) mod tests;

pub use enclosure::Enclosures;
pub use evaluate::Metric;

use crate::control::Control;
use crate::error::Result;
use crate::geometry::Domain;
use crate::kernel::Order;
use crate::kernel::atoms::atoms_scratch_len;
use crate::measure::{LARGEST_MASS, Measure};
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::workspace::{split, total};
use crate::observation::Observation;
use crate::validate::{Range, check_length, invalid};
use core::fmt;

/// Minimise J(μ) = ‖Ψμ - y‖²/2 + κ ‖μ‖ over the measures μ ≥ 0 on a domain.
///
/// The first variation is J'(x) = κ + ⟨Ψδₓ, r⟩, with the residual r = Ψμ - y. A measure is optimal
/// exactly when J' ≥ 0 on the domain and J' = 0 at its atoms.
///
/// This is the paper's problem (𝒫_κ), and J is its J_W.
///
/// ```
/// use cpgd::{Domain, Matrix, Measure, Problem, Sample};
///
/// let sample = Sample::new(Matrix::row_major(&[-0.3, 0.0, 0.4], 3, 1)?, 0.5)?;
/// let problem = Problem::new(&sample, 0.01, Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?)?;
/// let mut workspace = vec![0.0; problem.workspace_len()];
///
/// // With no atoms J' is negative on the data, so an atom there lowers J.
/// let (empty, x) = (Measure::new(1, &[], &[])?, [0.0, 0.3]);
/// let mut slope = [0.0];
/// problem.first_variation(&empty, &x, &mut slope, &mut workspace)?;
/// assert!(slope[0] < 0.0);
///
/// let one_atom = Measure::new(1, &[0.5], &x)?;
/// let objective = problem.objective(&one_atom, &mut workspace)?;
/// assert!(objective < problem.objective(&empty, &mut workspace)?);
/// assert!(problem.enclose(&one_atom, &mut workspace)?.objective.contains(objective));
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors of any evaluation
/// Every method that takes a measure and a workspace returns
/// * [`Error::WrongLength`] if the measure has another dimension;
/// * [`Error::WorkspaceTooSmall`] if the workspace is too short;
/// * any error of the [`Observation`], and [`Error::InvalidValue`] if it writes a jet that is not
///   finite.
///
/// # Errors of any proof
/// A method that proves its result also returns
/// * [`Error::FloatingPointMode`] under flush-to-zero, or a rounding mode other than to nearest;
/// * [`Error::NoErrorBounds`] if the observation states none.
///
/// [`Error::WrongLength`]: crate::Error::WrongLength
/// [`Error::WorkspaceTooSmall`]: crate::Error::WorkspaceTooSmall
/// [`Error::InvalidValue`]: crate::Error::InvalidValue
/// [`Error::FloatingPointMode`]: crate::Error::FloatingPointMode
/// [`Error::NoErrorBounds`]: crate::Error::NoErrorBounds
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub(crate) observation: &'a dyn Observation,
    pub(crate) domain: Domain<'a>,
    pub(crate) kappa: f64,
    pub(crate) tau: f64,
    /// The scratch of one evaluation of J'.
    pub(crate) scratch_len: usize,
    /// Encloses ‖y‖², once [`with_norm`](Self::with_norm) has kept it.
    norm_squared: Option<Interval>,
}

impl<'a> Problem<'a> {
    /// The problem for `observation` with the penalty `kappa` > 0.
    ///
    /// # Errors
    /// * [`WrongLength`](crate::Error::WrongLength) if the domain and the observation differ in
    ///   dimension.
    /// * [`InvalidValue`](crate::Error::InvalidValue) unless `kappa` is positive and at most 1e152,
    ///   and the observation's τ is between 1e-130 and 1e130.
    pub fn new(observation: &'a dyn Observation, kappa: f64, domain: Domain<'a>) -> Result<Self> {
        let point_len = observation.dimension().saturating_mul(2);
        check_length("a corner of the domain", domain.lower().len(), point_len)?;
        Range::Positive.check("kappa", kappa)?;
        if kappa > LARGEST_MASS {
            return Err(invalid("kappa", kappa, "at most 1e152"));
        }
        let tau = Range::Length.check("tau", observation.tau())?;

        // The data term and the sum over the atoms take turns in one scratch.
        let scratch_len = observation
            .scratch_len()
            .max(atoms_scratch_len(domain.dimension()));
        Ok(Self {
            observation,
            domain,
            kappa,
            tau,
            scratch_len,
            norm_squared: None,
        })
    }

    /// The same problem, with ‖y‖² computed once and kept.
    ///
    /// No step of the default solver needs it. J itself and the certificates do, and compute it on
    /// each call unless it is kept; the step-size guards are larger with it. If `control` stops the
    /// work, nothing is kept. For t threads, give t times [`workspace_len`](Self::workspace_len).
    ///
    /// # Errors
    /// * [`WorkspaceTooSmall`](crate::Error::WorkspaceTooSmall) if the workspace is too short.
    /// * [`FloatingPointMode`](crate::Error::FloatingPointMode) under flush-to-zero, or a rounding
    ///   mode other than to nearest.
    /// * Any error of [`Observation::norm_squared`].
    pub fn with_norm(mut self, control: &mut Control, workspace: &mut [f64]) -> Result<Self> {
        let [scratch] = split(workspace, [self.scratch_len])?;
        let norm = self.norm_squared(control, scratch)?;

        if control.stopped().is_none() {
            self.norm_squared = Some(norm);
        }
        Ok(self)
    }

    /// The number of axes d.
    pub fn dimension(&self) -> usize {
        self.domain.dimension()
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
    pub fn domain(&self) -> Domain<'a> {
        self.domain
    }

    /// The workspace, in doubles, that the methods of this type need.
    pub fn workspace_len(&self) -> usize {
        total(self.layout(Order::Hessian))
    }

    /// (a jet, the scratch of an evaluation).
    fn layout(&self, order: Order) -> [usize; 2] {
        [order.jet_len(self.dimension()), self.scratch_len]
    }

    pub(crate) fn check_measure(&self, measure: &Measure) -> Result<()> {
        check_length("an atom", 2 * measure.dimension(), 2 * self.dimension())
    }

    /// Encloses ‖y‖²: the enclosure that is kept, or else a new one.
    pub(crate) fn norm_squared(
        &self,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<Interval> {
        if let Some(kept) = self.norm_squared {
            return Ok(kept);
        }

        let norm = self.observation.norm_squared(control, scratch)?;
        // A caller's code may have run.
        check_mode()?;
        Ok(norm.non_negative())
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn has_norm(&self) -> bool {
        self.norm_squared.is_some()
    }

    /// An upper bound on ‖y‖ that takes no time to give. It may be infinite.
    pub(crate) fn norm_bound(&self) -> f64 {
        let stated = self.observation.norm_bound();
        let kept = match self.norm_squared {
            Some(norm_squared) => norm_squared.sqrt().upper(),
            None => f64::INFINITY,
        };

        // A bound that is negative or NaN states nothing.
        if stated >= 0.0 {
            kept.min(stated)
        } else {
            kept
        }
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("tau", &self.tau)
            .field("kappa", &self.kappa)
            .field("domain", &self.domain)
            .finish_non_exhaustive()
    }
}

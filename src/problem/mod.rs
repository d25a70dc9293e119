//! The BLASSO problem: J, its first variation J', and their enclosures.

mod enclosure;
mod evaluate;
mod jets;

pub use enclosure::Enclosures;
pub use evaluate::Metric;

use crate::control::Control;
use crate::error::Result;
use crate::geometry::Domain;
use crate::kernel::Order;
use crate::kernel::atoms::atoms_scratch_len;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::workspace::{split, total};
use crate::observation::Observation;
use crate::validate::{Range, check_length};
use core::fmt;

/// Minimise J(μ) = ‖Ψμ - y‖²/2 + κ ‖μ‖ over the measures μ ≥ 0 on a domain.
///
/// The first variation is J'(x) = κ + ⟨Ψδₓ, r⟩, with the residual r = Ψμ - y. A measure is optimal
/// exactly when J' ≥ 0 on the domain and J' = 0 at its atoms.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub(crate) observation: &'a dyn Observation,
    pub(crate) domain: Domain<'a>,
    pub(crate) kappa: f64,
    pub(crate) tau: f64,
    /// The scratch of one evaluation of J'.
    pub(crate) scratch_len: usize,
    norm_squared: Option<Interval>,
}

impl<'a> Problem<'a> {
    /// The problem for `observation` with the penalty `kappa` > 0.
    pub fn new(observation: &'a dyn Observation, kappa: f64, domain: Domain<'a>) -> Result<Self> {
        check_length(
            "a corner of the domain",
            domain.lower().len(),
            observation.dimension().saturating_mul(2),
        )?;
        if Range::Positive.check("kappa", kappa)? > crate::measure::LARGEST_MASS {
            return Err(crate::validate::invalid("kappa", kappa, "at most 1e152"));
        }
        Ok(Self {
            observation,
            domain,
            kappa,
            tau: Range::Length.check("tau", observation.tau())?,
            scratch_len: observation
                .scratch_len()
                .max(atoms_scratch_len(domain.dimension())),
            norm_squared: None,
        })
    }

    /// The same problem, with ‖y‖² computed once and kept.
    ///
    /// No step of the default solver needs it. J itself and the certificates do, and compute it on
    /// each call unless it is kept; the step-size guards are larger with it. If `control` stops the
    /// work, nothing is kept. For t threads, give t times [`workspace_len`](Self::workspace_len).
    pub fn with_norm(self, control: &mut Control, workspace: &mut [f64]) -> Result<Self> {
        let [scratch] = split(workspace, [self.scratch_len])?;
        let norm = self.norm_squared(control, scratch)?;
        Ok(if control.stopped().is_some() {
            self
        } else {
            Self {
                norm_squared: Some(norm),
                ..self
            }
        })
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

    pub(crate) fn norm_squared(
        &self,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<Interval> {
        match self.norm_squared {
            Some(kept) => Ok(kept),
            None => {
                let norm = self.observation.norm_squared(control, scratch)?;
                // A caller's code may have run.
                crate::numeric::rounding::check_mode().map(|()| norm.non_negative())
            }
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn has_norm(&self) -> bool {
        self.norm_squared.is_some()
    }

    /// An upper bound on ‖y‖ that takes no time to give. It may be infinite.
    pub(crate) fn norm_bound(&self) -> f64 {
        let stated = Some(self.observation.norm_bound()).filter(|&bound| bound >= 0.0);
        self.norm_squared
            .map_or(f64::INFINITY, |kept| kept.sqrt().upper())
            .min(stated.unwrap_or(f64::INFINITY))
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

//! The step sizes under which the paper's descent lemma holds.

use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::geometry::axis::{width, width_squared};
use crate::kernel::bound_squared;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::problem::Problem;
use crate::validate::{Range, check_length, invalid};

/// Limits on the step sizes of Riemannian descent, rounded down.
///
/// Take ωⱼ ← ωⱼ e^(-α J'(xⱼ)) for every particle and xⱼ ← exp(-β grad J'(xⱼ)) for any of them, all
/// from the same μ. Within these limits, and in exact arithmetic, J falls by at least
/// ½ Σ ωⱼ (α J'(xⱼ)² + β ‖grad J'(xⱼ)‖²), the second term over the particles that move.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StepLimits {
    /// The limit on α.
    pub alpha: f64,
    /// The limit on β. [`Problem::domain_step_limit`] gives the one that keeps particles inside.
    pub beta: f64,
    /// An upper bound on ‖grad J'‖ anywhere.
    pub gradient_bound: f64,
}

impl Problem<'_> {
    /// The limits for the next step from `measure`, from its present mass. They need κ ≤ 1, and are
    /// larger after [`with_norm`](Self::with_norm).
    pub fn step_limits(&self, measure: &Measure) -> Result<StepLimits> {
        self.check_measure(measure)?;
        self.limits_for_mass(measure.mass_enclosure().upper())
    }

    /// The paper's limits, which hold for every step from `initial` on, while the particles stay in
    /// the domain. They divide by the least kernel value on the domain, and so are often tiny or 0.
    pub fn a_priori_step_limits(&self, initial: &Measure) -> Result<StepLimits> {
        self.check_measure(initial)?;
        self.domain.check_inside(initial.points())?;
        let norm = Interval::from(self.norm_bound());
        let growth = norm * norm.exp() / self.least_kernel();
        self.limits_for_mass(growth.upper().max(initial.mass_enclosure().upper()))
    }

    /// The largest β ≤ 1 with which no particle of `inner` can leave the domain, if ‖grad J'‖ is at
    /// most `gradient_norm`: the distance from `inner` to the outside, over that norm.
    pub fn domain_step_limit(&self, inner: &Domain, gradient_norm: f64) -> Result<f64> {
        check_length(
            "a corner of the inner domain",
            inner.lower().len(),
            2 * self.dimension(),
        )?;
        self.domain.check_inside(inner.lower())?;
        self.domain.check_inside(inner.upper())?;
        Range::NonNegative.check("gradient_norm", gradient_norm)?;
        check_mode()?;
        let (d, outer) = (self.dimension(), self.domain);
        let v = |corner: &[f64], k: usize| width(Interval::from(corner[d + k]), self.tau.into());
        // In the half-plane, a level of v is at |ln ratio| and a level of t at asinh(Δt / v).
        let lengths = (0..d).flat_map(|k| {
            let sideways = |low: f64, high: f64| {
                let ratio = (Interval::from(high) - low) / v(inner.upper(), k);
                (ratio + (ratio.square() + 1.0).sqrt()).ln()
            };
            [
                (v(inner.lower(), k) / v(outer.lower(), k)).ln(),
                (v(outer.upper(), k) / v(inner.upper(), k)).ln(),
                sideways(outer.lower()[k], inner.lower()[k]),
                sideways(inner.upper()[k], outer.upper()[k]),
            ]
        });
        let margin = lengths.map(Interval::lower).fold(f64::INFINITY, f64::min);
        let limit =
            Interval::from(margin) / (Interval::from(2.0).sqrt() * gradient_norm.max(1e-300));
        Ok(limit.lower().clamp(0.0, 1.0))
    }

    fn limits_for_mass(&self, mass: f64) -> Result<StepLimits> {
        if self.kappa > 1.0 {
            return Err(invalid(
                "kappa",
                self.kappa,
                "at most 1 for the descent lemma",
            ));
        }
        if self.norm_bound() == f64::INFINITY {
            return Err(Error::NoErrorBounds);
        }
        check_mode()?;
        let (b, y) = (Interval::from(mass), Interval::from(self.norm_bound()));
        let [b11, b02, b22] =
            [(1, 1), (0, 2), (2, 2)].map(|(i, j)| bound_squared(self.dimension(), i, j).sqrt());
        let limit =
            |denominator: Interval| (Interval::from(0.5) / denominator).lower().clamp(0.0, 1.0);
        Ok(StepLimits {
            alpha: limit(b * 5.0 + y + 1.0 + b02.sqrt() * (y + b)),
            beta: limit(b22.sqrt() * (y + b) * 0.5 + b02 * b + b02.sqrt() * (y + b)),
            gradient_bound: (b11.sqrt() * (y + b)).upper(),
        })
    }

    /// Encloses a lower bound on K over the domain. On each axis the prefactor is least for the
    /// extreme widths, and the exponential for the extreme means at the least width.
    fn least_kernel(&self) -> Interval {
        let (d, lower, upper) = (self.dimension(), self.domain.lower(), self.domain.upper());
        (0..d).fold(Interval::from(1.0), |product, k| {
            let [narrow, wide] =
                [lower, upper].map(|x| width_squared(Interval::from(x[d + k]), self.tau.into()));
            let prefactor = (narrow.sqrt() * wide.sqrt() * 2.0 / (narrow + wide)).sqrt();
            product
                * prefactor
                * (-(Interval::from(upper[k]) - lower[k]).square() / (narrow * 4.0)).exp()
        })
    }
}

//! The step sizes under which the paper's descent lemma holds.
//!
//! That is the lemma of the paragraph "Descent property". It asks only for steps that are small
//! enough; the limits come from the last step of its proof, "Choice of α, β and end of the proof".
//! See "The step-size guards" in docs/proof.md.

use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::geometry::axis::{width, width_squared};
use crate::geometry::point::Point;
use crate::kernel::derivative_bound;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::problem::Problem;
use crate::validate::{Range, check_length, invalid};

/// A smaller norm of the gradient counts as this, so that it can be divided by.
const LEAST_GRADIENT_NORM: f64 = 1e-300;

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
    ///
    /// # Errors
    /// * [`Error::WrongLength`] if the measure has another dimension.
    /// * [`Error::InvalidValue`] if κ > 1.
    /// * [`Error::NoErrorBounds`] if no bound on ‖y‖ is stated or kept.
    /// * [`Error::FloatingPointMode`] under flush-to-zero, or a rounding mode other than to nearest.
    pub fn step_limits(&self, measure: &Measure) -> Result<StepLimits> {
        self.check_measure(measure)?;
        self.limits_for_mass(measure.mass_enclosure().upper())
    }

    /// The paper's limits, which hold for every step from `initial` on, while the particles stay in
    /// the domain. They divide by the least kernel value on the domain, and so are often tiny or 0.
    ///
    /// # Errors
    /// As [`step_limits`](Self::step_limits), and [`Error::OutsideDomain`] if an atom is.
    pub fn a_priori_step_limits(&self, initial: &Measure) -> Result<StepLimits> {
        self.check_measure(initial)?;
        self.domain.check_inside(initial.points())?;

        // B_TV of the paper's lemma "TV norm of the iterates", for α ≤ 1.
        let norm = Interval::from(self.norm_bound());
        let largest_growth = norm * norm.exp() / self.least_kernel();
        let largest_mass = largest_growth.upper().max(initial.mass_enclosure().upper());
        self.limits_for_mass(largest_mass)
    }

    /// The largest β ≤ 1 with which no particle of `inner` can leave the domain, if ‖grad J'‖ is at
    /// most `gradient_norm`: the distance from `inner` to the outside, over that norm.
    ///
    /// # Errors
    /// * [`Error::WrongLength`] if `inner` has another dimension.
    /// * [`Error::OutsideDomain`] unless it lies in the domain.
    /// * [`Error::InvalidValue`] if `gradient_norm` is negative or not finite.
    /// * [`Error::FloatingPointMode`] under flush-to-zero, or a rounding mode other than to nearest.
    pub fn domain_step_limit(&self, inner: &Domain, gradient_norm: f64) -> Result<f64> {
        let point_len = 2 * self.dimension();
        check_length(
            "a corner of the inner domain",
            inner.lower().len(),
            point_len,
        )?;
        self.domain.check_inside(inner.lower())?;
        self.domain.check_inside(inner.upper())?;
        Range::NonNegative.check("gradient_norm", gradient_norm)?;
        check_mode()?;

        let mut margin = f64::INFINITY;
        for k in 0..self.dimension() {
            for length in self.lengths_to_faces(inner, k) {
                margin = margin.min(length.lower());
            }
        }

        // A length in the half-plane is √2 times the Fisher-Rao one.
        let speed = Interval::from(2.0).sqrt() * gradient_norm.max(LEAST_GRADIENT_NORM);
        Ok((Interval::from(margin) / speed).lower().clamp(0.0, 1.0))
    }

    /// Encloses the half-plane's distances from `inner` to the domain's four faces on axis `k`.
    fn lengths_to_faces(&self, inner: &Domain, k: usize) -> [Interval; 4] {
        let (inner_lower, inner_upper) = inner.corners();
        let (outer_lower, outer_upper) = self.domain.corners();
        let v = |corner: Point| width(Interval::from(corner.std_dev(k)), self.tau.into());

        // A level of v is at the distance |ln ratio|.
        let upright = |low: Point, high: Point| (v(high) / v(low)).ln();

        // A level of t is at asinh(Δt / v), which is least for the largest v.
        let sideways = |low: Point, high: Point| {
            let ratio = (Interval::from(high.mean(k)) - low.mean(k)) / v(inner_upper);
            (ratio + (ratio.square() + 1.0).sqrt()).ln()
        };

        [
            upright(outer_lower, inner_lower),
            upright(inner_upper, outer_upper),
            sideways(outer_lower, inner_lower),
            sideways(inner_upper, outer_upper),
        ]
    }

    /// The limits for any measure of at most this mass.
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

        let mass = Interval::from(mass);
        let norm = Interval::from(self.norm_bound());
        let residual = norm + mass;
        let b11 = derivative_bound(self.dimension(), 1, 1);
        let b02 = derivative_bound(self.dimension(), 0, 2);
        let b22 = derivative_bound(self.dimension(), 2, 2);

        // The factors of α² and of β² in the proof's bound on the change of J.
        let coupling = b02.sqrt() * residual;
        let alpha_factor = mass * 5.0 + norm + 1.0 + coupling;
        let beta_factor = b22.sqrt() * residual * 0.5 + b02 * mass + coupling;

        // Each such term may take back half of what the term in α or β gains.
        let limit = |factor: Interval| (Interval::from(0.5) / factor).lower().clamp(0.0, 1.0);
        Ok(StepLimits {
            alpha: limit(alpha_factor),
            beta: limit(beta_factor),
            // The paper's lemma "Control of J'".
            gradient_bound: (b11.sqrt() * residual).upper(),
        })
    }

    /// Encloses a lower bound on K over the domain, and so on the paper's C_𝒳.
    fn least_kernel(&self) -> Interval {
        let (lower, upper) = self.domain.corners();
        let v_squared = |u: f64| width_squared(Interval::from(u), self.tau.into());

        let mut product = Interval::from(1.0);
        for k in 0..self.dimension() {
            // The prefactor is least for the extreme widths.
            let narrow = v_squared(lower.std_dev(k));
            let wide = v_squared(upper.std_dev(k));
            let prefactor = (narrow.sqrt() * wide.sqrt() * 2.0 / (narrow + wide)).sqrt();

            // The exponential is least for the extreme means, at the least width.
            let span = Interval::from(upper.mean(k)) - lower.mean(k);
            let exponential = (-span.square() / (narrow * 4.0)).exp();

            product = product * prefactor * exponential;
        }
        product
    }
}

//! The shape of a feature as a data row sees it.
//!
//! A row X acts as an atom at (X, u = 0) of weight w · W₀, where W₀² = λ(0) = (2πτ²)^(-d/2). λ is
//! the Gaussian of width τ from the paper's section "Statistical motivation".

use crate::error::{Error, Result};
use crate::geometry::axis::width_squared;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::validate::Range;
use core::f64::consts::PI;
use core::ops::RangeInclusive;
use libm::sqrt;

/// The roundings that each axis adds to W₀.
pub(super) const PEAK_ROUNDINGS_PER_AXIS: usize = 5;
/// The roundings that each axis adds to [`Smoothing::relative_peak`].
pub(super) const RELATIVE_PEAK_ROUNDINGS_PER_AXIS: usize = 6;
/// Times 1 + W₀, covers underflow in a feature's peak and in the last products of a jet.
const UNDERFLOW: f64 = 1e-290;

/// The W₀ that are accepted. Their squares, the scale of J, are normal doubles.
const PEAKS: RangeInclusive<f64> = 1e-151..=1e151;

/// The smoothing τ in d dimensions, with the peak W₀ of any feature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Smoothing {
    pub tau: f64,
    pub dimension: usize,
    /// W₀.
    pub peak: f64,
}

impl Smoothing {
    pub(super) fn new(tau: f64, dimension: usize) -> Result<Self> {
        Range::Length.check("tau", tau)?;

        let per_axis = 1.0 / sqrt(sqrt(2.0 * PI * (tau * tau)));
        let peak = (0..dimension).fold(1.0, |product, _| product * per_axis);
        if !PEAKS.contains(&peak) {
            return Err(Error::Overflow(
                "the scale of the objective, (2 pi tau^2)^(-d/2),",
            ));
        }

        Ok(Self {
            tau,
            dimension,
            peak,
        })
    }

    /// Encloses W₀.
    pub(super) fn peak_enclosure(&self) -> Interval {
        let count = PEAK_ROUNDINGS_PER_AXIS * self.dimension;
        Interval::around(self.peak, self.peak * roundings(count as f64))
    }

    /// What each error bound of a data term adds for underflow.
    #[inline]
    pub(super) fn underflow(&self) -> f64 {
        UNDERFLOW * (1.0 + self.peak)
    }

    /// σ = sqrt(u² + τ²), the width of a feature, to 2 roundings.
    #[inline]
    pub(super) fn sigma(&self, u: f64) -> f64 {
        sqrt(u * u + self.tau * self.tau)
    }

    /// ρ = v²/σ², in [1/2, 1), to 5 roundings.
    #[inline]
    pub(super) fn rho(&self, u: f64) -> f64 {
        width_squared(u, self.tau) / (u * u + self.tau * self.tau)
    }

    /// The peak of a feature over W₀. Each factor is at most 1 and falls as u grows.
    #[inline]
    pub(super) fn relative_peak(&self, std_devs: &[f64]) -> f64 {
        let mut product = 1.0;
        for &u in std_devs {
            product *= sqrt(sqrt(2.0 * self.rho(u)) * (self.tau / self.sigma(u)));
        }
        product
    }
}

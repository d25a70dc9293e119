//! From the moments of a pass over the rows to the jet of the data term, and its error.
//!
//! A row X acts as an atom at (X, u = 0) of weight w · W₀, where W₀² = λ(0) = (2πτ²)^(-d/2).

use crate::error::{Error, Result};
use crate::geometry::axis::width_squared;
use crate::kernel::pair::{add_curvature, log_curvature, majorants};
use crate::kernel::{JetErrors, Order};
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::numeric::square_matrix::SquareMut;
use crate::validate::Range;
use core::f64::consts::{LN_2, PI};
use libm::{log, sqrt};

/// The smoothing τ in d dimensions, with the peak W₀ of any feature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoothing {
    pub tau: f64,
    pub dimension: usize,
    /// W₀, to 5d roundings.
    pub peak: f64,
}

impl Smoothing {
    pub(crate) fn new(tau: f64, dimension: usize) -> Result<Self> {
        Range::Length.check("tau", tau)?;
        let per_axis = 1.0 / sqrt(sqrt(2.0 * PI * (tau * tau)));
        let peak = (0..dimension).fold(1.0, |product, _| product * per_axis);
        if !(1e-151..=1e151).contains(&peak) {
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
    pub(crate) fn peak_enclosure(&self) -> Interval {
        Interval::around(
            self.peak,
            self.peak * roundings(5.0 * self.dimension as f64),
        )
    }

    /// σ = sqrt(u² + τ²), the width of a feature, to 2 roundings.
    #[inline]
    pub(crate) fn sigma(&self, u: f64) -> f64 {
        sqrt(u * u + self.tau * self.tau)
    }

    /// ρ = v²/σ², in [1/2, 1), to 5 roundings.
    #[inline]
    pub(crate) fn rho(&self, u: f64) -> f64 {
        width_squared(u, self.tau) / (u * u + self.tau * self.tau)
    }

    /// The peak of a feature over W₀, to 6d roundings. Each factor is at most 1 and falls as u grows.
    #[inline]
    pub(crate) fn relative_peak(&self, u: &[f64]) -> f64 {
        u.iter().fold(1.0, |product, &u| {
            product * sqrt(sqrt(2.0 * self.rho(u)) * (self.tau / self.sigma(u)))
        })
    }
}

/// Turns the sums of a [`Pass`](super::pass::Pass), taken with the scales `GAUSSIAN_SCALE / σ`, into a
/// jet, in place. `factor` turns the first sum into the value. `scratch` holds 5d doubles.
pub(crate) fn finish(
    d: usize,
    rho_of: impl Fn(usize) -> f64,
    factor: f64,
    order: Order,
    jet: &mut [f64],
    scratch: &mut [f64],
) {
    let (m, total) = (2 * d, jet[0]);
    jet[0] = factor * total;
    if order == Order::Value {
        return;
    }
    // The slope of ln K along coordinate i is shift[i] + gain[i] φᵢ.
    let (gain, scratch) = scratch.split_at_mut(m);
    let (shift, rho) = scratch.split_at_mut(m);
    for k in 0..d {
        rho[k] = rho_of(k);
        gain[d + k] = 2.0 * LN_2 * rho[k];
        gain[k] = sqrt(gain[d + k]);
        (shift[k], shift[d + k]) = (0.0, 0.5 - rho[k]);
    }
    let (first, second) = jet[1..].split_at_mut(m);
    first
        .iter_mut()
        .zip(&*gain)
        .for_each(|(sum, gain)| *sum *= gain);
    if order == Order::Hessian {
        for i in 0..m {
            let slope = first[i] + shift[i] * total;
            for j in i..m {
                second[i * m + j] =
                    second[i * m + j] * gain[i] * gain[j] + shift[i] * first[j] + shift[j] * slope;
            }
        }
        for k in 0..d {
            add_curvature(
                &mut SquareMut::new(m, second),
                k,
                log_curvature(rho[k], [total, first[k], first[d + k]]),
            );
        }
        SquareMut::new(m, second).mirror_upper();
        second.iter_mut().for_each(|entry| *entry *= factor);
    }
    first
        .iter_mut()
        .zip(&*shift)
        .for_each(|(sum, shift)| *sum = factor * (*sum + shift * total));
}

/// Bounds the errors of a jet of Σ w e⁻ᴱ (Σ w = 1) from its computed value `mean` alone, if a row's
/// term in an entry of order j is off by at most `fixed` + (d + 13) E roundings of e⁻ᴱ times its
/// [`majorants`].
///
/// Call that bound e⁻ᴱ g(E). g is a polynomial of degree at most 3 with coefficients ≥ 0, so it
/// rises, and e⁻ᴱ g(E) falls from E = 3 on. For any T ≥ 3, the rows with E ≤ T then add at most
/// g(T) Σ w e⁻ᴱ and the others at most g(T) e⁻ᵀ. T = -ln(mean) makes these equal. The floor on the
/// mean, 1e-250, is so far above the subnormals that the spare 0.1 covers all that underflow drops.
pub(crate) fn mean_errors(mean: f64, d: usize, fixed: f64) -> JetErrors {
    let mean = mean.max(1e-250);
    let split = (-log(mean)).max(3.0);
    let error = 2.1 * mean * roundings(fixed + (d + 13) as f64 * split);
    majorants(split).map(|majorant| error * majorant)
}

//! How far apart a measure's atoms are, and how far apart the paper's theorem wants them.
//!
//! That theorem is "Checking Assumption", in the paragraph "Checking the non-degeneracy assumption".
//! It asks for a semi-distance between any two of s atoms of at least
//!
//! ```text
//! Δ_τ = max{ sqrt(u_max² + r² (2 u_max² + τ²)/4) / u_min · (Δ + r),  2 (u_max/u_min) Δ }
//!       + sqrt(2d ln(u_max/u_min)),
//! r = 0.3025 / sqrt(d),    Δ = 2 sqrt(11.9 + 3 ln(d + 6.62) + ln(s - 1)).
//! ```
//!
//! The paper does not derive the three numbers. It takes them from the article by Giard, De Castro
//! and Marteau that it builds on: the radius from Theorem 5.3 and Lemma 5.4 there, and the
//! separation from Theorem 5.1.

use crate::error::Result;
use crate::geometry::{Domain, Geometry};
use crate::measure::Measure;
use crate::numeric::square;
use libm::{log, sqrt};

/// Over sqrt(d), the radius r within which the paper's lemma "Controls on the kernel" bounds K's
/// curvature.
const CURVATURE_RADIUS: f64 = 0.3025;
/// The constant term under the root of Δ.
const DELTA_CONSTANT: f64 = 11.9;
/// What Δ adds to d inside its logarithm.
const DELTA_DIMENSION_OFFSET: f64 = 6.62;

/// The least semi-distance between two atoms, if there are two.
pub(super) fn separation(measure: &Measure, tau: f64) -> Result<Option<f64>> {
    let geometry = Geometry::new(tau)?;

    let mut least = f64::INFINITY;
    for i in 0..measure.len() {
        for j in 0..i {
            least = least.min(geometry.semi_distance(measure.point(i), measure.point(j))?);
        }
    }
    Ok((measure.len() > 1).then_some(least))
}

/// Δ_τ for this many atoms, or `None` where the theorem says nothing.
pub(super) fn required_separation(domain: &Domain, tau: f64, atoms: usize) -> Option<f64> {
    // The paper has one range of u for all the axes.
    let (lower, upper) = domain.corners();
    let u_min = lower.std_devs().iter().copied().reduce(f64::min)?;
    let u_max = upper.std_devs().iter().copied().reduce(f64::max)?;
    if atoms < 2 || tau > u_min {
        return None;
    }

    let d = domain.dimension() as f64;
    let radius = CURVATURE_RADIUS / sqrt(d);
    let other_atoms = atoms as f64 - 1.0;
    let delta =
        2.0 * sqrt(DELTA_CONSTANT + 3.0 * log(d + DELTA_DIMENSION_OFFSET) + log(other_atoms));

    let widest = sqrt(square(u_max) + 0.25 * square(radius) * (2.0 * square(u_max) + square(tau)));
    let with_radius = widest / u_min * (delta + radius);
    let without_radius = 2.0 * u_max / u_min * delta;
    Some(with_radius.max(without_radius) + sqrt(2.0 * d * log(u_max / u_min)))
}

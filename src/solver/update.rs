//! How each of the paper's algorithms moves one particle.

use crate::geometry::axis::Site;
use crate::geometry::point::Point;
use crate::problem::Problem;

/// The paper's algorithms. All update weights by ω ← ω e^(-α J'), and step every particle from the
/// same measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The general algorithm with x ← x - β ∇J', projected onto the domain.
    Euclidean,
    /// The general algorithm with x ← x - β 𝔤⁻¹∇J', projected onto the domain.
    Natural,
    /// The general algorithm with x ← exp(-β 𝔤⁻¹∇J'), projected onto the domain.
    Riemannian,
    /// Natural steps in ln(u - u_min), so that u never reaches u_min; projected otherwise.
    LogScale,
    /// Riemannian steps with the particles outside an inner domain frozen, and step sizes held to
    /// the [`StepLimits`](crate::StepLimits), so that J falls and no particle leaves the domain.
    Guarded,
    /// As `Guarded`, but it tries larger steps first, and takes one only if J falls by the lemma's
    /// amount for that step.
    Backtracking,
    /// Natural steps scaled by AdaGrad, per particle. It ignores the domain and keeps |u|.
    AdaGrad,
}

impl Algorithm {
    /// Whether it freezes particles and keeps to the descent lemma.
    pub(super) fn is_guarded(self) -> bool {
        matches!(self, Self::Guarded | Self::Backtracking)
    }

    /// Writes where `x` goes. `slopes` is the gradient of J' in the local frame, where the
    /// Riemannian gradient is twice that. The result may be infinite or NaN.
    pub(super) fn displace(
        self,
        problem: &Problem,
        x: &[f64],
        slopes: &[f64],
        beta: f64,
        next: &mut [f64],
    ) {
        let d = problem.dimension();
        for k in 0..d {
            let site = Site::of(Point::new(x), k, problem.tau);
            let (a, b) = (-2.0 * beta * slopes[k], -2.0 * beta * slopes[d + k]);
            let (dt, du) = if self == Self::Euclidean {
                site.to_frame(0.5 * a, 0.5 * b)
            } else {
                site.to_coordinates(a, b)
            };
            (next[k], next[d + k]) = match self {
                Self::Euclidean | Self::Natural => (site.t + dt, site.u + du),
                Self::AdaGrad => (site.t + dt, (site.u + du).abs()),
                Self::Riemannian | Self::Guarded | Self::Backtracking => site.exp(a, b),
                Self::LogScale => {
                    let u_min = problem.domain.lower()[d + k];
                    let above = site.u - u_min;
                    (
                        site.t + dt,
                        if above > 0.0 {
                            u_min + above * libm::exp(du / above)
                        } else {
                            u_min
                        },
                    )
                }
            };
        }
    }
}

//! How each of the paper's algorithms moves one particle.

use crate::geometry::axis::Site;
use crate::geometry::point::{Point, PointMut};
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

    /// Whether it keeps its particles in the domain.
    pub(super) fn is_confined(self) -> bool {
        self != Self::AdaGrad
    }

    /// Writes where `x` goes, by the paper's position updates (EGD), (NGD) and (RGD). `gradient` is
    /// that of J' in the local frame. The result may be infinite or NaN, and is not yet projected.
    pub(super) fn displace(
        self,
        problem: &Problem,
        x: Point,
        gradient: &[f64],
        beta: f64,
        next: &mut PointMut,
    ) {
        let u_min = Point::new(problem.domain.lower()).std_devs();

        for (k, &u_min) in u_min.iter().enumerate() {
            let site = Site::of(x, k, problem.tau);

            // The metric is I/2 in the local frame, so the Riemannian gradient is twice the slopes.
            let (slope_a, slope_b) = Point::new(gradient).axis(k);
            let (a, b) = (-2.0 * beta * slope_a, -2.0 * beta * slope_b);

            next.set_axis(k, self.move_axis(site, (a, b), u_min));
        }
    }

    /// The new (t, u) of one axis, for the natural step (a, b) in the local frame.
    #[inline]
    fn move_axis(self, site: Site, (a, b): (f64, f64), u_min: f64) -> (f64, f64) {
        match self {
            Self::Euclidean => {
                // Slopes go from the frame to (t, u) by the factors that take steps the other way.
                let (dt, du) = site.to_frame(0.5 * a, 0.5 * b);
                (site.t + dt, site.u + du)
            }
            Self::Natural => {
                let (dt, du) = site.to_coordinates(a, b);
                (site.t + dt, site.u + du)
            }
            Self::AdaGrad => {
                // J is even in u.
                let (dt, du) = site.to_coordinates(a, b);
                (site.t + dt, (site.u + du).abs())
            }
            Self::LogScale => {
                let (dt, du) = site.to_coordinates(a, b);
                (site.t + dt, step_in_log_scale(site.u, du, u_min))
            }
            Self::Riemannian | Self::Guarded | Self::Backtracking => site.exp(a, b),
        }
    }
}

/// Takes the step `du` in the coordinate ln(u - u_min).
fn step_in_log_scale(u: f64, du: f64, u_min: f64) -> f64 {
    let above = u - u_min;
    if above > 0.0 {
        u_min + above * libm::exp(du / above)
    } else {
        u_min
    }
}

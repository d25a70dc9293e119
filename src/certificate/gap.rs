//! From a lower bound on J' to a lower bound on the optimum, by weak duality.

use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::problem::{Enclosures, Problem};
use crate::validate::Range;

/// Bounds on the optimum J* and on a measure's objective: `lower_bound` ≤ J* ≤ J(μ) ≤ `upper_bound`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// No measure on the domain has a smaller objective.
    pub lower_bound: f64,
    /// This measure's objective is no larger.
    pub upper_bound: f64,
    /// Their difference, rounded up.
    pub gap: f64,
    /// `gap / upper_bound`, rounded up.
    pub relative_gap: f64,
}

/// How [`Problem::duality_gap`] chooses its dual point α r.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DualPoint {
    /// From J' ≥ κ - ‖r‖, which always holds: the paper's fallback.
    Fallback,
    /// From a lower bound on J' over the domain. The result holds *if* that bound does.
    LowerBound(f64),
    /// This α in [0, 1]. The result holds *if* α J' ≥ (α - 1) κ over the domain.
    Alpha(f64),
}

impl Problem<'_> {
    /// The paper's duality gap, without a search. The atoms must lie in the domain.
    pub fn duality_gap(
        &self,
        measure: &Measure,
        dual: DualPoint,
        workspace: &mut [f64],
    ) -> Result<Bounds> {
        self.check_measure(measure)?;
        self.domain.check_inside(measure.points())?;
        let gap = Gap {
            parts: self.enclose(measure, workspace)?,
            kappa: self.kappa,
        };
        Ok(match dual {
            DualPoint::Fallback => gap.for_lower_bound(gap.fallback()),
            DualPoint::LowerBound(bound) => {
                gap.for_lower_bound(Range::Finite.check("the lower bound on J'", bound)?)
            }
            DualPoint::Alpha(alpha) => gap.for_alpha(Range::Fraction.check("alpha", alpha)?),
        })
    }
}

pub(super) struct Gap {
    pub parts: Enclosures,
    pub kappa: f64,
}

impl Gap {
    /// κ - ‖r‖, rounded down: J' - κ = ⟨Ψδₓ, r⟩, and the feature has norm 1.
    pub(super) fn fallback(&self) -> f64 {
        (Interval::from(self.kappa) - self.parts.residual_norm).lower()
    }

    /// J(μ) - J* ≤ (1 - α)² ‖r‖²/2 + (1 - α) κ m + α Σ ωⱼ J'(xⱼ), for an admissible α.
    fn for_alpha(&self, alpha: f64) -> Bounds {
        let Enclosures {
            objective,
            residual_norm,
            mass,
            slackness,
            ..
        } = self.parts;
        let rest = Interval::from(1.0) - alpha;
        let excess =
            (rest * residual_norm).square() * 0.5 + rest * mass * self.kappa + slackness * alpha;
        let (lower_bound, upper_bound) = ((objective - excess).lower().max(0.0), objective.upper());
        let gap = (Interval::from(upper_bound) - lower_bound)
            .upper()
            .min(upper_bound);
        Bounds {
            lower_bound,
            upper_bound,
            gap,
            relative_gap: (Interval::from(gap) / upper_bound).upper().min(1.0),
        }
    }

    /// Every α up to κ / (κ + ε) is admissible, where ε = max(0, -`bound`). The excess is a parabola
    /// in α, so its vertex is tried too: that is the better one for a measure with too much mass.
    pub(super) fn for_lower_bound(&self, bound: f64) -> Bounds {
        let kappa = Interval::from(self.kappa);
        let largest = (kappa / (kappa + (-bound).max(0.0)))
            .lower()
            .clamp(0.0, 1.0);
        let pull = self.parts.slackness.midpoint() - self.kappa * self.parts.mass.midpoint();
        let vertex = 1.0 - pull / self.parts.residual_norm.square().midpoint();
        let at_largest = self.for_alpha(largest);
        if vertex < largest {
            better(at_largest, self.for_alpha(vertex.max(0.0)))
        } else {
            at_largest
        }
    }

    /// About the largest ε for which J' ≥ -ε proves `relative_gap`, or 0 if none does. It only
    /// steers the search.
    pub(super) fn allowance(&self, relative_gap: f64) -> f64 {
        let (mut enough, mut too_much) = (0u64, f64::MAX.to_bits());
        // 24 halvings of the bit pattern leave 13 bits of mantissa.
        for _ in 0..24 {
            let middle = enough.midpoint(too_much);
            let proved = self.for_lower_bound(-f64::from_bits(middle)).relative_gap;
            if proved <= relative_gap {
                enough = middle
            } else {
                too_much = middle
            }
        }
        0.999 * f64::from_bits(enough)
    }
}

pub(super) fn better(a: Bounds, b: Bounds) -> Bounds {
    if b.lower_bound > a.lower_bound { b } else { a }
}

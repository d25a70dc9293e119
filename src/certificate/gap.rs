//! From a lower bound on J' to a lower bound on the optimum, by weak duality: step 1 of
//! docs/proof.md.
//!
//! This is the bound of the paper's paragraph "Optimality gap", with the dual point h = α r. An α is
//! *admissible* if α J' ≥ (α - 1) κ on the whole domain.

use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::problem::{Enclosures, Problem};
use crate::validate::Range;

/// The halvings of a bit pattern that find the allowance. These leave 13 bits of mantissa; more
/// would be more exact, for a gap evaluated each.
const ALLOWANCE_BISECTIONS: usize = 24;
/// The allowance is shrunk by this factor, so that a search that meets it proves the gap with a
/// little to spare.
const ALLOWANCE_SAFETY: f64 = 0.999;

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

impl Bounds {
    /// Of two bounds for one measure, those with the higher lower bound.
    pub(crate) fn or_better(self, other: Self) -> Self {
        if other.lower_bound > self.lower_bound {
            other
        } else {
            self
        }
    }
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
    ///
    /// ```
    /// use cpgd::{Domain, DualPoint, ExactMixture, Measure, Problem};
    ///
    /// let x = [0.0, 1.0];
    /// let y = ExactMixture::new(Measure::new(1, &[1.0], &x)?, 0.5)?;
    /// let problem = Problem::new(&y, 0.1, Domain::new(&[-3.0, 0.5], &[3.0, 2.0])?)?;
    /// let mut workspace = vec![0.0; problem.workspace_len()];
    ///
    /// // The optimum is κ - κ²/2 = 0.095, and this measure has J = 0.175.
    /// let measure = Measure::new(1, &[0.5], &x)?;
    /// let bounds = problem.duality_gap(&measure, DualPoint::Fallback, &mut workspace)?;
    /// assert!(bounds.lower_bound <= 0.095 && 0.175 <= bounds.upper_bound);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation) and
    /// [of any proof](Self#errors-of-any-proof), and
    /// * [`OutsideDomain`](crate::Error::OutsideDomain) if an atom is;
    /// * [`InvalidValue`](crate::Error::InvalidValue) for a lower bound that is not finite, or an α
    ///   outside [0, 1].
    pub fn duality_gap(
        &self,
        measure: &Measure,
        dual: DualPoint,
        workspace: &mut [f64],
    ) -> Result<Bounds> {
        self.check_measure(measure)?;
        self.domain.check_inside(measure.points())?;
        let gap = Gap::new(self.enclose(measure, workspace)?, self.kappa);

        match dual {
            DualPoint::Fallback => Ok(gap.for_lower_bound(gap.fallback())),
            DualPoint::LowerBound(bound) => {
                Range::Finite.check("the lower bound on J'", bound)?;
                Ok(gap.for_lower_bound(bound))
            }
            DualPoint::Alpha(alpha) => {
                Range::Fraction.check("alpha", alpha)?;
                Ok(gap.for_alpha(alpha))
            }
        }
    }
}

/// The duality gap of one measure, as a function of what is known of J'.
pub(super) struct Gap {
    parts: Enclosures,
    kappa: f64,
}

impl Gap {
    pub(super) fn new(parts: Enclosures, kappa: f64) -> Self {
        Self { parts, kappa }
    }

    /// The paper's lower bound on J', κ - ‖r‖, rounded down: J' - κ = ⟨Ψδₓ, r⟩, and the feature has
    /// norm 1.
    pub(super) fn fallback(&self) -> f64 {
        (Interval::from(self.kappa) - self.parts.residual_norm).lower()
    }

    /// The best lower bound on J' that needs no search. K > 0 and μ ≥ 0, so J' ≥ κ - ‖y‖ too: the
    /// paper's lemma "Control of J'".
    pub(super) fn free_bound(&self) -> f64 {
        let from_observation = (Interval::from(self.kappa) - self.parts.observation_norm).lower();
        self.fallback().max(from_observation)
    }

    /// The bounds that follow if J' ≥ `bound` on the domain.
    pub(super) fn for_lower_bound(&self, bound: f64) -> Bounds {
        let largest = self.largest_alpha(bound);
        let at_largest = self.for_alpha(largest);

        // The excess is a parabola in α. Its vertex is the better choice for a measure with too
        // much mass. It need not be exact: any smaller α is admissible.
        let pull = self.parts.slackness.midpoint() - self.kappa * self.parts.mass.midpoint();
        let vertex = 1.0 - pull / self.parts.residual_norm.square().midpoint();
        if vertex < largest {
            at_largest.or_better(self.for_alpha(vertex.max(0.0)))
        } else {
            at_largest
        }
    }

    /// κ / (κ + violation), rounded down. Every α up to it is admissible if J' ≥ `bound`.
    pub(super) fn largest_alpha(&self, bound: f64) -> f64 {
        let kappa = Interval::from(self.kappa);
        let violation = (-bound).max(0.0);
        (kappa / (kappa + violation)).lower().clamp(0.0, 1.0)
    }

    /// About the largest ε for which J' ≥ -ε proves `relative_gap`, or 0 if none does. It only
    /// steers the search.
    pub(super) fn allowance(&self, relative_gap: f64) -> f64 {
        // Positive doubles are in the order of their bit patterns.
        let mut enough = 0f64.to_bits();
        let mut too_much = f64::MAX.to_bits();
        for _ in 0..ALLOWANCE_BISECTIONS {
            let middle = enough.midpoint(too_much);
            let proved = self.for_lower_bound(-f64::from_bits(middle));
            if proved.relative_gap <= relative_gap {
                enough = middle;
            } else {
                too_much = middle;
            }
        }
        ALLOWANCE_SAFETY * f64::from_bits(enough)
    }

    /// The bounds that follow if `alpha` is admissible.
    fn for_alpha(&self, alpha: f64) -> Bounds {
        let parts = &self.parts;

        // For h = α r, every measure has J ≥ -⟨y, h⟩ - ‖h‖²/2. With m the mass, and
        // ⟨y, r⟩ = Σ ωⱼ J'(xⱼ) - κ m - ‖r‖², that is
        // J(μ) - J* ≤ (1 - α)² ‖r‖²/2 + (1 - α) κ m + α Σ ωⱼ J'(xⱼ).
        let rest = Interval::from(1.0) - alpha;
        let from_residual = (rest * parts.residual_norm).square() * 0.5;
        let from_mass = rest * parts.mass * self.kappa;
        let from_slackness = parts.slackness * alpha;
        let excess = from_residual + from_mass + from_slackness;

        // J is never negative.
        let lower_bound = (parts.objective - excess).lower().max(0.0);
        let upper_bound = parts.objective.upper();

        let difference = Interval::from(upper_bound) - lower_bound;
        let gap = difference.upper().min(upper_bound);
        let relative_gap = (Interval::from(gap) / upper_bound).upper().min(1.0);
        Bounds {
            lower_bound,
            upper_bound,
            gap,
            relative_gap,
        }
    }
}

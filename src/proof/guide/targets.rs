//! How low a bound must be.
//!
//! The thresholds steer the search and are no part of the proof: what is proved is worked out at the
//! end, from the bounds that the nodes closed with.

use super::finds::Finds;
use super::relaxation::Goal;
use crate::proof::scope::Scope;

/// A threshold is lowered by this share of the tolerance, which leaves room for the last roundings.
const MARGIN: f64 = 1e-3;
/// A count is ruled out by this many nats where it can be, so that two decimals of its BIC show it.
const VISIBLE_MARGIN: f64 = 0.01;
/// A gain that is not to pass the price of a component stays this share below it.
const PRICE_MARGIN: f64 = 1e-9;
/// A node is cut if its slack is below this share of what it could have. A sweep takes longer as the
/// slack shrinks, and a cut at least doubles the nodes.
const LEAST_SLACK: f64 = 0.2;
/// The share of its slack by which the gains of a line are expected to be raised.
const EXPECTED_RAISE: f64 = 0.4;

/// The mixture to beat, and what follows from it.
#[derive(Clone, Copy)]
pub(in crate::proof) struct Targets {
    /// Its number of components.
    pub count: usize,
    /// A lower bound on its log-likelihood.
    pub log_likelihood: f64,
    /// Just under the BIC's price of a component, in nats.
    pub price: f64,
    /// Whether only its own count is judged.
    pub same_count: bool,
    tolerance: f64,
    /// The nats by which a rough campaign may miss. It is 0 for the proof itself.
    pub leeway: f64,
}

impl Targets {
    pub(in crate::proof) fn new(
        scope: &Scope,
        count: usize,
        log_likelihood: f64,
        same_count: bool,
    ) -> Self {
        let price = (scope.dimension() as f64 + 0.5) * libm::log(scope.exact.total());
        Self {
            count,
            log_likelihood,
            price: price.max(0.0) * (1.0 - PRICE_MARGIN),
            same_count,
            tolerance: scope.tolerance,
            leeway: 0.0,
        }
    }

    /// The log-likelihood at which `count` components have the standard's BIC.
    pub(in crate::proof) fn matching(&self, count: usize) -> f64 {
        self.log_likelihood + (count as f64 - self.count as f64) * self.price
    }

    /// The bound that rules out `count` components, or does as much as the leeway asks.
    pub(in crate::proof) fn ruling_out(&self, count: usize) -> f64 {
        self.matching(count) - VISIBLE_MARGIN - MARGIN * self.tolerance + self.leeway
    }

    /// The bound at which a node of `count` components closes.
    ///
    /// A count is ruled out if it can be. But no bound is asked to come closer than the tolerance to a
    /// mixture that has been found, unless the gap needs it.
    pub(in crate::proof) fn threshold(&self, count: usize, finds: &Finds) -> f64 {
        let within_reach = self.closest(count, finds).min(self.matching(count));
        (within_reach + (1.0 - MARGIN) * self.tolerance).max(self.ruling_out(count))
    }

    /// For a node of `count` components.
    pub(in crate::proof) fn goal(&self, count: usize, finds: &Finds) -> Goal {
        let threshold = self.threshold(count, finds);
        let room = (threshold - self.closest(count, finds)).max(MARGIN * self.tolerance);
        Goal {
            threshold,
            least_slack: LEAST_SLACK * room.min(self.latitude()),
            count,
            most_gain: f64::INFINITY,
        }
    }

    /// The price to give the components of a line, which its slack will raise to the `goal`'s most.
    pub(in crate::proof) fn opening_price(&self, goal: Goal) -> f64 {
        let slack = (goal.threshold - self.matching(goal.count)).max(0.0);
        let raise = EXPECTED_RAISE * slack / goal.count as f64;
        goal.most_gain - raise.min(0.5 * goal.most_gain)
    }

    /// The nats that the bounds may leave open.
    pub(in crate::proof) fn latitude(&self) -> f64 {
        self.tolerance + self.leeway
    }

    /// The best log-likelihood that is known for `count` components.
    fn closest(&self, count: usize, finds: &Finds) -> f64 {
        let found = finds.best_log_likelihood(count);
        if count == self.count {
            found.max(self.log_likelihood)
        } else {
            found
        }
    }
}

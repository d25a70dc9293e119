//! How low a node's bound must be for the node to close.
//!
//! The thresholds steer the search and are no part of the proof: what is proved is worked out at the
//! end, from the bounds that the nodes closed with. Only `max_cells` and [`least_count`] enter that.

use super::finds::{Find, Finds, evaluated};
use super::scope::Scope;
use crate::error::Result;
use crate::threads::Crew;
use alloc::vec::Vec;

/// A target is lowered by this share of the tolerance, which leaves room for the last roundings.
const MARGIN: f64 = 1e-3;
/// A count is ruled out by this many nats where it can be, so that two decimals of its BIC show it.
const VISIBLE_MARGIN: f64 = 0.01;

/// The mixture to beat, and what follows from it.
pub(super) struct Targets {
    /// Its number of components.
    count: usize,
    /// A lower bound on its log-likelihood.
    log_likelihood: f64,
    /// The BIC's price of a component in nats, or 0 if only one count is judged.
    penalty: f64,
    tolerance: f64,
    /// The most cells that a node may have.
    pub max_cells: usize,
    /// For each set of rows, that mixture's log-likelihood on the data less that on those rows.
    offsets: Vec<f64>,
}

impl Targets {
    /// To beat `standard`, whose log-likelihood is at least `least`. With `same_count`, mixtures of
    /// up to that many components are compared by their likelihood alone.
    pub(super) fn new(
        scope: &Scope,
        standard: &Find,
        least: f64,
        same_count: Option<usize>,
    ) -> Result<Self> {
        // The offsets stand for every mixture that comes close, and those are above the floors.
        let mut typical = standard.components.clone();
        typical.raise_to(&scope.floors);

        let mut offsets = Vec::new();
        for grade in 0..=scope.finest_grade() {
            offsets
                .push(evaluated(scope.rows(grade), typical.clone(), Crew::solo())?.log_likelihood);
        }
        let on_the_data = evaluated(&scope.exact, typical, Crew::solo())?.log_likelihood;
        for (grade, offset) in offsets.iter_mut().enumerate() {
            let allowance = scope.rows(grade).allowance;
            *offset = (on_the_data - *offset).min(allowance).max(-allowance);
        }

        let price = (scope.dimension() as f64 + 0.5) * libm::log(scope.exact.total());
        Ok(Self {
            count: standard.components.len(),
            log_likelihood: least,
            penalty: if same_count.is_some() { 0.0 } else { price },
            tolerance: scope.tolerance,
            max_cells: same_count.unwrap_or(usize::MAX),
            offsets,
        })
    }

    /// How many nats a mixture of `count` components with this log-likelihood is above the standard,
    /// once it has paid for its components.
    pub(super) fn lead(&self, count: usize, log_likelihood: f64) -> f64 {
        log_likelihood - self.log_likelihood - (count as f64 - self.count as f64) * self.penalty
    }

    /// A log-likelihood less the price of `count` components, which no change of standard moves.
    pub(super) fn net_of_penalty(&self, count: usize, log_likelihood: f64) -> f64 {
        log_likelihood - count as f64 * self.penalty
    }

    /// The bound at which a node of this many `cells` closes.
    ///
    /// A count is ruled out if its bound is below what matches the standard. But no bound is asked to
    /// come closer than the tolerance to a mixture that has been found, unless the gap needs it.
    pub(super) fn threshold(&self, cells: usize, finds: &Finds) -> f64 {
        let count = least_count(cells);
        let matching = -self.lead(count, 0.0);

        let mut closest = finds.best_log_likelihood(count);
        if self.penalty == 0.0 || count == self.count {
            closest = closest.max(matching);
        }
        let threshold =
            (closest + self.tolerance).clamp(matching - VISIBLE_MARGIN, matching + self.tolerance);
        threshold - MARGIN * self.tolerance
    }

    /// What turns a log-likelihood on the rows of this `grade` into an estimate of that on the data.
    pub(super) fn offset(&self, grade: usize) -> f64 {
        self.offsets[grade]
    }
}

/// The least count that a node of this many `cells` answers for. One component has a closed form.
pub(super) fn least_count(cells: usize) -> usize {
    cells.max(2)
}

//! From the bounds of the nodes to the claims of a proof (steps 9 and 10).
//!
//! Every mixture lies in some node that is closed or still open, and that node has no more cells than
//! the mixture has components.

use super::targets::least_count;
use crate::likelihood::parameters;
use crate::mixture::axes::Axes;
use crate::numeric::interval::Interval;
use crate::validate::MAX_COMPONENTS;
use alloc::vec::Vec;

/// The largest bound among some nodes, for each least number of components.
#[derive(Clone, Default)]
pub(super) struct Ledger {
    /// Indexed by that number.
    largest: Vec<f64>,
}

impl Ledger {
    pub(super) fn enter(&mut self, cells: usize, bound: f64) {
        let count = least_count(cells);
        if self.largest.len() <= count {
            self.largest.resize(count + 1, f64::NEG_INFINITY);
        }
        self.largest[count] = self.largest[count].max(bound);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (count, &bound) in other.largest.iter().enumerate() {
            self.enter(count, bound);
        }
    }

    /// The most cells of any node.
    pub(super) fn most_cells(&self) -> usize {
        self.largest.len().saturating_sub(1)
    }

    /// The bound for `count` components, from 2 on, if every node has been entered.
    pub(super) fn bound(&self, count: usize) -> f64 {
        self.largest
            .iter()
            .take(count + 1)
            .copied()
            .fold(f64::NEG_INFINITY, f64::max)
    }
}

/// What the number of a mixture's parameters depends on, beside its count.
#[derive(Clone, Copy)]
pub(super) struct Parameters {
    pub d: usize,
    pub learned_axes: bool,
}

impl Parameters {
    pub(super) fn of(self, count: usize) -> usize {
        let shared = if self.learned_axes {
            Axes::parameters(self.d)
        } else {
            0
        };
        parameters(count, self.d).saturating_add(shared)
    }
}

/// The BIC on some data, in intervals.
#[derive(Clone, Copy)]
pub(super) struct Pricing {
    parameters: Parameters,
    /// The n of the BIC is at least 1, so a component never has a negative price.
    log_total_weight: Interval,
}

impl Pricing {
    pub(super) fn new(parameters: Parameters, total_weight: Interval) -> Self {
        Self {
            parameters,
            log_total_weight: total_weight.ln().non_negative(),
        }
    }

    /// Encloses the BIC of a mixture whose log-likelihood is enclosed.
    pub(super) fn bic(self, count: usize, log_likelihood: Interval) -> Interval {
        self.log_total_weight * self.parameters.of(count) as f64 - log_likelihood * 2.0
    }
}

/// Upper bounds on the log-likelihood by count, and what they prove of the BIC.
pub(super) struct Claims<'a> {
    /// For 1, 2, … components. The last holds for any number.
    pub bounds: &'a [f64],
    pub pricing: Pricing,
}

impl Claims<'_> {
    /// No mixture of `count` components has a BIC below this.
    pub(super) fn least_bic(&self, count: usize) -> f64 {
        let bound = self
            .bounds
            .iter()
            .take(count)
            .next_back()
            .copied()
            .unwrap_or(f64::INFINITY);
        self.pricing.bic(count, Interval::from(bound)).lower()
    }

    /// No mixture at all has. Past the last bound, a further component only adds to the BIC.
    pub(super) fn least_bic_of_all(&self) -> f64 {
        (1..=self.bounds.len())
            .map(|count| self.least_bic(count))
            .fold(f64::INFINITY, f64::min)
    }

    /// The counts that may have a BIC of `bic` or less. [`MAX_COMPONENTS`] stands for any larger too.
    pub(super) fn possible_counts(&self, bic: f64) -> Vec<usize> {
        let is_possible = |count: usize| self.least_bic(count) <= bic;
        let mut counts: Vec<usize> = (1..MAX_COMPONENTS)
            .filter(|&count| is_possible(count))
            .collect();
        if (MAX_COMPONENTS..=MAX_COMPONENTS.max(self.bounds.len())).any(is_possible) {
            counts.push(MAX_COMPONENTS);
        }
        counts
    }
}

//! From the bounds that are proved to the claims of a proof (steps 9 and 10).

use super::dual::Plane;
use super::tree::Finished;
use crate::likelihood::parameters;
use crate::mixture::axes::Axes;
use crate::numeric::interval::Interval;
use crate::validate::MAX_COMPONENTS;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// The bounds that are proved so far.
pub(super) struct Ledger {
    /// Planes over the whole domain, each of which bounds every count.
    lines: Vec<Plane>,
    /// The best tree of each count that has one.
    trees: BTreeMap<usize, Finished>,
}

/// What a bound rests on.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Line(&'a Plane),
    Tree { count: usize, tree: &'a Finished },
}

impl Source<'_> {
    /// Its bound for this many `components`. A mixture is also one of more, with some repeated.
    pub(super) fn at(self, components: usize) -> f64 {
        match self {
            Self::Line(line) => line.at(&[components]),
            Self::Tree { count, tree } if components <= count => tree.bound,
            Self::Tree { .. } => f64::INFINITY,
        }
    }
}

impl Ledger {
    /// Starts from a `level` line.
    pub(super) fn new(level: Plane) -> Self {
        Self {
            lines: alloc::vec![level],
            trees: BTreeMap::new(),
        }
    }

    pub(super) fn enter_line(&mut self, line: Plane) {
        self.lines.push(line);
    }

    pub(super) fn enter(&mut self, count: usize, tree: Finished) {
        if self
            .trees
            .get(&count)
            .is_none_or(|known| tree.bound < known.bound)
        {
            self.trees.insert(count, tree);
        }
    }

    /// The lines that are no steeper than `slope`.
    pub(super) fn lines(&self, slope: f64) -> impl Iterator<Item = Source<'_>> {
        let lines = self.lines.iter().filter(move |line| line.slope() <= slope);
        lines.map(Source::Line)
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = Source<'_>> {
        let trees = self
            .trees
            .iter()
            .map(|(&count, tree)| Source::Tree { count, tree });
        self.lines(f64::INFINITY).chain(trees)
    }

    /// The bound for `count` components.
    pub(super) fn bound(&self, count: usize) -> f64 {
        least(self.sources(), count)
    }

    /// The bound for any count.
    pub(super) fn any_count(&self) -> f64 {
        self.line_bound(1, 0.0)
    }

    /// The bound for `count` components from the lines that are no steeper than `slope`.
    pub(super) fn line_bound(&self, count: usize, slope: f64) -> f64 {
        least(self.lines(slope), count)
    }
}

fn least<'a>(sources: impl Iterator<Item = Source<'a>>, count: usize) -> f64 {
    sources
        .map(|source| source.at(count))
        .fold(f64::INFINITY, f64::min)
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

    /// At most the nats that a component must gain to pay for its parameters.
    pub(super) fn least_price(self) -> f64 {
        let parameters = self.parameters.of(2) - self.parameters.of(1);
        (self.log_total_weight * (0.5 * parameters as f64))
            .lower()
            .max(0.0)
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
    /// A bound at the count of the last, on a line that rises by no more than a component's price.
    pub tail: f64,
    pub pricing: Pricing,
}

impl Claims<'_> {
    /// No mixture of `count` components has a BIC below this.
    pub(super) fn least_bic(&self, count: usize) -> f64 {
        let least = |count, bound: f64| self.pricing.bic(count, Interval::from(bound)).lower();
        let last = self.bounds.len();
        let bound = self.bounds.iter().take(count).next_back();
        let listed = least(count, bound.copied().unwrap_or(f64::INFINITY));
        if count < last {
            listed
        } else {
            listed.max(least(last, self.tail))
        }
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

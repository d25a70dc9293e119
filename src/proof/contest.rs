//! The model that a proof is about, and the mixtures that beat it.

use super::enclosure;
use super::guide::finds::Find;
use super::guide::targets::Targets;
use super::ledger::{Parameters, Pricing};
use super::scope::Scope;
use crate::error::Result;
use crate::likelihood::Components;
use crate::mixture::Mixture;
use crate::numeric::interval::Interval;

/// A mixture is offered in the model's place once it leads by this share of the gap. One that led by
/// nearly all of it would leave the proof no room.
const WORTH_ADOPTING: f64 = 0.5;

/// Says whether the first mixture, the model, is to be replaced by the second, which beats it.
pub(crate) type Adopt<'a> = &'a mut dyn FnMut(&Find, &Find) -> Result<bool>;

/// A mixture whose log-likelihood is proved.
#[derive(Clone)]
pub(super) struct Entry {
    pub find: Find,
    pub log_likelihood: Interval,
}

impl Entry {
    fn new(scope: &Scope, components: Components) -> Result<Self> {
        let log_likelihood = enclosure::log_likelihood(&scope.exact, &components)?;
        Ok(Self {
            find: Find {
                components,
                log_likelihood: log_likelihood.midpoint(),
            },
            log_likelihood,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.find.components.len()
    }
}

pub(super) struct Contest<'a> {
    scope: &'a Scope,
    pub pricing: Pricing,
    pub bic_gap: f64,
    /// The count that alone is judged, if one is.
    pub same_count: Option<usize>,
    adopt: Adopt<'a>,
    pub model: Entry,
    /// The best mixture that is proved to beat the model by more than the gap.
    pub rival: Option<Entry>,
}

impl<'a> Contest<'a> {
    pub(super) fn new(
        scope: &'a Scope,
        model: &Mixture,
        bic_gap: f64,
        same_count: bool,
        adopt: Adopt<'a>,
    ) -> Result<Self> {
        let same_count = same_count.then_some(model.components());
        let parameters = Parameters {
            d: model.dimension(),
            learned_axes: model.axes().is_some(),
        };
        Ok(Self {
            scope,
            pricing: Pricing::new(parameters, scope.exact.counts().total),
            bic_gap,
            same_count,
            adopt,
            model: Entry::new(scope, model.components.clone())?,
            rival: None,
        })
    }

    /// The best mixture so far.
    pub(super) fn standard(&self) -> &Entry {
        self.rival.as_ref().unwrap_or(&self.model)
    }

    /// The targets for beating it.
    pub(super) fn targets(&self) -> Targets {
        let standard = self.standard();
        Targets::new(
            self.scope,
            standard.count(),
            standard.log_likelihood.lower(),
            self.same_count.is_some(),
        )
    }

    /// Enters a find. Returns whether it became the model or the rival.
    pub(super) fn enter(&mut self, find: &Find) -> Result<bool> {
        let count = find.components.len();
        let is_covered = find.components.is_above(&self.scope.floors)
            && find.components.weights.iter().all(|&weight| weight >= 0.0);
        if !is_covered || self.same_count.is_some_and(|judged| count != judged) {
            return Ok(false);
        }

        // The estimate spares most finds the cost of an enclosure.
        let estimate = self.pricing.bic(count, Interval::from(find.log_likelihood));
        if self.bic_of(&self.model).upper() - estimate.lower() <= WORTH_ADOPTING * self.bic_gap {
            return Ok(false);
        }

        let entry = Entry::new(self.scope, find.components.clone())?;
        if self.lead(&entry, &self.model) > WORTH_ADOPTING * self.bic_gap
            && (self.adopt)(&self.model.find, &entry.find)?
        {
            self.model = entry;
            self.rival = self.rival.take().filter(|rival| self.refutes(rival));
            return Ok(true);
        }

        let is_best = self
            .rival
            .as_ref()
            .is_none_or(|rival| self.lead(&entry, rival) > 0.0);
        if is_best && self.refutes(&entry) {
            self.rival = Some(entry);
            return Ok(true);
        }
        Ok(false)
    }

    fn refutes(&self, entry: &Entry) -> bool {
        self.lead(entry, &self.model) > self.bic_gap
    }

    /// A lower bound on how far the BIC of `entry` is below that of `other`.
    fn lead(&self, entry: &Entry, other: &Entry) -> f64 {
        (self.bic_of(other) - self.bic_of(entry)).lower()
    }

    pub(super) fn bic_of(&self, entry: &Entry) -> Interval {
        self.pricing.bic(entry.count(), entry.log_likelihood)
    }
}

//! The search under a proof's floor, down to the fit's own.
//!
//! A proof's default floor is half the model's narrowest component, so it would hide exactly the narrow
//! peak that a model has missed.

use super::prepare::Prepared;
use super::search::guarded_bic;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::likelihood::{
    Ascent, Components, Evaluator, Floors, Limits, Pick, Table, crowds, log_normaliser,
};
use crate::proof::{Find, ProveSettings};

/// A mixture matters if its guarded BIC is lower by more than this: the usual mark of some evidence.
const LEAST_LEAD: f64 = 2.0;
/// A crowd is tried if it gains this share of a component's price. It may hold half of its peak.
const SHARE_OF_PRICE: f64 = 0.25;
/// The best crowds that are tried for each component that is added. The rest are mostly chance.
const TRIED_CROWDS: usize = 4;
/// A trial only has to show which crowd is a peak.
const TRIAL: Limits = Limits {
    tolerance: 0.1,
    steps: 20,
};

/// Which numbers of components a better mixture may have.
#[derive(Clone, Copy)]
pub(super) enum Counts {
    /// Those that the fit's settings allow.
    Allowed,
    /// Only that of the mixture that it beats.
    Same,
}

impl Counts {
    pub(super) fn of(settings: &ProveSettings) -> Self {
        if settings.same_count {
            Self::Same
        } else {
            Self::Allowed
        }
    }
}

/// The search for narrow components on one table.
pub(super) struct Narrows<'a> {
    prepared: &'a Prepared<'a>,
    counts: Counts,
    /// All the distinct rows, in the data's units.
    table: Table,
}

impl<'a> Narrows<'a> {
    pub(super) fn new(prepared: &'a Prepared<'a>, counts: Counts) -> Result<Self> {
        let rows = prepared.rows.held()?;
        let table = Table::gather(&rows.data, 0..prepared.dimension(), &Pick::all(&rows)?)?;
        Ok(Self {
            prepared,
            counts,
            table: table.distinct()?,
        })
    }

    /// The best mixture that adding narrow components to `start` leads to, if it beats `start`.
    pub(super) fn improve(&self, start: &Find, control: &mut Control) -> Result<Option<Find>> {
        let mut best = None;
        while let Some(next) = self.add_one(best.as_ref().unwrap_or(start), control)? {
            best = Some(next);
        }
        Ok(best)
    }

    /// The same from `start` or from `other`, whichever the guards prefer.
    pub(super) fn improve_or(
        &self,
        start: &Find,
        other: Find,
        control: &mut Control,
    ) -> Result<Option<Find>> {
        if self.allows(other.components.len(), start.components.len())
            && self.beats(&other, start)?
        {
            Ok(self.improve(&other, control)?.or(Some(other)))
        } else {
            self.improve(start, control)
        }
    }

    /// Whether the guards accept `find` as clearly better than `other`.
    pub(super) fn beats(&self, find: &Find, other: &Find) -> Result<bool> {
        Ok(self.guarded(find)? + LEAST_LEAD < self.guarded(other)?)
    }

    fn add_one(&self, model: &Find, control: &mut Control) -> Result<Option<Find>> {
        let Prepared { floors, crew, .. } = self.prepared;
        let price = (self.table.d as f64 + 0.5) * libm::log(self.prepared.total_weight);
        let least_gain = SHARE_OF_PRICE * price;
        let crowds = crowds(&self.table, &model.components, floors, least_gain, crew)?;

        let mut best = None;
        let mut least_bic = self.guarded(model)?;
        for crowd in crowds.iter().take(TRIED_CROWDS) {
            if control.poll(Stage::Prove, 0, None).is_some() {
                break;
            }

            let mut start = model.components.clone();
            start.push_sites(crowd.weight, &crowd.sites);
            let count = self.count_after(model.components.len());
            let trial = self.climbed(start.reduced_to(count), TRIAL, &mut Control::new())?;

            let bic = self.guarded(&trial)?;
            if bic < least_bic {
                least_bic = bic;
                best = Some(trial.components);
            }
        }

        let Some(components) = best else {
            return Ok(None);
        };
        let limits = self.prepared.polish_limits(components.len());
        let find = self.climbed(components, limits, control)?;
        let is_allowed = self.allows(find.components.len(), model.components.len());
        Ok((is_allowed && self.beats(&find, model)?).then_some(find))
    }

    /// The components that a mixture of `count` keeps when one is added.
    fn count_after(&self, count: usize) -> usize {
        count + usize::from(self.allows(count + 1, count))
    }

    fn allows(&self, count: usize, before: usize) -> bool {
        let settings = self.prepared.settings;
        match self.counts {
            Counts::Allowed => settings.allows(count) && count <= settings.cap(),
            Counts::Same => count == before,
        }
    }

    fn climbed(&self, start: Components, limits: Limits, control: &mut Control) -> Result<Find> {
        let Prepared { floors, crew, .. } = self.prepared;
        let data = Evaluator::new(self.table.rows(), crew);
        let mut ascent = Ascent::new(start, &data, floors)?;
        ascent.converge(&data, floors, limits, control)?;
        Ok(self.find(ascent))
    }

    /// `components` as they are, with their log-likelihood.
    pub(super) fn evaluated(&self, components: Components) -> Result<Find> {
        let data = Evaluator::new(self.table.rows(), self.prepared.crew);
        let no_floors = Floors::uniform(alloc::vec![0.0; self.table.d]);
        Ok(self.find(Ascent::new(components, &data, &no_floors)?))
    }

    fn find(&self, ascent: Ascent) -> Find {
        let constant = self.prepared.total_weight * log_normaliser(self.table.d);
        Find {
            log_likelihood: ascent.log_likelihood() + constant,
            components: ascent.components,
        }
    }

    fn guarded(&self, find: &Find) -> Result<f64> {
        guarded_bic(self.prepared, &find.components, find.log_likelihood)
    }
}

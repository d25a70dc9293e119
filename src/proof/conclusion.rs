//! What is proved when the search ends (step 10). It rests on the ledger alone.

use super::contest::Contest;
use super::enclosure;
use super::evidence::{Claim, Evidence};
use super::guide::finds::Finds;
use super::ledger::{Claims, Ledger, Source};
use super::result::Proof;
use super::scope::Scope;
use crate::control::Status;
use crate::error::{Error, Result};
use crate::mixture::Mixture;
use crate::numeric::interval::Interval;
use crate::observation::rows::Rows;
use crate::validate::check_result;
use alloc::vec::Vec;

/// The counts past the largest find that have a bound of their own, at most. Only a table of some
/// million rows has more whose bound is below that for any count.
const MOST_LISTED: usize = 1000;

/// What a search leaves.
pub(super) struct Conclusion<'a> {
    pub scope: &'a Scope,
    pub contest: &'a Contest<'a>,
    pub finds: &'a Finds,
    pub ledger: &'a Ledger,
    pub nodes: u64,
    /// The status if the model is neither refuted nor certified.
    pub limit: Status,
}

impl Conclusion<'_> {
    /// `original` gives its names and axes to a better mixture.
    pub(super) fn proof(&self, rows: &Rows, original: &Mixture) -> Result<Proof> {
        let Contest {
            model,
            rival,
            same_count,
            ..
        } = self.contest;
        let bounds = self.bounds()?;
        let pricing = self.contest.pricing;
        let claims = Claims {
            bounds: &bounds,
            tail: self.ledger.line_bound(bounds.len(), pricing.least_price()),
            pricing,
        };

        let bic = self.contest.bic_of(model).upper();
        let bic_lower_bound = claims.least_bic_of_all();
        let least_judged = same_count.map_or(bic_lower_bound, |count| claims.least_bic(count));
        let bic_gap = (Interval::from(bic) - least_judged).upper().max(0.0);
        check_result("the bound on the BIC", &[bic_lower_bound, bic_gap])?;

        let status = if rival.is_some() {
            Status::Refuted
        } else if bic_gap <= self.contest.bic_gap {
            Status::Certified
        } else {
            self.limit
        };

        let mut evidence = None;
        if self.scope.has_evidence() {
            let (tail, sources) = self.sources(least_judged, bounds.len());
            let claim = Claim {
                min_std_devs: self.scope.floors.least.clone(),
                same_count: same_count.is_some(),
                bic: self.contest.bic_of(model).midpoint(),
                least_bic: least_judged,
                bic_gap,
                tail,
            };
            evidence = Evidence::new(rows, &self.scope.exact, claim, &sources)?;
        }

        let best = (1..bounds.len()).map(|count| self.best(count, bounds[count - 1]));
        let better = rival.as_ref().map(|rival| rival.find.components.clone());
        Ok(Proof {
            status,
            same_count: same_count.is_some(),
            learned_axes: original.axes().is_some(),
            components: model.count(),
            log_likelihood: model.find.log_likelihood,
            total_weight: self.scope.exact.total(),
            min_std_devs: self.scope.floors.least.clone(),
            bic_lower_bound,
            bic_gap,
            possible_components: claims.possible_counts(bic),
            best_log_likelihoods: best.collect::<Result<_>>()?,
            nodes: self.nodes,
            better: better.map(|components| original.with_components(components).sorted()),
            below_floor: None,
            evidence,
            warnings: Vec::new(),
            warning_codes: Vec::new(),
            log_likelihood_bounds: bounds,
        })
    }

    /// Upper bounds on the log-likelihood for 1, 2, … components, the last for any count.
    fn bounds(&self) -> Result<Vec<f64>> {
        let any_count = self.ledger.any_count();
        let found = self.finds.most_components().max(self.contest.model.count());
        let is_telling = |&count: &usize| {
            count <= found || (count <= found + MOST_LISTED && self.ledger.bound(count) < any_count)
        };
        let counts = (1..).take_while(is_telling);

        let mut bounds: Vec<f64> = counts.map(|count| self.ledger.bound(count)).collect();
        if !self.scope.has_evidence() {
            let single =
                enclosure::single_gaussian_bound(&self.scope.exact, &self.scope.floors.least)?;
            bounds[0] = bounds[0].min(single);
        }
        bounds.push(any_count);
        Ok(bounds)
    }

    /// Few sources that show the BIC to be at least `least_bic`, and rule out what the ledger does. The
    /// first is a line for the count that is returned, which is at most `last`, and for all above it.
    fn sources(&self, least_bic: f64, last: usize) -> (usize, Vec<Source<'_>>) {
        let Contest {
            pricing,
            model,
            same_count,
            ..
        } = self.contest;
        let bic_at = |count, bound: f64| pricing.bic(count, Interval::from(bound)).lower();
        let model_bic = self.contest.bic_of(model).upper();
        if let Some(count) = *same_count {
            return (count, Vec::from_iter(lowest(self.ledger.sources(), count)));
        }

        let price = pricing.least_price();
        let is_ruled_out = |&count: &usize| {
            bic_at(count, self.ledger.line_bound(count, price)) > model_bic.max(least_bic)
        };
        let tail = (1..last).find(is_ruled_out).unwrap_or(last);
        let mut sources = Vec::from_iter(lowest(self.ledger.lines(price), tail));

        for count in (1..tail).rev() {
            let is_possible = bic_at(count, self.ledger.bound(count)) <= model_bic;
            let suffices = |source: &Source| {
                let bic = bic_at(count, source.at(count));
                bic >= least_bic && (is_possible || bic > model_bic)
            };
            if !sources.iter().any(suffices) {
                sources.extend(lowest(self.ledger.sources(), count));
            }
        }
        (tail, sources)
    }

    /// The best log-likelihood that was found for `count` components, checked against their `bound`.
    fn best(&self, count: usize, bound: f64) -> Result<Option<f64>> {
        let Some(find) = self.finds.best(count) else {
            return Ok(None);
        };
        if find.log_likelihood <= bound {
            return Ok(Some(find.log_likelihood));
        }

        // An estimate can be above a tight bound by its rounding. The low end of an enclosure cannot.
        let attained = enclosure::log_likelihood(&self.scope.exact, &find.components)?.lower();
        if attained > bound {
            return Err(Error::FalseBound {
                components: count,
                bound,
                attained,
            });
        }
        Ok(Some(attained))
    }
}

/// The source whose bound for `count` components is the lowest.
fn lowest<'a>(sources: impl Iterator<Item = Source<'a>>, count: usize) -> Option<Source<'a>> {
    sources.min_by(|a, b| a.at(count).total_cmp(&b.at(count)))
}

//! What a proof of the likelihood returns.

use super::evidence::Evidence;
use super::ledger::{Claims, Parameters, Pricing};
use crate::control::Status;
use crate::likelihood::bic;
use crate::mixture::Mixture;
use crate::numeric::interval::Interval;
use alloc::string::String;
use alloc::vec::Vec;

/// `total_weight` is a compensated sum. Up to 6e9 rows, it errs by less than this share.
const TOTAL_WEIGHT_ERROR: f64 = 1e-12;

/// What is proved of a model, against all Gaussian mixtures with diagonal covariances whose standard
/// deviations are at least [`min_std_devs`](Self::min_std_devs).
///
/// Every bound holds whatever the status, rounding included, for the data as doubles. None speaks
/// of the process that made the data. A model that is itself narrower than the floor is not among
/// those mixtures, so it can be certified without being a maximum, and leave no count possible.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// [`Status::Certified`] if the gap that was asked for is proved, [`Status::Refuted`] if a mixture
    /// is proved to beat the model by more than that, and else the limit that was reached.
    pub status: Status,
    /// Whether the model was judged only against mixtures of its own number of components.
    pub same_count: bool,
    /// Whether the model has learned axes. The proof is then against the mixtures that are diagonal
    /// along those same axes, for the rows as mapped onto them and rounded. So are the floors.
    pub learned_axes: bool,
    /// The model's number of components.
    pub components: usize,
    /// The model's log-likelihood, to within rounding.
    pub log_likelihood: f64,
    /// The n of the BIC: the total weight of the rows.
    pub total_weight: f64,
    /// The floor of each column.
    pub min_std_devs: Vec<f64>,
    /// No mixture of any number of components has a BIC below this.
    pub bic_lower_bound: f64,
    /// No mixture that the model was judged against has a BIC more than this below the model's.
    pub bic_gap: f64,
    /// The numbers of components that may match or beat the model's BIC, ascending. All others are
    /// ruled out, except that 10,000 stands for any larger number too.
    pub possible_components: Vec<usize>,
    /// Upper bounds on the log-likelihood for 1, 2, … components. The last holds for any number.
    pub log_likelihood_bounds: Vec<f64>,
    /// The best log-likelihood that was found for 1, 2, … components, if any was. These are no
    /// part of the proof. There is one for each of the bounds but the last.
    pub best_log_likelihoods: Vec<Option<f64>>,
    /// The effort of the search: the nodes of its trees, and one for every 256 boxes that it checked.
    pub nodes: u64,
    /// If the model is refuted, the best mixture that was found.
    pub better: Option<Mixture>,
    /// A mixture that the proof does not cover and that beats the model, if one was found.
    pub below_floor: Option<BelowFloor>,
    /// What a checker needs, if [it was asked for](crate::ProveSettings::evidence) and is not too large.
    /// It is no part of the proof's JSON.
    pub evidence: Option<Evidence>,
    /// What a user should know of the table, each in a sentence or two. A fit keeps these in its own
    /// [`warnings`](crate::Fit::warnings).
    pub warnings: Vec<String>,
    /// A stable code for each of the warnings.
    pub warning_codes: Vec<String>,
}

/// A mixture with a standard deviation below a proof's floor. Its BIC is more than 2 below that of
/// the model and of any [`better`](Proof::better) one, after the fit's guards against spikes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BelowFloor {
    /// The mixture.
    pub mixture: Mixture,
    /// Its log-likelihood, to within rounding.
    pub log_likelihood: f64,
}

impl Proof {
    fn parameters(&self) -> Parameters {
        Parameters {
            d: self.min_std_devs.len(),
            learned_axes: self.learned_axes,
        }
    }

    /// The best log-likelihood that was found for this many `components`, if any was. For the count
    /// of [`better`](Self::better), it is that mixture's.
    pub fn best_log_likelihood(&self, components: usize) -> Option<f64> {
        *self.best_log_likelihoods.get(components.checked_sub(1)?)?
    }

    /// A proved lower bound on the BIC of every mixture of this many `components` above the floors.
    /// A count of 0 is taken as 1.
    pub fn least_bic(&self, components: usize) -> f64 {
        let total_weight =
            Interval::around(self.total_weight, TOTAL_WEIGHT_ERROR * self.total_weight);
        let pricing = Pricing::new(self.parameters(), total_weight);
        let bounds = &self.log_likelihood_bounds;
        let claims = Claims {
            bounds,
            tail: bounds.last().copied().unwrap_or(f64::INFINITY),
            pricing,
        };
        claims
            .least_bic(components.max(1))
            .max(self.bic_lower_bound)
    }

    /// The BIC, on this proof's data, of a mixture of `components` with this log-likelihood. It is
    /// rounded to nearest, and so is no bound. A count of 0 is taken as 1.
    pub fn bic(&self, components: usize, log_likelihood: f64) -> f64 {
        let parameters = self.parameters().of(components.max(1));
        bic(log_likelihood, parameters, self.total_weight)
    }
}

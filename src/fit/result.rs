//! What `fit` returns.

use crate::blasso::ScaledSolution;
use crate::control::Status;
use crate::mixture::Mixture;
use crate::proof::Proof;
use alloc::string::String;
use alloc::vec::Vec;

/// A fitted mixture, and how it came about. This is what a model file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The mixture, in the data's units, with its components in the order of their means.
    pub mixture: Mixture,
    /// The number of rows of positive weight.
    pub rows: usize,
    /// The n of the BIC: the total weight of the rows, or the effective size of sampling weights.
    pub total_weight: f64,
    /// The log-likelihood of all the rows.
    pub log_likelihood: f64,
    /// -2 ln L + ([`Mixture::parameters`]) ln n. Lower is better.
    pub bic: f64,
    /// -2 ln L + 2 (parameters).
    pub aic: f64,
    /// [`Status::Converged`], or the limit that stopped the fit.
    pub status: Status,
    /// What a user should know, each in a sentence or two.
    pub warnings: Vec<String>,
    /// A stable code for each of the warnings, such as `"correlated"`. Empty for a model file that
    /// has none.
    pub warning_codes: Vec<String>,
    /// The best scores for each count of [`FitSettings::counts`](crate::FitSettings::counts), and for
    /// the mixture's own, ascending. Empty for a model file that has none.
    pub counts: Vec<CountScore>,
    /// The BLASSO problems that were tried, in order.
    pub path: Vec<PathStep>,
    /// The chosen BLASSO solution. `None` for a fit that does not use the BLASSO, one that was
    /// stopped before it had a solution, or an objective whose scale fits no double, which takes some
    /// 750 columns.
    pub blasso: Option<ScaledSolution>,
    /// What is proved of the mixture, with [`FitSettings::prove`](crate::FitSettings::prove).
    pub proof: Option<Proof>,
}

/// The best mixture that a fit found with one number of components.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CountScore {
    /// That number.
    pub components: usize,
    /// The log-likelihood of all the rows.
    pub log_likelihood: f64,
    /// Lower is better.
    pub bic: f64,
}

/// One BLASSO problem of a fit's path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathStep {
    /// The smoothing, for the scaled columns.
    pub tau: f64,
    /// The penalty.
    pub kappa: f64,
    /// The number of atoms of its solution.
    pub atoms: usize,
    /// The number of components that they came to.
    pub components: usize,
    /// The BIC of that mixture. For a large table it is estimated from a subsample.
    pub bic: f64,
    /// The mean log-density of the held-out rows, with [`Selection::HeldOut`](crate::Selection).
    pub held_out: Option<f64>,
}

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
    /// The n of the BIC: the total weight of the rows.
    pub total_weight: f64,
    /// The log-likelihood of all the rows.
    pub log_likelihood: f64,
    /// -2 ln L + (k (2d + 1) - 1) ln n. Lower is better.
    pub bic: f64,
    /// -2 ln L + 2 (k (2d + 1) - 1).
    pub aic: f64,
    /// [`Status::Converged`], or the limit that stopped the fit.
    pub status: Status,
    /// What a user should know, each in a sentence or two.
    pub warnings: Vec<String>,
    /// The BLASSO problems that were tried, in order.
    pub path: Vec<PathStep>,
    /// The chosen BLASSO solution. `None` if the fit was stopped before it had one, or if the
    /// objective's scale fits no double, which takes some 750 columns.
    pub blasso: Option<ScaledSolution>,
    /// What is proved of the mixture, with [`FitSettings::prove`](crate::FitSettings::prove).
    pub proof: Option<Proof>,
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

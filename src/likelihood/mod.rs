//! The likelihood of a mixture on weighted rows: the passes that evaluate it, and its ascent.
//!
//! Nothing here is proved, and nothing here knows of names, files or the number of components.
//! A log-likelihood in this layer lacks the constant [`log_normaliser`] of each row.

mod ascent;
mod components;
mod crowds;
mod culled;
mod evaluator;
mod floors;
mod interval;
mod moments;
mod partial;
mod scatter;
mod slope;
mod table;
mod tile;

pub(crate) use ascent::{Ascent, Limits};
pub(crate) use components::Components;
pub(crate) use crowds::crowds;
pub(crate) use culled::{Culled, Shares};
pub(crate) use evaluator::Evaluator;
pub(crate) use floors::{Floors, Stretch, local_floor};
pub(crate) use moments::{Moments, Passes};
pub(crate) use partial::standardise;
pub(crate) use scatter::{Scatter, Scatters};
pub(crate) use table::{Pick, Table};
pub(crate) use tile::Background;

use core::f64::consts::PI;

/// -d/2 ln 2π: what each row's log-density has beyond the passes' sums.
pub(crate) fn log_normaliser(d: usize) -> f64 {
    -0.5 * d as f64 * libm::log(2.0 * PI)
}

/// The free parameters of `count` components in `d` columns. The weights sum to 1, which fixes one.
pub(crate) fn parameters(count: usize, d: usize) -> usize {
    count.saturating_mul(2 * d + 1) - 1
}

/// Schwarz's criterion, -2 ln L + (parameters) ln n. Lower is better.
pub(crate) fn bic(log_likelihood: f64, parameters: usize, total_weight: f64) -> f64 {
    parameters as f64 * libm::log(total_weight) - 2.0 * log_likelihood
}

/// Akaike's criterion, -2 ln L + 2 (parameters). Lower is better.
pub(crate) fn aic(log_likelihood: f64, parameters: usize) -> f64 {
    2.0 * (parameters as f64 - log_likelihood)
}

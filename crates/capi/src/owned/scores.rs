//! How well a mixture explains data, and how far it is from another.

use super::cpgd_mixture;
use crate::call::{Out, borrow, call};
use crate::error::*;
use crate::tagged::variant;
use crate::views::cpgd_matrix;
use cpgd::GroundDistance;

/// The log-likelihood of the rows. `weights` is NULL, or counts the copies of each row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_log_likelihood(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    weights: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (data, weights) = c.table(data, weights)?;
            Out::new("value", value)?.set(
                borrow("mixture", mixture)?
                    .inner
                    .log_likelihood(data, weights)?,
            )
        })
    }
}

/// -2 ln L + parameters ln n, where n is the total weight. Lower is better.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_bic(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    weights: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (data, weights) = c.table(data, weights)?;
            Out::new("value", value)?.set(borrow("mixture", mixture)?.inner.bic(data, weights)?)
        })
    }
}

/// -2 ln L + 2 parameters. Lower is better.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_aic(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    weights: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (data, weights) = c.table(data, weights)?;
            Out::new("value", value)?.set(borrow("mixture", mixture)?.inner.aic(data, weights)?)
        })
    }
}

/// The cost of moving one component onto another: one of CPGD_GROUND_DISTANCE_*.
pub type cpgd_ground_distance = i32;

/// The semi-distance, for tau = 0.
pub const CPGD_GROUND_DISTANCE_SEMI: cpgd_ground_distance = 0;
/// The Fisher-Rao distance, for tau = 0.
pub const CPGD_GROUND_DISTANCE_FISHER_RAO: cpgd_ground_distance = 1;
/// The Euclidean distance between the points (t, u).
pub const CPGD_GROUND_DISTANCE_EUCLIDEAN: cpgd_ground_distance = 2;

/// The exact cost of the optimal transport between the components of two mixtures, which may have up
/// to 1000 components together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_transport_cost(
    mixture: *const cpgd_mixture,
    other: *const cpgd_mixture,
    ground: cpgd_ground_distance,
    cost: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            use GroundDistance::*;
            let ground = variant("ground", ground, &[Semi, FisherRao, Euclidean])?;
            let (mixture, other) = (
                &borrow("mixture", mixture)?.inner,
                &borrow("other", other)?.inner,
            );
            Out::new("cost", cost)?.set(mixture.transport_cost(other, ground)?)
        })
    }
}

/// A Monte Carlo estimate of KL(mixture || other), from `draws` rows of `mixture`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_kl_divergence(
    mixture: *const cpgd_mixture,
    other: *const cpgd_mixture,
    draws: usize,
    seed: u64,
    divergence: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            let (mixture, other) = (
                &borrow("mixture", mixture)?.inner,
                &borrow("other", other)?.inner,
            );
            Out::new("divergence", divergence)?.set(mixture.kl_divergence(other, draws, seed)?)
        })
    }
}

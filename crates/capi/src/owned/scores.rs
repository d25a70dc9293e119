//! How well a mixture explains data, and how far it is from another.

use super::mixture::cpgd_mixture;
use super::predict_settings::cpgd_predict_settings;
use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::pointer::{Out, borrow};
use crate::tagged;
use crate::views::cpgd_matrix;
use cpgd::GroundDistance;
use std::vec::Vec;

/// The log-likelihood of the rows. `weights` is NULL, or counts the copies of each row. For rows with
/// missing cells, there is cpgd_mixture_score.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_log_likelihood(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    weights: *const f64,
    value: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;
            let out = Out::new("value", value)?;
            let mixture = &borrow("mixture", mixture)?.inner;

            out.set(mixture.log_likelihood(data, weights)?)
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
        Call::run(error, |call| {
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;
            let out = Out::new("value", value)?;
            let mixture = &borrow("mixture", mixture)?.inner;

            out.set(mixture.bic(data, weights)?)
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
        Call::run(error, |call| {
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;
            let out = Out::new("value", value)?;
            let mixture = &borrow("mixture", mixture)?.inner;

            out.set(mixture.aic(data, weights)?)
        })
    }
}

/// The three scores above, with settings: for data with missing cells. Groups do not change them. Any of
/// the outputs may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_score(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    weights: *const f64,
    settings: *const cpgd_predict_settings,
    log_likelihood: *mut f64,
    bic: *mut f64,
    aic: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = tagged::read("settings", settings)?;
            let data = call.matrix_with(data, settings.missing)?;
            let weights = call.weights(weights, data)?;
            let mixture = &borrow("mixture", mixture)?.inner;

            // Each score costs a pass over the rows, and none is written unless all succeed.
            let mut scores = Vec::new();
            if !log_likelihood.is_null() {
                let out = Out::new("log_likelihood", log_likelihood)?;
                scores.push((out, mixture.log_likelihood(data, weights)?));
            }
            if !bic.is_null() {
                scores.push((Out::new("bic", bic)?, mixture.bic(data, weights)?));
            }
            if !aic.is_null() {
                scores.push((Out::new("aic", aic)?, mixture.aic(data, weights)?));
            }

            for (out, score) in scores {
                out.set(score)?;
            }
            Ok(())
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

pub(crate) fn ground_distance_of(ground: cpgd_ground_distance) -> Result<GroundDistance> {
    match ground {
        CPGD_GROUND_DISTANCE_SEMI => Ok(GroundDistance::Semi),
        CPGD_GROUND_DISTANCE_FISHER_RAO => Ok(GroundDistance::FisherRao),
        CPGD_GROUND_DISTANCE_EUCLIDEAN => Ok(GroundDistance::Euclidean),
        _ => Err(Failure::unknown_constant("ground", ground)),
    }
}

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
        Call::run(error, |_| {
            let ground = ground_distance_of(ground)?;
            let mixture = &borrow("mixture", mixture)?.inner;
            let other = &borrow("other", other)?.inner;
            let out = Out::new("cost", cost)?;

            out.set(mixture.transport_cost(other, ground)?)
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
        Call::run(error, |_| {
            let mixture = &borrow("mixture", mixture)?.inner;
            let other = &borrow("other", other)?.inner;
            let out = Out::new("divergence", divergence)?;

            out.set(mixture.kl_divergence(other, draws, seed)?)
        })
    }
}

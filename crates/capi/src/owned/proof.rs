//! The proof that a mixture is globally best.

use super::heap::{boxed, release};
use super::mixture::cpgd_mixture;
use super::prove_settings::cpgd_prove_settings;
use super::text::{Strings, json_for_c};
use crate::call::Call;
use crate::control::{Threads, controlled, cpgd_control};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::Result;
use crate::pointer::{Out, borrow};
use crate::status::{cpgd_status, status_code};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::views::cpgd_matrix;
use core::ffi::c_char;
use core::ptr::{from_ref, null, null_mut};
use cpgd::Proof;
use std::vec::Vec;

/// What is proved of a model, against all Gaussian mixtures with diagonal covariances above a floor.
pub struct cpgd_proof {
    inner: Proof,
    // The C forms of its parts, kept so that `cpgd_proof_info` can point at them.
    best_log_likelihoods: Vec<f64>,
    better: Option<cpgd_mixture>,
    below_floor: Option<cpgd_mixture>,
    warnings: Strings,
    warning_codes: Strings,
}

impl cpgd_proof {
    pub(super) fn new(inner: Proof) -> Result<Self> {
        let best = inner.best_log_likelihoods.iter();
        let below_floor = inner.below_floor.clone().map(|below| below.mixture);
        Ok(Self {
            best_log_likelihoods: best.map(|found| found.unwrap_or(f64::NAN)).collect(),
            better: inner.better.clone().map(cpgd_mixture::new).transpose()?,
            below_floor: below_floor.map(cpgd_mixture::new).transpose()?,
            warnings: Strings::new("a warning", &inner.warnings)?,
            warning_codes: Strings::new("a warning's code", &inner.warning_codes)?,
            inner,
        })
    }
}

/// Proves that no Gaussian mixture with diagonal covariances, of any number of components and with
/// standard deviations above a floor, has a BIC more than a small gap below that of `model`, which may
/// come from anywhere. A model that is beaten is refuted, and its proof holds the better mixture.
///
/// `weights` is NULL, or counts the copies of each row, as in cpgd_fit_new. The time grows steeply with
/// the columns and the overlap, so give `control` a time limit: a proof that is cut short has wider
/// bounds, which are still true.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_prove(
    data: *const cpgd_matrix,
    weights: *const f64,
    model: *const cpgd_mixture,
    settings: *const cpgd_prove_settings,
    control: *const cpgd_control,
    proof: *mut *mut cpgd_proof,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = tagged::read("the prove settings", settings)?;
            let data = call.matrix_with(data, settings.missing)?;
            let weights = call.weights(weights, data)?;
            let model = &borrow("model", model)?.inner;
            let settings = call.prove_settings(settings)?;
            let out = Out::new("proof", proof)?;

            let proof = controlled(control, Threads::Any, |control| {
                cpgd::prove(data, weights, model, &settings, control)
            })?;
            out.set(boxed(cpgd_proof::new(proof)?))
        })
    }
}

/// The contents of a proof. Every bound holds whatever the status, rounding included, for the data as
/// doubles. None speaks of the process that made the data. The pointers are valid while the proof lives,
/// and are not to be released.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_proof_info {
    /// sizeof this struct.
    pub size: usize,
    /// CPGD_STATUS_CERTIFIED if the gap asked for is proved, CPGD_STATUS_REFUTED if a mixture is proved to
    /// beat the model by more than that, and else the limit that was reached.
    pub status: cpgd_status,
    /// 1 if the model was judged only against mixtures of its own number of components, and else 0.
    pub same_count: i32,
    /// The model's number of components.
    pub components: usize,
    /// The model's log-likelihood, to within rounding.
    pub log_likelihood: f64,
    /// The model's BIC, to within rounding.
    pub bic: f64,
    /// The n of the BIC.
    pub total_weight: f64,
    /// The floor of each column.
    pub min_std_devs: *const f64,
    /// The number of columns d.
    pub min_std_devs_len: usize,
    /// No mixture of any number of components has a BIC below this.
    pub bic_lower_bound: f64,
    /// No mixture that the model was judged against has a BIC more than this below the model's.
    pub bic_gap: f64,
    /// The numbers of components that may match or beat the model's BIC, ascending. All others are ruled
    /// out, except that 10000 stands for any larger number too.
    pub possible_components: *const usize,
    /// The number of those.
    pub possible_components_len: usize,
    /// Upper bounds on the log-likelihood for 1, 2 and more components. The last holds for any number.
    pub log_likelihood_bounds: *const f64,
    /// The number of those, at least 1.
    pub log_likelihood_bounds_len: usize,
    /// The best log-likelihood that was found for 1, 2 and more components, or NaN where none was. These
    /// are no part of the proof.
    pub best_log_likelihoods: *const f64,
    /// The number of those: one for each of the bounds but the last.
    pub best_log_likelihoods_len: usize,
    /// The effort of the search: the nodes of its trees, and one for every 256 boxes that it checked.
    pub nodes: u64,
    /// If the model is refuted, the best mixture that was found, and else NULL.
    pub better: *const cpgd_mixture,
    /// 1 if the model has learned axes, and else 0. The proof is then against the mixtures that are
    /// diagonal along those same axes, for the rows as mapped onto them and rounded. So are the floors.
    pub learned_axes: i32,
    /// A mixture that beats the model by more than 2 but is too narrow for the floors, or NULL if none was
    /// found.
    pub below_floor: *const cpgd_mixture,
    /// Its log-likelihood, to within rounding, or NaN.
    pub below_floor_log_likelihood: f64,
    /// What a user should know, in UTF-8. A fit keeps these among its own warnings.
    pub warnings: *const *const c_char,
    /// A stable code for each of the warnings.
    pub warning_codes: *const *const c_char,
    /// The number of each.
    pub warnings_len: usize,
}

unsafe impl Tagged for cpgd_proof_info {}

/// Tells the contents of a proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_proof_inspect(
    proof: *const cpgd_proof,
    info: *mut cpgd_proof_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let proof = borrow("proof", proof)?;
            let out = TaggedOut::new("info", info)?;

            let inner = &proof.inner;
            let below_floor = inner.below_floor.as_ref();
            out.set(cpgd_proof_info {
                size: size_of::<cpgd_proof_info>(),
                status: status_code(inner.status),
                same_count: inner.same_count.into(),
                components: inner.components,
                log_likelihood: inner.log_likelihood,
                bic: inner.bic(inner.components, inner.log_likelihood),
                total_weight: inner.total_weight,
                min_std_devs: inner.min_std_devs.as_ptr(),
                min_std_devs_len: inner.min_std_devs.len(),
                bic_lower_bound: inner.bic_lower_bound,
                bic_gap: inner.bic_gap,
                possible_components: inner.possible_components.as_ptr(),
                possible_components_len: inner.possible_components.len(),
                log_likelihood_bounds: inner.log_likelihood_bounds.as_ptr(),
                log_likelihood_bounds_len: inner.log_likelihood_bounds.len(),
                best_log_likelihoods: proof.best_log_likelihoods.as_ptr(),
                best_log_likelihoods_len: proof.best_log_likelihoods.len(),
                nodes: inner.nodes,
                better: proof.better.as_ref().map_or(null(), from_ref),
                learned_axes: inner.learned_axes.into(),
                below_floor: proof.below_floor.as_ref().map_or(null(), from_ref),
                below_floor_log_likelihood: below_floor.map_or(f64::NAN, |it| it.log_likelihood),
                warnings: proof.warnings.pointers.as_ptr(),
                warning_codes: proof.warning_codes.pointers.as_ptr(),
                warnings_len: proof.warnings.pointers.len(),
            })
        })
    }
}

/// A proved lower bound on the BIC of every mixture of this many `components` above the floors. A count
/// of 0 is taken as 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_proof_least_bic(
    proof: *const cpgd_proof,
    components: usize,
    bic: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let proof = &borrow("proof", proof)?.inner;
            let out = Out::new("bic", bic)?;

            out.set(proof.least_bic(components))
        })
    }
}

/// The object that a model file has under "proof", which keeps every bit. Release it with
/// cpgd_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_proof_to_json(
    proof: *const cpgd_proof,
    json: *mut *mut c_char,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let out = Out::new("json", json)?;
            let proof = &borrow("proof", proof)?.inner;

            out.set(json_for_c(&proof.to_json())?)
        })
    }
}

/// What a checker needs in order to verify the proof, as JSON. It is NULL unless the settings asked for it
/// and it is not too large. Release it with cpgd_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_proof_evidence(
    proof: *const cpgd_proof,
    json: *mut *mut c_char,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let out = Out::new("json", json)?;
            match &borrow("proof", proof)?.inner.evidence {
                Some(evidence) => out.set(json_for_c(&evidence.to_json())?),
                None => out.set(null_mut()),
            }
        })
    }
}

/// Releases a proof from cpgd_prove, with its better mixture. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_proof_free(proof: *mut cpgd_proof) {
    unsafe { release(proof) }
}

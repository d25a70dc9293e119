//! From data to a mixture.

use super::fit_settings::cpgd_fit_settings;
use super::heap::{boxed, release};
use super::mixture::cpgd_mixture;
use super::proof::cpgd_proof;
use super::solution::cpgd_solution;
use super::text::{Strings, json_for_c};
use crate::call::Call;
use crate::control::{Threads, controlled, cpgd_control};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::pointer::{Out, borrow};
use crate::status::{cpgd_status, status_code};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::views::cpgd_matrix;
use core::ffi::c_char;
use core::ptr::{from_ref, null};
use cpgd::{Fit, PathStep};
use std::vec::Vec;

/// A fitted mixture, and how it came about.
pub struct cpgd_fit {
    inner: Fit,
    // The C forms of its parts, kept so that `cpgd_fit_info` can point at them.
    mixture: cpgd_mixture,
    blasso: Option<cpgd_solution>,
    proof: Option<cpgd_proof>,
    warnings: Strings,
    warning_codes: Strings,
    counts: Vec<usize>,
    count_log_likelihoods: Vec<f64>,
    count_bics: Vec<f64>,
}

impl cpgd_fit {
    pub(super) fn new(inner: Fit) -> Result<Self> {
        let scaled = inner.blasso.as_ref();
        let scores = || inner.counts.iter();
        Ok(Self {
            mixture: cpgd_mixture::new(inner.mixture.clone())?,
            blasso: scaled.map(|scaled| scaled.solution.clone().into()),
            proof: inner.proof.clone().map(cpgd_proof::new).transpose()?,
            warnings: Strings::new("a warning", &inner.warnings)?,
            warning_codes: Strings::new("a warning's code", &inner.warning_codes)?,
            counts: scores().map(|score| score.components).collect(),
            count_log_likelihoods: scores().map(|score| score.log_likelihood).collect(),
            count_bics: scores().map(|score| score.bic).collect(),
            inner,
        })
    }
}

/// Fits a Gaussian mixture with diagonal covariances, and finds its number of components. `weights` is
/// NULL, or counts the copies of each row. If `control` stops the work, the result is the best mixture
/// so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_new(
    data: *const cpgd_matrix,
    weights: *const f64,
    settings: *const cpgd_fit_settings,
    control: *const cpgd_control,
    fit: *mut *mut cpgd_fit,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = tagged::read("settings", settings)?;
            let data = call.matrix_with(data, settings.missing)?;
            let weights = call.weights(weights, data)?;
            let out = Out::new("fit", fit)?;
            let settings = call.fit_settings(settings, data.columns())?;

            let fit = controlled(control, Threads::Any, |control| {
                cpgd::fit(data, weights, &settings, control)
            })?;
            out.set(boxed(cpgd_fit::new(fit)?))
        })
    }
}

/// The contents of a fit. The pointers are valid while it lives, and are not to be released.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_fit_info {
    /// sizeof this struct.
    pub size: usize,
    /// The mixture, in the data's units, with its components in the order of their means.
    pub mixture: *const cpgd_mixture,
    /// The number of rows of positive weight.
    pub rows: usize,
    /// The n of the BIC.
    pub total_weight: f64,
    /// The log-likelihood of all the rows.
    pub log_likelihood: f64,
    /// See cpgd_mixture_bic.
    pub bic: f64,
    /// See cpgd_mixture_aic.
    pub aic: f64,
    /// What a user should know, in UTF-8.
    pub warnings: *const *const c_char,
    /// The number of warnings.
    pub warnings_len: usize,
    /// The number of BLASSO problems that were tried. See cpgd_fit_path_step.
    pub path_len: usize,
    /// The chosen BLASSO solution, for the columns (x - centre) / scale. It and the next three are NULL
    /// if the fit did not use the BLASSO, or stopped before it had one.
    pub blasso: *const cpgd_solution,
    /// The column of the data for each axis of `blasso`. Constant ones are left out.
    pub blasso_columns: *const usize,
    /// The centre of each of those.
    pub blasso_centres: *const f64,
    /// The scale of each of those.
    pub blasso_scales: *const f64,
    /// CPGD_STATUS_CONVERGED, or the limit that stopped the fit.
    pub status: cpgd_status,
    /// What is proved of the mixture, or NULL if no proof was asked for. Read from a file, it is only what
    /// the file says: cpgd_prove proves it again.
    pub proof: *const cpgd_proof,
    /// A stable code for each of the warnings, such as "correlated".
    pub warning_codes: *const *const c_char,
    /// The number of those: `warnings_len`, or 0 for a model file that has none.
    pub warning_codes_len: usize,
    /// The numbers of components that were scored, ascending: those from `first_count` to `last_count`,
    /// and the mixture's own.
    pub counts: *const usize,
    /// The best log-likelihood that was found for each of those.
    pub count_log_likelihoods: *const f64,
    /// The BIC of each of those.
    pub count_bics: *const f64,
    /// The length of those three, which is 0 for a model file that has none.
    pub counts_len: usize,
}

unsafe impl Tagged for cpgd_fit_info {}

/// Tells the contents of a fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_inspect(
    fit: *const cpgd_fit,
    info: *mut cpgd_fit_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let fit = borrow("fit", fit)?;
            let out = TaggedOut::new("info", info)?;

            let inner = &fit.inner;
            let scaled = inner.blasso.as_ref();
            out.set(cpgd_fit_info {
                size: size_of::<cpgd_fit_info>(),
                mixture: &fit.mixture,
                rows: inner.rows,
                total_weight: inner.total_weight,
                log_likelihood: inner.log_likelihood,
                bic: inner.bic,
                aic: inner.aic,
                warnings: fit.warnings.pointers.as_ptr(),
                warnings_len: fit.warnings.pointers.len(),
                path_len: inner.path.len(),
                blasso: fit.blasso.as_ref().map_or(null(), from_ref),
                blasso_columns: scaled.map_or(null(), |scaled| scaled.columns.as_ptr()),
                blasso_centres: scaled.map_or(null(), |scaled| scaled.centres.as_ptr()),
                blasso_scales: scaled.map_or(null(), |scaled| scaled.scales.as_ptr()),
                status: status_code(inner.status),
                proof: fit.proof.as_ref().map_or(null(), from_ref),
                warning_codes: fit.warning_codes.pointers.as_ptr(),
                warning_codes_len: fit.warning_codes.pointers.len(),
                counts: fit.counts.as_ptr(),
                count_log_likelihoods: fit.count_log_likelihoods.as_ptr(),
                count_bics: fit.count_bics.as_ptr(),
                counts_len: fit.counts.len(),
            })
        })
    }
}

/// One BLASSO problem of a fit's path.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_path_step {
    /// sizeof this struct.
    pub size: usize,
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
    /// The mean log-density of the held-out rows, or NaN if none were held out.
    pub held_out: f64,
}

unsafe impl Tagged for cpgd_path_step {}

impl From<PathStep> for cpgd_path_step {
    fn from(step: PathStep) -> Self {
        Self {
            size: size_of::<Self>(),
            tau: step.tau,
            kappa: step.kappa,
            atoms: step.atoms,
            components: step.components,
            bic: step.bic,
            held_out: step.held_out.unwrap_or(f64::NAN),
        }
    }
}

/// Tells of the problem at `index` in the path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_path_step(
    fit: *const cpgd_fit,
    index: usize,
    step: *mut cpgd_path_step,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let fit = &borrow("fit", fit)?.inner;
            let Some(&found) = fit.path.get(index) else {
                return Err(Failure::invalid("index", index as f64, "below path_len"));
            };

            let out = TaggedOut::new("step", step)?;
            out.set(found.into())
        })
    }
}

/// The model file, which keeps every bit. Release it with cpgd_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_to_json(
    fit: *const cpgd_fit,
    json: *mut *mut c_char,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let out = Out::new("json", json)?;
            let fit = &borrow("fit", fit)?.inner;

            out.set(json_for_c(&fit.to_json())?)
        })
    }
}

/// Reads a whole model file of `len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_from_json(
    json: *const c_char,
    len: usize,
    fit: *mut *mut cpgd_fit,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("fit", fit)?;
            let json = call.json(json, len)?;

            let fit = Fit::from_json(json)?;
            out.set(boxed(cpgd_fit::new(fit)?))
        })
    }
}

/// Releases a fit, with its mixture, its solution and its proof. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_free(fit: *mut cpgd_fit) {
    unsafe { release(fit) }
}

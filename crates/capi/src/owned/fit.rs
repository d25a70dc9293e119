//! From data to a mixture.

use super::text::{Strings, c_string};
use super::{boxed, cpgd_mixture, cpgd_solution, release};
use crate::call::{Out, borrow, call};
use crate::certificate::*;
use crate::control::*;
use crate::error::*;
use crate::tagged::{self, Given, Tagged, TaggedOut, count, flag, number, variant};
use crate::views::cpgd_matrix;
use core::ffi::c_char;
use core::ptr::{from_ref, null};
use cpgd::{Fit, FitSettings, PathStep, Selection};

/// A fitted mixture, and how it came about.
pub struct cpgd_fit {
    inner: Fit,
    mixture: cpgd_mixture,
    blasso: Option<cpgd_solution>,
    warnings: Strings,
}

impl cpgd_fit {
    fn new(inner: Fit) -> Result<Self> {
        Ok(Self {
            mixture: cpgd_mixture::new(inner.mixture.clone())?,
            blasso: inner
                .blasso
                .as_ref()
                .map(|scaled| scaled.solution.clone().into()),
            warnings: Strings::new("a warning", &inner.warnings)?,
            inner,
        })
    }
}

/// How a fit chooses among the BLASSO solutions of its path: one of CPGD_SELECTION_*.
pub type cpgd_selection = i32;

/// By the BIC of the mixture that each leads to.
pub const CPGD_SELECTION_BIC: cpgd_selection = 0;
/// By the likelihood of each on a fifth of the rows that it has not seen.
pub const CPGD_SELECTION_HELD_OUT: cpgd_selection = 1;

/// The options of a fit. The defaults need no tuning.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_fit_settings {
    /// sizeof this struct.
    pub size: usize,
    /// The most components, up to 10000. The default is 100.
    pub max_components: i64,
    /// The seed of the searches and the subsamples. The default is 0.
    pub seed: u64,
    /// Fixes tau, for the scaled columns. The default is to choose it.
    pub tau: f64,
    /// Fixes kappa, for the scaled columns. The default is to choose it.
    pub kappa: f64,
    /// How to choose them. The default is by BIC.
    pub selection: cpgd_selection,
    /// With 0, the result is the paper's estimator, with no refinement by likelihood. The default is 1.
    pub refine: i32,
    /// With 0, the BLASSO sees the columns centred but in their own units. The default is 1.
    pub scale_columns: i32,
    /// Solves the chosen BLASSO problem on all rows, and certifies that solution. Nothing is proved of
    /// the refined mixture. The default is NULL, for no certificate.
    pub certify: *const cpgd_certify_settings,
    /// A UTF-8 name for each column. The default is NULL, for x1, x2 and so on.
    pub columns: *const *const c_char,
}

unsafe impl Tagged for cpgd_fit_settings {}

impl Default for cpgd_fit_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            max_components: -1,
            seed: 0,
            tau: -1.0,
            kappa: -1.0,
            selection: -1,
            refine: -1,
            scale_columns: -1,
            certify: null(),
            columns: null(),
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_settings_init(
    settings: *mut cpgd_fit_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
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
        call(error, |c| {
            let ((data, weights), out) = (c.table(data, weights)?, Out::new("fit", fit)?);
            let s = tagged::read("settings", settings)?;
            let selection = (s.selection != CPGD_DEFAULT).then(|| {
                variant(
                    "selection",
                    s.selection,
                    &[Selection::Bic, Selection::HeldOut],
                )
            });
            let certify = (!s.certify.is_null()).then(|| certify_settings(s.certify));
            let settings = FitSettings::default()
                .seed(s.seed)
                .given(
                    count("max_components", s.max_components)?,
                    FitSettings::max_components,
                )
                .given(number(s.tau), FitSettings::tau)
                .given(number(s.kappa), FitSettings::kappa)
                .given(selection.transpose()?, FitSettings::selection)
                .given(flag("refine", s.refine)?, FitSettings::refine)
                .given(
                    flag("scale_columns", s.scale_columns)?,
                    FitSettings::scale_columns,
                )
                .given(certify.transpose()?, FitSettings::certify)
                .given(c.columns(s.columns, data.columns())?, FitSettings::columns);
            let fitted = controlled(control, true, |control| {
                cpgd::fit(data, weights, &settings, control)
            })?;
            out.set(boxed(cpgd_fit::new(fitted)?))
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
    /// if the fit stopped before it had one.
    pub blasso: *const cpgd_solution,
    /// The column of the data for each axis of `blasso`. Constant ones are left out.
    pub blasso_columns: *const usize,
    /// The centre of each of those.
    pub blasso_centres: *const f64,
    /// The scale of each of those.
    pub blasso_scales: *const f64,
    /// CPGD_STATUS_CONVERGED, or the limit that stopped the fit.
    pub status: cpgd_status,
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
        call(error, |_| {
            let cpgd_fit {
                inner,
                mixture,
                blasso,
                warnings,
            } = borrow("fit", fit)?;
            let scaled = inner.blasso.as_ref();
            TaggedOut::new("info", info)?.set(cpgd_fit_info {
                size: size_of::<cpgd_fit_info>(),
                mixture,
                rows: inner.rows,
                total_weight: inner.total_weight,
                log_likelihood: inner.log_likelihood,
                bic: inner.bic,
                aic: inner.aic,
                warnings: warnings.pointers.as_ptr(),
                warnings_len: warnings.pointers.len(),
                path_len: inner.path.len(),
                blasso: blasso.as_ref().map_or(null(), from_ref),
                blasso_columns: scaled.map_or(null(), |scaled| scaled.columns.as_ptr()),
                blasso_centres: scaled.map_or(null(), |scaled| scaled.centres.as_ptr()),
                blasso_scales: scaled.map_or(null(), |scaled| scaled.scales.as_ptr()),
                status: status_code(inner.status),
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

/// Tells of the problem at `index` in the path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_path_step(
    fit: *const cpgd_fit,
    index: usize,
    step: *mut cpgd_path_step,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            let found = borrow("fit", fit)?.inner.path.get(index);
            let &PathStep {
                tau,
                kappa,
                atoms,
                components,
                bic,
                held_out,
                ..
            } = found.ok_or_else(|| invalid("index", index as f64, "below path_len"))?;
            let (size, held_out) = (size_of::<cpgd_path_step>(), held_out.unwrap_or(f64::NAN));
            TaggedOut::new("step", step)?.set(cpgd_path_step {
                size,
                tau,
                kappa,
                atoms,
                components,
                bic,
                held_out,
            })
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
        call(error, |_| {
            Out::new("json", json)?
                .set(c_string("json", &borrow("fit", fit)?.inner.to_json())?.into_raw())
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
        call(error, |c| {
            Out::new("fit", fit)?.set(boxed(cpgd_fit::new(Fit::from_json(c.json(json, len)?)?)?))
        })
    }
}

/// Releases a fit, with its mixture and its solution. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_free(fit: *mut cpgd_fit) {
    unsafe { release(fit) }
}

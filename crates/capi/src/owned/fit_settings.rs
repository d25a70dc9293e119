//! The options of a fit.

use super::mixture::cpgd_mixture;
use super::prove_settings::cpgd_prove_settings;
use crate::call::Call;
use crate::certificate::{certify_settings, cpgd_certify_settings};
use crate::defaults::{CPGD_DEFAULT, given_count, given_flag, given_number};
use crate::error::cpgd_code;
use crate::failure::{Failure, Result};
use crate::pointer::borrow;
use crate::tagged::{self, Tagged};
use core::ffi::c_char;
use core::ops::RangeInclusive;
use core::ptr::null;
use cpgd::{FitSettings, Selection};

/// How a fit chooses among the BLASSO solutions of its path: one of CPGD_SELECTION_*.
pub type cpgd_selection = i32;

/// By the BIC of the mixture that each leads to.
pub const CPGD_SELECTION_BIC: cpgd_selection = 0;
/// By the likelihood of each on a fifth of the rows that it has not seen.
pub const CPGD_SELECTION_HELD_OUT: cpgd_selection = 1;

pub(crate) fn selection_of(selection: cpgd_selection) -> Result<Selection> {
    match selection {
        CPGD_SELECTION_BIC => Ok(Selection::Bic),
        CPGD_SELECTION_HELD_OUT => Ok(Selection::HeldOut),
        _ => Err(Failure::unknown_constant("selection", selection)),
    }
}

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
    /// Solves the chosen BLASSO problem on all rows, and certifies that solution. For the refined
    /// mixture, there is `prove`. The default is NULL, for no certificate.
    pub certify: *const cpgd_certify_settings,
    /// A UTF-8 name for each column. The default is NULL, for x1, x2 and so on.
    pub columns: *const *const c_char,
    /// Proves the fitted mixture globally best, as cpgd_prove does. If the proof's search finds a better
    /// one, the fit adopts it, unless its guards against spikes or its cap reject it. A warning says
    /// either. The default is NULL, for no proof.
    pub prove: *const cpgd_prove_settings,
    /// The least standard deviation of a component, in the data's units. It is also the floor of a proof
    /// that is given none of its own. The default is NULL, for half the step between a column's values.
    pub min_std_devs: *const f64,
    /// The number of floors: 1 for all the columns, or d. It is 0 with NULL.
    pub min_std_devs_len: usize,
    /// Exactly this many components. It overrides `max_components`, and a proof is then for this count
    /// alone. The default is to choose by BIC.
    pub components: i64,
    /// Fits each number of components from this to `last_count`, for cpgd_fit_info.counts. It overrides
    /// `max_components`. The mixture is the best of them, unless `components` chooses. The default is no
    /// range.
    pub first_count: i64,
    /// The end of that range, which is included. Give both ends or neither.
    pub last_count: i64,
    /// Starts from this model, in place of the BLASSO's path. The search may still change its number of
    /// components, unless that is given too. The default is NULL.
    pub start: *const cpgd_mixture,
    /// With 1, also learns one linear map, shared by all the components, along whose axes they are
    /// diagonal. It is kept only if it lowers the BIC, and takes up to 128 columns. The default is 0.
    pub decorrelate: i32,
    /// With 1, the weights say how much of a population each row stands for, and count no copies. They are
    /// scaled to sum to their effective size, (sum of w)^2 / (sum of w^2). The default is 0.
    pub sampling_weights: i32,
    /// With 1, the data's two columns are the low and the high end of an interval in which one variable
    /// lies. Equal ends are an exact value, and with `missing` a NaN end is open. The mixture has one
    /// column, so `columns` has one name. The default is 0.
    pub intervals: i32,
    /// With 1, a NaN in the data is a missing cell, and the fit uses what is known of each row. The
    /// default is 0.
    pub missing: i32,
}

unsafe impl Tagged for cpgd_fit_settings {}

impl Default for cpgd_fit_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            max_components: CPGD_DEFAULT.into(),
            seed: 0,
            tau: CPGD_DEFAULT.into(),
            kappa: CPGD_DEFAULT.into(),
            selection: CPGD_DEFAULT,
            refine: CPGD_DEFAULT,
            scale_columns: CPGD_DEFAULT,
            certify: null(),
            columns: null(),
            prove: null(),
            min_std_devs: null(),
            min_std_devs_len: 0,
            components: CPGD_DEFAULT.into(),
            first_count: CPGD_DEFAULT.into(),
            last_count: CPGD_DEFAULT.into(),
            start: null(),
            decorrelate: CPGD_DEFAULT,
            sampling_weights: CPGD_DEFAULT,
            intervals: CPGD_DEFAULT,
            missing: CPGD_DEFAULT,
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

/// The range of counts, whose ends are given together or not at all.
fn given_counts(first: i64, last: i64) -> Result<Option<RangeInclusive<usize>>> {
    match (
        given_count("first_count", first)?,
        given_count("last_count", last)?,
    ) {
        (None, None) => Ok(None),
        (Some(first), Some(last)) => Ok(Some(first..=last)),
        (None, Some(_)) => Err(Failure::invalid(
            "first_count",
            first as f64,
            "given, because last_count is",
        )),
        (Some(_), None) => Err(Failure::invalid(
            "last_count",
            last as f64,
            "given, because first_count is",
        )),
    }
}

impl Call {
    /// The settings for a table of `width` columns.
    pub(super) unsafe fn fit_settings(
        &mut self,
        given: cpgd_fit_settings,
        width: usize,
    ) -> Result<FitSettings> {
        let intervals = given_flag("intervals", given.intervals)? == Some(true);
        let dimension = if intervals { 1 } else { width };

        let mut settings = FitSettings::default().seed(given.seed).intervals(intervals);
        if let Some(max_components) = given_count("max_components", given.max_components)? {
            settings = settings.max_components(max_components);
        }
        if let Some(tau) = given_number(given.tau) {
            settings = settings.tau(tau);
        }
        if let Some(kappa) = given_number(given.kappa) {
            settings = settings.kappa(kappa);
        }
        if given.selection != CPGD_DEFAULT {
            settings = settings.selection(selection_of(given.selection)?);
        }
        if let Some(refine) = given_flag("refine", given.refine)? {
            settings = settings.refine(refine);
        }
        if let Some(scale_columns) = given_flag("scale_columns", given.scale_columns)? {
            settings = settings.scale_columns(scale_columns);
        }
        if !given.certify.is_null() {
            settings = settings.certify(unsafe { certify_settings(given.certify)? });
        }
        if let Some(columns) = unsafe { self.columns(given.columns, dimension)? } {
            settings = settings.columns(columns);
        }
        if !given.prove.is_null() {
            let aim = unsafe { tagged::read("the prove settings", given.prove)? };
            settings = settings.prove(unsafe { self.prove_settings(aim)? });
        }
        if let Some(floors) = unsafe { self.floors(given.min_std_devs, given.min_std_devs_len)? } {
            settings = settings.min_std_devs(floors);
        }
        if let Some(components) = given_count("components", given.components)? {
            settings = settings.components(components);
        }
        if let Some(counts) = given_counts(given.first_count, given.last_count)? {
            settings = settings.counts(counts);
        }
        if !given.start.is_null() {
            settings = settings.start(unsafe { borrow("start", given.start)? }.inner.clone());
        }
        if let Some(decorrelate) = given_flag("decorrelate", given.decorrelate)? {
            settings = settings.decorrelate(decorrelate);
        }
        if let Some(sampling) = given_flag("sampling_weights", given.sampling_weights)? {
            settings = settings.sampling_weights(sampling);
        }
        Ok(settings)
    }
}

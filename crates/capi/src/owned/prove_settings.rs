//! The options of a proof of the likelihood.

use crate::call::Call;
use crate::defaults::{CPGD_DEFAULT, given_count, given_flag, given_number};
use crate::error::cpgd_code;
use crate::failure::Result;
use crate::tagged::{self, Tagged};
use core::ptr::null;
use cpgd::ProveSettings;
use std::vec::Vec;

/// The aim and the budget of a proof that a mixture is globally best.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_prove_settings {
    /// sizeof this struct.
    pub size: usize,
    /// Proves that no mixture has a BIC more than this below the model's. The default is 0.1.
    pub bic_gap: f64,
    /// The floor of the standard deviations that the proof covers, in the data's units. Without a floor
    /// the likelihood has no maximum. The default is NULL, for half the model's narrowest in each column,
    /// and never below the default floor of a fit.
    pub min_std_devs: *const f64,
    /// The number of floors: 1 for all the columns, or d. It is 0 with NULL.
    pub min_std_devs_len: usize,
    /// With 1, proves the global maximum of the likelihood for the model's own number of components
    /// alone, to within half the gap in BIC. The default is 0.
    pub same_count: i32,
    /// Stops with CPGD_STATUS_BOX_LIMIT after about this many nodes of the search. The default is 1e7.
    pub max_nodes: i64,
    /// Stops with CPGD_STATUS_MEMORY_LIMIT once more nodes than this are open. The default is 2^18.
    pub open_nodes: i64,
    /// With 1, the weights are sampling weights, as in cpgd_fit_settings. The default is 0. The proof of a
    /// fit follows the fit's own setting.
    pub sampling_weights: i32,
    /// With 1, a NaN in the data is a missing cell. The default is 0. The proof of a fit follows the fit's
    /// own setting.
    pub missing: i32,
    /// The total weight of the rows that the model was fitted to. cpgd_prove warns of a table that has
    /// another. The default is not to compare them.
    pub fitted_weight: f64,
    /// With 1, the proof keeps its evidence for a checker, or warns that it is too large. The default is 0.
    pub evidence: i32,
}

unsafe impl Tagged for cpgd_prove_settings {}

impl Default for cpgd_prove_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            bic_gap: CPGD_DEFAULT.into(),
            min_std_devs: null(),
            min_std_devs_len: 0,
            same_count: CPGD_DEFAULT,
            max_nodes: CPGD_DEFAULT.into(),
            open_nodes: CPGD_DEFAULT.into(),
            sampling_weights: CPGD_DEFAULT,
            missing: CPGD_DEFAULT,
            fitted_weight: CPGD_DEFAULT.into(),
            evidence: CPGD_DEFAULT,
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_prove_settings_init(
    settings: *mut cpgd_prove_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

impl Call {
    pub(super) unsafe fn prove_settings(
        &mut self,
        given: cpgd_prove_settings,
    ) -> Result<ProveSettings> {
        let mut settings = ProveSettings::default();
        if let Some(bic_gap) = given_number(given.bic_gap) {
            settings = settings.bic_gap(bic_gap);
        }
        if let Some(floors) = unsafe { self.floors(given.min_std_devs, given.min_std_devs_len)? } {
            settings = settings.min_std_devs(floors);
        }
        if let Some(same_count) = given_flag("same_count", given.same_count)? {
            settings = settings.same_count(same_count);
        }
        if let Some(max_nodes) = given_count("max_nodes", given.max_nodes)? {
            settings = settings.max_nodes(max_nodes as u64);
        }
        if let Some(open_nodes) = given_count("open_nodes", given.open_nodes)? {
            settings = settings.open_nodes(open_nodes);
        }
        if let Some(sampling) = given_flag("sampling_weights", given.sampling_weights)? {
            settings = settings.sampling_weights(sampling);
        }
        if let Some(weight) = given_number(given.fitted_weight) {
            settings = settings.fitted_weight(weight);
        }
        if let Some(evidence) = given_flag("evidence", given.evidence)? {
            settings = settings.evidence(evidence);
        }
        Ok(settings)
    }

    /// The floors of some settings, or `None` if both fields are at their defaults. Floors whose length
    /// was left at 0 go on to the library, to be refused.
    pub(super) unsafe fn floors(
        &mut self,
        floors: *const f64,
        len: usize,
    ) -> Result<Option<Vec<f64>>> {
        if floors.is_null() && len == 0 {
            return Ok(None);
        }
        let floors = unsafe { self.input("min_std_devs", floors, len)? };
        Ok(Some(floors.into()))
    }
}

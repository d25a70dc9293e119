//! The options of a prediction.

use crate::defaults::CPGD_DEFAULT;
use crate::error::cpgd_code;
use crate::tagged::{self, Tagged};

/// The options of cpgd_mixture_predict_with and cpgd_mixture_score.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_predict_settings {
    /// sizeof this struct.
    pub size: usize,
    /// With 1, the labels and the probabilities are those of the groups, so each row has `group_count`
    /// probabilities. The default is 0.
    pub groups: i32,
    /// With 1, a NaN in the data is a missing cell, and is left out of its row's density. A mixture with
    /// learned axes refuses such a cell. The default is 0.
    pub missing: i32,
}

unsafe impl Tagged for cpgd_predict_settings {}

impl Default for cpgd_predict_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            groups: CPGD_DEFAULT,
            missing: CPGD_DEFAULT,
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_predict_settings_init(
    settings: *mut cpgd_predict_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

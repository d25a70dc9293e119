//! A Gaussian mixture with diagonal covariances.

use super::heap::{boxed, release};
use super::predict_settings::cpgd_predict_settings;
use super::solution::cpgd_solution;
use super::text::{Strings, json_for_c};
use crate::call::Call;
use crate::defaults::given_flag;
use crate::error::{CPGD_ERROR_INCOMPATIBLE, cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::pointer::{Out, borrow};
use crate::tagged::{self, Tagged, TaggedOut};
use crate::views::cpgd_matrix;
use core::ffi::c_char;
use core::mem::offset_of;
use core::ptr::null;
use cpgd::Mixture;
use std::vec::Vec;

/// A mixture of k Gaussians with diagonal covariances, in d named columns. One that was fitted with
/// `decorrelate` may be diagonal along learned axes. All that it takes and gives is still in the columns.
pub struct cpgd_mixture {
    pub(super) inner: Mixture,
    // The C forms of its parts, kept so that `cpgd_mixture_info` can point at them.
    means: Vec<f64>,
    std_devs: Vec<f64>,
    columns: Strings,
}

impl cpgd_mixture {
    pub(super) fn new(inner: Mixture) -> Result<Self> {
        Ok(Self {
            means: inner.means().flatten().copied().collect(),
            std_devs: inner.std_devs().flatten().copied().collect(),
            columns: Strings::new("a column's name", inner.columns())?,
            inner,
        })
    }
}

impl Call {
    /// An array to write, or `None` for NULL.
    unsafe fn optional_output<'a, T>(
        &mut self,
        name: &'static str,
        start: *mut T,
        len: usize,
    ) -> Result<Option<&'a mut [T]>> {
        if start.is_null() {
            return Ok(None);
        }
        let output = unsafe { self.output(name, start, len)? };
        Ok(Some(output))
    }
}

/// A mixture from `components` positive weights that sum to 1, with d means and d standard deviations
/// for each component in turn. `columns` holds d UTF-8 names, or is NULL for x1, x2 and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_new(
    dimension: usize,
    components: usize,
    weights: *const f64,
    means: *const f64,
    std_devs: *const f64,
    columns: *const *const c_char,
    mixture: *mut *mut cpgd_mixture,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("mixture", mixture)?;
            let len = dimension.saturating_mul(components);
            let means = call.input("means", means, len)?;
            let std_devs = call.input("std_devs", std_devs, len)?;
            let weights = call.input("weights", weights, components)?;

            let mut mixture = Mixture::new(dimension, weights, means, std_devs)?;
            if let Some(columns) = call.columns(columns, dimension)? {
                mixture = mixture.with_columns(columns)?;
            }
            out.set(boxed(cpgd_mixture::new(mixture)?))
        })
    }
}

/// The paper's estimator: the atoms of a solution, with the weights omega / W normalised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_from_solution(
    solution: *const cpgd_solution,
    mixture: *mut *mut cpgd_mixture,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let solution = &borrow("solution", solution)?.inner;
            let out = Out::new("mixture", mixture)?;

            let mixture = Mixture::from_solution(solution)?;
            out.set(boxed(cpgd_mixture::new(mixture)?))
        })
    }
}

/// The contents of a mixture. The pointers are valid while it lives.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_mixture_info {
    /// sizeof this struct.
    pub size: usize,
    /// The number of columns d.
    pub dimension: usize,
    /// The number of components k.
    pub components: usize,
    /// The number of free parameters, k (2d + 1) - 1, and d (d - 1) more for learned axes.
    pub parameters: usize,
    /// The probability of each component.
    pub weights: *const f64,
    /// The d means of each component in turn.
    pub means: *const f64,
    /// The d standard deviations of each component in turn.
    pub std_devs: *const f64,
    /// The d names of the columns, in UTF-8.
    pub columns: *const *const c_char,
    /// NULL, or the learned axes: a d by d matrix A, row by row, such that every component is diagonal in
    /// A x. Then `means` and `std_devs` are only marginals, and cpgd_mixture_covariances has the rest.
    pub axes: *const f64,
    /// The group of each component. A fit joins components that overlap into groups, which are clusters
    /// of any shape. In any other mixture, each component is its own.
    pub groups: *const usize,
    /// The number of groups.
    pub group_count: usize,
}

unsafe impl Tagged for cpgd_mixture_info {}

/// Tells the contents of a mixture. If it has learned axes and `info` ends before `axes`, the result is
/// CPGD_ERROR_INCOMPATIBLE, since the caller would take the marginals for the whole model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_inspect(
    mixture: *const cpgd_mixture,
    info: *mut cpgd_mixture_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let mixture = borrow("mixture", mixture)?;
            let out = TaggedOut::new("info", info)?;

            let axes = mixture.inner.axes();
            if axes.is_some() && !out.has_field(offset_of!(cpgd_mixture_info, axes)) {
                let fault = "has no room for this model's learned axes: build with a newer cpgd.h";
                return Err(Failure::argument(CPGD_ERROR_INCOMPATIBLE, "info", fault));
            }

            out.set(cpgd_mixture_info {
                size: size_of::<cpgd_mixture_info>(),
                dimension: mixture.inner.dimension(),
                components: mixture.inner.components(),
                parameters: mixture.inner.parameters(),
                weights: mixture.inner.weights().as_ptr(),
                means: mixture.means.as_ptr(),
                std_devs: mixture.std_devs.as_ptr(),
                columns: mixture.columns.pointers.as_ptr(),
                axes: axes.map_or(null(), <[f64]>::as_ptr),
                groups: mixture.inner.groups().as_ptr(),
                group_count: mixture.inner.group_count(),
            })
        })
    }
}

/// Writes the d by d covariance matrix of each component in turn. They are diagonal unless there are
/// learned axes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_covariances(
    mixture: *const cpgd_mixture,
    covariances: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let mixture = &borrow("mixture", mixture)?.inner;
            let entries = mixture.dimension().pow(2);
            let len = entries.saturating_mul(mixture.components());
            let out = call.output("covariances", covariances, len)?;

            for (out, covariance) in out.chunks_exact_mut(entries).zip(mixture.covariances()) {
                out.copy_from_slice(&covariance);
            }
            Ok(())
        })
    }
}

/// Writes, for each row of `data`, its most probable component, its k membership probabilities (row by
/// row) and the natural logarithm of its density. Any of the three outputs may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_predict(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    labels: *mut usize,
    probabilities: *mut f64,
    log_density: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        cpgd_mixture_predict_with(
            mixture,
            data,
            null(),
            labels,
            probabilities,
            log_density,
            error,
        )
    }
}

/// As cpgd_mixture_predict, with settings: by groups, or for data with missing cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_predict_with(
    mixture: *const cpgd_mixture,
    data: *const cpgd_matrix,
    settings: *const cpgd_predict_settings,
    labels: *mut usize,
    probabilities: *mut f64,
    log_density: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let mixture = &borrow("mixture", mixture)?.inner;
            let settings = tagged::read("settings", settings)?;
            let data = call.matrix_with(data, settings.missing)?;
            let by_groups = given_flag("groups", settings.groups)? == Some(true);

            let classes = if by_groups {
                mixture.group_count()
            } else {
                mixture.components()
            };
            let memberships = data.rows().saturating_mul(classes);
            let labels = call.optional_output("labels", labels, data.rows())?;
            let probabilities =
                call.optional_output("probabilities", probabilities, memberships)?;
            let log_density = call.optional_output("log_density", log_density, data.rows())?;

            // The density alone needs no table of probabilities.
            if labels.is_none() && probabilities.is_none() {
                fill_if_wanted(log_density, &mixture.log_density(data)?);
                return Ok(());
            }

            let prediction = if by_groups {
                mixture.predict_groups(data)?
            } else {
                mixture.predict(data)?
            };
            fill_if_wanted(labels, &prediction.labels);
            fill_if_wanted(probabilities, &prediction.probabilities);
            fill_if_wanted(log_density, &prediction.log_density);
            Ok(())
        })
    }
}

fn fill_if_wanted<T: Copy>(out: Option<&mut [T]>, values: &[T]) {
    if let Some(out) = out {
        out.copy_from_slice(values);
    }
}

/// Draws `count` rows of d doubles, one after another, and the component of each. `labels` may be
/// NULL. A seed gives the same rows on every platform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_sample(
    mixture: *const cpgd_mixture,
    count: usize,
    seed: u64,
    labels: *mut usize,
    rows: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let mixture = &borrow("mixture", mixture)?.inner;
            let dimension = mixture.dimension();
            let rows = call.output("rows", rows, count.saturating_mul(dimension))?;
            let mut labels = call.optional_output("labels", labels, count)?;

            let draws = rows.chunks_exact_mut(dimension).zip(mixture.sample(seed));
            for (i, (row, (component, drawn))) in draws.enumerate() {
                row.copy_from_slice(&drawn);
                if let Some(labels) = &mut labels {
                    labels[i] = component;
                }
            }
            Ok(())
        })
    }
}

/// A model file with the mixture alone, which keeps every bit. Release it with cpgd_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_to_json(
    mixture: *const cpgd_mixture,
    json: *mut *mut c_char,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let out = Out::new("json", json)?;
            let mixture = &borrow("mixture", mixture)?.inner;

            out.set(json_for_c(&mixture.to_json())?)
        })
    }
}

/// Reads the mixture of a model file of `len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_from_json(
    json: *const c_char,
    len: usize,
    mixture: *mut *mut cpgd_mixture,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("mixture", mixture)?;
            let json = call.json(json, len)?;

            let mixture = Mixture::from_json(json)?;
            out.set(boxed(cpgd_mixture::new(mixture)?))
        })
    }
}

/// Releases a mixture. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_free(mixture: *mut cpgd_mixture) {
    unsafe { release(mixture) }
}

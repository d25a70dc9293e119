//! A Gaussian mixture with diagonal covariances.

use super::text::{Strings, c_string};
use super::{boxed, cpgd_solution, release};
use crate::call::{Call, Out, borrow, call};
use crate::error::*;
use crate::tagged::{Tagged, TaggedOut};
use crate::views::cpgd_matrix;
use core::ffi::c_char;
use core::ptr::null;
use cpgd::Mixture;
use std::vec::Vec;

/// A mixture of k Gaussians with diagonal covariances, in d named columns.
pub struct cpgd_mixture {
    pub(super) inner: Mixture,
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
    unsafe fn optional<'a, T>(
        &mut self,
        name: &'static str,
        at: *mut T,
        len: usize,
    ) -> Result<Option<&'a mut [T]>> {
        (!at.is_null())
            .then(|| unsafe { self.output(name, at, len) })
            .transpose()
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
        call(error, |c| {
            let (out, len) = (
                Out::new("mixture", mixture)?,
                dimension.saturating_mul(components),
            );
            let (means, std_devs) = (
                c.input("means", means, len)?,
                c.input("std_devs", std_devs, len)?,
            );
            let mut mixture = Mixture::new(
                dimension,
                c.input("weights", weights, components)?,
                means,
                std_devs,
            )?;
            if let Some(columns) = c.columns(columns, dimension)? {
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
        call(error, |_| {
            let (solution, out) = (borrow("solution", solution)?, Out::new("mixture", mixture)?);
            out.set(boxed(cpgd_mixture::new(Mixture::from_solution(
                &solution.inner,
            )?)?))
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
    /// The number of free parameters, k (2d + 1) - 1.
    pub parameters: usize,
    /// The probability of each component.
    pub weights: *const f64,
    /// The d means of each component in turn.
    pub means: *const f64,
    /// The d standard deviations of each component in turn.
    pub std_devs: *const f64,
    /// The d names of the columns, in UTF-8.
    pub columns: *const *const c_char,
}

unsafe impl Tagged for cpgd_mixture_info {}

/// Tells the contents of a mixture.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_inspect(
    mixture: *const cpgd_mixture,
    info: *mut cpgd_mixture_info,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |_| {
            let cpgd_mixture {
                inner,
                means,
                std_devs,
                columns,
            } = borrow("mixture", mixture)?;
            TaggedOut::new("info", info)?.set(cpgd_mixture_info {
                size: size_of::<cpgd_mixture_info>(),
                dimension: inner.dimension(),
                components: inner.components(),
                parameters: inner.parameters(),
                weights: inner.weights().as_ptr(),
                means: means.as_ptr(),
                std_devs: std_devs.as_ptr(),
                columns: columns.pointers.as_ptr(),
            })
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
        call(error, |c| {
            let (mixture, (data, _)) = (&borrow("mixture", mixture)?.inner, c.table(data, null())?);
            let (n, k) = (data.rows(), mixture.components());
            let labels = c.optional("labels", labels, n)?;
            let probabilities = c.optional("probabilities", probabilities, n.saturating_mul(k))?;
            let log_density = c.optional("log_density", log_density, n)?;
            if labels.is_none() && probabilities.is_none() {
                fill(log_density, &mixture.log_density(data)?);
            } else {
                let prediction = mixture.predict(data)?;
                fill(labels, &prediction.labels);
                fill(probabilities, &prediction.probabilities);
                fill(log_density, &prediction.log_density);
            }
            Ok(())
        })
    }
}

fn fill<T: Copy>(out: Option<&mut [T]>, values: &[T]) {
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
        call(error, |c| {
            let mixture = &borrow("mixture", mixture)?.inner;
            let rows = c.output("rows", rows, count.saturating_mul(mixture.dimension()))?;
            let mut labels = c.optional("labels", labels, count)?.into_iter().flatten();
            for (out, (component, row)) in rows
                .chunks_exact_mut(mixture.dimension())
                .zip(mixture.sample(seed))
            {
                out.copy_from_slice(&row);
                if let Some(label) = labels.next() {
                    *label = component;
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
        call(error, |_| {
            Out::new("json", json)?
                .set(c_string("json", &borrow("mixture", mixture)?.inner.to_json())?.into_raw())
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
        call(error, |c| {
            Out::new("mixture", mixture)?.set(boxed(cpgd_mixture::new(Mixture::from_json(
                c.json(json, len)?,
            )?)?))
        })
    }
}

/// Releases a mixture. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_mixture_free(mixture: *mut cpgd_mixture) {
    unsafe { release(mixture) }
}

//! The observation y.

use crate::call::{Out, call};
use crate::callbacks::{Callbacks, cpgd_order, order_of};
use crate::control::{controlled, cpgd_control};
use crate::error::*;
use crate::handle::{self, Handle};
use crate::views::*;
use core::ptr::null_mut;
use cpgd::{CompressedSample, ExactMixture, Observation, Sample};

/// The observation y: a sample, a compressed sample, an exact mixture, or a caller's callbacks.
pub struct cpgd_observation(pub(crate) Kind);

pub(crate) enum Kind {
    Sample(Sample<'static>),
    Compressed(CompressedSample<'static>),
    Exact(ExactMixture<'static>),
    Callbacks(Callbacks),
}

impl Handle for cpgd_observation {
    const TAG: [u8; 8] = *b"cpgdobsv";
    const NAME: &'static str = "observation";
}

impl cpgd_observation {
    pub(crate) fn get(&self) -> &dyn Observation {
        match &self.0 {
            Kind::Sample(y) => y,
            Kind::Compressed(y) => y,
            Kind::Exact(y) => y,
            Kind::Callbacks(y) => y,
        }
    }

    /// Whether the library's threads may evaluate it.
    pub(crate) fn is_parallel(&self) -> bool {
        !matches!(&self.0, Kind::Callbacks(y) if !y.thread_safe)
    }

    fn sample(&self) -> Result<Sample<'static>> {
        match self.0 {
            Kind::Sample(sample) => Ok(sample),
            _ => Err(Failure::Argument(
                CPGD_ERROR_UNSUPPORTED,
                "the observation",
                "is not from cpgd_sample_init",
            )),
        }
    }
}

/// The memory, in doubles, of any observation but a compressed sample.
#[unsafe(no_mangle)]
pub extern "C" fn cpgd_observation_memory_len() -> usize {
    handle::memory_len::<cpgd_observation>(0)
}

/// The kernel density estimate of the rows of `data`, under the smoothing tau. `weights` is NULL or
/// has one weight a row; only their ratios matter. It borrows the cells and the weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_sample_init(
    data: *const cpgd_matrix,
    weights: *const f64,
    tau: f64,
    memory: *mut f64,
    memory_len: usize,
    observation: *mut *mut cpgd_observation,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let out = Out::new("observation", observation)?;
            let (data, weights) = c.table(data, weights)?;
            let sample = Sample::new(data, tau)?;
            let sample = weights.map_or(Ok(sample), |weights| sample.with_weights(weights))?;
            out.set(c.place((memory, memory_len), 0, |_| {
                Ok(cpgd_observation(Kind::Sample(sample)))
            })?)
        })
    }
}

/// Writes the least and the greatest value of each of the d columns, over the rows of positive weight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_sample_bounding_box(
    sample: *const cpgd_observation,
    lower: *mut f64,
    upper: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let sample = c.handle(sample)?.sample()?;
            let d = sample.dimension();
            Ok(sample.bounding_box(c.output("lower", lower, d)?, c.output("upper", upper, d)?)?)
        })
    }
}

/// The memory, in doubles, to compress `sample`. It is an error to have more than 3 columns, or a
/// range of too many times tau.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_compressed_sample_memory_len(
    sample: *const cpgd_observation,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let grid = CompressedSample::memory_len(&c.handle(sample)?.sample()?)?;
            Out::new("len", len)?.set(handle::checked_memory_len::<cpgd_observation>(grid)?)
        })
    }
}

/// The same y as `sample`, on a grid, at a cost that does not grow with the rows. Certificates still
/// refer to the rows. It borrows what `sample` borrows. Writes NULL if `control` stops the work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_compressed_sample_init(
    sample: *const cpgd_observation,
    control: *const cpgd_control,
    memory: *mut f64,
    memory_len: usize,
    observation: *mut *mut cpgd_observation,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (out, sample) = (
                Out::new("observation", observation)?,
                c.handle(sample)?.sample()?,
            );
            let mut stopped = false;
            let placed = c.place(
                (memory, memory_len),
                CompressedSample::memory_len(&sample)?,
                |grid| {
                    let compressed = controlled(control, true, |control| {
                        CompressedSample::new(sample, control, grid)
                    })?;
                    stopped = compressed.is_none();
                    Ok(cpgd_observation(
                        compressed.map_or(Kind::Sample(sample), Kind::Compressed),
                    ))
                },
            )?;
            out.set(if stopped { null_mut() } else { placed })
        })
    }
}

/// A Gaussian mixture seen without noise. It borrows the arrays of `truth`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_exact_mixture_init(
    truth: *const cpgd_measure,
    tau: f64,
    memory: *mut f64,
    memory_len: usize,
    observation: *mut *mut cpgd_observation,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (out, exact) = (
                Out::new("observation", observation)?,
                ExactMixture::new(c.measure(truth)?, tau)?,
            );
            out.set(c.place((memory, memory_len), 0, |_| {
                Ok(cpgd_observation(Kind::Exact(exact)))
            })?)
        })
    }
}

/// The workspace, in doubles, of the two functions below.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_observation_workspace_len(
    observation: *const cpgd_observation,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            Out::new("len", len)?.set(c.handle(observation)?.get().scratch_len())
        })
    }
}

/// Writes the jet (see cpgd_order) of the data term at the point x, and 3 proved bounds on the
/// absolute error of its value, of each first derivative and of each second one. Those past `order`
/// mean nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_observation_data_term(
    observation: *const cpgd_observation,
    x: *const f64,
    order: cpgd_order,
    workspace: *mut f64,
    workspace_len: usize,
    jet: *mut f64,
    errors: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (y, order) = (c.handle(observation)?.get(), order_of(order)?);
            let (x, out) = (
                c.point("x", x, y.dimension())?,
                Out::new("errors", errors.cast())?,
            );
            let workspace = c.workspace(workspace, workspace_len, y.scratch_len())?;
            out.set(y.data_term(
                x,
                order,
                c.output("jet", jet, order.jet_len(y.dimension()))?,
                workspace,
            )?)
        })
    }
}

/// Encloses |y|^2. If `control` stops the work, the enclosure is wider and still true. For t threads,
/// give t times the workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_observation_norm_squared(
    observation: *const cpgd_observation,
    control: *const cpgd_control,
    workspace: *mut f64,
    workspace_len: usize,
    enclosure: *mut cpgd_interval,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (y, out) = (c.handle(observation)?, Out::new("enclosure", enclosure)?);
            let workspace = c.workspace(workspace, workspace_len, y.get().scratch_len())?;
            out.set(
                controlled(control, y.is_parallel(), |control| {
                    y.get().norm_squared(control, workspace)
                })?
                .into(),
            )
        })
    }
}

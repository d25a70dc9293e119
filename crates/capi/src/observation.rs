//! The observation y.

use crate::call::Call;
use crate::callbacks::{Callbacks, cpgd_callbacks};
use crate::control::{Threads, controlled, cpgd_control};
use crate::error::{CPGD_ERROR_UNSUPPORTED, cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::handle::{Handle, checked_handle_len, handle_len};
use crate::order::{cpgd_order, order_of};
use crate::pointer::Out;
use crate::views::{cpgd_interval, cpgd_matrix, cpgd_measure};
use core::ptr::null_mut;
use cpgd::{CompressedSample, ExactMixture, JetErrors, Observation, Sample};

/// The observation y: a sample, a compressed sample, an exact mixture, or a caller's callbacks.
pub struct cpgd_observation(Kind);

enum Kind {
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
    pub(crate) fn as_dyn(&self) -> &dyn Observation {
        match &self.0 {
            Kind::Sample(sample) => sample,
            Kind::Compressed(compressed) => compressed,
            Kind::Exact(exact) => exact,
            Kind::Callbacks(callbacks) => callbacks,
        }
    }

    pub(crate) fn threads(&self) -> Threads {
        match &self.0 {
            Kind::Callbacks(callbacks) => callbacks.threads,
            Kind::Sample(_) | Kind::Compressed(_) | Kind::Exact(_) => Threads::Any,
        }
    }

    fn sample(&self) -> Result<Sample<'static>> {
        match self.0 {
            Kind::Sample(sample) => Ok(sample),
            _ => Err(Failure::argument(
                CPGD_ERROR_UNSUPPORTED,
                "the observation",
                "is not from cpgd_sample_init",
            )),
        }
    }
}

impl Call {
    /// Puts in `memory` an observation that needs no extra doubles.
    unsafe fn place_observation(
        &mut self,
        memory: *mut f64,
        memory_len: usize,
        kind: Kind,
    ) -> Result<*mut cpgd_observation> {
        unsafe { self.place(memory, memory_len, 0, |_| Ok(cpgd_observation(kind))) }
    }
}

/// The memory, in doubles, of any observation but a compressed sample.
#[unsafe(no_mangle)]
pub extern "C" fn cpgd_observation_memory_len() -> usize {
    handle_len::<cpgd_observation>(0)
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
        Call::run(error, |call| {
            let out = Out::new("observation", observation)?;
            let data = call.matrix(data)?;
            let weights = call.weights(weights, data)?;

            let mut sample = Sample::new(data, tau)?;
            if let Some(weights) = weights {
                sample = sample.with_weights(weights)?;
            }

            out.set(call.place_observation(memory, memory_len, Kind::Sample(sample))?)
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
        Call::run(error, |call| {
            let sample = call.handle(sample)?.sample()?;
            let lower = call.output("lower", lower, sample.dimension())?;
            let upper = call.output("upper", upper, sample.dimension())?;

            Ok(sample.bounding_box(lower, upper)?)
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
        Call::run(error, |call| {
            let sample = call.handle(sample)?.sample()?;
            let grid_len = CompressedSample::memory_len(&sample)?;
            let out = Out::new("len", len)?;

            out.set(checked_handle_len::<cpgd_observation>(grid_len)?)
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
        Call::run(error, |call| {
            let out = Out::new("observation", observation)?;
            let sample = call.handle(sample)?.sample()?;
            let grid_len = CompressedSample::memory_len(&sample)?;

            let mut stopped = false;
            let handle = call.place(memory, memory_len, grid_len, |grid| {
                let compressed = controlled(control, Threads::Any, |control| {
                    CompressedSample::new(sample, control, grid)
                })?;

                // Stopping is no failure, so something must be placed. The caller never gets it.
                stopped = compressed.is_none();
                let kind = compressed.map_or(Kind::Sample(sample), Kind::Compressed);
                Ok(cpgd_observation(kind))
            })?;

            out.set(if stopped { null_mut() } else { handle })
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
        Call::run(error, |call| {
            let out = Out::new("observation", observation)?;
            let truth = call.measure(truth)?;

            let exact = ExactMixture::new(truth, tau)?;
            out.set(call.place_observation(memory, memory_len, Kind::Exact(exact))?)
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
        Call::run(error, |call| {
            let out = Out::new("len", len)?;
            let y = call.handle(observation)?.as_dyn();

            out.set(y.scratch_len())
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
        Call::run(error, |call| {
            let y = call.handle(observation)?.as_dyn();
            let order = order_of(order)?;
            let x = call.point("x", x, y.dimension())?;
            let out = Out::new("errors", errors.cast::<JetErrors>())?;
            let workspace = call.workspace(workspace, workspace_len, y.scratch_len())?;
            let jet = call.output("jet", jet, order.jet_len(y.dimension()))?;

            out.set(y.data_term(x, order, jet, workspace)?)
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
        Call::run(error, |call| {
            let observation = call.handle(observation)?;
            let y = observation.as_dyn();
            let out = Out::new("enclosure", enclosure)?;
            let workspace = call.workspace(workspace, workspace_len, y.scratch_len())?;

            let norm_squared = controlled(control, observation.threads(), |control| {
                y.norm_squared(control, workspace)
            })?;
            out.set(norm_squared.into())
        })
    }
}

/// The observation of `callbacks`, which is copied. It borrows their `user`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_observation_init(
    callbacks: *const cpgd_callbacks,
    dimension: usize,
    tau: f64,
    memory: *mut f64,
    memory_len: usize,
    observation: *mut *mut cpgd_observation,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("observation", observation)?;
            let callbacks = Callbacks::new(callbacks, dimension, tau)?;

            out.set(call.place_observation(memory, memory_len, Kind::Callbacks(callbacks))?)
        })
    }
}

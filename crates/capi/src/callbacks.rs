//! An observation that the caller supplies.

use crate::control::Threads;
use crate::defaults::given_flag;
use crate::error::CPGD_ERROR_POINTER;
use crate::failure::{Failure, Result};
use crate::order::{cpgd_order, order_code};
use crate::pointer::check_pointer;
use crate::tagged::{self, Tagged};
use crate::views::cpgd_interval;
use core::ffi::c_void;
use core::ptr::null_mut;
use cpgd::{Control, Error, Interval, JetErrors, Kernel, Observation, Order};

/// Writes the jet of the data term, the inner product of y with the feature of the point x, and
/// returns 0; anything else fails the call with CPGD_ERROR_OBSERVATION.
///
/// `errors` holds 3 infinities on entry. Left so, the solvers work and the certificates refuse. To be
/// certified, write proved bounds up to `order`, as cpgd_observation_data_term does.
pub type cpgd_data_term_fn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        x: *const f64,
        order: cpgd_order,
        jet: *mut f64,
        errors: *mut f64,
    ) -> i32,
>;

/// Writes a proved enclosure of |y|^2 and returns 0; anything else is a failure.
pub type cpgd_norm_squared_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, enclosure: *mut cpgd_interval) -> i32>;

/// Writes d coordinates near which y has mass, chosen by `fraction` in [0, 1), and returns 0; anything
/// else declines.
pub type cpgd_suggest_mean_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, fraction: f64, mean: *mut f64) -> i32>;

/// A caller's observation. Each callback must be a pure function of its arguments, and certificates
/// trust the bounds that they state. Every default is 0 or NULL.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_callbacks {
    /// sizeof this struct.
    pub size: usize,
    /// Passed to each callback.
    pub user: *mut c_void,
    /// Required.
    pub data_term: cpgd_data_term_fn,
    /// If NULL, whatever needs the norm of y (J with its constant term, and the certificates) gives
    /// CPGD_ERROR_NO_ERROR_BOUNDS.
    pub norm_squared: cpgd_norm_squared_fn,
    /// Where the default solver starts its searches. If NULL, anywhere in the domain.
    pub suggest_mean: cpgd_suggest_mean_fn,
    /// With 0, the callbacks run only on the calling thread, whatever the control says, in an order
    /// that depends only on the arguments and on what they return. So they may be collective
    /// operations. With 1, they may run on several threads at once.
    pub thread_safe: i32,
}

unsafe impl Tagged for cpgd_callbacks {}

impl Default for cpgd_callbacks {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            user: null_mut(),
            data_term: None,
            norm_squared: None,
            suggest_mean: None,
            thread_safe: 0,
        }
    }
}

/// A caller's callbacks, as an `Observation` of the library.
pub(crate) struct Callbacks {
    table: cpgd_callbacks,
    dimension: usize,
    tau: f64,
    pub(crate) threads: Threads,
}

// SAFETY: unless the caller declares the callbacks thread-safe, every control gets one thread.
unsafe impl Sync for Callbacks {}

impl Callbacks {
    pub(crate) unsafe fn new(
        callbacks: *const cpgd_callbacks,
        dimension: usize,
        tau: f64,
    ) -> Result<Self> {
        // NULL does not mean the defaults here, because they have no data term.
        check_pointer("callbacks", callbacks)?;
        let table = unsafe { tagged::read("callbacks", callbacks)? };
        if table.data_term.is_none() {
            let name = "callbacks.data_term";
            return Err(Failure::argument(CPGD_ERROR_POINTER, name, "is NULL"));
        }

        // These hold tau and the dimension to the library's ranges.
        Kernel::new(tau)?;
        Kernel::derivative_bound(dimension, 0, 0)?;

        let threads = match given_flag("thread_safe", table.thread_safe)? {
            Some(true) => Threads::Any,
            Some(false) | None => Threads::CallerOnly,
        };
        Ok(Self {
            table,
            dimension,
            tau,
            threads,
        })
    }
}

/// A callback that returns anything but 0 has failed.
fn check_success(code: i32) -> cpgd::Result<()> {
    match code {
        0 => Ok(()),
        _ => Err(Error::Observation(code)),
    }
}

impl Observation for Callbacks {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn tau(&self) -> f64 {
        self.tau
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        _: &mut [f64],
    ) -> cpgd::Result<JetErrors> {
        let x = &x[..2 * self.dimension];
        let jet = &mut jet[..order.jet_len(self.dimension)];

        // The library refuses an entry that the callback leaves unwritten, and proves nothing from
        // an error bound that it leaves infinite.
        jet.fill(f64::NAN);
        let mut errors = [f64::INFINITY; 3];

        if let Some(callback) = self.table.data_term {
            // SAFETY: the arrays have the lengths that the header promises.
            let code = unsafe {
                callback(
                    self.table.user,
                    x.as_ptr(),
                    order_code(order),
                    jet.as_mut_ptr(),
                    errors.as_mut_ptr(),
                )
            };
            check_success(code)?;
        }
        Ok(errors)
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> cpgd::Result<Interval> {
        let callback = self.table.norm_squared.ok_or(Error::NoErrorBounds)?;

        let mut enclosure = cpgd_interval {
            lower: 0.0,
            upper: f64::INFINITY,
        };
        // SAFETY: the caller vouched for the callback and its `user`.
        let code = unsafe { callback(self.table.user, &mut enclosure) };
        check_success(code)?;

        match enclosure.upper {
            f64::INFINITY => Err(Error::NoErrorBounds),
            value @ ..0.0 => Err(Error::InvalidValue {
                argument: "the upper bound from norm_squared",
                index: None,
                value,
                expected: "at least 0",
            }),
            upper => Interval::new(enclosure.lower, upper),
        }
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        let Some(callback) = self.table.suggest_mean else {
            return false;
        };

        // A coordinate that the callback leaves unwritten declines the suggestion.
        let mean = &mut mean[..self.dimension];
        mean.fill(f64::NAN);

        // SAFETY: `mean` has d elements.
        let code = unsafe { callback(self.table.user, fraction, mean.as_mut_ptr()) };
        code == 0 && mean.iter().all(|t| t.is_finite())
    }
}

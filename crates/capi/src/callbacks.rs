//! An observation that the caller supplies.

use crate::call::{Out, call, check_pointer};
use crate::error::*;
use crate::observation::{Kind, cpgd_observation};
use crate::tagged::{self, Tagged, flag, variant};
use crate::views::cpgd_interval;
use core::ffi::c_void;
use core::ptr::null_mut;
use cpgd::{Control, Error, Interval, JetErrors, Kernel, Observation, Order};

/// How many derivatives a jet holds: one of CPGD_ORDER_*.
///
/// A jet is the value, then the 2d first derivatives, then the 2d by 2d second ones, row by row. With
/// v^2 = u^2 + tau^2/2 on each axis, they are taken in the coordinates (t/v, ln v), where the divisor
/// v is held fixed at the point. So every entry has the units of the value.
pub type cpgd_order = i32;

/// The value: 1 double.
pub const CPGD_ORDER_VALUE: cpgd_order = 0;
/// The value and the gradient: 1 + 2d doubles.
pub const CPGD_ORDER_GRADIENT: cpgd_order = 1;
/// The value, the gradient and the Hessian: 1 + 2d + 4d^2 doubles.
pub const CPGD_ORDER_HESSIAN: cpgd_order = 2;

pub(crate) fn order_of(order: cpgd_order) -> Result<Order> {
    variant(
        "order",
        order,
        &[Order::Value, Order::Gradient, Order::Hessian],
    )
}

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

pub(crate) struct Callbacks {
    table: cpgd_callbacks,
    dimension: usize,
    tau: f64,
    pub(crate) thread_safe: bool,
}

// SAFETY: unless the caller declares the callbacks thread-safe, every control gets one thread.
unsafe impl Sync for Callbacks {}

fn succeeded(code: i32) -> cpgd::Result<()> {
    if code == 0 {
        Ok(())
    } else {
        Err(Error::Observation(code))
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
        let (x, jet) = (
            &x[..2 * self.dimension],
            &mut jet[..order.jet_len(self.dimension)],
        );
        // The library refuses an entry that the callback leaves unwritten.
        jet.fill(f64::NAN);
        let mut errors = [f64::INFINITY; 3];
        if let Some(f) = self.table.data_term {
            // SAFETY: the arrays have the lengths that the header promises.
            succeeded(unsafe {
                f(
                    self.table.user,
                    x.as_ptr(),
                    order as i32,
                    jet.as_mut_ptr(),
                    errors.as_mut_ptr(),
                )
            })?;
        }
        Ok(errors)
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> cpgd::Result<Interval> {
        let f = self.table.norm_squared.ok_or(Error::NoErrorBounds)?;
        let mut enclosure = cpgd_interval {
            lower: 0.0,
            upper: f64::INFINITY,
        };
        // SAFETY: the caller vouched for the callback and its `user`.
        succeeded(unsafe { f(self.table.user, &mut enclosure) })?;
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
        let Some(f) = self.table.suggest_mean else {
            return false;
        };
        let mean = &mut mean[..self.dimension];
        mean.fill(f64::NAN);
        // SAFETY: `mean` has d elements.
        let code = unsafe { f(self.table.user, fraction, mean.as_mut_ptr()) };
        code == 0 && mean.iter().all(|t| t.is_finite())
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
        call(error, |c| {
            let out = Out::new("observation", observation)?;
            check_pointer("callbacks", callbacks)?;
            let table = tagged::read("callbacks", callbacks)?;
            if table.data_term.is_none() {
                return Err(Failure::Argument(
                    CPGD_ERROR_POINTER,
                    "callbacks.data_term",
                    "is NULL",
                ));
            }
            // These hold tau and the dimension to the library's ranges.
            Kernel::new(tau)?;
            Kernel::derivative_bound(dimension, 0, 0)?;
            let thread_safe = flag("thread_safe", table.thread_safe)?.unwrap_or(false);
            let kind = Kind::Callbacks(Callbacks {
                table,
                dimension,
                tau,
                thread_safe,
            });
            out.set(c.place((memory, memory_len), 0, |_| Ok(cpgd_observation(kind)))?)
        })
    }
}

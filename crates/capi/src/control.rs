//! How long work is watched and stopped.

use crate::defaults::{CPGD_DEFAULT, given_count, given_flag, given_number};
use crate::error::{CPGD_ERROR_INVALID_VALUE, cpgd_code};
use crate::failure::{Failure, Result};
use crate::tagged::{self, Tagged};
use core::ffi::c_void;
use core::ops::ControlFlow;
use core::ptr::null_mut;
use cpgd::{Control, Progress, Stage};

/// The work that a progress report counts: one of CPGD_STAGE_*. A later version may add stages.
pub type cpgd_stage = i32;

/// Rows spread onto a grid.
pub const CPGD_STAGE_COMPRESS: cpgd_stage = 0;
/// Rows of the double sum |y|^2.
pub const CPGD_STAGE_NORM: cpgd_stage = 1;
/// Iterations of a solver.
pub const CPGD_STAGE_SOLVE: cpgd_stage = 2;
/// Boxes of the branch and bound.
pub const CPGD_STAGE_CERTIFY: cpgd_stage = 3;
/// Passes over the data that raise the likelihood.
pub const CPGD_STAGE_REFINE: cpgd_stage = 4;
/// Nodes of the search that proves a mixture best.
pub const CPGD_STAGE_PROVE: cpgd_stage = 5;

pub(crate) fn stage_code(stage: Stage) -> cpgd_stage {
    match stage {
        Stage::Compress => CPGD_STAGE_COMPRESS,
        Stage::Norm => CPGD_STAGE_NORM,
        Stage::Solve => CPGD_STAGE_SOLVE,
        Stage::Certify => CPGD_STAGE_CERTIFY,
        Stage::Refine => CPGD_STAGE_REFINE,
        Stage::Prove => CPGD_STAGE_PROVE,
        // `Stage` is non-exhaustive. A test in `variants` fails if one of its variants gets here.
        _ => CPGD_STAGE_SOLVE,
    }
}

/// Called between units of work, always on the calling thread. `total` is 0 where it is unknown,
/// and for CPGD_STAGE_CERTIFY it is a rough forecast.
/// Return 0 to go on, or anything else to stop with CPGD_STATUS_INTERRUPTED.
pub type cpgd_progress_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, stage: cpgd_stage, done: u64, total: u64) -> i32,
>;

/// The threads, the time limit and the progress callback of one call. Start from cpgd_control_init, and
/// not from zeros, which would be a limit of 0 seconds.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_control {
    /// sizeof this struct.
    pub size: usize,
    /// The default is NULL, for none.
    pub on_progress: cpgd_progress_fn,
    /// Passed to `on_progress`.
    pub user: *mut c_void,
    /// The most threads. Results do not depend on it. The default is 1, and libcpgd_core.a uses 1.
    pub threads: i64,
    /// Seconds from the start of the call. The default is no limit. libcpgd_core.a has no clock and
    /// refuses one: stop it from `on_progress`.
    pub time_limit: f64,
    /// With 0, as in a struct that was zeroed, a `time_limit` of 0 is CPGD_ERROR_INVALID_VALUE. The
    /// default is 1: such a call stops at once.
    pub allow_zero_time: i32,
}

unsafe impl Tagged for cpgd_control {}

impl Default for cpgd_control {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            on_progress: None,
            user: null_mut(),
            threads: CPGD_DEFAULT.into(),
            time_limit: CPGD_DEFAULT.into(),
            allow_zero_time: CPGD_DEFAULT,
        }
    }
}

/// Sets `size`, which is `sizeof *control`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_control_init(control: *mut cpgd_control, size: usize) -> cpgd_code {
    unsafe { tagged::init(control, size) }
}

/// The threads on which an observation may be evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Threads {
    /// As many as the control allows.
    Any,
    /// The calling thread alone, whatever the control says.
    CallerOnly,
}

/// Runs `work` under the caller's control.
pub(crate) unsafe fn controlled<T>(
    control: *const cpgd_control,
    threads: Threads,
    work: impl FnOnce(&mut Control) -> cpgd::Result<T>,
) -> Result<T> {
    let given = unsafe { tagged::read("control", control)? };
    refuse_if_zeroed(&given)?;

    let threads_asked = given_count("threads", given.threads)?.unwrap_or(1);
    let thread_count = match threads {
        Threads::Any => threads_asked,
        Threads::CallerOnly => 1,
    };

    let mut on_progress = |progress: &Progress| unsafe { report_progress(&given, progress) };
    let control = Control::new().on_progress(&mut on_progress);
    let mut control = with_limits(control, thread_count, given_number(given.time_limit))?;

    Ok(work(&mut control)?)
}

/// A zeroed control would stop the work before it began, and that would pass for a result.
fn refuse_if_zeroed(control: &cpgd_control) -> Result<()> {
    let allowed = given_flag("allow_zero_time", control.allow_zero_time)?.unwrap_or(true);
    if control.time_limit == 0.0 && !allowed {
        let fault = "is 0 seconds, as in a zeroed cpgd_control: start from cpgd_control_init";
        return Err(Failure::argument(
            CPGD_ERROR_INVALID_VALUE,
            "time_limit",
            fault,
        ));
    }
    Ok(())
}

/// Tells the caller's callback, if there is one, and asks it whether to go on.
unsafe fn report_progress(control: &cpgd_control, progress: &Progress) -> ControlFlow<()> {
    let Some(callback) = control.on_progress else {
        return ControlFlow::Continue(());
    };

    let stage = stage_code(progress.stage);
    let total = progress.total.unwrap_or(0);
    match unsafe { callback(control.user, stage, progress.done, total) } {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    }
}

#[cfg(feature = "std")]
fn with_limits(control: Control, threads: usize, seconds: Option<f64>) -> Result<Control> {
    use core::time::Duration;

    let control = control.threads(threads);
    match seconds {
        None => Ok(control),
        Some(seconds @ 0.0..) => {
            let limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
            Ok(control.time_limit(limit))
        }
        Some(seconds) => Err(Failure::invalid("time_limit", seconds, "at least 0")),
    }
}

/// Without `std` there is one thread and no clock.
#[cfg(not(feature = "std"))]
fn with_limits(control: Control, _threads: usize, seconds: Option<f64>) -> Result<Control> {
    use crate::error::CPGD_ERROR_UNSUPPORTED;

    if seconds.is_some() {
        let fault = "needs a clock, and this build has none";
        return Err(Failure::argument(
            CPGD_ERROR_UNSUPPORTED,
            "time_limit",
            fault,
        ));
    }
    Ok(control)
}

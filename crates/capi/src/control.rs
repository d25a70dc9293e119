//! How long work is watched and stopped, and how it says why it ended.

use crate::error::*;
use crate::tagged::{self, Tagged, count, number};
use core::ffi::{CStr, c_char, c_void};
use core::ops::ControlFlow;
use core::ptr::{null, null_mut};
use cpgd::{Control, Progress, Stage, Status};

/// In a signed or floating-point field of some settings: the default.
pub const CPGD_DEFAULT: i32 = -1;

/// Why work stopped: one of CPGD_STATUS_*. Each comes with the best result so far. A later version
/// may add statuses.
pub type cpgd_status = i32;

/// None of our solvers has run.
pub const CPGD_STATUS_NONE: cpgd_status = 0;
/// More steps would help.
pub const CPGD_STATUS_RUNNING: cpgd_status = 1;
/// The stopping rule was met. This alone proves nothing.
pub const CPGD_STATUS_CONVERGED: cpgd_status = 2;
/// The gap that was asked for is proved.
pub const CPGD_STATUS_CERTIFIED: cpgd_status = 3;
/// The search ended, and J' is too far from the optimality conditions for the gap asked for.
pub const CPGD_STATUS_GAP_NOT_REACHED: cpgd_status = 4;
/// The limit on iterations was reached.
pub const CPGD_STATUS_ITERATION_LIMIT: cpgd_status = 5;
/// A particle should be born, and there is no room for it.
pub const CPGD_STATUS_PARTICLE_LIMIT: cpgd_status = 6;
/// The budget of boxes ran out.
pub const CPGD_STATUS_BOX_LIMIT: cpgd_status = 7;
/// The room for open boxes ran out.
pub const CPGD_STATUS_MEMORY_LIMIT: cpgd_status = 8;
/// The time ran out.
pub const CPGD_STATUS_TIME_LIMIT: cpgd_status = 9;
/// Rounding errors are larger than the gap that was asked for.
pub const CPGD_STATUS_PRECISION_LIMIT: cpgd_status = 10;
/// The next step would reach u = 0 or overflow, and was not taken.
pub const CPGD_STATUS_DEGENERATE: cpgd_status = 11;
/// The progress callback asked to stop.
pub const CPGD_STATUS_INTERRUPTED: cpgd_status = 12;

const STATUSES: [(cpgd_status, Option<Status>, &CStr); 13] = [
    (CPGD_STATUS_NONE, None, c"none"),
    (CPGD_STATUS_RUNNING, Some(Status::Running), c"running"),
    (CPGD_STATUS_CONVERGED, Some(Status::Converged), c"converged"),
    (CPGD_STATUS_CERTIFIED, Some(Status::Certified), c"certified"),
    (
        CPGD_STATUS_GAP_NOT_REACHED,
        Some(Status::GapNotReached),
        c"gap_not_reached",
    ),
    (
        CPGD_STATUS_ITERATION_LIMIT,
        Some(Status::IterationLimit),
        c"iteration_limit",
    ),
    (
        CPGD_STATUS_PARTICLE_LIMIT,
        Some(Status::ParticleLimit),
        c"particle_limit",
    ),
    (CPGD_STATUS_BOX_LIMIT, Some(Status::BoxLimit), c"box_limit"),
    (
        CPGD_STATUS_MEMORY_LIMIT,
        Some(Status::MemoryLimit),
        c"memory_limit",
    ),
    (
        CPGD_STATUS_TIME_LIMIT,
        Some(Status::TimeLimit),
        c"time_limit",
    ),
    (
        CPGD_STATUS_PRECISION_LIMIT,
        Some(Status::PrecisionLimit),
        c"precision_limit",
    ),
    (
        CPGD_STATUS_DEGENERATE,
        Some(Status::Degenerate),
        c"degenerate",
    ),
    (
        CPGD_STATUS_INTERRUPTED,
        Some(Status::Interrupted),
        c"interrupted",
    ),
];

pub(crate) fn status_code(status: impl Into<Option<Status>>) -> cpgd_status {
    let status = status.into();
    STATUSES
        .iter()
        .find(|row| row.1 == status)
        .map_or(CPGD_STATUS_NONE, |row| row.0)
}

/// The name that JSON files use, such as "time_limit", or NULL for no status. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn cpgd_status_name(status: cpgd_status) -> *const c_char {
    STATUSES
        .iter()
        .find(|row| row.0 == status)
        .map_or(null(), |row| row.2.as_ptr())
}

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

/// Called between units of work, always on the calling thread. `total` is 0 where it is unknown.
/// Return 0 to go on, or anything else to stop with CPGD_STATUS_INTERRUPTED.
pub type cpgd_progress_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, stage: cpgd_stage, done: u64, total: u64) -> i32,
>;

/// The threads, the time limit and the progress callback of one call.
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
}

unsafe impl Tagged for cpgd_control {}

impl Default for cpgd_control {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            on_progress: None,
            user: null_mut(),
            threads: -1,
            time_limit: -1.0,
        }
    }
}

/// Sets `size`, which is `sizeof *control`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_control_init(control: *mut cpgd_control, size: usize) -> cpgd_code {
    unsafe { tagged::init(control, size) }
}

/// Runs `work` under the caller's control, on one thread unless `parallel`.
pub(crate) unsafe fn controlled<T>(
    control: *const cpgd_control,
    parallel: bool,
    work: impl FnOnce(&mut Control) -> cpgd::Result<T>,
) -> Result<T> {
    let given = unsafe { tagged::read("control", control)? };
    let threads = count("threads", given.threads)?
        .filter(|_| parallel)
        .unwrap_or(1);
    let mut report = |progress: &Progress| {
        let stage = match progress.stage {
            Stage::Compress => CPGD_STAGE_COMPRESS,
            Stage::Norm => CPGD_STAGE_NORM,
            Stage::Certify => CPGD_STAGE_CERTIFY,
            Stage::Refine => CPGD_STAGE_REFINE,
            _ => CPGD_STAGE_SOLVE,
        };
        let total = progress.total.unwrap_or(0);
        let stop = given
            .on_progress
            .is_some_and(|f| unsafe { f(given.user, stage, progress.done, total) } != 0);
        if stop {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let mut control = limited(
        Control::new().on_progress(&mut report),
        threads,
        number(given.time_limit),
    )?;
    Ok(work(&mut control)?)
}

#[cfg(feature = "std")]
fn limited(control: Control, threads: usize, seconds: Option<f64>) -> Result<Control> {
    use core::time::Duration;
    let control = control.threads(threads);
    match seconds {
        None => Ok(control),
        Some(seconds @ 0.0..) => {
            Ok(control.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
        }
        Some(seconds) => Err(invalid("time_limit", seconds, "at least 0")),
    }
}

#[cfg(not(feature = "std"))]
fn limited(control: Control, _threads: usize, seconds: Option<f64>) -> Result<Control> {
    match seconds {
        None => Ok(control),
        Some(_) => Err(Failure::Argument(
            CPGD_ERROR_UNSUPPORTED,
            "time_limit",
            "needs a clock, and this build has none",
        )),
    }
}

#[test]
fn statuses_have_the_names_of_the_library() {
    for (code, status, name) in STATUSES {
        assert_eq!(name.to_str(), Ok(status.map_or("none", Status::name)));
        assert_eq!(
            (status_code(status), cpgd_status_name(code)),
            (code, name.as_ptr())
        );
    }
}

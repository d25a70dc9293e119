//! Why work stopped.

use core::ffi::c_char;
use core::ptr::null;
use cpgd::Status;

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
/// The budget of boxes, or of nodes, ran out.
pub const CPGD_STATUS_BOX_LIMIT: cpgd_status = 7;
/// The room for open boxes, or for open nodes, ran out.
pub const CPGD_STATUS_MEMORY_LIMIT: cpgd_status = 8;
/// The time ran out.
pub const CPGD_STATUS_TIME_LIMIT: cpgd_status = 9;
/// Rounding errors are larger than the gap that was asked for.
pub const CPGD_STATUS_PRECISION_LIMIT: cpgd_status = 10;
/// The next step would reach u = 0 or overflow, and was not taken.
pub const CPGD_STATUS_DEGENERATE: cpgd_status = 11;
/// The progress callback asked to stop.
pub const CPGD_STATUS_INTERRUPTED: cpgd_status = 12;
/// A mixture is proved to beat the model by more than the gap that was asked for.
pub const CPGD_STATUS_REFUTED: cpgd_status = 13;
/// The optimum is proved unique, with an atom near each of the measure's and no other.
pub const CPGD_STATUS_PROVED: cpgd_status = 14;
/// No stationary measure with these atoms could be singled out near this one.
pub const CPGD_STATUS_NOT_ISOLATED: cpgd_status = 15;
/// J' is not proved to rise on every side of an atom.
pub const CPGD_STATUS_FLAT_MINIMUM: cpgd_status = 16;
/// The stationary measure near this one is proved not to be the optimum.
pub const CPGD_STATUS_NOT_OPTIMAL: cpgd_status = 17;

pub(crate) fn status_code(status: Status) -> cpgd_status {
    match status {
        Status::Running => CPGD_STATUS_RUNNING,
        Status::Converged => CPGD_STATUS_CONVERGED,
        Status::Certified => CPGD_STATUS_CERTIFIED,
        Status::GapNotReached => CPGD_STATUS_GAP_NOT_REACHED,
        Status::IterationLimit => CPGD_STATUS_ITERATION_LIMIT,
        Status::ParticleLimit => CPGD_STATUS_PARTICLE_LIMIT,
        Status::BoxLimit => CPGD_STATUS_BOX_LIMIT,
        Status::MemoryLimit => CPGD_STATUS_MEMORY_LIMIT,
        Status::TimeLimit => CPGD_STATUS_TIME_LIMIT,
        Status::PrecisionLimit => CPGD_STATUS_PRECISION_LIMIT,
        Status::Degenerate => CPGD_STATUS_DEGENERATE,
        Status::Interrupted => CPGD_STATUS_INTERRUPTED,
        Status::Refuted => CPGD_STATUS_REFUTED,
        Status::Proved => CPGD_STATUS_PROVED,
        Status::NotIsolated => CPGD_STATUS_NOT_ISOLATED,
        Status::FlatMinimum => CPGD_STATUS_FLAT_MINIMUM,
        Status::NotOptimal => CPGD_STATUS_NOT_OPTIMAL,
        // `Status` is non-exhaustive. A test in `variants` fails if one of its variants gets here.
        _ => CPGD_STATUS_NONE,
    }
}

/// The name that JSON files use, such as "time_limit", or NULL for no status. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn cpgd_status_name(status: cpgd_status) -> *const c_char {
    let name = match status {
        CPGD_STATUS_NONE => c"none",
        CPGD_STATUS_RUNNING => c"running",
        CPGD_STATUS_CONVERGED => c"converged",
        CPGD_STATUS_CERTIFIED => c"certified",
        CPGD_STATUS_GAP_NOT_REACHED => c"gap_not_reached",
        CPGD_STATUS_ITERATION_LIMIT => c"iteration_limit",
        CPGD_STATUS_PARTICLE_LIMIT => c"particle_limit",
        CPGD_STATUS_BOX_LIMIT => c"box_limit",
        CPGD_STATUS_MEMORY_LIMIT => c"memory_limit",
        CPGD_STATUS_TIME_LIMIT => c"time_limit",
        CPGD_STATUS_PRECISION_LIMIT => c"precision_limit",
        CPGD_STATUS_DEGENERATE => c"degenerate",
        CPGD_STATUS_INTERRUPTED => c"interrupted",
        CPGD_STATUS_REFUTED => c"refuted",
        CPGD_STATUS_PROVED => c"proved",
        CPGD_STATUS_NOT_ISOLATED => c"not_isolated",
        CPGD_STATUS_FLAT_MINIMUM => c"flat_minimum",
        CPGD_STATUS_NOT_OPTIMAL => c"not_optimal",
        _ => return null(),
    };
    name.as_ptr()
}

//! The loop that steps a solver.

use crate::control::{Control, Stage, Status};
use crate::error::Result;

/// How a run counts its steps for the progress callback.
#[derive(Clone, Copy)]
pub(super) enum Count {
    /// On from this many earlier steps, with no total: the solver should stop long before its limit.
    From(usize),
    /// From 0, with the limit as the total.
    ToLimit,
}

/// Takes up to `limit` steps, while each returns [`Status::Running`] and `control` lets it go on.
pub(super) fn run_steps(
    control: &mut Control,
    limit: usize,
    count: Count,
    mut step: impl FnMut() -> Result<Status>,
) -> Result<Status> {
    let (earlier, total) = match count {
        Count::From(earlier) => (earlier, None),
        Count::ToLimit => (0, Some(limit as u64)),
    };

    for taken in 0..limit {
        if let Some(stop) = control.poll(Stage::Solve, (earlier + taken) as u64, total) {
            return Ok(stop);
        }

        let status = step()?;
        if status != Status::Running {
            return Ok(status);
        }
    }

    Ok(Status::IterationLimit)
}

//! How a step of the proof ends the whole of it.

use crate::control::{Control, Stage, Status};
use crate::error::Error;
use crate::numeric::rounding::check_mode;

/// Why the proof goes no further.
#[derive(Debug)]
pub(super) enum Halt {
    /// A test failed, or a limit was met. The caller gets a result with this status.
    Unproved(Status),
    /// The caller gets this error.
    Error(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// What a step gives, if the proof goes on.
pub(super) type Step<T> = Result<T, Halt>;

/// Goes on only if a test `holds`. Tests are put so that NaN fails them.
pub(super) fn require(holds: bool, otherwise: Status) -> Step<()> {
    if holds {
        Ok(())
    } else {
        Err(Halt::Unproved(otherwise))
    }
}

/// Lets `control` stop the work that comes before the first box.
pub(super) fn poll(control: &mut Control) -> Step<()> {
    let stop = control.poll(Stage::Certify, 0, None);
    // The progress callback may have changed the mode.
    check_mode()?;
    stop.map_or(Ok(()), |status| Err(Halt::Unproved(status)))
}

//! How long work is watched and stopped, and how it says why it ended.

mod status;

pub use status::Status;

use core::fmt;
use core::ops::ControlFlow;

/// No batch of work has more items than this to share out.
pub(crate) const MAX_THREADS: usize = 256;

/// The kind of work that a [`Progress`] report counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Rows spread onto a grid.
    Compress,
    /// Rows of the double sum ‖y‖².
    Norm,
    /// Iterations of a solver.
    Solve,
    /// Boxes of the branch and bound.
    Certify,
    /// Passes over the data that raise the likelihood.
    Refine,
    /// Nodes of the search that proves a mixture best.
    Prove,
}

/// What a progress callback is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The work under way.
    pub stage: Stage,
    /// How many units of it are done.
    pub done: u64,
    /// How many there will be, where that is known. For [`Stage::Certify`] it is a rough forecast,
    /// which is revised as the work goes on and is more often too low than too high.
    pub total: Option<u64>,
}

type Callback<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// The threads, the deadline and the progress callback of long work.
///
/// One control can serve several calls in a row. Once it has stopped one it stops the rest at
/// once, so resume with a new one.
///
/// ```
/// use core::ops::ControlFlow;
/// use cpgd::{Control, Progress, Stage, Status};
///
/// let mut up_to_ten = |progress: &Progress| match progress.done {
///     ..10 => ControlFlow::Continue(()),
///     _ => ControlFlow::Break(()),
/// };
/// let mut control = Control::new().on_progress(&mut up_to_ten);
///
/// assert_eq!(control.poll(Stage::Solve, 9, None), None);
/// assert_eq!(control.poll(Stage::Solve, 10, None), Some(Status::Interrupted));
/// assert_eq!(control.stopped(), Some(Status::Interrupted));
/// ```
#[derive(Default)]
pub struct Control<'a> {
    callback: Option<Callback<'a>>,
    threads: usize,
    stopped: Option<Status>,
    #[cfg(feature = "std")]
    deadline: Option<std::time::Instant>,
}

impl<'a> Control<'a> {
    /// One thread, no deadline and no callback.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `callback` between units of work, always on the calling thread. `Break` stops the
    /// work with [`Status::Interrupted`]. Without `std`, this is how to impose a time limit.
    pub fn on_progress(
        mut self,
        callback: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Self {
        self.callback = Some(callback);
        self
    }

    /// Uses up to `threads` threads, which start and end inside each call. Results do not depend
    /// on the number.
    #[cfg(feature = "std")]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Stops with [`Status::TimeLimit`] once `limit` has passed, counted from now.
    #[cfg(feature = "std")]
    pub fn time_limit(mut self, limit: core::time::Duration) -> Self {
        self.deadline = std::time::Instant::now().checked_add(limit);
        self
    }

    /// Why this control has stopped work, if it has.
    pub fn stopped(&self) -> Option<Status> {
        self.stopped
    }

    /// Reports progress. Returns the status to stop with, if the work must stop.
    pub fn poll(&mut self, stage: Stage, done: u64, total: Option<u64>) -> Option<Status> {
        if self.stopped.is_none()
            && let Some(callback) = &mut self.callback
            && callback(&Progress { stage, done, total }).is_break()
        {
            self.stopped = Some(Status::Interrupted);
        }

        #[cfg(feature = "std")]
        if self.stopped.is_none()
            && let Some(deadline) = self.deadline
            && std::time::Instant::now() >= deadline
        {
            self.stopped = Some(Status::TimeLimit);
        }

        self.stopped
    }

    /// Stops the work, as another rank has.
    #[cfg(feature = "alloc")]
    pub(crate) fn stop(&mut self, status: Status) {
        self.stopped = Some(status);
    }

    /// The same threads, for work too short to stop.
    #[cfg(feature = "alloc")]
    pub(crate) fn unstoppable<'b>(&self) -> Control<'b> {
        Control {
            threads: self.threads,
            ..Control::default()
        }
    }

    /// The number of threads to use, from 1 to [`MAX_THREADS`].
    pub(crate) fn thread_count(&self) -> usize {
        self.threads.clamp(1, MAX_THREADS)
    }
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("threads", &self.thread_count())
            .field("stopped", &self.stopped)
            .finish_non_exhaustive()
    }
}

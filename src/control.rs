//! How long work is watched and stopped, and how it says why it ended.

use core::fmt;
use core::ops::ControlFlow;

/// Where a solver, a certificate or a fit stands. Every status comes with the best result so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// More steps would help.
    Running,
    /// The stopping rule was met. This alone proves nothing.
    Converged,
    /// The gap that was asked for is proved.
    Certified,
    /// The search ended, and J' is too far from the optimality conditions for the gap asked for.
    GapNotReached,
    /// The limit on iterations was reached.
    IterationLimit,
    /// A particle should be born, and there is no room for it.
    ParticleLimit,
    /// The budget of boxes ran out.
    BoxLimit,
    /// The room for open boxes ran out.
    MemoryLimit,
    /// The time ran out.
    TimeLimit,
    /// Rounding errors are larger than the gap that was asked for.
    PrecisionLimit,
    /// The next step would reach u = 0 or overflow, and was not taken.
    Degenerate,
    /// The progress callback asked to stop.
    Interrupted,
}

impl Status {
    /// The name that JSON files use, such as `"time_limit"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Converged => "converged",
            Self::Certified => "certified",
            Self::GapNotReached => "gap_not_reached",
            Self::IterationLimit => "iteration_limit",
            Self::ParticleLimit => "particle_limit",
            Self::BoxLimit => "box_limit",
            Self::MemoryLimit => "memory_limit",
            Self::TimeLimit => "time_limit",
            Self::PrecisionLimit => "precision_limit",
            Self::Degenerate => "degenerate",
            Self::Interrupted => "interrupted",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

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
}

/// What a progress callback is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The work under way.
    pub stage: Stage,
    /// How many units of it are done.
    pub done: u64,
    /// How many there will be, where that is known.
    pub total: Option<u64>,
}

type Callback<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// The threads, the deadline and the progress callback of long work.
///
/// One control can serve several calls in a row. Once it has stopped one it stops the rest at
/// once, so resume with a new one.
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
            && self
                .deadline
                .is_some_and(|at| std::time::Instant::now() >= at)
        {
            self.stopped = Some(Status::TimeLimit);
        }
        self.stopped
    }

    /// The same threads, for work too short to stop.
    #[cfg(feature = "alloc")]
    pub(crate) fn unstoppable(&self) -> Control<'static> {
        Control {
            threads: self.threads,
            ..Control::default()
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.clamp(1, MAX_THREADS)
    }
}

/// No batch of work has more items than this to share out.
pub(crate) const MAX_THREADS: usize = 256;

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("threads", &self.thread_count())
            .field("stopped", &self.stopped)
            .finish_non_exhaustive()
    }
}

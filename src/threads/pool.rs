//! Helper threads that stay awake between batches.
//!
//! A batch takes a few milliseconds, and so does waking an idle core of a virtual machine. So the
//! helpers and the caller wait for each other by yielding, and sleep only after a while.

use crate::error::{Error, Result};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use core::time::Duration;
use rayon_core::{ThreadBuilder, ThreadPool, ThreadPoolBuilder, Yield};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Instant;

/// How long a thread waits by yielding. Longer would bridge more gaps, and waste more of a core.
const AWAKE: Duration = Duration::from_millis(30);
/// How long an idle helper then sleeps between looks for work.
const NAP: Duration = Duration::from_millis(1);

pub(super) struct Pool {
    /// Taken on drop, since the threads end only once it is gone.
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    dismissed: Arc<AtomicBool>,
}

/// The error of an item.
#[derive(Clone, Copy)]
struct Failure {
    index: usize,
    error: Error,
}

impl Pool {
    /// Starts `count` helpers, or none if the system refuses any.
    pub(super) fn start(count: usize) -> Option<Self> {
        let mut started = Self {
            pool: None,
            handles: Vec::new(),
            dismissed: Arc::default(),
        };

        let spawn = |helper: ThreadBuilder| {
            let handle = thread::Builder::new().spawn(|| helper.run())?;
            started.handles.push(handle);
            Ok(())
        };
        let pool = ThreadPoolBuilder::new()
            .num_threads(count)
            .spawn_handler(spawn)
            .build()
            .ok()?;

        let dismissed = Arc::clone(&started.dismissed);
        pool.spawn_broadcast(move |_| look_for_work(&dismissed));
        started.pool = Some(pool);
        Some(started)
    }

    /// Has the caller, with the state `own`, and a helper for each of `others` take the items one
    /// by one. Returns the error of the first item that has one.
    pub(super) fn share<I: Send, S: Send>(
        &self,
        items: impl Iterator<Item = I> + Send,
        own: S,
        others: impl ExactSizeIterator<Item = S>,
        work: impl Fn(usize, I, &mut S) -> Result<()> + Sync,
    ) -> Result<()> {
        let queue = Mutex::new(items.enumerate());
        let first_failure: Mutex<Option<Failure>> = Mutex::new(None);
        let next_item = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();

        self.run(own, others, |mut state| {
            while let Some((index, item)) = next_item() {
                if let Err(error) = work(index, item, &mut state) {
                    let mut first = first_failure.lock().unwrap_or_else(PoisonError::into_inner);
                    if first.is_none_or(|earlier| index < earlier.index) {
                        *first = Some(Failure { index, error });
                    }
                    break;
                }
            }
        });

        match first_failure
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
        {
            Some(failure) => Err(failure.error),
            None => Ok(()),
        }
    }

    /// Runs `task` on `own` here and on each of `others` there, and waits for all.
    fn run<S: Send>(
        &self,
        own: S,
        others: impl ExactSizeIterator<Item = S>,
        task: impl Fn(S) + Sync,
    ) {
        let Some(pool) = &self.pool else {
            unreachable!("the pool is taken only on drop")
        };
        let running = &AtomicUsize::new(others.len());
        let task = &task;

        pool.in_place_scope(|scope| {
            for state in others {
                scope.spawn(move |_| {
                    task(state);
                    running.fetch_sub(1, Ordering::Relaxed);
                });
            }
            task(own);

            let done = Instant::now();
            while running.load(Ordering::Relaxed) > 0 && done.elapsed() < AWAKE {
                thread::yield_now();
            }
            // The last helper needs a moment to tell the scope, which would otherwise go to sleep.
            thread::yield_now();
        });
    }
}

/// A helper's whole life.
fn look_for_work(dismissed: &AtomicBool) {
    let mut last_busy = Instant::now();
    while !dismissed.load(Ordering::Relaxed) {
        match rayon_core::yield_now() {
            Some(Yield::Executed) => last_busy = Instant::now(),
            _ if last_busy.elapsed() < AWAKE => thread::yield_now(),
            _ => thread::sleep(NAP),
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.dismissed.store(true, Ordering::Relaxed);
        self.pool = None;

        // A panic in a task has already reached the caller through its scope.
        for handle in self.handles.drain(..) {
            drop(handle.join());
        }
    }
}

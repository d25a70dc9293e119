//! Helper threads that stay awake between batches.
//!
//! A batch takes a few milliseconds, and so does waking an idle core of a virtual machine. So the
//! helpers and the caller wait for each other by yielding, and sleep only after a while.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use core::time::Duration;
use rayon_core::{ThreadPool, ThreadPoolBuilder, Yield};
use std::thread::{self, JoinHandle};
use std::time::Instant;

const AWAKE: Duration = Duration::from_millis(30);

pub(super) struct Helpers {
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    dismissed: Arc<AtomicBool>,
}

impl Helpers {
    pub(super) fn start(count: usize) -> Option<Self> {
        let mut helpers = Self {
            pool: None,
            handles: Vec::new(),
            dismissed: Arc::default(),
        };
        let spawn = |helper: rayon_core::ThreadBuilder| {
            thread::Builder::new()
                .spawn(|| helper.run())
                .map(|handle| helpers.handles.push(handle))
        };
        let pool = ThreadPoolBuilder::new()
            .num_threads(count)
            .spawn_handler(spawn)
            .build()
            .ok()?;
        let dismissed = Arc::clone(&helpers.dismissed);
        pool.spawn_broadcast(move |_| {
            let mut busy = Instant::now();
            while !dismissed.load(Ordering::Relaxed) {
                match rayon_core::yield_now() {
                    Some(Yield::Executed) => busy = Instant::now(),
                    _ if busy.elapsed() < AWAKE => thread::yield_now(),
                    _ => thread::sleep(Duration::from_millis(1)),
                }
            }
        });
        helpers.pool = Some(pool);
        Some(helpers)
    }

    /// Runs `task` on `own` here and on each of `others` there, and waits for all.
    pub(super) fn run<S: Send>(
        &self,
        own: S,
        others: impl ExactSizeIterator<Item = S>,
        task: impl Fn(S) + Sync,
    ) {
        let Some(pool) = &self.pool else {
            unreachable!("the pool is taken only on drop")
        };
        let (running, task) = (&AtomicUsize::new(others.len()), &task);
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

impl Drop for Helpers {
    fn drop(&mut self) {
        self.dismissed.store(true, Ordering::Relaxed);
        self.pool = None;
        // A panic in a task has already reached the caller through its scope.
        self.handles
            .drain(..)
            .for_each(|handle| drop(handle.join()));
    }
}

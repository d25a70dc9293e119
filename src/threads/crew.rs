//! Independent items shared among threads that live for one call, so that `fork` is safe.
//!
//! An item's result depends on the item alone, never on the thread that took it.

use crate::error::Result;

/// The calling thread and its helpers, which start when first needed and end with the crew.
pub(crate) struct Crew {
    threads: usize,
    #[cfg(feature = "std")]
    helpers: std::sync::OnceLock<Option<super::pool::Helpers>>,
}

impl Crew {
    pub(crate) const fn new(threads: usize) -> Self {
        Self {
            threads,
            #[cfg(feature = "std")]
            helpers: std::sync::OnceLock::new(),
        }
    }

    /// The calling thread alone.
    #[cfg(feature = "alloc")]
    pub(crate) fn solo() -> &'static Self {
        static SOLO: Crew = Crew::new(1);
        &SOLO
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Runs `work(index, item, state)` on every item, with a thread for each of `states`, as far as
    /// the crew goes. Returns the error of the first item that has one.
    pub(crate) fn for_each<I: Send, S: Send>(
        &self,
        items: impl ExactSizeIterator<Item = I> + Send,
        states: impl ExactSizeIterator<Item = S>,
        work: impl Fn(usize, I, &mut S) -> Result<()> + Sync,
    ) -> Result<()> {
        let mut states = states.take(self.threads.min(items.len()).max(1));
        let Some(mut own) = states.next() else {
            unreachable!("callers pass at least one state")
        };
        // If threads cannot be had, the caller does all the work.
        #[cfg(feature = "std")]
        if states.len() > 0
            && let Some(helpers) = self
                .helpers
                .get_or_init(|| super::pool::Helpers::start(self.threads - 1))
        {
            use std::sync::{Mutex, PoisonError};
            let (queue, failure) = (Mutex::new(items.enumerate()), Mutex::new(None));
            helpers.run(own, states, |mut state| {
                loop {
                    let next = queue.lock().unwrap_or_else(PoisonError::into_inner).next();
                    let Some((index, item)) = next else { break };
                    if let Err(error) = work(index, item, &mut state) {
                        let mut first = failure.lock().unwrap_or_else(PoisonError::into_inner);
                        if first.is_none_or(|(earlier, _)| index < earlier) {
                            *first = Some((index, error));
                        }
                        break;
                    }
                }
            });
            return failure
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner)
                .map_or(Ok(()), |(_, error)| Err(error));
        }
        items
            .enumerate()
            .try_for_each(|(index, item)| work(index, item, &mut own))
    }
}

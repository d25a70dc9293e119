//! Independent items shared among threads that live for one call, so that `fork` is safe.
//!
//! An item's result depends on the item alone, never on the thread that took it.

#[cfg(feature = "std")]
use super::pool::Pool;
use crate::error::Result;

/// The calling thread and its helpers, which start when first needed and end with the crew.
pub(crate) struct Crew {
    threads: usize,
    /// Holds `None` if the system gave no threads.
    #[cfg(feature = "std")]
    pool: std::sync::OnceLock<Option<Pool>>,
}

impl Crew {
    pub(crate) const fn new(threads: usize) -> Self {
        Self {
            threads,
            #[cfg(feature = "std")]
            pool: std::sync::OnceLock::new(),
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

        #[cfg(feature = "std")]
        if states.len() > 0
            && let Some(pool) = self.pool.get_or_init(|| Pool::start(self.threads - 1))
        {
            return pool.share(items, own, states, work);
        }

        // No helper is wanted, or none can be had.
        for (index, item) in items.enumerate() {
            work(index, item, &mut own)?;
        }
        Ok(())
    }
}

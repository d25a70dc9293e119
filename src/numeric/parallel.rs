//! Independent items shared among threads that live for one call, so that `fork` is safe.
//!
//! An item's result depends on the item alone, never on the thread that took it.

use crate::error::Result;

/// Runs `work(index, item, state)` on every item, with one thread for each of `states`. The first
/// is the calling thread. Returns the error of the first item that has one.
pub(crate) fn for_each<I: Send, S: Send>(
    items: impl ExactSizeIterator<Item = I> + Send,
    mut states: impl ExactSizeIterator<Item = S>,
    work: impl Fn(usize, I, &mut S) -> Result<()> + Sync,
) -> Result<()> {
    let Some(mut own) = states.next() else { unreachable!("callers pass at least one state") };
    #[cfg(feature = "std")]
    if states.len() > 0 && items.len() > 1 {
        use std::sync::{Mutex, PoisonError};
        let helpers = items.len() - 1;
        let queue = Mutex::new(items.enumerate());
        let failure = Mutex::new(None);
        let drain = |state: &mut S| loop {
            let next = queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            let Some((index, item)) = next else { break };
            if let Err(error) = work(index, item, state) {
                let mut first = failure.lock().unwrap_or_else(PoisonError::into_inner);
                if first.is_none_or(|(earlier, _)| index < earlier) {
                    *first = Some((index, error));
                }
                break;
            }
        };
        std::thread::scope(|scope| {
            for mut state in states.take(helpers) {
                // If a thread cannot be had, the others take its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || drain(&mut state));
            }
            drain(&mut own);
        });
        return failure
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .map_or(Ok(()), |(_, error)| Err(error));
    }
    items.enumerate().try_for_each(|(index, item)| work(index, item, &mut own))
}

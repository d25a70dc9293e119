//! Sharing work among threads that live for one call.

mod crew;
#[cfg(feature = "std")]
mod pool;

pub(crate) use crew::Crew;

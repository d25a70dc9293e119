//! The flags that several commands share, and what their own flags are built from.
//!
//! clap prints the doc comments of flags as their help.

mod builder;
mod limits;
mod prove;
mod table;
mod usage;
mod values;

pub use builder::Builder;
pub use limits::{LimitArgs, MAX_COMPONENTS};
pub use prove::ProveArgs;
pub use table::TableArgs;
pub use usage::UsageError;
pub use values::{count, fraction, length, penalty, step_size};

//! The flags that several commands share, and what their own flags are built from.
//!
//! clap prints the doc comments of flags as their help.

mod builder;
mod limits;
mod prove;
mod rows;
mod table;
mod usage;
mod values;

pub use builder::Builder;
pub use limits::LimitArgs;
pub use prove::ProveArgs;
pub use rows::{Missing, RowArgs};
pub use table::TableArgs;
pub use usage::UsageError;
pub use values::{
    MAX_COMPONENTS, Names, coordinate, count, count_range, fraction, length, name_pair, names,
    penalty, step_size,
};

//! Text for people: messages on standard error, and the parts of the reports.

mod cell;
mod escape;
pub mod layout;
mod message;
mod mixture;
pub mod number;
mod precision;
pub mod proof;
pub mod uniqueness;
mod words;

pub use cell::{csv_cell, unused_name};
pub use escape::{safe, safe_json};
pub use message::{error, is_quiet, note, set_quiet, warning};
pub use mixture::{components, correlations, groups};
pub use precision::CellRounding;
pub use words::{count, effective_size, list, quoted, scaled_names};

//! Text for people: messages on standard error, and the parts of the reports.

mod escape;
pub mod layout;
mod message;
pub mod number;
pub mod proof;
mod words;

pub use escape::{safe, safe_json};
pub use message::{error, is_quiet, note, set_quiet, warning};
pub use words::{count, list, scaled_names};

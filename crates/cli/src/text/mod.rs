//! Text for people: messages on standard error, and the parts of the reports.

mod escape;
pub mod layout;
mod message;
mod mixture;
pub mod number;
pub mod proof;
mod words;

pub use escape::{safe, safe_json};
pub use message::{error, is_quiet, note, set_quiet, warning};
pub use mixture::components;
pub use words::{count, list, quoted, scaled_names};

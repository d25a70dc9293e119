//! Reads tables and JSON files, from a path or from standard input.

mod gaps;
pub mod intervals;
mod json;
mod source;
mod spool;
mod table;

pub use gaps::check_gaps;
pub use json::{fitted_model, json, model};
pub use source::{check_distinct, is_dash, name};
pub use spool::{Spool, spool_with};
pub use table::{matrix, sample, table, table_with};

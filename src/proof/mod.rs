//! The proof that a mixture is globally best. docs/likelihood-proof.md has the argument, and the steps
//! that are cited here.
//!
//! These parts can make a proof false:
//!
//! | parts | job |
//! | --- | --- |
//! | [`scope`], [`rows`], `Table::distinct` | the domain, and the rows with their errors |
//! | [`sweep`], with [`crate::bound::priced`] | the largest excess on a node's cells |
//! | [`dual`], [`examination`] | the plane that this proves |
//! | [`node`], [`tree`] | nodes that between them hold every mixture of a count |
//! | [`campaign`], [`opening`], [`histogram`], [`ledger`] | which counts each bound holds for |
//! | [`enclosure`], [`contest`], [`conclusion`] | the model's own likelihood, and the claims |
//! | the function [`search`](fn@search) | joins them |
//!
//! The rest only makes it quick. [`schedule`] and the rest of [`search`](mod@search) choose what to do
//! next, and [`guide`] proposes the numbers that the parts above check. [`evidence`] exports them.

mod buffer;
mod campaign;
mod conclusion;
mod contest;
mod dual;
mod enclosure;
pub(crate) mod evidence;
mod examination;
mod guide;
mod histogram;
mod ledger;
mod node;
mod opening;
mod result;
mod rows;
mod schedule;
mod scope;
mod search;
mod settings;
mod sweep;
#[cfg(test)]
mod tests;
mod tree;

pub use evidence::Evidence;
pub(crate) use guide::finds::Find;
pub use result::{BelowFloor, Proof};
pub(crate) use search::{Question, search};
pub use settings::ProveSettings;
pub(crate) use settings::floors_for_columns;

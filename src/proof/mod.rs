//! The proof that a mixture is globally best, by branch and bound. docs/likelihood-proof.md has the
//! argument, and the steps that are cited here.
//!
//! These parts can make a proof false:
//!
//! | parts | job |
//! | --- | --- |
//! | [`scope`], [`rows`], `Table::distinct` | the domain, and the rows with their errors |
//! | [`node`], [`dive`], [`tree`], two items of [`targets`] | nodes that between them hold every mixture |
//! | [`cells`]; `load`, `allowance` and `prove` of [`relaxation`] | a node's bound, from [`crate::bound`] |
//! | [`examine`] | gives that bound to its node |
//! | [`finds`] | keeps a better mixture above the floors |
//! | [`enclosure`], [`contest`], [`ledger`], [`search`](mod@search) | the model's own likelihood, and the claims |
//!
//! The rest only makes it quick. [`relaxation`], with [`blend`] and [`nonnegative`], finds a good
//! guess for the bound. [`examine`] and [`targets`] say when a node is done, [`collapse`] and
//! [`branch`] where to cut it, and [`finds`] keeps the best mixtures that [`starts`] and the dives
//! lead to.

mod blend;
mod branch;
mod buffer;
mod cells;
mod collapse;
mod contest;
mod dive;
mod enclosure;
mod examine;
mod finds;
mod kernels;
mod ledger;
mod node;
mod nonnegative;
mod relaxation;
mod result;
mod rows;
mod scope;
mod search;
mod settings;
mod starts;
mod targets;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use finds::Find;
pub use result::Proof;
pub(crate) use search::{Question, search};
pub use settings::ProveSettings;
pub(crate) use settings::floors_for_columns;

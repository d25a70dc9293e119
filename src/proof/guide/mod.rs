//! What only guides the search. A fault here can make a proof slow or weak, but not false.
//!
//! | parts | job |
//! | --- | --- |
//! | [`relaxation`], from a [`hint`] | the dual that a sweep is to check |
//! | [`master`], with [`cover`] and [`nonnegative`] | the best guess for some [`atom`]s |
//! | [`peaks`] | the components that a guess does not allow for |
//! | [`branch`], [`halving`], [`sampling`] | where to cut a cell, and how to treat a box |
//! | [`targets`], [`work`] | when a node is done, and whose turn it is |
//! | [`finds`], from [`starts`] | good mixtures of each count |

mod atom;
pub(super) mod branch;
mod cover;
pub(super) mod finds;
pub(super) mod halving;
pub(super) mod hint;
mod kernels;
pub(super) mod master;
mod nonnegative;
mod peaks;
pub(super) mod relaxation;
pub(super) mod sampling;
pub(super) mod starts;
pub(super) mod targets;
pub(super) mod work;

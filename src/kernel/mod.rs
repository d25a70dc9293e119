//! The normalised kernel K, the feature Ψδₓ behind it, and their derivatives.

pub(crate) mod atoms;
pub(crate) mod chart;
mod function;
pub(crate) mod gram;
pub(crate) mod jet;
pub(crate) mod pair;

pub use function::Kernel;
pub(crate) use function::derivative_bound;
pub use jet::{JetErrors, Order};

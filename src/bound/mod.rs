//! Proved upper bounds on the likelihood of every mixture whose components lie in given cells.
//!
//! [`priced`] is the bound of `prove`, which charges each component. The rest of this layer is
//! `LikelihoodBound::on_cells`, which gives them away and samples a whole cell at once.
//! docs/envelope.md has its argument, and the steps that are cited here. In short, for any
//! positive fᵢ at the rows, Jensen's inequality bounds ln L by Σ cᵢ ln fᵢ and the largest value of
//! Σ cᵢ 𝒩(Xᵢ; x) / fᵢ over the cells. That largest value is the hard part:
//!
//! 1. [`outline`]: on each axis it lies on three edges of the cell, which are cut into pieces.
//! 2. [`envelope`] and [`divisors`]: along a piece, a Gaussian lies below a weighted mean of four
//!    fixed functions of the row, its *controls*.
//! 3. [`supremum`]: so it is enough to try every product of one control from each axis, of
//!    which there are as many as [`room`] allows.
//! 4. [`jensen`] puts the bound together, and [`node`] is the public entry.
//!
//! Logarithms are to base 2 in this layer, and those four lack the factor (2π)^(-d/2). Arrays over
//! the rows are padded to whole vectors, with copies of a row that have the weight 0.

mod divisors;
pub(crate) mod envelope;
pub(crate) mod jensen;
mod node;
pub(crate) mod outline;
pub(crate) mod priced;
pub(crate) mod room;
pub(crate) mod supremum;
#[cfg(test)]
mod tests;

pub use node::LikelihoodBound;

//! The priced bound's check of one box. docs/likelihood-proof.md has the argument.
//!
//! Take any number ℓᵢ for each row, and for a component x put Rᵢ = 𝒩(Xᵢ; x) / 2^ℓᵢ. The component
//! may spend a *gain* H on capping these ratios: Σ cᵢ ln⁺(Rᵢ / b) ≤ H. Its *excess* is what remains,
//! ln(Σ cᵢ min(Rᵢ, b) / N). If no component of a mixture has an excess above δ, then
//!
//! ```text
//! ln L ≤ ln 2 · Σ cᵢ ℓᵢ + (the sum of its components' gains) + N δ.
//! ```
//!
//! * [`ratios`] bounds the excess at a point, and on a box by each row's largest density there.
//! * [`corners`] bounds it on a box by its values at the corners.
//! * `smooth` bounds it to a higher order, where it is flat.
//! * [`boxes`] is the public entry.

mod boxes;
pub(crate) mod corners;
pub(crate) mod ratios;
#[cfg(feature = "alloc")]
pub(crate) mod smooth;
#[cfg(test)]
mod tests;

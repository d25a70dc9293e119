//! The proof that the optimum is unique, and of where it lies. docs/uniqueness.md follows the code
//! step by step.
//!
//! It works around a *centre*: a measure that is stationary to within rounding. A true stationary
//! measure μ* is enclosed near it, and the J' of μ* is proved positive but at its atoms.
//!
//! | step | file | what it does |
//! | --- | --- | --- |
//! | | [`prove`] | the entry point, which joins the steps |
//! | | [`polish`] | finds the centre, by Newton's method. No bound rests on it |
//! | 1 | [`norms`] | bounds the derivatives of a feature |
//! | 2 | [`movement`] | bounds what a move from the centre changes |
//! | 3 | [`equations`], [`gram`] | enclose the equations of stationarity, and their Jacobian |
//! | 3 | [`krawczyk`] | proves that a box around the centre holds a solution μ* |
//! | 4 | [`location`] | turns that box into enclosures in (ω, t, u) |
//! | 5 | [`basin`] | proves J' > 0 around each atom |
//! | 6 | [`difference`] | lets the certificate's search, on the centre, prove J' > 0 on the rest |
//! | 7 | [`basin`], [`gram`] | bound ε₂ and the least eigenvalue of Υ |
//! | 8 | [`enclosed`] | bounds the least eigenvalue of a matrix of intervals |

mod basin;
mod difference;
mod enclosed;
mod equations;
mod gram;
mod halt;
mod krawczyk;
mod location;
mod movement;
mod norms;
mod polish;
mod prove;
mod result;
#[cfg(test)]
mod tests;

#[cfg(feature = "alloc")]
pub(crate) use prove::{Attempt, Finding};
pub use result::Uniqueness;

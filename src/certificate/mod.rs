//! What can be proved about a measure. docs/proof.md follows the code step by step.
//!
//! A certificate rests on one number, a lower bound on J' over the whole domain. Here
//! J'(x) = κ + ⟨φₓ, r⟩, for the feature φₓ of norm 1 and the residual r = Ψμ - y, and m is the mass of
//! μ. [`crate::geometry::axis`] defines the width v, s = ln v and the local frame.
//!
//! | step | file | what it does |
//! | --- | --- | --- |
//! | | [`certify`] | the entry point, which joins the steps |
//! | 1 | [`gap`] | turns that number into a lower bound on the optimum |
//! | 3 | [`search`] | finds it, as the least bound of some boxes that cover the domain |
//! | 3 | [`boxes`], [`open_boxes`] | hold the boxes in a caller's memory |
//! | 4 | [`taylor`] | bounds J' on one box, as a quadratic model less its remainder |
//! | 4 | [`extent`] | gives the box's centre and half-widths |
//! | 4 | [`remainder`] | bounds the remainder |
//! | 4 | [`vacant`] | bounds J' on a box that lies far from the data |
//! | 5 | [`quadratic`] | bounds the model's minimum |
//!
//! The other steps are in lower layers: the enclosures (2) in [`crate::problem`], and the errors of a
//! jet in [`crate::kernel::atoms`] (6) and [`crate::observation`] (7 and 8). [`guards`] stands
//! apart: it proves step sizes for descent. [`lifted`] lends the search to the proof of uniqueness.

mod boxes;
mod certify;
mod extent;
mod gap;
mod guards;
mod lifted;
mod open_boxes;
mod quadratic;
mod remainder;
mod search;
mod settings;
mod taylor;
#[cfg(test)]
mod tests;
mod vacant;

pub(crate) use boxes::Corners;
pub use certify::Certificate;
pub use gap::{Bounds, DualPoint};
pub use guards::StepLimits;
pub(crate) use lifted::Lifted;
pub(crate) use search::{Goal, Outcome};
pub use settings::CertifySettings;

//! Plots of a fitted mixture and of a dual certificate, as self-contained SVG text.
//!
//! This crate is internal to the `cpgd` program: it is not published and its API is no promise.
//! It writes the SVG itself, because packing thousands of marks into one path is what keeps a
//! plot small. No font is loaded, and the same input gives the same text.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod axis;
mod certificate;
mod contour;
mod histogram;
mod mixture;
mod scatter;
mod summary;
mod svg;

pub use certificate::{Certificate, certificate};
pub use mixture::{Data, MAX_COLUMNS_SHOWN, Mixture, mixture};

/// An argument that cannot be plotted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(&'static str);

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "cannot plot: {}", self.0)
    }
}

impl std::error::Error for Error {}

fn require(condition: bool, message: &'static str) -> Result<(), Error> {
    if condition {
        Ok(())
    } else {
        Err(Error(message))
    }
}

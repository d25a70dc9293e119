//! Plots of a fitted mixture, of its proof and of a dual certificate, as self-contained SVG text.
//!
//! This crate is internal to the `cpgd` program: it is not published and its API is no promise.
//! It writes the SVG itself, because packing thousands of marks into one path is what keeps a
//! plot small. No font is loaded, and the same input gives the same text.
//!
//! Each kind of plot is a folder, `mixture`, `proof` or `certificate`, that knows nothing of the
//! others, and `stack` puts two on one page. They share these parts:
//!
//! | module | job |
//! | --- | --- |
//! | `figure` | Starts a document with its title and captions, and says where panels may begin |
//! | `axis` | Chooses ticks for a `range`, and draws them beside a panel |
//! | `svg` | Writes elements and text, and clips them to a panel |
//! | `label` | Words numbers, and cuts long names |
//! | `palette` | Names the colours |
//!
//! A position goes from the data's units to a fraction of a range, and from there to a pixel of a
//! panel. All layout numbers are in pixels.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod axis;
mod certificate;
mod error;
mod figure;
mod label;
mod mixture;
mod palette;
mod proof;
mod range;
mod stack;
mod svg;

pub use certificate::{Certificate, certificate};
pub use error::Error;
pub use mixture::{Data, MAX_COLUMNS_SHOWN, Mixture, mixture};
pub use proof::{Count, Proof, proof};
pub use stack::proved_mixture;

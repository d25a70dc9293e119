//! The part that allocates: solutions, mixtures and fits.

mod heap;

// The header lists the functions in this order.
mod text;

mod solve;

mod solution;

mod mixture;

mod scores;

mod fit_settings;

mod fit;

pub use {fit::*, fit_settings::*, mixture::*, scores::*, solution::*, solve::*, text::*};

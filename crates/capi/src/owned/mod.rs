//! The part that allocates: solutions, mixtures, proofs and fits.

mod heap;

// The header lists the functions in this order.
mod text;

mod solve;

mod solution;

mod mixture;

mod predict_settings;

mod scores;

mod prove_settings;

mod proof;

mod fit_settings;

mod fit;

mod source;

pub use {
    fit::*, fit_settings::*, mixture::*, predict_settings::*, proof::*, prove_settings::*,
    scores::*, solution::*, solve::*, source::*, text::*,
};

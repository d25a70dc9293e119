//! What a user should be told about a fit. [`sentences`] has the words, and docs/warnings.md the codes.

mod sentences;

use crate::control::Status;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// What the stage that chose the components tells the report.
#[derive(Clone, Copy, Default)]
pub(super) struct Remarks {
    /// More components than the cap allows would fit better.
    pub capped: bool,
    /// The search gave up being thorough.
    pub hurried: bool,
    /// The BLASSO solution is the empty measure.
    pub no_atoms: bool,
}

/// A warning, which prints as a sentence or two. Components and axes count from 0 here.
pub(super) enum Warning {
    /// The polish ran out of steps.
    StillRising,
    /// A limit or the caller stopped the fit.
    Stopped(Status),
    /// The search ran out of work.
    Hurried,
    /// The cap, which is this many components, binds.
    Capped(usize),
    /// Another of the counts that were asked for has a BIC lower by `gain`, which the guards charge back.
    PassedOver {
        components: usize,
        gain: f64,
    },
    /// The paper's estimator has no components.
    NoAtoms,
    /// No BLASSO problem could be posed.
    NoBlasso,

    ConstantColumn {
        column: String,
        floor: f64,
    },
    /// Some standard deviations are as small as they may be.
    AtFloor {
        place: Place,
        components: Vec<usize>,
        floor: f64,
        cause: Cause,
    },
    /// Some components have two rows at most.
    FewRows {
        components: Vec<usize>,
    },
    /// The pair that is most correlated within the components.
    Correlated {
        columns: [String; 2],
    },
    /// A column that would be more nearly Gaussian in logarithms.
    Skewed {
        column: String,
    },
    /// Each distinct row stands this many times on average.
    RepeatedRows {
        copies: f64,
    },

    /// The weights average less than 1. If they `are_shares`, they sum to about 1.
    WeightsScaledUp {
        are_shares: bool,
    },
    FractionalWeights,
    FewValues {
        column: String,
        values: usize,
    },
    Dates {
        column: String,
    },
    Identifiers {
        column: String,
    },
    /// Two columns are the edges of a histogram's bins.
    BinEdges {
        low: String,
        high: String,
    },
    /// A column is a histogram's counts.
    CountColumn {
        column: String,
    },
    /// The values are the midpoints of bins of several widths.
    UnequalBins,

    /// The proof's search found a mixture with a BIC lower by `gain`, which the fit returns.
    Adopted {
        components_before: usize,
        gain: f64,
    },
    /// It found one that the fit does not return.
    NotAdopted {
        components: usize,
        gain: f64,
        objection: Objection,
    },
    /// A mixture that the proof does not cover has a BIC lower by `gain`.
    BelowFloor {
        components: usize,
        gain: f64,
    },
    /// The evidence that was asked for is left out.
    EvidenceTooLarge,
    /// The table of a proof is not the one that its model was fitted to.
    OtherTotalWeight {
        table: f64,
        fitted: f64,
    },
}

/// Where a standard deviation is measured.
pub(super) enum Place {
    Column(String),
    /// A learned one.
    Axis(usize),
}

/// Why a component is at its floor.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// Values are tied, or coarsely rounded.
    Ties,
    /// Many are exactly 0.
    Zeros,
    /// Many are this, the column's least or greatest.
    Limit(f64),
    /// The rows have no spread along a learned axis.
    Collinearity,
    /// The caller gave the floor.
    GivenFloor,
}

/// Why a fit does not adopt a mixture of a better BIC.
#[derive(Clone, Copy)]
pub(super) enum Objection {
    /// The guards against spikes charge more than it gains, or it is below the fit's floors.
    Spikes,
    /// It has more components than the cap allows.
    Cap,
    /// Its count is not among those that were asked for.
    Count,
    /// The paper's estimator was asked for.
    Unrefined,
}

/// The sentences of some warnings, and their codes.
pub(super) fn published(warnings: &[Warning]) -> (Vec<String>, Vec<String>) {
    let both = |warning: &Warning| (warning.to_string(), warning.code().into());
    warnings.iter().map(both).unzip()
}

impl Warning {
    /// The name that scripts know it by. A code never changes, though its sentence may.
    fn code(&self) -> &'static str {
        match self {
            Self::StillRising => "still_rising",
            Self::Stopped(_) => "stopped_early",
            Self::Hurried => "search_cut_short",
            Self::Capped(_) => "cap_binds",
            Self::PassedOver { .. } => "count_passed_over",
            Self::NoAtoms => "no_atoms",
            Self::NoBlasso => "no_blasso",
            Self::ConstantColumn { .. } => "constant_column",
            Self::AtFloor { cause, .. } => match cause {
                Cause::Ties => "at_floor",
                Cause::Zeros => "many_zeros",
                Cause::Limit(_) => "censored",
                Cause::Collinearity => "collinear",
                Cause::GivenFloor => "at_given_floor",
            },
            Self::FewRows { .. } => "few_rows",
            Self::Correlated { .. } => "correlated",
            Self::Skewed { .. } => "skewed",
            Self::RepeatedRows { .. } => "repeated_rows",
            Self::WeightsScaledUp { .. } => "weights_scaled_up",
            Self::FractionalWeights => "fractional_weights",
            Self::FewValues { .. } => "few_values",
            Self::Dates { .. } => "date_column",
            Self::Identifiers { .. } => "id_column",
            Self::BinEdges { .. } => "bin_edges",
            Self::CountColumn { .. } => "count_column",
            Self::UnequalBins => "unequal_bins",
            Self::Adopted { .. } => "better_adopted",
            Self::NotAdopted { .. } => "better_not_adopted",
            Self::BelowFloor { .. } => "better_below_floor",
            Self::EvidenceTooLarge => "evidence_too_large",
            Self::OtherTotalWeight { .. } => "other_total_weight",
        }
    }
}

//! The pairs of options that have no meaning together, or that are not provided for.

use super::settings::{Estimator, FitSettings, Selection};
use crate::error::{Error, Result};
use crate::numeric::matrix::Cells;

/// An option in words, and whether it is asked for.
type Asked = (&'static str, bool);

const STREAM: &str = "a stream of rows";
const NEEDS_ALL_ROWS: &str = "it needs all the rows in memory";

/// The refusal of a stream by any stage that needs all the rows at once.
pub(super) const NOT_HELD: Error = Error::Incompatible {
    first: "a proof or an exact solution",
    second: STREAM,
    reason: NEEDS_ALL_ROWS,
};

/// Refuses the options whose stages need all the rows at once.
pub(super) fn check_for_stream(settings: &FitSettings) -> Result<()> {
    for option in [prove(settings), certify(settings), unrefined(settings)] {
        refuse(option, (STREAM, true), NEEDS_ALL_ROWS)?;
    }
    Ok(())
}

fn prove(settings: &FitSettings) -> Asked {
    ("a proof", settings.prove.is_some())
}

fn certify(settings: &FitSettings) -> Asked {
    ("a certificate of the BLASSO", settings.certify.is_some())
}

fn unrefined(settings: &FitSettings) -> Asked {
    (
        "the unrefined estimator",
        settings.estimator == Estimator::Blasso,
    )
}

/// Refuses the first such pair in `settings`, for data with these `cells`.
pub(super) fn check(settings: &FitSettings, cells: Cells) -> Result<()> {
    let intervals = ("intervals", settings.intervals);
    let missing = (
        "missing cells",
        cells == Cells::Incomplete && !settings.intervals,
    );
    let start = ("a start from a model", settings.start.is_some());
    let decorrelate = ("learned axes", settings.decorrelate);
    let counts = (
        "a given number of components",
        !settings.wanted_counts().is_empty(),
    );

    let certify = certify(settings);
    let unrefined = unrefined(settings);
    let tuning = (
        "a choice of tau, kappa or held-out selection",
        settings.tau.is_some()
            || settings.kappa.is_some()
            || settings.selection == Selection::HeldOut,
    );
    let floor = (
        "a floor in the data's units",
        settings.min_std_devs.is_some(),
    );

    for blasso in [certify, unrefined, tuning] {
        refuse(
            blasso,
            intervals,
            "the BLASSO needs exact values, so the fit does not use it",
        )?;
        refuse(
            blasso,
            missing,
            "the BLASSO needs whole rows, so the fit does not use it",
        )?;
        refuse(blasso, start, "the model takes the place of the BLASSO")?;
    }
    for blasso in [certify, unrefined] {
        refuse(
            blasso,
            decorrelate,
            "the BLASSO is solved along the data's own axes",
        )?;
    }
    refuse(
        unrefined,
        counts,
        "it has as many components as the BLASSO has atoms",
    )?;
    refuse(
        decorrelate,
        missing,
        "a row that lacks a cell has no place along them",
    )?;
    refuse(
        decorrelate,
        floor,
        "they mix the columns, and so their units",
    )?;
    refuse(
        prove(settings),
        intervals,
        "its bounds are for densities at exact values",
    )?;

    let has_axes = settings
        .start
        .as_ref()
        .is_some_and(|model| model.axes().is_some());
    let plain = ("a fit along the data's own axes", !settings.decorrelate);
    refuse(
        ("a start that has learned axes", has_axes),
        plain,
        "ask for learned axes too",
    )
}

fn refuse(
    (first, has_first): Asked,
    (second, has_second): Asked,
    reason: &'static str,
) -> Result<()> {
    if has_first && has_second {
        return Err(Error::Incompatible {
            first,
            second,
            reason,
        });
    }
    Ok(())
}

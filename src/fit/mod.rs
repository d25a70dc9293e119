//! From data to a mixture, with nothing to tune. docs/fit.md describes the method.
//!
//! A fit is a pipeline. Each stage takes the result of the one before, and sees only as many rows
//! as it needs, so that time is linear in the rows and the memory is mostly the caller's.
//!
//! | stage | gives | sees |
//! | --- | --- | --- |
//! | [`prepare`] | scaled columns, their floors and a subsample | all the rows, once |
//! | [`start`] | candidate components, from a path of BLASSO solutions | the subsample |
//! | [`search`] | the number of components, by splits and removals | that, then a larger one chosen in one pass over all |
//! | [`polish`] | the maximum of the likelihood, in the data's units | all the rows, at each step |
//! | [`proving`] | on request, the proof that it is globally best | all the rows |
//! | [`report`] | the [`Fit`], with its warnings | none |
//!
//! The start borrows the search's refinement and criterion to judge its solutions.
//!
//! [`exact`] solves the chosen BLASSO problem on a scaled copy of all the rows: after the polish for
//! a certificate, and in place of the search and the polish for the paper's own estimator. [`judge`]
//! proves a model that was fitted elsewhere.

mod columns;
mod exact;
mod judge;
mod polish;
mod prepare;
mod proving;
mod report;
mod result;
mod search;
mod settings;
mod start;
mod subsample;
#[cfg(feature = "unstable")]
pub(crate) mod unstable;
mod warnings;

pub use judge::prove;
pub use result::{Fit, PathStep};
pub use settings::{FitSettings, Selection};

use crate::control::Control;
use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::threads::Crew;
use polish::Polished;
use prepare::Prepared;
use proving::Proved;
use settings::Estimator;
use start::Start;

/// Fits a Gaussian mixture with diagonal covariances, and finds its number of components.
///
/// A path of BLASSO solutions proposes components, which are refined by likelihood and selected by
/// BIC. A weight counts copies of its row. If `control` stops the work, the result is the best
/// mixture so far.
///
/// ```
/// use cpgd::{Control, FitSettings, Matrix, Mixture, fit};
///
/// let truth = Mixture::new(1, &[0.3, 0.7], &[-2.0, 3.0], &[0.5, 1.0])?;
/// let rows: Vec<f64> = truth.sample(1).take(500).flat_map(|(_, row)| row).collect();
/// let data = Matrix::row_major(&rows, 500, 1)?;
/// let fitted = fit(data, None, &FitSettings::default(), &mut Control::new())?;
/// assert_eq!(fitted.mixture.components(), 2);
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors
/// - [`InvalidValue`](crate::Error::InvalidValue) or [`TooLarge`](crate::Error::TooLarge) if there
///   are no rows, a weight is negative or not finite, the weights sum to 0 or to more than 1e15, or
///   a setting is outside its range.
/// - [`WrongLength`](crate::Error::WrongLength) if the weights or the names do not match the data.
/// - [`Overflow`](crate::Error::Overflow) if the log-likelihood, or the BLASSO's objective for a
///   fixed τ, fits no double.
/// - [`FloatingPointMode`](crate::Error::FloatingPointMode) if a proof or a certificate is asked for
///   in a mode where nothing can be proved.
/// - [`OutOfMemory`](crate::Error::OutOfMemory).
pub fn fit(
    data: Matrix,
    weights: Option<&[f64]>,
    settings: &FitSettings,
    control: &mut Control,
) -> Result<Fit> {
    let crew = Crew::new(control.thread_count());
    let mut random = Random::new(settings.seed);

    let prepared = Prepared::new(data, weights, settings, &crew, &mut random)?;
    let start = start::from_path(&prepared, &mut random, control)?;
    match settings.estimator {
        Estimator::Refined => refined_fit(&prepared, start, &mut random, control),
        Estimator::Blasso => blasso_fit(&prepared, start, control),
    }
}

/// The stages after the start, for the mixture of the best BIC.
fn refined_fit(
    prepared: &Prepared,
    start: Start,
    random: &mut Random,
    control: &mut Control,
) -> Result<Fit> {
    let found = search::search(prepared, start.state, random, control)?;
    let mut polished = polish::converged(prepared, &found.components, control)?;
    let proved = proved_if_asked(prepared, &mut polished, control)?;

    let mut path = start.path;
    if prepared.settings.certify.is_some()
        && let Some(rough) = &path.chosen
    {
        path.chosen = Some(exact::solve_on_all_rows(prepared, rough, control)?);
    }

    report::report(prepared, polished, path, found.remarks, proved)
}

/// The stages after the start, for the paper's estimator.
fn blasso_fit(prepared: &Prepared, start: Start, control: &mut Control) -> Result<Fit> {
    let mut path = start.path;
    let mut found = search::Found::unremarkable(start.state.components);
    if let Some(rough) = &path.chosen {
        let solution = exact::solve_on_all_rows(prepared, rough, control)?;
        found = exact::estimator(prepared, &solution, found.components)?;
        path.chosen = Some(solution);
    }

    let mut evaluated = polish::as_it_is(prepared, &found.components, control)?;
    let proved = proved_if_asked(prepared, &mut evaluated, control)?;
    report::report(prepared, evaluated, path, found.remarks, proved)
}

fn proved_if_asked(
    prepared: &Prepared,
    polished: &mut Polished,
    control: &mut Control,
) -> Result<Option<Proved>> {
    match &prepared.settings.prove {
        Some(settings) => proving::prove(prepared, settings, polished, control).map(Some),
        None => Ok(None),
    }
}

//! From data to a mixture, with nothing to tune. docs/fit.md describes the method.
//!
//! A fit is a pipeline. Each stage takes the result of the one before, and sees only as many rows
//! as it needs, so that time is linear in the rows and the memory is mostly the caller's.
//!
//! | stage | gives | sees |
//! | --- | --- | --- |
//! | [`input`], [`prepare`] | scaled columns, their floors and a subsample | all the rows, once |
//! | [`start`] | candidate components, from a path of BLASSO solutions | the subsample |
//! | [`search`] | the number of components, by splits and removals | that, then a larger one chosen in one pass over all |
//! | [`polish`] | the maximum of the likelihood, in the data's units | all the rows, at each step |
//! | [`axes`] | on request, learned axes, along which the search and the polish run again | the subsample, then all |
//! | [`proving`] | on request, the proof that it is globally best | all the rows |
//! | [`report`] | the [`Fit`], with its [`groups`] and its [`advice`] | the subsample |
//!
//! The start borrows the search's refinement and criterion to judge its solutions.
//!
//! [`exact`] solves the chosen BLASSO problem on a scaled copy of all the rows: after the polish for
//! a certificate, and in place of the search and the polish for the paper's own estimator. [`judge`]
//! proves a model that was fitted elsewhere.
//!
//! The stages reach all the rows only through [`all_rows`], so the same ones serve a [`stream`]. Ranks
//! that share one run the start and the search apart, on the same subsamples, and then [`agree`].

mod advice;
mod agree;
mod all_rows;
mod axes;
mod below_floor;
mod columns;
mod conflicts;
mod exact;
mod groups;
mod input;
mod judge;
mod partial;
mod polish;
mod prepare;
mod proving;
mod report;
mod result;
mod search;
mod second;
mod settings;
mod start;
mod stream;
mod subsample;
mod survey;
#[cfg(feature = "unstable")]
pub(crate) mod unstable;
mod values;
mod warnings;

pub use judge::prove;
pub use result::{CountScore, Fit, PathStep};
pub use settings::{FitSettings, Selection};
pub use stream::RowSource;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::likelihood::Components;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::threads::Crew;
use all_rows::{AllRows, Weighed};
use alloc::vec::Vec;
use input::Input;
use prepare::{Mapping, Prepared};
use report::Outcome;
use settings::Estimator;
use start::{Path, Start};
use stream::{Link, Stream};
use warnings::Remarks;

/// Fits a Gaussian mixture with diagonal covariances, and finds its number of components.
///
/// A path of BLASSO solutions proposes components, which are refined by likelihood and selected by
/// BIC. A weight counts copies of its row. If `control` stops the work, the result is the best
/// mixture so far. With [`Matrix::with_missing`], it uses what is known of each row.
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
/// - [`Incompatible`](crate::Error::Incompatible) for two options that cannot be had together.
/// - [`OutOfMemory`](crate::Error::OutOfMemory).
pub fn fit(
    data: Matrix,
    weights: Option<&[f64]>,
    settings: &FitSettings,
    control: &mut Control,
) -> Result<Fit> {
    let input = Input::new(data, weights, settings)?;
    fit_weighed(input.weighed(settings)?, settings, control)
}

/// As [`fit`], for rows that are too many for memory or that several processes share.
///
/// The `source` is passed over some ten to a few hundred times, and the memory does not grow with its
/// rows. The result does not depend on its blocks. Up to 16 columns, it is that of [`fit`] but for
/// rounding. With more, the subsamples that choose the number of components may be smaller.
///
/// Ranks must all call this, with the same settings, and all get the same mixture. If one stops or
/// fails, so do the others, once they next need it.
///
/// ```
/// use cpgd::{Control, FitSettings, Matrix, Mixture, Result, RowSource, fit_stream};
///
/// /// Draws the same 20 blocks in each pass.
/// struct Draws(Mixture);
///
/// impl RowSource for Draws {
///     fn columns(&self) -> usize {
///         1
///     }
///
///     fn pass(&self, visit: &mut dyn FnMut(Matrix, Option<&[f64]>) -> Result<()>) -> Result<()> {
///         for seed in 0..20 {
///             let rows: Vec<f64> = self.0.sample(seed).take(50).flat_map(|(_, row)| row).collect();
///             visit(Matrix::row_major(&rows, 50, 1)?, None)?;
///         }
///         Ok(())
///     }
/// }
///
/// let source = Draws(Mixture::new(1, &[0.3, 0.7], &[-2.0, 3.0], &[0.5, 1.0])?);
/// let fitted = fit_stream(&source, &FitSettings::default(), &mut Control::new())?;
/// assert_eq!((fitted.rows, fitted.mixture.components()), (1000, 2));
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors
/// - Those of [`fit`]. A row that one names is counted among this rank's own.
/// - [`Incompatible`](crate::Error::Incompatible) for a proof, a certificate or the unrefined estimator.
/// - Those of the source, and [`SourceChanged`](crate::Error::SourceChanged) if a pass differs from the
///   first.
/// - [`Ranks`](crate::Error::Ranks) if another rank has failed, or the ranks do not match.
pub fn fit_stream(
    source: &dyn RowSource,
    settings: &FitSettings,
    control: &mut Control,
) -> Result<Fit> {
    Link::run(source, |team| {
        let stream = Stream::open(source, team, Crew::new(control.thread_count()), settings)?;
        let weighed = Weighed::new(AllRows::of_stream(&stream), settings)?;
        fit_weighed(weighed, settings, control)
    })
}

/// The whole pipeline, wherever the rows are.
fn fit_weighed(weighed: Weighed, settings: &FitSettings, control: &mut Control) -> Result<Fit> {
    let crew = Crew::new(control.thread_count().min(second::most_threads(&weighed)));
    let mut random = Random::new(settings.seed);

    let prepared = Prepared::new(weighed, settings, &crew, &mut random)?;
    check_against_the_data(&prepared)?;

    let start = start::start(&prepared, &mut random, control)?;
    match settings.estimator {
        Estimator::Refined => refined_fit(&prepared, start, &mut random, control),
        Estimator::Blasso => blasso_fit(&prepared, start, control),
    }
}

/// Refuses settings that these data are too few or too wide for.
fn check_against_the_data(prepared: &Prepared) -> Result<()> {
    if prepared.settings.decorrelate {
        axes::check(prepared.dimension())?;
    }

    let rows = prepared.table.len();
    match prepared.settings.wanted_counts().last() {
        Some(&count) if count > rows => Err(Error::TooLarge {
            argument: "the number of components, which is at most that of the distinct rows,",
            limit: rows,
        }),
        _ => Ok(()),
    }
}

/// The stages after the start, for the mixture of the best BIC.
fn refined_fit(
    prepared: &Prepared,
    start: Start,
    random: &mut Random,
    control: &mut Control,
) -> Result<Fit> {
    let plain = best_mixture(prepared, start.components, random, control)?;

    if prepared.settings.decorrelate
        && let Some(tilted) = axes::learn(prepared, &plain.polished.components, random, control)?
    {
        let mapping = Mapping::new(prepared, &prepared.rows, tilted.axes)?;
        let mapped = prepared.along(&mapping, prepared.weighed(), random)?;
        let along = Start::at(&mapped, mapped.scaled(&tilted.components), control)?;
        let along_axes = best_mixture(&mapped, along.components, random, control)?;

        if along_axes.polished.score(&mapped).bic < plain.polished.score(prepared).bic {
            return finish(prepared, &mapped, along_axes, start.path, control);
        }
    }
    finish(prepared, prepared, plain, start.path, control)
}

/// The search and the polish.
fn best_mixture(
    prepared: &Prepared,
    start: Components,
    random: &mut Random,
    control: &mut Control,
) -> Result<Outcome> {
    let mut found = search::search(prepared, start, random, control)?;

    let team = prepared.rows.team();
    if !team.is_alone() {
        team.spread_stop(control)?;
        found.mixtures = agree::on_mixtures(team, &found.mixtures, prepared.columns.len())?;
        if control.stopped().is_some() {
            // They may be of another search than rank 0's.
            found.remarks = Remarks::default();
            found.finish = None;
        }
    }

    let (polished, counts) = team.in_step(control, |control| {
        polish::best_of(prepared, &found, control)
    })?;
    Ok(Outcome {
        polished,
        counts,
        remarks: found.remarks,
        proved: None,
    })
}

/// The proofs that were asked for, and the report. `fitted` has the rows that `outcome` is for.
fn finish(
    original: &Prepared,
    fitted: &Prepared,
    mut outcome: Outcome,
    mut path: Path,
    control: &mut Control,
) -> Result<Fit> {
    // A stop while axes were being learned leaves a mixture that has converged, but may not be the best.
    outcome.polished.status = control.stopped().unwrap_or(outcome.polished.status);
    prove_if_asked(fitted, &mut outcome, control)?;

    if original.settings.certify.is_some()
        && let Some(rough) = &path.chosen
    {
        path.chosen = Some(exact::solve_on_all_rows(original, rough, control)?);
    }
    report::report(original, fitted, outcome, path)
}

/// The stages after the start, for the paper's estimator.
fn blasso_fit(prepared: &Prepared, start: Start, control: &mut Control) -> Result<Fit> {
    let mut path = start.path;
    let mut components = start.components;
    let mut remarks = Remarks::default();
    if let Some(rough) = &path.chosen {
        let solution = exact::solve_on_all_rows(prepared, rough, control)?;
        (components, remarks) = exact::estimator(prepared, &solution, components)?;
        path.chosen = Some(solution);
    }

    let polished = polish::as_it_is(prepared, &components, control)?;
    let mut outcome = Outcome {
        polished,
        counts: Vec::new(),
        remarks,
        proved: None,
    };
    prove_if_asked(prepared, &mut outcome, control)?;
    report::report(prepared, prepared, outcome, path)
}

fn prove_if_asked(prepared: &Prepared, outcome: &mut Outcome, control: &mut Control) -> Result<()> {
    if let Some(settings) = &prepared.settings.prove {
        outcome.proved = Some(proving::prove(
            prepared,
            settings,
            &mut outcome.polished,
            control,
        )?);
    }
    Ok(())
}

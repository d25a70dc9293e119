//! The proof for a model from anywhere.

use super::below_floor::{Counts, Narrows};
use super::input::Input;
use super::prepare::{Mapping, Prepared};
use super::settings::FitSettings;
use super::warnings::{Warning, published};
use super::{advice, polish, proving, search, start};
use crate::control::Control;
use crate::error::Result;
use crate::mixture::Mixture;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::proof::{self, Find, Proof, ProveSettings, Question};
use crate::threads::Crew;
use alloc::vec::Vec;

/// Two total weights that differ by less than this share are one sum, added up in two orders.
const SAME_WEIGHT: f64 = 1e-9;

/// Proves that no Gaussian mixture with diagonal covariances, of any number of components and with
/// standard deviations above a floor, has a BIC more than a small gap below that of `model`.
///
/// A model that is beaten is [`Refuted`](crate::Status::Refuted), and comes with the better mixture.
/// One that has learned axes is judged against the mixtures along those axes.
/// A better mixture that is too narrow for the floor is reported as [`Proof::below_floor`].
///
/// Weights count copies of their rows, as in [`fit`](fn@crate::fit). The time grows steeply with the
/// columns and with the overlap of the components, so give `control` a time limit: a proof that is cut
/// short has wider bounds, which are still true.
///
/// ```
/// use cpgd::{Control, Matrix, Mixture, ProveSettings, Status, prove};
///
/// let truth = Mixture::new(1, &[0.3, 0.7], &[-2.0, 3.0], &[0.5, 1.0])?;
/// let rows: Vec<f64> = truth.sample(1).take(200).flat_map(|(_, row)| row).collect();
/// let data = Matrix::row_major(&rows, 200, 1)?;
/// let settings = ProveSettings::default();
///
/// // The truth is not the best fit to its own sample.
/// let verdict = prove(data, None, &truth, &settings, &mut Control::new())?;
/// assert_eq!(verdict.status, Status::Refuted);
///
/// let best = verdict.better.unwrap();
/// let proof = prove(data, None, &best, &settings, &mut Control::new())?;
/// assert_eq!(proof.status, Status::Certified);
/// assert_eq!(proof.possible_components, [2]);
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors
/// - Those of [`fit`](fn@crate::fit) for the data and the weights.
/// - [`WrongLength`](crate::Error::WrongLength) if the model or the floors do not have the data's
///   columns, and [`InvalidValue`](crate::Error::InvalidValue) for a setting outside its range.
/// - [`Overflow`](crate::Error::Overflow) if the model's log-likelihood fits no double.
/// - [`FloatingPointMode`](crate::Error::FloatingPointMode) in a mode where nothing can be proved.
pub fn prove(
    data: Matrix,
    weights: Option<&[f64]>,
    model: &Mixture,
    settings: &ProveSettings,
    control: &mut Control,
) -> Result<Proof> {
    model.check_cells(&data)?;
    settings.check(data.columns())?;

    let crew = Crew::new(control.thread_count());
    let mut fit_settings = FitSettings::default()
        .columns(model.columns().to_vec())
        .sampling_weights(settings.sampling_weights);
    if settings.same_count {
        fit_settings = fit_settings.max_components(model.components());
    }
    let mut random = Random::new(fit_settings.seed);
    let input = Input::new(data, weights, &fit_settings)?;
    let original = Prepared::new(
        input.weighed(&fit_settings)?,
        &fit_settings,
        &crew,
        &mut random,
    )?;

    let Some(axes) = model.learned_axes() else {
        return judge(&original, model, settings, &mut random, control);
    };
    let mapping = Mapping::new(&original, &original.rows, axes.clone())?;
    let mapped = original.along(&mapping, original.weighed(), &mut random)?;
    judge(&mapped, model, settings, &mut random, control)
}

/// The proof on rows that are given along the model's own axes.
fn judge(
    prepared: &Prepared,
    model: &Mixture,
    settings: &ProveSettings,
    random: &mut Random,
    control: &mut Control,
) -> Result<Proof> {
    let floors = proving::floors(prepared, settings, &model.components)?;

    // Our own fit is the quickest way to a mixture that beats a poor model.
    let rival_settings = prepared.settings.clone().min_std_devs(floors.clone());
    let rival = Prepared::new(prepared.weighed(), &rival_settings, prepared.crew, random)?;
    let challenger = own_fit(&rival, random, control)?;

    // This comes before the proof, which may use up the time.
    let narrows = Narrows::new(prepared, Counts::of(settings))?;
    let start = narrows.evaluated(model.components.clone())?;
    let narrower = narrows.improve_or(&start, own_fit(prepared, random, control)?, control)?;

    let question = Question {
        rows: prepared.rows.held()?,
        model,
        floors,
        challenger: Some(challenger.components),
        settings,
    };
    let mut proof = proof::search(question, &mut |_, _| Ok(false), prepared.crew, control)?;

    let mut warnings = Vec::from_iter(advice::odd_weights(prepared)?);
    warnings.extend(other_table(prepared.total_weight, settings));
    if let Some(find) = narrower
        && narrows.beats(&find, &proving::rival(&proof).unwrap_or(start))?
    {
        warnings.extend(proving::note_below_floor(prepared, &mut proof, find)?);
    }
    warnings.extend(proving::lost_evidence(settings, &proof));
    (proof.warnings, proof.warning_codes) = published(&warnings);
    Ok(proof)
}

/// The warning for a table whose total weight is not that of the model's fit.
fn other_table(table: f64, settings: &ProveSettings) -> Option<Warning> {
    let fitted = settings.fitted_weight?;
    let differs = (table - fitted).abs() > SAME_WEIGHT * fitted;
    differs.then_some(Warning::OtherTotalWeight { table, fitted })
}

/// The mixture that a fit finds.
fn own_fit(prepared: &Prepared, random: &mut Random, control: &mut Control) -> Result<Find> {
    let start = start::start(prepared, random, control)?;
    let found = search::search(prepared, start.components, random, control)?;
    let (polished, _) = polish::best_of(prepared, &found, control)?;
    Ok(polished.find())
}

//! The proof for a model from anywhere.

use super::prepare::Prepared;
use super::settings::FitSettings;
use super::{polish, proving, search, start};
use crate::control::Control;
use crate::error::Result;
use crate::likelihood::Components;
use crate::mixture::Mixture;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::proof::{self, Proof, ProveSettings, Question};
use crate::threads::Crew;
use crate::validate::check_length;

/// Proves that no Gaussian mixture with diagonal covariances, of any number of components and with
/// standard deviations above a floor, has a BIC more than a small gap below that of `model`.
///
/// A model that is beaten is [`Refuted`](crate::Status::Refuted), and comes with the better mixture.
/// Weights count copies of their rows, as in [`fit`](fn@crate::fit). The time grows steeply with the
/// columns and the components, so give `control` a time limit: a proof that is cut short has wider
/// bounds, which are still true.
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
    check_length("a row of the data", data.columns(), model.dimension())?;
    settings.check(data.columns())?;

    let crew = Crew::new(control.thread_count());
    let fit_settings = FitSettings::default();
    let mut random = Random::new(fit_settings.seed);
    let prepared = Prepared::new(data, weights, &fit_settings, &crew, &mut random)?;
    let floors = proving::floors(&prepared, settings, &model.components)?;

    // Our own fit is the quickest way to a mixture that beats a poor model.
    let mut rival_settings = FitSettings::default().min_std_devs(floors.clone());
    if settings.same_count {
        rival_settings = rival_settings.max_components(model.components());
    }
    let rival = Prepared::new(data, weights, &rival_settings, &crew, &mut random)?;
    let challenger = Some(challenger(&rival, &mut random, control)?);

    let question = Question {
        rows: prepared.rows,
        model,
        floors,
        challenger,
        settings,
    };
    proof::search(question, &mut |_, _| Ok(false), &crew, control)
}

/// The mixture that a fit finds.
fn challenger(
    prepared: &Prepared,
    random: &mut Random,
    control: &mut Control,
) -> Result<Components> {
    let start = start::from_path(prepared, random, control)?;
    let found = search::search(prepared, start.state, random, control)?;
    Ok(polish::converged(prepared, &found.components, control)?.components)
}

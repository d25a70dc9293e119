//! Solving the BLASSO for a table.

use super::prepare::{sample_of, with_norm, with_problem};
use super::settings::SolveSettings;
use super::solution::Solution;
use super::solvers::{run_default, run_descent};
use super::unique::make_unique;
use crate::control::Control;
use crate::error::Result;
use crate::geometry::Domain;
use crate::measure::Measure;
use crate::numeric::matrix::Matrix;
use crate::numeric::workspace::{filled, zeros};
use crate::observation::Sample;
use crate::problem::Problem;
use crate::validate::{Range, invalid};

/// Solves the BLASSO for the rows of `data`, by default with the means in their bounding box.
///
/// A large sample in up to three dimensions is compressed; any certificate is still for the rows.
///
/// ```
/// use cpgd::{CertifySettings, Control, Matrix, SolveSettings, Status};
///
/// let data = Matrix::row_major(&[-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4], 8, 1)?;
/// let settings = SolveSettings::new(0.5, 0.01).certify(CertifySettings::default());
/// let solution = cpgd::solve(data, None, &settings, &mut Control::new())?;
///
/// assert_eq!(solution.status(), Some(Status::Certified));
/// assert_eq!(solution.measure().len(), 2);
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors
/// If the data have no rows, a weight or a setting is out of range, a value overflows, memory runs
/// out, or a certificate is asked for in a floating-point mode that allows no proof. Stopping at a
/// limit is a status, not an error.
pub fn solve(
    data: Matrix,
    weights: Option<&[f64]>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    let sample = sample_of(data, weights, settings.tau)?;
    let u_min = least_std_dev(settings)?;

    // The corners of the domain: the means, then the standard deviations.
    let d = data.columns();
    let mut lower = filled(2 * d, u_min)?;
    let mut upper = filled(2 * d, u_min)?;
    sample.bounding_box(&mut lower[..d], &mut upper[..d])?;
    for k in 0..d {
        let half_range = 0.5 * (upper[k] - lower[k]);
        upper[d + k] = settings.u_max.unwrap_or(half_range.max(u_min));
        (lower[k], upper[k]) = means(settings, lower[k], upper[k])?;
    }

    let domain = Domain::new(&lower, &upper)?;
    run(sample, domain, None, settings, control)
}

/// The range of the means in a column whose values run from `least` to `greatest`.
fn means(settings: &SolveSettings, least: f64, greatest: f64) -> Result<(f64, f64)> {
    let checked = |name, end: Option<f64>| {
        end.map(|end| Range::Coordinate.check(name, end))
            .transpose()
    };
    match (
        checked("t_min", settings.t_min)?,
        checked("t_max", settings.t_max)?,
    ) {
        (Some(t_min), Some(t_max)) if t_max < t_min => {
            Err(invalid("t_max", t_max, "at least t_min"))
        }
        (Some(t_min), t_max) => Ok((t_min, t_max.unwrap_or(greatest.max(t_min)))),
        (None, Some(t_max)) => Ok((least.min(t_max), t_max)),
        (None, None) => Ok((least, greatest)),
    }
}

/// Checks the range of standard deviations in `settings`, and returns its lower end.
fn least_std_dev(settings: &SolveSettings) -> Result<f64> {
    let mut default = settings.tau;
    if let Some(u_max) = settings.u_max {
        default = Range::Length.check("u_max", u_max)?.min(default);
    }

    let u_min = Range::Length.check("u_min", settings.u_min.unwrap_or(default))?;
    match settings.u_max {
        Some(u_max) if u_max < u_min => Err(invalid("u_max", u_max, "at least u_min")),
        _ => Ok(u_min),
    }
}

/// Solves on a given domain, and from `start` if the default solver is used.
pub(crate) fn run(
    sample: Sample,
    domain: Domain,
    start: Option<Measure>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    if let Some(proof) = settings.proof() {
        proof.check()?;
    }

    let work =
        |problem: Problem, control: &mut Control| solve_problem(problem, start, settings, control);
    with_problem(sample, settings.kappa, domain, control, work)
}

fn solve_problem(
    mut problem: Problem,
    start: Option<Measure>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    let mut scratch = zeros(problem.workspace_len())?;

    // Each attempt at a proof needs ‖y‖², so it is computed once, here.
    if settings.proof().is_some() {
        problem = with_norm(problem, control)?;
    }

    let mut solution = match settings.algorithm {
        None => run_default(problem, start, settings, control)?,
        Some(algorithm) => run_descent(problem, algorithm, settings, control)?,
    };
    if settings.unique
        && let Some(proof) = settings.proof()
    {
        solution = make_unique(&problem, solution, settings, &proof, control)?;
    }

    // Otherwise only the objective needs ‖y‖², and it comes last so that a stop loses nothing else.
    if !problem.has_norm() && control.stopped().is_none() {
        problem = with_norm(problem, control)?;
    }
    if problem.has_norm() {
        solution.objective = Some(problem.objective(&solution.measure(), &mut scratch)?);
    }

    Ok(solution)
}

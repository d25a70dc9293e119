//! Proving a gap, or uniqueness, for a solution on a table.

use super::prepare::{sample_of, with_norm, with_problem};
use super::solution::Solution;
use crate::certificate::{Certificate, CertifySettings};
use crate::control::Control;
use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::matrix::Matrix;
use crate::numeric::workspace::zeros;
use crate::problem::Problem;
use crate::uniqueness::Uniqueness;
use crate::validate::check_length;

/// Proves how far `solution` is from the optimum for the rows of `data`. Only its τ, κ, domain and
/// measure are read.
///
/// ```
/// use cpgd::{CertifySettings, Control, Domain, Matrix, Measure, Solution, Status};
///
/// let data = Matrix::row_major(&[-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4], 8, 1)?;
/// let domain = Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?;
///
/// // One atom for two clusters is far from optimal, and the bounds say so.
/// let guess = Solution::new(0.5, 0.01, domain, Measure::new(1, &[0.3], &[2.0, 0.3])?)?;
/// let proof = cpgd::certify(data, None, &guess, &CertifySettings::default(), &mut Control::new())?;
///
/// assert_eq!(proof.status, Status::GapNotReached);
/// assert!(proof.bounds.relative_gap > 0.5);
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors
/// If the data have no rows or another dimension than the solution, a weight or a setting is out of
/// range, an atom lies outside the domain, a value overflows, memory runs out, or the floating-point
/// mode allows no proof. A gap that is not proved is a status, not an error.
pub fn certify(
    data: Matrix,
    weights: Option<&[f64]>,
    solution: &Solution,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<Certificate> {
    let prove = |problem: Problem, control: &mut Control| {
        certify_measure(&problem, &solution.measure(), settings, control)
    };
    with_problem_of(data, weights, solution, settings, control, prove)
}

/// As [`certify`], and then proves that the optimum is unique and bounds its distance from `solution`
/// as given. Each of the two proofs has the budget of boxes in `settings`.
///
/// ```
/// use cpgd::{CertifySettings, Control, Matrix, SolveSettings, Status};
///
/// let data = Matrix::row_major(&[-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4], 8, 1)?;
/// let mut control = Control::new();
/// let solution = cpgd::solve(data, None, &SolveSettings::new(0.5, 0.01), &mut control)?;
///
/// let settings = CertifySettings::default();
/// let (_, uniqueness) = cpgd::certify_unique(data, None, &solution, &settings, &mut control)?;
/// assert_eq!((uniqueness.status, uniqueness.atoms), (Status::Proved, 2));
/// assert!(uniqueness.radius.unwrap() < 1e-6);
/// # Ok::<(), cpgd::Error>(())
/// ```
///
/// # Errors
/// Those of [`certify`]. A proof that fails is a status, not an error.
pub fn certify_unique(
    data: Matrix,
    weights: Option<&[f64]>,
    solution: &Solution,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<(Certificate, Uniqueness)> {
    let measure = solution.measure();
    let prove = |mut problem: Problem, control: &mut Control| {
        // Both proofs need ‖y‖².
        problem = with_norm(problem, control)?;
        let certificate = certify_measure(&problem, &measure, settings, control)?;
        let uniqueness = certify_measure_unique(&problem, &measure, settings, control)?;
        Ok((certificate, uniqueness))
    };
    with_problem_of(data, weights, solution, settings, control, prove)
}

/// Calls `prove` on the problem that `solution` answers for the rows of `data`.
fn with_problem_of<T>(
    data: Matrix,
    weights: Option<&[f64]>,
    solution: &Solution,
    settings: &CertifySettings,
    control: &mut Control,
    prove: impl FnOnce(Problem, &mut Control) -> Result<T>,
) -> Result<T> {
    let domain = solution.domain();
    let measure = solution.measure();

    // Bad input is refused before the long work on the rows.
    check_length("a row of the data", data.columns(), domain.dimension())?;
    settings.check()?;
    domain.check_inside(measure.points())?;

    let sample = sample_of(data, weights, solution.tau())?;
    with_problem(sample, solution.kappa(), domain, control, prove)
}

/// [`Problem::certify`], in memory of its own.
pub(super) fn certify_measure(
    problem: &Problem,
    measure: &Measure,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<Certificate> {
    let mut workspace = zeros(settings.workspace_len(problem, control.thread_count()))?;
    let mut best_point = zeros(2 * problem.dimension())?;

    problem.certify(measure, settings, control, &mut best_point, &mut workspace)
}

/// [`Problem::certify_unique`], in memory of its own.
fn certify_measure_unique(
    problem: &Problem,
    measure: &Measure,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<Uniqueness> {
    let threads = control.thread_count();
    let mut workspace = zeros(problem.uniqueness_workspace_len(settings, measure.len(), threads))?;
    let mut best_point = zeros(2 * problem.dimension())?;

    problem.certify_unique(measure, settings, control, &mut best_point, &mut workspace)
}

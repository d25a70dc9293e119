//! Running the default solver, or one of the paper's algorithms, in memory of its own.

use super::certify::certify_measure;
use super::settings::SolveSettings;
use super::solution::Solution;
use crate::certificate::Certificate;
use crate::control::{Control, Status};
use crate::error::{Error, Result};
use crate::kernel::Kernel;
use crate::measure::Measure;
use crate::numeric::lexicographic;
use crate::numeric::random::Random;
use crate::numeric::workspace::zeros;
use crate::problem::Problem;
use crate::solver::{Algorithm, Descent, DescentSettings, MAX_PARTICLES, Solver, SolverSettings};
use crate::validate::check_count;
use alloc::vec::Vec;

/// The particles of a descent. More of them miss fewer atoms, and make each step dearer.
const DEFAULT_PARTICLES: usize = 20;

/// The tolerance to which the default solver refines a solution. A looser one leaves atoms that the
/// optimum lacks, and a finer one is lost in rounding.
const FINEST_TOLERANCE: f64 = 1e-11;

// A descent starts well inside the domain, where the guarded algorithms freeze nothing. These are
// fractions of each coordinate's range.

/// The least and the greatest mean of a start.
const START_MEANS: [f64; 2] = [0.1, 0.9];
/// The least standard deviation of a start.
const START_STD_DEV: f64 = 0.2;
/// How far above that the standard deviations are drawn.
const START_STD_DEV_SPAN: f64 = 0.4;

/// Runs the default solver, from `start` or else from the empty measure.
pub(super) fn run_default(
    problem: Problem,
    start: Option<Measure>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    let options = solver_options(settings);
    let mut workspace = zeros(options.workspace_len(&problem))?;
    let mut solver = Solver::new(problem, options, &mut workspace)?;
    if let Some(measure) = start {
        solver.warm_start(&measure)?;
    }

    let Some(proof) = &settings.proof() else {
        let status = solver.run(control)?;
        return sorted_solution(&problem, &solver.measure(), status, None);
    };

    let mut search = zeros(proof.workspace_len(&problem, control.thread_count()))?;
    let certificate = solver.run_certified(proof, control, &mut search)?;
    let status = certificate.status;
    sorted_solution(&problem, &solver.measure(), status, Some(certificate))
}

/// Runs the default solver as far as rounding lets it, from `start` and any point for a `birth`.
/// `None` if it has no room for them.
pub(super) fn refine(
    problem: Problem,
    start: &Measure,
    birth: Option<&[f64]>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Option<Solution>> {
    let mut omega = start.omega().to_vec();
    let mut points = start.points().to_vec();
    if let Some(x) = birth {
        omega.push(0.0);
        points.extend_from_slice(x);
    }

    let options = solver_options(settings).tolerance(FINEST_TOLERANCE);
    let mut workspace = zeros(options.workspace_len(&problem))?;
    let mut solver = Solver::new(problem, options, &mut workspace)?;
    match solver.warm_start(&Measure::trusted(start.dimension(), &omega, &points)) {
        Err(Error::TooLarge { .. }) => return Ok(None),
        result => result?,
    }

    solver.run(control)?;
    Solution::new(problem.tau, problem.kappa, problem.domain, solver.measure()).map(Some)
}

/// The options of the default solver. The particles and the steps of a descent are not its own.
fn solver_options(settings: &SolveSettings) -> SolverSettings {
    let mut options = SolverSettings::default().seed(settings.seed);
    if settings.algorithm.is_some() {
        return options;
    }

    if let Some(room) = settings.particles {
        options = options.max_particles(room);
    }
    if let Some(steps) = settings.max_iterations {
        options = options.max_iterations(steps);
    }
    options
}

/// Runs one of the paper's algorithms, from particles at random rows.
pub(super) fn run_descent(
    problem: Problem,
    algorithm: Algorithm,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    let mut options = DescentSettings::new(algorithm);
    if let Some((alpha, beta)) = settings.step_sizes {
        options = options.step_sizes(alpha, beta);
    }
    if let Some(steps) = settings.max_iterations {
        options = options.max_iterations(steps);
    }

    let d = problem.dimension();
    let count = settings.particles.unwrap_or(DEFAULT_PARTICLES);
    check_count("particles", count, MAX_PARTICLES)?;
    let mut omega = zeros(count)?;
    let mut points = zeros(count * 2 * d)?;
    draw_particles(&problem, settings.seed, &mut omega, &mut points)?;

    let mut workspace = zeros(Descent::workspace_len(&problem, count))?;
    let start = Measure::new(d, &omega, &points)?;
    let mut descent = Descent::new(problem, options, &start, &mut workspace)?;
    let status = descent.run(control)?;

    // AdaGrad ignores the domain, and only a measure inside it can be certified.
    omega.copy_from_slice(descent.measure().omega());
    points.copy_from_slice(descent.measure().points());
    for x in points.chunks_exact_mut(2 * d) {
        problem.domain.clamp(x);
    }
    let measure = Measure::trusted(d, &omega, &points);

    let certificate = match &settings.proof() {
        Some(proof) => Some(certify_measure(&problem, &measure, proof, control)?),
        None => None,
    };
    sorted_solution(&problem, &measure, status, certificate)
}

/// Puts each particle at a random row, with random widths and an equal share of the probability.
fn draw_particles(
    problem: &Problem,
    seed: u64,
    omega: &mut [f64],
    points: &mut [f64],
) -> Result<()> {
    let d = problem.dimension();
    let domain = problem.domain;
    let kernel = Kernel::new(problem.tau)?;
    let count = omega.len() as f64;
    let mut random = Random::new(seed);

    for (weight, x) in omega.iter_mut().zip(points.chunks_exact_mut(2 * d)) {
        let (means, std_devs) = x.split_at_mut(d);

        problem.observation.suggest_mean(random.uniform(), means);
        for (k, t) in means.iter_mut().enumerate() {
            let [least, greatest] = START_MEANS.map(|fraction| domain.interpolate(k, fraction));
            *t = t.clamp(least, greatest);
        }

        for (k, u) in std_devs.iter_mut().enumerate() {
            let fraction = START_STD_DEV + START_STD_DEV_SPAN * random.uniform();
            *u = domain.interpolate(d + k, fraction);
        }

        *weight = kernel.normalisation(x)? / count;
    }
    Ok(())
}

/// The solution that has the atoms of `measure` in the order of their coordinates.
pub(super) fn sorted_solution(
    problem: &Problem,
    measure: &Measure,
    status: Status,
    certificate: Option<Certificate>,
) -> Result<Solution> {
    let mut atoms: Vec<(f64, &[f64])> = measure.atoms().collect();
    atoms.sort_by(|(_, x), (_, y)| lexicographic(x, y));

    let omega: Vec<f64> = atoms.iter().map(|&(weight, _)| weight).collect();
    let points: Vec<f64> = atoms.iter().flat_map(|&(_, x)| x).copied().collect();
    let sorted = Measure::trusted(measure.dimension(), &omega, &points);

    let mut solution = Solution::new(problem.tau, problem.kappa, problem.domain, sorted)?;
    solution.status = Some(status);
    solution.certificate = certificate;
    Ok(solution)
}

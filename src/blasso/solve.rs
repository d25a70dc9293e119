//! Choosing the observation, the memory and the solver for a table.

use super::Solution;
use crate::certificate::{Certificate, CertifySettings};
use crate::control::{Control, Status};
use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::kernel::Kernel;
use crate::measure::Measure;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::{filled, zeros};
use crate::observation::{CompressedSample, Sample};
use crate::problem::Problem;
use crate::solver::{Algorithm, Descent, DescentSettings, Solver, SolverSettings};
use crate::validate::{Range, check_count, check_length, invalid};
use alloc::vec::Vec;

/// Up to this many rows, ‖y‖² takes a fraction of a second and a pass takes microseconds.
const SMALL: usize = 20_000;

/// The options of [`solve`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolveSettings {
    tau: f64,
    kappa: f64,
    u_min: Option<f64>,
    u_max: Option<f64>,
    algorithm: Option<Algorithm>,
    particles: Option<usize>,
    step_sizes: Option<(f64, f64)>,
    max_iterations: Option<usize>,
    certify: Option<CertifySettings>,
    seed: u64,
}

impl SolveSettings {
    /// The default solver, for the smoothing `tau` and the penalty `kappa` in the data's own units.
    pub fn new(tau: f64, kappa: f64) -> Self {
        let (u_min, u_max, algorithm, particles) = (None, None, None, None);
        Self {
            tau,
            kappa,
            u_min,
            u_max,
            algorithm,
            particles,
            step_sizes: None,
            max_iterations: None,
            certify: None,
            seed: 0,
        }
    }

    /// The least standard deviation. The default is τ, or `u_max` if that is less.
    pub fn u_min(self, u_min: f64) -> Self {
        Self {
            u_min: Some(u_min),
            ..self
        }
    }

    /// The greatest standard deviation. The default is half of each column's range, or `u_min`.
    pub fn u_max(self, u_max: f64) -> Self {
        Self {
            u_max: Some(u_max),
            ..self
        }
    }

    /// One of the paper's algorithms, from particles at random rows, in place of the default solver.
    /// AdaGrad ignores the domain, so its result is projected onto it.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self {
            algorithm: Some(algorithm),
            ..self
        }
    }

    /// The particles of one of the paper's algorithms (20), or the default solver's room (256).
    pub fn particles(self, particles: usize) -> Self {
        Self {
            particles: Some(particles),
            ..self
        }
    }

    /// See [`DescentSettings::step_sizes`]. The default solver has none.
    pub fn step_sizes(self, alpha: f64, beta: f64) -> Self {
        Self {
            step_sizes: Some((alpha, beta)),
            ..self
        }
    }

    /// The most steps. The default is that of [`SolverSettings`] or [`DescentSettings`].
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self {
            max_iterations: Some(max_iterations),
            ..self
        }
    }

    /// Also gives a certificate. The default solver then goes on until the gap is proved.
    pub fn certify(self, settings: CertifySettings) -> Self {
        Self {
            certify: Some(settings),
            ..self
        }
    }

    /// The seed of the starting points. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// Solves the BLASSO for the rows of `data`, with the means in their bounding box.
///
/// A large sample in up to three dimensions is compressed; any certificate is still for the rows.
pub fn solve(
    data: Matrix,
    weights: Option<&[f64]>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    let (sample, d) = (sample_of(data, weights, settings.tau)?, data.columns());
    let u_max = settings
        .u_max
        .map(|u| Range::Length.check("u_max", u))
        .transpose()?;
    let u_min = Range::Length.check(
        "u_min",
        settings
            .u_min
            .unwrap_or(u_max.map_or(settings.tau, |u| u.min(settings.tau))),
    )?;
    if let Some(u_max) = u_max.filter(|&u_max| u_max < u_min) {
        return Err(invalid("u_max", u_max, "at least u_min"));
    }
    let (mut lower, mut upper) = (filled(2 * d, u_min)?, filled(2 * d, u_min)?);
    sample.bounding_box(&mut lower[..d], &mut upper[..d])?;
    for k in 0..d {
        upper[d + k] = u_max.unwrap_or((0.5 * (upper[k] - lower[k])).max(u_min));
    }
    run(
        sample,
        Domain::new(&lower, &upper)?,
        None,
        settings,
        control,
    )
}

/// Proves how far `solution` is from the optimum for the rows of `data`. Only its τ, κ, domain and
/// measure are read.
pub fn certify(
    data: Matrix,
    weights: Option<&[f64]>,
    solution: &Solution,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<Certificate> {
    check_length(
        "a row of the data",
        data.columns(),
        solution.domain().dimension(),
    )?;
    settings.check()?;
    solution
        .domain()
        .check_inside(solution.measure().points())?;
    with_problem(
        sample_of(data, weights, solution.tau())?,
        solution.kappa(),
        solution.domain(),
        control,
        |problem, control| certify_measure(&problem, &solution.measure(), settings, control),
    )
}

pub(crate) fn sample_of<'a>(
    data: Matrix<'a>,
    weights: Option<&'a [f64]>,
    tau: f64,
) -> Result<Sample<'a>> {
    let sample = Sample::new(data, tau)?;
    weights.map_or(Ok(sample), |weights| sample.with_weights(weights))
}

/// Solves on a given domain, and from `start` if the default solver is used.
pub(crate) fn run(
    sample: Sample,
    domain: Domain,
    start: Option<Measure>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Solution> {
    settings
        .certify
        .as_ref()
        .map(CertifySettings::check)
        .transpose()?;
    with_problem(
        sample,
        settings.kappa,
        domain,
        control,
        |mut problem, control| {
            let mut scratch = zeros(problem.workspace_len())?;
            if settings.certify.is_some() {
                problem = with_norm(problem, control)?;
            }
            let (omega, points, status, certificate) = match settings.algorithm {
                None => run_default(problem, start, settings, control)?,
                Some(algorithm) => run_descent(problem, algorithm, settings, control)?,
            };
            let (omega, points) = in_order(&omega, &points);
            let measure = Measure::trusted(domain.dimension(), &omega, &points);
            let mut solution = Solution::new(problem.tau, problem.kappa, domain, measure)?;
            if !problem.has_norm() && control.stopped().is_none() {
                problem = with_norm(problem, control)?;
            }
            solution.objective = problem
                .has_norm()
                .then(|| problem.objective(&measure, &mut scratch))
                .transpose()?;
            (solution.status, solution.certificate) = (Some(status), certificate);
            Ok(solution)
        },
    )
}

/// Calls `work` on the problem, compressed if that pays, and with ‖y‖² if that is quick.
fn with_problem<T>(
    sample: Sample,
    kappa: f64,
    domain: Domain,
    control: &mut Control,
    work: impl FnOnce(Problem, &mut Control) -> Result<T>,
) -> Result<T> {
    let (plain, rows) = (Problem::new(&sample, kappa, domain)?, sample.len());
    // A node costs less than a row, and the grid also spares the n² terms of ‖y‖².
    let grid_len = (rows > SMALL)
        .then(|| CompressedSample::memory_len(&sample).ok())
        .flatten()
        .filter(|&len| len / 32 <= rows);
    let mut grid = zeros(grid_len.unwrap_or(0))?;
    let compressed = if grid_len.is_some() {
        CompressedSample::new(sample, control, &mut grid)?
    } else {
        None
    };
    let mut problem = compressed
        .as_ref()
        .map_or(Ok(plain), |y| Problem::new(y, kappa, domain))?;
    if rows <= SMALL || compressed.is_some() {
        problem = with_norm(problem, &mut control.unstoppable())?;
    }
    work(problem, control)
}

/// Keeps ‖y‖², except in a floating-point mode where it has no enclosure. The solvers work there.
fn with_norm<'a>(problem: Problem<'a>, control: &mut Control) -> Result<Problem<'a>> {
    let mut scratch = zeros(problem.scratch_len.saturating_mul(control.thread_count()))?;
    match problem.with_norm(control, &mut scratch) {
        Err(Error::FloatingPointMode) => Ok(problem),
        result => result,
    }
}

type Outcome = (Vec<f64>, Vec<f64>, Status, Option<Certificate>);

fn run_default(
    problem: Problem,
    start: Option<Measure>,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Outcome> {
    let mut options = SolverSettings::default().seed(settings.seed);
    options = settings
        .particles
        .map_or(options, |room| options.max_particles(room));
    options = settings
        .max_iterations
        .map_or(options, |steps| options.max_iterations(steps));
    let mut workspace = zeros(options.workspace_len(&problem))?;
    let mut solver = Solver::new(problem, options, &mut workspace)?;
    start
        .map(|measure| solver.warm_start(&measure))
        .transpose()?;
    let (status, certificate) = match &settings.certify {
        None => (solver.run(control)?, None),
        Some(proof) => {
            let mut search = zeros(proof.workspace_len(&problem, control.thread_count()))?;
            let certificate = solver.run_certified(proof, control, &mut search)?;
            (certificate.status, Some(certificate))
        }
    };
    Ok((
        solver.measure().omega().to_vec(),
        solver.measure().points().to_vec(),
        status,
        certificate,
    ))
}

fn run_descent(
    problem: Problem,
    algorithm: Algorithm,
    settings: &SolveSettings,
    control: &mut Control,
) -> Result<Outcome> {
    let (d, domain, kernel) = (
        problem.dimension(),
        problem.domain,
        Kernel::new(problem.tau)?,
    );
    let p = check_count("particles", settings.particles.unwrap_or(20), 1 << 24)?;
    let (mut omega, mut points, mut random) =
        (zeros(p)?, zeros(p * 2 * d)?, Random::new(settings.seed));
    for (weight, x) in omega.iter_mut().zip(points.chunks_exact_mut(2 * d)) {
        problem
            .observation
            .suggest_mean(random.uniform(), &mut x[..d]);
        // Well inside the domain, where the guarded algorithms freeze nothing.
        (0..d).for_each(|k| {
            x[k] = x[k].clamp(domain.interpolate(k, 0.1), domain.interpolate(k, 0.9))
        });
        (d..2 * d).for_each(|i| x[i] = domain.interpolate(i, 0.2 + 0.4 * random.uniform()));
        *weight = kernel.normalisation(x)? / p as f64;
    }
    let mut options = DescentSettings::new(algorithm);
    options = settings
        .step_sizes
        .map_or(options, |(alpha, beta)| options.step_sizes(alpha, beta));
    options = settings
        .max_iterations
        .map_or(options, |steps| options.max_iterations(steps));
    let mut workspace = zeros(Descent::workspace_len(&problem, p))?;
    let mut descent = Descent::new(
        problem,
        options,
        &Measure::new(d, &omega, &points)?,
        &mut workspace,
    )?;
    let status = descent.run(control)?;
    omega.copy_from_slice(descent.measure().omega());
    points.copy_from_slice(descent.measure().points());
    points.chunks_exact_mut(2 * d).for_each(|x| domain.clamp(x));
    let certify = |proof| {
        certify_measure(
            &problem,
            &Measure::trusted(d, &omega, &points),
            proof,
            control,
        )
    };
    let certificate = settings.certify.as_ref().map(certify).transpose()?;
    Ok((omega, points, status, certificate))
}

fn certify_measure(
    problem: &Problem,
    measure: &Measure,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<Certificate> {
    let mut workspace = zeros(settings.workspace_len(problem, control.thread_count()))?;
    problem.certify(
        measure,
        settings,
        control,
        &mut zeros(2 * problem.dimension())?,
        &mut workspace,
    )
}

/// The same atoms, in the order of their coordinates.
fn in_order(omega: &[f64], points: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let m = points.len().checked_div(omega.len()).unwrap_or(1);
    let mut atoms: Vec<_> = points.chunks_exact(m).zip(omega).collect();
    atoms.sort_by(|a, b| crate::numeric::lexicographic(a.0, b.0));
    (
        atoms.iter().map(|atom| *atom.1).collect(),
        atoms.iter().flat_map(|atom| atom.0).copied().collect(),
    )
}

//! The flags of `cpgd solve`, and the settings that they stand for.

use crate::args::{self, Builder, LimitArgs, TableArgs, UsageError};
use cpgd::{Algorithm, CertifySettings, SolveSettings};
use std::path::PathBuf;

/// The most particles that the library gives a descent.
const MAX_PARTICLES: u64 = 1 << 24;

const EXAMPLES: &str = "\
Examples:
  cpgd solve data.csv --tau 0.2 --kappa 0.01
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --gap 1e-6 --diagnostics -o solution.json
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --unique
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --algorithm riemannian --particles 50 --json

It works in the data's own units, by default with the means in the data's bounding box. To get a
mixture with nothing to tune, use `cpgd fit`. Ctrl-C stops early with the best solution so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A table, such as a CSV file, or - for standard input
    pub data: PathBuf,
    /// The smoothing, in the data's units
    #[arg(long, value_name = "T", value_parser = args::length)]
    tau: f64,
    /// The penalty on the total weight
    #[arg(long, value_name = "K", value_parser = args::penalty)]
    kappa: f64,
    /// The least mean, in every column [default: each column's least value]
    #[arg(long, value_name = "T", value_parser = args::coordinate, allow_hyphen_values = true)]
    t_min: Option<f64>,
    /// The greatest mean [default: each column's greatest value]
    #[arg(long, value_name = "T", value_parser = args::coordinate, allow_hyphen_values = true)]
    t_max: Option<f64>,
    /// The least standard deviation [default: tau]
    #[arg(long, value_name = "U", value_parser = args::length)]
    u_min: Option<f64>,
    /// The greatest standard deviation [default: half of each column's range]
    #[arg(long, value_name = "U", value_parser = args::length)]
    u_max: Option<f64>,
    /// Give a certificate; the default solver goes on until this relative gap is proved
    #[arg(long, value_name = "REL", value_parser = args::fraction)]
    gap: Option<f64>,
    /// Polish the solution, and prove that the optimum is unique and has these atoms; implies --gap 1e-6
    #[arg(long)]
    unique: bool,
    /// Check the non-degeneracy assumption, marking what is proved and what is estimated
    #[arg(long)]
    pub diagnostics: bool,
    /// Save the solution, for `certify`
    #[arg(short, long, value_name = "SOLUTION.json")]
    pub output: Option<PathBuf>,
    /// Plot the dual certificate (one column), or the atoms over the data (more)
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Print the solution as JSON in place of the report
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    solver: Solver,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub table: TableArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The solver")]
struct Solver {
    /// The default solver, or a particle descent, which may stop short of the optimum
    #[arg(long, value_name = "A", default_value = "default")]
    algorithm: Choice,
    /// The particles of a descent [default: 20], or the default solver's room [default: 256]
    #[arg(long, value_name = "P", value_parser = args::count(MAX_PARTICLES))]
    particles: Option<usize>,
    /// A descent's step size for the weights [default: from the descent lemma]
    #[arg(long, value_parser = args::step_size, requires = "beta")]
    alpha: Option<f64>,
    /// A descent's step size for the positions
    #[arg(long, value_parser = args::step_size, requires = "alpha")]
    beta: Option<f64>,
    /// The most steps
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
    /// The seed of the starting points
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    Default,
    Euclidean,
    Natural,
    Riemannian,
    LogScale,
    #[value(alias = "frozen")]
    Guarded,
    Backtracking,
    Adagrad,
}

impl Choice {
    /// The paper's algorithm of this name, or `None` for the default solver.
    fn descent(self) -> Option<Algorithm> {
        match self {
            Self::Default => None,
            Self::Euclidean => Some(Algorithm::Euclidean),
            Self::Natural => Some(Algorithm::Natural),
            Self::Riemannian => Some(Algorithm::Riemannian),
            Self::LogScale => Some(Algorithm::LogScale),
            Self::Guarded => Some(Algorithm::Guarded),
            Self::Backtracking => Some(Algorithm::Backtracking),
            Self::Adagrad => Some(Algorithm::AdaGrad),
        }
    }
}

impl Args {
    /// Refuses flags that contradict each other.
    pub fn check(&self) -> Result<(), UsageError> {
        let refuse = |message: &str| {
            Err(UsageError {
                command: "solve",
                message: message.into(),
            })
        };

        if let (Some(t_min), Some(t_max)) = (self.t_min, self.t_max)
            && t_min > t_max
        {
            return refuse("--t-max must be at least --t-min");
        }
        if let (Some(u_min), Some(u_max)) = (self.u_min, self.u_max)
            && u_min > u_max
        {
            return refuse("--u-max must be at least --u-min");
        }
        if self.solver.alpha.is_some() && self.solver.algorithm.descent().is_none() {
            return refuse(
                "the default solver has no step sizes; choose a descent with --algorithm",
            );
        }
        Ok(())
    }

    pub fn settings(&self) -> SolveSettings {
        let solver = &self.solver;
        let step_sizes = solver.alpha.zip(solver.beta);

        SolveSettings::new(self.tau, self.kappa)
            .seed(solver.seed)
            .unique(self.unique)
            .with(self.t_min, SolveSettings::t_min)
            .with(self.t_max, SolveSettings::t_max)
            .with(self.u_min, SolveSettings::u_min)
            .with(self.u_max, SolveSettings::u_max)
            .with(solver.algorithm.descent(), SolveSettings::algorithm)
            .with(solver.particles, SolveSettings::particles)
            .with(step_sizes, |settings, (alpha, beta)| {
                settings.step_sizes(alpha, beta)
            })
            .with(solver.max_iterations, SolveSettings::max_iterations)
            .with(self.proof(), SolveSettings::certify)
    }

    /// The settings of the certificate, if one is asked for.
    pub fn proof(&self) -> Option<CertifySettings> {
        let is_asked_for = self.gap.is_some() || self.unique;
        is_asked_for.then(|| self.limits.certificate(self.gap))
    }
}

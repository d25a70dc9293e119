//! `cpgd solve`.

use crate::args::{self, Builder, LimitArgs, TableArgs};
use crate::output::Outputs;
use crate::text::layout::{self, Column};
use crate::text::proof::{self, Subject};
use crate::text::{self, count, number};
use crate::{diagnostics, input, json, plot, progress};
use anyhow::Result;
use cpgd::{Algorithm, Mixture, Solution, SolveSettings, Status};
use serde_json::Map;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  cpgd solve data.csv --tau 0.2 --kappa 0.01
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --gap 1e-6 --diagnostics -o solution.json
  cpgd solve data.csv --tau 0.2 --kappa 0.01 --algorithm riemannian --particles 50 --json

It works in the data's own units, with the means in the data's bounding box. To get a mixture with
nothing to tune, use `cpgd fit`. Ctrl-C stops early with the best solution so far.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// A table, such as a CSV file, or - for standard input
    data: PathBuf,
    /// The smoothing, in the data's units
    #[arg(long, value_name = "T", value_parser = args::length)]
    tau: f64,
    /// The penalty on the total weight
    #[arg(long, value_name = "K", value_parser = args::penalty)]
    kappa: f64,
    /// The least standard deviation [default: tau]
    #[arg(long, value_name = "U", value_parser = args::length)]
    u_min: Option<f64>,
    /// The greatest standard deviation [default: half of each column's range]
    #[arg(long, value_name = "U", value_parser = args::length)]
    u_max: Option<f64>,
    /// Give a certificate; the default solver goes on until this relative gap is proved
    #[arg(long, value_name = "REL", value_parser = args::fraction)]
    gap: Option<f64>,
    /// Check the non-degeneracy assumption, marking what is proved and what is estimated
    #[arg(long)]
    diagnostics: bool,
    /// Save the solution, for `certify`
    #[arg(short, long, value_name = "SOLUTION.json")]
    output: Option<PathBuf>,
    /// Plot the dual certificate (one column), or the atoms over the data (more)
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print the solution as JSON in place of the report
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    solver: Solver,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    table: TableArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The solver")]
struct Solver {
    /// The default solver, or a particle descent, which may stop short of the optimum
    #[arg(long, value_name = "A", default_value = "default")]
    algorithm: Choice,
    /// The particles of a descent [default: 20], or the default solver's room [default: 256]
    #[arg(long, value_name = "P", value_parser = args::count(1 << 24))]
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
    fn descent(self) -> Option<Algorithm> {
        Some(match self {
            Self::Default => return None,
            Self::Euclidean => Algorithm::Euclidean,
            Self::Natural => Algorithm::Natural,
            Self::Riemannian => Algorithm::Riemannian,
            Self::LogScale => Algorithm::LogScale,
            Self::Guarded => Algorithm::Guarded,
            Self::Backtracking => Algorithm::Backtracking,
            Self::Adagrad => Algorithm::AdaGrad,
        })
    }
}

fn settings(args: &Args) -> SolveSettings {
    let solver = &args.solver;
    if args
        .u_min
        .zip(args.u_max)
        .is_some_and(|(least, most)| least > most)
    {
        args::usage_error("solve", "--u-max must be at least --u-min");
    }
    if solver.alpha.is_some() && solver.algorithm.descent().is_none() {
        args::usage_error(
            "solve",
            "the default solver has no step sizes; choose a descent with --algorithm",
        );
    }
    SolveSettings::new(args.tau, args.kappa)
        .seed(solver.seed)
        .with(args.u_min, SolveSettings::u_min)
        .with(args.u_max, SolveSettings::u_max)
        .with(solver.algorithm.descent(), SolveSettings::algorithm)
        .with(solver.particles, SolveSettings::particles)
        .with(solver.alpha.zip(solver.beta), |settings, (alpha, beta)| {
            settings.step_sizes(alpha, beta)
        })
        .with(solver.max_iterations, SolveSettings::max_iterations)
        .with(
            args.gap.map(|gap| args.limits.proof(Some(gap))),
            SolveSettings::certify,
        )
}

pub fn run(args: &Args) -> Result<()> {
    let (settings, inputs) = (settings(args), [&*args.data]);
    let outputs = Outputs::new(
        &inputs,
        args.json,
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;
    let table = input::table(&args.data, &args.table, &[])?;
    let data = input::matrix(&table)?;
    let solution = progress::watch(
        args.table.threads(),
        &args.limits,
        args.gap.is_some(),
        |control| cpgd::solve(data, table.weights.as_deref(), &settings, control),
    )?;
    let diagnostics = args
        .diagnostics
        .then(|| diagnostics::Report::new(&table, &solution, solution.certificate()))
        .flatten();
    let mut extra = Map::from_iter([("columns".into(), table.names.clone().into())]);
    extra.extend(
        diagnostics
            .as_ref()
            .map(|report| ("diagnostics".into(), report.to_json())),
    );
    let report = || {
        let mut parts = vec![atoms(&solution, &table.names)];
        parts.extend(diagnostics.as_ref().map(diagnostics::Report::to_text));
        parts.push(match (solution.certificate(), solution.status()) {
            (Some(certificate), _) => {
                proof::statement(certificate, &solution, &table.names, Subject::Solution)
            }
            (None, status) => format!(
                "Status: {}. Nothing is proved; --gap 1e-6 asks for a proof.\n",
                status.map_or("unknown", Status::name)
            ),
        });
        parts.join("\n")
    };
    let delivered = outputs.deliver(&json::extend(solution.to_json(), extra), report, || {
        plot::solution(&table, &solution)
    });
    advice(&solution).into_iter().for_each(text::warning);
    delivered
}

fn atoms(solution: &Solution, names: &[String]) -> String {
    let (measure, d) = (solution.measure(), names.len());
    let objective = solution
        .objective()
        .map_or("not computed".into(), |value| format!("{value:.9e}"));
    if measure.is_empty() {
        return format!("No atoms\n\nObjective J: {objective}\n");
    }
    let mut columns = vec![Column::new(
        "omega",
        measure.omega().iter().map(|omega| format!("{omega:.4e}")),
    )];
    if let Some(mixture) = Mixture::from_solution(solution)
        .ok()
        .filter(|m| m.components() == measure.len())
    {
        columns.push(Column::new(
            "weight",
            mixture
                .weights()
                .iter()
                .map(|weight| format!("{weight:.4}")),
        ));
    }
    columns.extend(
        names.iter().enumerate().map(|(k, name)| {
            Column::gaussians(name, measure.atoms().map(|(_, x)| (x[k], x[d + k])))
        }),
    );
    format!(
        "{} for tau = {} and kappa = {} (mean ± standard deviation)\n\n{}\nObjective J: {objective}\n",
        count(measure.len(), "atom"),
        number::exact(solution.tau()),
        number::exact(solution.kappa()),
        layout::numbered("atom", &columns)
    )
}

fn advice(solution: &Solution) -> Option<&'static str> {
    match solution.status()? {
        Status::IterationLimit => {
            Some("the solver had not converged at its limit; raise --max-iterations")
        }
        Status::ParticleLimit => {
            Some("the solution needs more atoms; raise --particles or --kappa")
        }
        Status::Degenerate => {
            Some("the next step would reach u = 0 or overflow; lower --alpha and --beta")
        }
        Status::Converged | Status::Certified if solution.measure().is_empty() => {
            Some("the penalty outweighs every atom; lower --kappa")
        }
        _ => None,
    }
}

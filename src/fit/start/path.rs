//! The path of BLASSO solutions, from a wide smoothing τ to a narrow one.
//!
//! Each *level* halves τ and starts from the solution before it. Its atoms are turned into a
//! mixture and scored, and the path ends once narrower levels have nothing more to show.

use super::held_out::Division;
use super::penalty;
use crate::blasso::{Solution, sample_of};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::fit::prepare::Prepared;
use crate::fit::result::PathStep;
use crate::fit::search::{OWN_SEED, Search};
use crate::fit::settings::{Estimator, FitSettings, Selection};
use crate::fit::subsample::subsample;
use crate::geometry::Domain;
use crate::kernel::Kernel;
use crate::likelihood::{Ascent, Components, Evaluator, Passes, Table, bic, log_normaliser};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::zeros;
use crate::observation::{Observation, Sample};
use crate::problem::Problem;
use crate::solver::{Solver, SolverSettings};
use crate::threads::Crew;
use crate::validate::LARGEST;
use alloc::vec::Vec;

/// The rows that the BLASSO sees, and is judged on, when it only has to propose candidates. Splits
/// find the rest of the clusters sooner than more rows would.
const SKETCH_ROWS: usize = 256;
/// The tolerance of a solution that is scored as it is, unrefined.
const UNREFINED_TOLERANCE: f64 = 1e-3;
/// The multiples of the noise's κ that are tried at each level, where held-out rows can choose.
const KAPPA_FACTORS: [f64; 3] = [2.0, 1.0, 0.5];

/// τ over the least standard deviation of an atom. Smoothing by τ hides anything narrower.
const TAU_PER_NARROWEST_ATOM: f64 = 4.0;
/// The greatest standard deviation of an atom, over the spread of the widest column.
const WIDEST_ATOM: f64 = 4.0;
/// The solver's room for atoms, over the cap on components: the BLASSO splits components.
const ATOMS_PER_COMPONENT: usize = 2;
/// The least room, so that a low cap still chooses among many atoms.
const LEAST_ROOM: usize = 32;
/// The most room. A step of the solver costs at least its square.
const MOST_ROOM: usize = 256;

/// The most levels, which takes τ down to a 512th of the spread.
const MAX_LEVELS: usize = 10;
/// A level is idle if it gains less than this share of a component's penalty.
const IDLE_GAIN: f64 = 0.25;
/// The idle levels in a row that end the path. Narrow clusters can hide behind a few.
const MAX_IDLE_LEVELS: usize = 4;
/// A component is resolved once its standard deviation is this many times the next level's τ.
const RESOLVED_WIDTH: f64 = 4.0;
/// This many atoms that the likelihood has no use for show that τ resolves all there is.
const SOME_SPARE_ATOMS: usize = 2;
/// This many, if they are also over half the components, end the path even while it gains.
const MANY_SPARE_ATOMS: usize = 4;
/// That holds from this many columns on, where a narrower τ soon makes an atom of every row.
const MANY_COLUMNS: usize = 3;

/// The BLASSO problems that were tried.
#[derive(Default)]
pub(in crate::fit) struct Path {
    pub steps: Vec<PathStep>,
    /// The solution of the best score.
    pub chosen: Option<Solution>,
    /// Whether the BLASSO was to be used, and no problem could be posed.
    pub is_unposed: bool,
}

/// How the solutions of the path are compared.
#[derive(Clone, Copy, PartialEq)]
enum Judge {
    /// By the search's criterion, once refined and pruned. Rough solutions on few rows will do.
    Refined,
    /// By the search's criterion, as they are.
    Unrefined,
    /// By their likelihood, as they are, on rows that they have not seen.
    HeldOut,
}

impl Judge {
    fn of(settings: &FitSettings) -> Self {
        match (settings.selection, settings.estimator) {
            (Selection::Bic, Estimator::Refined) => Self::Refined,
            (Selection::Bic, Estimator::Blasso) => Self::Unrefined,
            (Selection::HeldOut, _) => Self::HeldOut,
        }
    }

    /// The rows of `table` that the BLASSO is solved for, and those that it is tested on.
    fn divide(self, table: &Table, random: &mut Random) -> Result<Division> {
        let picks = subsample(&table.rows(), usize::MAX, |_| false, random)?;
        match self {
            Self::HeldOut => Division::draw(table, &picks, random),
            Self::Refined | Self::Unrefined => Division::undivided(table, &picks),
        }
    }

    fn solver_settings(self, seed: u64) -> SolverSettings {
        match self {
            Self::Refined => SolverSettings::rough().seed(OWN_SEED),
            Self::Unrefined | Self::HeldOut => SolverSettings::default()
                .tolerance(UNREFINED_TOLERANCE)
                .seed(seed),
        }
    }
}

/// The few rows that a path of candidates is followed on. `None` if it needs the whole subsample.
pub(super) fn sketch(prepared: &Prepared) -> Result<Option<Table>> {
    let table = &prepared.table;
    if Judge::of(prepared.settings) != Judge::Refined || table.len() <= SKETCH_ROWS {
        return Ok(None);
    }

    let picks = subsample(
        &table.rows(),
        SKETCH_ROWS,
        |_| false,
        &mut Random::new(OWN_SEED),
    )?;
    table.select(&picks).map(Some)
}

/// Halves τ until [`Walk::has_seen_enough`]. Returns the path, and the mixture that its chosen solution
/// led to. `single`, the fit with one component, stands in where there are no atoms.
pub(super) fn follow(
    prepared: &Prepared,
    search: &mut Search,
    single: &Ascent,
    random: &mut Random,
) -> Result<(Path, Ascent)> {
    let settings = prepared.settings;
    let judge = Judge::of(settings);
    let rows = judge.divide(search.table, random)?;
    let mut walk = Walk::new(prepared, judge, &rows, single);

    let levels = if settings.tau.is_some() {
        1
    } else {
        MAX_LEVELS
    };
    let mut tau = settings.tau.unwrap_or(walk.widest_spread());
    let mut idle_levels = 0;
    for _ in 0..levels {
        let Some(sample) = walk.smoothed_rows(tau)? else {
            break;
        };

        let score_before = walk.best_score;
        for kappa in walk.penalties(&sample)? {
            if search.control.stopped().is_some() {
                return Ok((walk.path, walk.best));
            }
            walk.visit(&sample, kappa, search)?;
        }

        if walk.best_score < score_before + IDLE_GAIN * search.criterion.penalty {
            idle_levels += 1;
        } else {
            idle_levels = 0;
        }
        tau /= 2.0;
        if walk.has_seen_enough(tau, idle_levels) {
            break;
        }
    }

    // Held-out rows chose among unrefined solutions, and the search expects a refined one.
    if judge == Judge::HeldOut && settings.estimator == Estimator::Refined {
        walk.best = search.prune(walk.best.components)?;
    }
    Ok((walk.path, walk.best))
}

/// The state of [`follow`].
struct Walk<'a> {
    prepared: &'a Prepared<'a>,
    judge: Judge,
    rows: &'a Division,
    single: &'a Ascent,
    path: Path,
    /// The solution that the next one starts from.
    last: Option<Solution>,
    /// The mixture that the chosen solution led to.
    best: Ascent,
    best_score: f64,
}

impl<'a> Walk<'a> {
    fn new(prepared: &'a Prepared, judge: Judge, rows: &'a Division, single: &'a Ascent) -> Self {
        Self {
            prepared,
            judge,
            rows,
            single,
            path: Path::default(),
            last: None,
            best: single.clone(),
            best_score: f64::NEG_INFINITY,
        }
    }

    fn widest_spread(&self) -> f64 {
        let spreads = self.prepared.columns.iter().map(|column| column.spread);
        spreads.fold(0.0, f64::max)
    }

    /// The training rows, smoothed by `tau`. `None` if the path has come to a τ for which the
    /// objective fits no double. For a τ that the caller fixed, that is an error.
    fn smoothed_rows(&self, tau: f64) -> Result<Option<Sample<'a>>> {
        let train = &self.rows.train;
        let data = Matrix::column_major(&train.cells, train.len(), train.d)?;
        match sample_of(data, Some(&train.weights), tau) {
            Ok(sample) => Ok(Some(sample)),
            Err(Error::Overflow(_)) if self.prepared.settings.tau.is_none() => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The values of κ to try at one level.
    fn penalties(&self, sample: &Sample) -> Result<Vec<f64>> {
        if let Some(kappa) = self.prepared.settings.kappa {
            return Ok([kappa].into());
        }

        let train = &self.rows.train;
        let width = sample.tau() / TAU_PER_NARROWEST_ATOM;
        let kappa = penalty::above_noise(sample, train.d, train.total(), width)?;
        Ok(match self.judge {
            Judge::HeldOut => KAPPA_FACTORS.map(|factor| factor * kappa).into(),
            Judge::Refined | Judge::Unrefined => [kappa].into(),
        })
    }

    /// Solves one problem, records it, and chooses it if it scores best so far.
    fn visit(&mut self, sample: &Sample, kappa: f64, search: &mut Search) -> Result<()> {
        let solution = self.solve(sample, kappa, search.control)?;
        let state = self.mixture_of(&solution, search)?;
        let step = self.describe(&solution, &state, search.table)?;
        self.path.steps.push(step);

        let score = match step.held_out {
            Some(mean_log_density) => mean_log_density * self.prepared.table.total(),
            None => search.criterion.score(&state),
        };
        if score > self.best_score {
            self.best_score = score;
            self.best = state;
            self.path.chosen = Some(solution.clone());
        }

        self.last = Some(solution);
        Ok(())
    }

    fn solve(&self, sample: &Sample, kappa: f64, control: &mut Control) -> Result<Solution> {
        let settings = self.prepared.settings;
        let [lower, upper] = self.domain_corners(sample.tau());
        let domain = Domain::new(&lower, &upper)?;
        let problem = Problem::new(sample, kappa, domain)?;

        let room = (ATOMS_PER_COMPONENT * settings.cap()).clamp(LEAST_ROOM, MOST_ROOM);
        let options = self
            .judge
            .solver_settings(settings.seed)
            .max_particles(room);
        let mut workspace = zeros(options.workspace_len(&problem))?;
        let mut solver = Solver::new(problem, options, &mut workspace)?;
        if let Some(last) = &self.last {
            solver.warm_start(&last.measure())?;
        }
        let status = solver.run(control)?;

        let mut solution = Solution::new(sample.tau(), kappa, domain, solver.measure())?;
        solution.status = Some(status);
        Ok(solution)
    }

    /// The lower and the upper corner of the domain. The means range over the data's bounding box.
    fn domain_corners(&self, tau: f64) -> [Vec<f64>; 2] {
        let mut lower = Vec::new();
        let mut upper = Vec::new();
        for column in &self.prepared.columns {
            let extent = self.prepared.extents[column.index];
            lower.push(column.scaled(extent.low));
            upper.push(column.scaled(extent.high));
        }

        let widest = WIDEST_ATOM * self.widest_spread();
        for column in &self.prepared.columns {
            lower.push(column.floor().max(tau / TAU_PER_NARROWEST_ATOM));
            upper.push(column.floor().max(tau).max(widest).min(LARGEST));
        }
        [lower, upper]
    }

    /// The mixture that a solution is judged by, on the search's table.
    fn mixture_of(&self, solution: &Solution, search: &mut Search) -> Result<Ascent> {
        let atoms = Components::from_measure(&solution.measure(), &Kernel::new(solution.tau())?);
        if atoms.is_empty() {
            return Ok(self.single.clone());
        }

        match self.judge {
            Judge::Refined => search.prune(atoms),
            Judge::Unrefined | Judge::HeldOut => search.capped(&atoms),
        }
    }

    /// The record of a solution and its mixture. The BIC is scaled up to all the rows.
    fn describe(&self, solution: &Solution, state: &Ascent, table: &Table) -> Result<PathStep> {
        let total_weight = self.prepared.total_weight;
        let log_likelihood = total_weight * self.mean_log_density(state.log_likelihood(), table);

        let mut held_out = None;
        if let Some(test) = &self.rows.test {
            let moments = Evaluator::new(test.rows(), Crew::solo()).moments(&state.components)?;
            held_out = Some(self.mean_log_density(moments.log_likelihood(), test));
        }

        Ok(PathStep {
            tau: solution.tau(),
            kappa: solution.kappa(),
            atoms: solution.measure().len(),
            components: state.components.len(),
            bic: bic(log_likelihood, state.components.parameters(), total_weight),
            held_out,
        })
    }

    /// A row's mean log-density in the data's units, from a pass over the scaled `table`.
    fn mean_log_density(&self, log_likelihood: f64, table: &Table) -> f64 {
        let constant = log_normaliser(table.d) - self.prepared.log_volume();
        log_likelihood / table.total() + constant
    }

    /// Whether the level at `next_tau` is unlikely to show anything new.
    fn has_seen_enough(&self, next_tau: f64, idle_levels: usize) -> bool {
        let Some(step) = self.path.steps.last() else {
            return true;
        };
        let spare_atoms = step.atoms.saturating_sub(step.components);

        let best = &self.best.components;
        let std_devs = (0..best.len()).flat_map(|j| best.std_devs(j));
        let narrowest = std_devs.copied().fold(f64::INFINITY, f64::min);
        let is_resolved = spare_atoms >= SOME_SPARE_ATOMS
            || step.atoms == 0
            || RESOLVED_WIDTH * next_tau <= narrowest;

        let is_fitting_noise = spare_atoms >= MANY_SPARE_ATOMS
            && 2 * spare_atoms > step.components
            && best.d >= MANY_COLUMNS;

        let columns = &self.prepared.columns;
        let is_below_floors = columns.iter().all(|column| next_tau < column.floor());

        (idle_levels > 0 && is_resolved)
            || is_fitting_noise
            || idle_levels == MAX_IDLE_LEVELS
            || is_below_floors
    }
}

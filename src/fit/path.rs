//! The path of BLASSO solutions, from a wide smoothing to a narrow one.

use super::columns::Column;
use super::search::{Search, heaviest};
use super::table::{Table, subsample};
use super::{FitSettings, PathStep, Selection};
use crate::blasso::{Solution, sample_of};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::kernel::{Kernel, Order};
use crate::likelihood::ascent::{Ascent, log_normaliser};
use crate::likelihood::components::Components;
use crate::likelihood::posterior::Posterior;
use crate::mixture::model::bic;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::zeros;
use crate::observation::{Observation, Sample};
use crate::problem::Problem;
use crate::solver::{Solver, SolverSettings};
use crate::threads::Crew;
use alloc::vec::Vec;
use libm::sqrt;

/// The rows that the BLASSO sees when it only has to propose candidates.
const ROWS: usize = 2048;
const MAX_LEVELS: usize = 10;

pub(super) struct Path {
    pub steps: Vec<PathStep>,
    pub solution: Option<Solution>,
    /// The mixture that the chosen solution led to.
    pub state: Ascent,
}

pub(super) struct Walk<'a> {
    pub settings: &'a FitSettings,
    pub columns: &'a [Column],
    /// The corners of the scaled data's bounding box.
    pub means: [Vec<f64>; 2],
    /// The total weight of all the data.
    pub total_weight: f64,
}

impl Walk<'_> {
    /// Halves τ while the result improves. `single` is the fit with one component.
    pub(super) fn follow(
        &self,
        search: &mut Search,
        single: Ascent,
        random: &mut Random,
    ) -> Result<Path> {
        let held_out = self.settings.selection == Selection::HeldOut;
        let size = if held_out || !self.settings.refine {
            usize::MAX
        } else {
            ROWS
        };
        let (train, test) = divide(
            search.table,
            subsample(&search.table.rows(), size, |_| false, random)?,
            held_out,
            random,
        )?;
        let widest = self
            .columns
            .iter()
            .map(|column| column.spread)
            .fold(0.0, f64::max);
        let finest = self
            .columns
            .iter()
            .map(|column| column.floor)
            .fold(f64::INFINITY, f64::min);
        let mut path = Path {
            steps: Vec::new(),
            solution: None,
            state: single.clone(),
        };
        let (mut tau, mut best, mut last) =
            (self.settings.tau.unwrap_or(widest), f64::NEG_INFINITY, None);
        let mut idle = 0;
        for _ in 0..if self.settings.tau.is_some() {
            1
        } else {
            MAX_LEVELS
        } {
            let sample = match sample_of(
                Matrix::column_major(&train.cells, train.len(), train.d)?,
                Some(&train.weights),
                tau,
            ) {
                Err(Error::Overflow(_)) if self.settings.tau.is_none() => break,
                sample => sample?,
            };
            let (noise, before) = (
                self.settings
                    .kappa
                    .map_or_else(|| noise_level(&sample, &train), Ok)?,
                best,
            );
            for factor in if held_out && self.settings.kappa.is_none() {
                &[2.0, 1.0, 0.5][..]
            } else {
                &[1.0]
            } {
                if search.control.stopped().is_some() {
                    return Ok(path);
                }
                let solution = self.solve(
                    &sample,
                    factor * noise,
                    4.0 * widest,
                    last.as_ref(),
                    search.control,
                )?;
                let atoms = Components::from_measure(&solution.measure(), &Kernel::new(tau)?);
                let state = match atoms.len() {
                    0 => single.clone(),
                    _ if self.settings.refine && !held_out => search.prune(atoms)?,
                    _ => Ascent::new(
                        heaviest(&atoms, search.max_components),
                        &Posterior::new(search.table.rows(), Crew::solo()),
                        &search.criterion.floors,
                    )?,
                };
                let tested = test
                    .as_ref()
                    .map(|test| self.mean_log_density(test, &state.components))
                    .transpose()?;
                let log_likelihood = self.total_weight
                    * (state.log_likelihood() / search.table.total() + self.constant());
                let (components, bic) = (
                    state.components.len(),
                    bic(log_likelihood, &state.components, self.total_weight),
                );
                path.steps.push(PathStep {
                    tau,
                    kappa: solution.kappa(),
                    atoms: solution.measure().len(),
                    components,
                    bic,
                    held_out: tested,
                });
                let score = tested.map_or(search.criterion.score(&state), |mean| {
                    mean * search.table.total()
                });
                if score > best {
                    (best, path.solution, path.state) = (score, Some(solution.clone()), state);
                }
                last = Some(solution);
            }
            tau /= 2.0;
            idle = if best < before + 0.25 * search.criterion.penalty {
                idle + 1
            } else {
                0
            };
            // Atoms that the likelihood has no use for show that τ already resolves all there is.
            let (atoms, kept) = path
                .steps
                .last()
                .map_or((0, 0), |step| (step.atoms, step.components));
            let spare = atoms.saturating_sub(kept);
            let narrowest = (0..path.state.components.len())
                .flat_map(|j| path.state.components.std_devs(j))
                .fold(f64::INFINITY, |a, &b| a.min(b));
            let fine = spare > 1 || atoms == 0 || 4.0 * tau <= narrowest;
            let resolved = (idle > 0 && fine) || (spare > 3 && 2 * spare > kept && train.d > 2);
            if resolved || idle == 4 || tau < finest {
                break;
            }
        }
        if held_out && self.settings.refine {
            path.state = search.prune(path.state.components)?;
        }
        Ok(path)
    }

    fn solve(
        &self,
        sample: &Sample,
        kappa: f64,
        u_max: f64,
        start: Option<&Solution>,
        control: &mut Control,
    ) -> Result<Solution> {
        let (tau, [mut lower, mut upper]) = (sample.tau(), self.means.clone());
        lower.extend(
            self.columns
                .iter()
                .map(|column| column.floor.max(tau / 4.0)),
        );
        upper.extend(self.columns.iter().map(|column| {
            column
                .floor
                .max(tau)
                .max(u_max)
                .min(crate::validate::LARGEST)
        }));
        let problem = Problem::new(sample, kappa, Domain::new(&lower, &upper)?)?;
        let rough = self.settings.refine && self.settings.selection == Selection::Bic;
        let options = if rough {
            SolverSettings::rough()
        } else {
            SolverSettings::default().tolerance(1e-3)
        };
        let options = options
            .max_particles((2 * self.settings.max_components).clamp(32, 256))
            .seed(self.settings.seed);
        let mut workspace = zeros(options.workspace_len(&problem))?;
        let mut solver = Solver::new(problem, options, &mut workspace)?;
        start
            .map(|start| solver.warm_start(&start.measure()))
            .transpose()?;
        let status = solver.run(control)?;
        let mut solution = Solution::new(tau, kappa, problem.domain, solver.measure())?;
        solution.status = Some(status);
        Ok(solution)
    }

    /// What a row's log-density in the data's units has beyond the passes' sums.
    fn constant(&self) -> f64 {
        log_normaliser(self.columns.len())
            - self
                .columns
                .iter()
                .map(|column| libm::log(column.scale))
                .sum::<f64>()
    }

    fn mean_log_density(&self, table: &Table, components: &Components) -> Result<f64> {
        Ok(Posterior::new(table.rows(), Crew::solo())
            .moments(components)?
            .log_likelihood()
            / table.total()
            + self.constant())
    }
}

/// The rows to train on, and a fifth of the weight to test on if that is wanted and possible. The
/// copies of a row are shared out too, or no tied value would be on both sides.
fn divide(
    table: &Table,
    mut train: Vec<(usize, f64)>,
    held_out: bool,
    random: &mut Random,
) -> Result<(Table, Option<Table>)> {
    let (whole, mut test) = (table.select(&train)?, Vec::new());
    for (row, weight) in train.iter_mut().filter(|_| held_out) {
        let copies = libm::ceil(*weight).clamp(1.0, 100.0);
        let taken = *weight
            * ((0..copies as usize)
                .filter(|_| random.uniform() < 0.2)
                .count() as f64
                / copies);
        test.push((*row, taken));
        *weight -= taken;
    }
    [&mut train, &mut test]
        .into_iter()
        .for_each(|part| part.retain(|row| row.1 > 0.0));
    if train.is_empty() || test.is_empty() {
        Ok((whole, None))
    } else {
        Ok((table.select(&train)?, Some(table.select(&test)?)))
    }
}

/// The κ that keeps noise out: 1.5 standard errors of the data term at narrow atoms on typical
/// rows, plus 1.5 times what one row gives alone, without which single rows become atoms.
///
/// Where the density is flat across a feature of peak P, the feature's mean square is 2^(-d/2) P
/// times its mean.
fn noise_level(sample: &Sample, table: &Table) -> Result<f64> {
    const PROBES: usize = 15;
    let (d, mut scratch) = (table.d, zeros(sample.scratch_len())?);
    let (mut x, mut values) = (alloc::vec![sample.tau() / 4.0; 2 * d], [0.0; PROBES]);
    for (probe, value) in values.chunks_exact_mut(1).enumerate() {
        sample.suggest_mean((probe as f64 + 0.5) / PROBES as f64, &mut x[..d]);
        sample.data_term(&x, Order::Value, value, &mut scratch)?;
    }
    let typical = *values.select_nth_unstable_by(PROBES / 2, f64::total_cmp).1;
    let one_row = Kernel::new(sample.tau())?.feature(&x, &x[..d])? / table.total().max(2.0);
    let error = sqrt(one_row) * sqrt(typical * libm::exp2(-0.5 * d as f64));
    Ok(1.5 * (error + one_row))
}

//! The stages of a fit, each on as many rows as it needs.
//!
//! The path and the first search see up to [`FIRST_ROWS`] rows. A second search sees up to
//! [`SECOND_ROWS`], among them every row that the first explains badly. The last refinement streams
//! over all the rows where they lie, so time is linear in n and the memory is the caller's.

use super::columns::{self, Column, constant_width};
use super::criterion::Criterion;
use super::path::Walk;
use super::search::{Search, converge, heaviest};
use super::table::{Table, subsample};
use super::warnings::Notes;
use super::{Fit, FitSettings, PathStep};
use crate::blasso::{self, ScaledSolution, Solution, SolveSettings};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::kernel::Kernel;
use crate::likelihood::ascent::{Ascent, log_normaliser};
use crate::likelihood::components::Components;
use crate::likelihood::posterior::Posterior;
use crate::mixture::Mixture;
use crate::mixture::model::{bic, total_weight};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::workspace::with_capacity;
use crate::observation::rows::Rows;
use crate::threads::Crew;
use crate::validate::{check_length, invalid};
use alloc::vec::Vec;

const FIRST_ROWS: usize = 1 << 14;
const SECOND_ROWS: usize = 1 << 18;
/// The most cells in the second search.
const SECOND_CELLS: usize = 1 << 22;

/// The cells times components that the last refinement may pass over, beyond its first 30 steps.
const LAST_EFFORT: f64 = 1e10;

pub(crate) struct Fitter<'a> {
    settings: &'a FitSettings,
    crew: &'a Crew,
    rows: Rows<'a>,
    /// The number of rows of positive weight.
    count: usize,
    total_weight: f64,
    ranges: Vec<(f64, f64)>,
    /// The columns that are not constant, or all if all are.
    columns: Vec<Column>,
    /// A point that has the mean and the width of each constant column.
    template: Vec<f64>,
    /// The distinct rows of the first subsample, scaled.
    table: Table,
    random: Random,
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(
        data: Matrix<'a>,
        weights: Option<&'a [f64]>,
        settings: &'a FitSettings,
        crew: &'a Crew,
    ) -> Result<Self> {
        settings.check()?;
        settings
            .columns
            .as_ref()
            .map(|names| check_length("columns", names.len(), data.columns()))
            .transpose()?;
        let (mut rows, given) = (Rows::new(data, weights), total_weight(data, weights)?);
        if given > 1e15 {
            return Err(invalid(
                "the sum of the weights",
                given,
                "at most 1e15, as a weight counts copies of its row",
            ));
        }
        let count = (0..data.rows()).filter(|&row| rows.counts(row)).count();
        let total_weight = given.max(count as f64);
        rows.weight_scale = total_weight / given;
        let ranges: Vec<(f64, f64)> = (0..data.columns()).map(|k| rows.range(k)).collect();
        let varies = |k: &usize| ranges[*k].0 < ranges[*k].1;
        let any = (0..ranges.len()).any(|k| varies(&k));
        let used: Vec<usize> = (0..ranges.len()).filter(|k| !any || varies(k)).collect();
        let mut random = Random::new(settings.seed);
        let chosen = subsample(&rows, FIRST_ROWS, |_| false, &mut random)?;
        let mut table = Table::gather(&data, used.iter().copied(), &chosen)?.distinct()?;
        let describe = |(k, &index): (usize, &usize)| {
            Column::describe(&table, k, index, ranges[index], settings.scale_columns)
        };
        let columns = used
            .iter()
            .enumerate()
            .map(describe)
            .collect::<Result<Vec<_>>>()?;
        columns::scale(&mut table, &columns);
        let template = ranges
            .iter()
            .map(|range| range.0)
            .chain(ranges.iter().map(|range| constant_width(range.0)))
            .collect();
        Ok(Self {
            settings,
            crew,
            rows,
            count,
            total_weight,
            ranges,
            columns,
            template,
            table,
            random,
        })
    }

    /// The mixture that the best BLASSO solution leads to, the path, and that solution.
    pub(super) fn follow_path(
        &mut self,
        control: &mut Control,
    ) -> Result<(Ascent, Vec<PathStep>, Option<Solution>)> {
        let criterion = Criterion::new(&self.table, &self.columns);
        let point: Vec<f64> = self
            .columns
            .iter()
            .map(|_| 0.0)
            .chain(self.columns.iter().map(|column| column.spread))
            .collect();
        let one = Components {
            d: self.table.d,
            weights: [1.0].into(),
            points: point,
        };
        let (table, max_components) = (&self.table, self.settings.max_components);
        let single = Search::new(
            table,
            &criterion,
            max_components,
            self.crew,
            &mut control.unstoppable(),
        )
        .refine(one, 1e-6)?;
        let corner = |side: fn((f64, f64)) -> f64| {
            self.columns
                .iter()
                .map(|c| (side(self.ranges[c.index]) - c.centre) / c.scale)
                .collect()
        };
        let means = [corner(|range| range.0), corner(|range| range.1)];
        let walk = Walk {
            settings: self.settings,
            columns: &self.columns,
            means,
            total_weight: self.total_weight,
        };
        let path = walk.follow(
            &mut Search::new(table, &criterion, max_components, self.crew, control),
            single.clone(),
            &mut self.random,
        )?;
        let start = if criterion.score(&single) > criterion.score(&path.state) {
            single
        } else {
            path.state
        };
        Ok((start, path.steps, path.solution))
    }

    /// The same refinement from `start` in place of the path, for comparison. `start` gets the
    /// scaled rows, column by column, and their weights, and returns the means to start from.
    #[cfg(feature = "unstable")]
    pub(crate) fn finish_from(
        self,
        start: impl FnOnce(&[f64], &[f64]) -> Vec<Vec<f64>>,
        control: &mut Control,
    ) -> Result<Fit> {
        let (criterion, mut components) = (
            Criterion::new(&self.table, &self.columns),
            Components::empty(self.table.d),
        );
        for mean in start(&self.table.cells, &self.table.weights) {
            components.push(1.0, &[mean, alloc::vec![0.25; self.table.d]].concat());
        }
        components.rescale(1.0);
        let max_components = self.settings.max_components;
        let pruned = Search::new(&self.table, &criterion, max_components, self.crew, control)
            .prune(components)?;
        self.finish(pruned, Vec::new(), None, control)
    }

    pub(super) fn finish(
        mut self,
        start: Ascent,
        path: Vec<PathStep>,
        mut solution: Option<Solution>,
        control: &mut Control,
    ) -> Result<Fit> {
        let mut notes = Notes {
            rescaled_weights: self.rows.weight_scale != 1.0,
            ..Default::default()
        };
        let mut scaled = start.components.clone();
        if self.settings.refine {
            scaled = self.search(start, &mut notes, control)?;
        } else if let Some(rough) = &solution {
            let exact = self.solve_on_all_rows(rough, control)?;
            let atoms = Components::from_measure(&exact.measure(), &Kernel::new(exact.tau())?);
            (notes.capped, notes.no_atoms) =
                (atoms.len() > self.settings.max_components, atoms.len() == 0);
            if atoms.len() > 0 {
                scaled = heaviest(&atoms, self.settings.max_components);
            }
            solution = Some(exact);
        }
        let (data, mut floors) = (
            Posterior::new(self.rows, self.crew),
            self.template[self.ranges.len()..].to_vec(),
        );
        if self.settings.refine {
            self.columns.iter().for_each(|column| {
                floors[column.index] = (column.floor * column.scale).max(crate::validate::SMALLEST)
            });
        } else {
            self.columns
                .iter()
                .for_each(|column| floors[column.index] = 0.0);
        }
        let mut last = Ascent::new(
            columns::unscale(&scaled, &self.columns, &self.template),
            &data,
            &floors,
        )?;
        let mut status = Status::Converged;
        let pass = self.count as f64 * self.ranges.len() as f64 * scaled.len() as f64;
        let limits = (
            1e-10 * self.total_weight,
            (LAST_EFFORT / pass).clamp(30.0, 2000.0) as usize,
        );
        if self.settings.refine && converge(&mut last, &data, &floors, limits, control)? == 0 {
            status = Status::IterationLimit;
        }
        status = control.stopped().unwrap_or(status);
        if self.settings.refine && self.settings.certify.is_some() {
            solution = solution
                .map(|rough| self.solve_on_all_rows(&rough, control))
                .transpose()?;
        }
        let log_likelihood =
            last.log_likelihood() + self.total_weight * log_normaliser(self.ranges.len());
        crate::validate::check_result("the log-likelihood", &[log_likelihood])?;
        let mut mixture = Mixture::trusted(last.components.sorted());
        if let Some(names) = &self.settings.columns {
            mixture = mixture.with_columns(names.clone())?;
        }
        notes.no_blasso = solution.is_none() && status == Status::Converged;
        Ok(Fit {
            rows: self.count,
            total_weight: self.total_weight,
            log_likelihood,
            bic: bic(log_likelihood, &mixture.components, self.total_weight),
            aic: 2.0 * (mixture.parameters() as f64 - log_likelihood),
            status,
            warnings: notes.sentences(&mixture, &self.ranges, &floors, self.total_weight, status),
            mixture,
            path,
            blasso: solution.map(|solution| ScaledSolution {
                solution,
                columns: self.columns.iter().map(|column| column.index).collect(),
                centres: self.columns.iter().map(|column| column.centre).collect(),
                scales: self.columns.iter().map(|column| column.scale).collect(),
            }),
        })
    }

    /// The searches on the first and the second subsample.
    fn search(
        &mut self,
        start: Ascent,
        notes: &mut Notes,
        control: &mut Control,
    ) -> Result<Components> {
        let (criterion, max_components) = (
            Criterion::new(&self.table, &self.columns),
            self.settings.max_components,
        );
        let mut search = Search::new(&self.table, &criterion, max_components, self.crew, control);
        let (first, capped) = search.optimise(start)?;
        (notes.capped, notes.hurried) = (capped, search.is_hurried());
        if self.count <= FIRST_ROWS || control.stopped().is_some() {
            return Ok(first.components);
        }
        let table = self.second_table(&first.components)?;
        let criterion = Criterion::new(&table, &self.columns);
        let mut search = Search::new(&table, &criterion, max_components, self.crew, control);
        let start = search.refine(first.components, 0.2)?;
        let (second, capped) = search.optimise(start)?;
        (notes.capped, notes.hurried) = (capped, search.is_hurried());
        Ok(second.components)
    }

    fn second_table(&mut self, first: &Components) -> Result<Table> {
        let size = SECOND_ROWS
            .min(SECOND_CELLS / self.columns.len())
            .max(FIRST_ROWS);
        let mixture = columns::unscale(first, &self.columns, &self.template);
        let levels = Posterior::new(self.rows, self.crew).levels(&mixture, &mut [])?;
        // The lowest thousandth of the densities, but no more than a tenth of the subsample.
        let mut probes: Vec<f64> = levels
            .iter()
            .step_by(1 + levels.len() / (4 * FIRST_ROWS))
            .copied()
            .collect();
        let rank = (probes.len() / 1000).min(probes.len() * (size / 10) / levels.len());
        let low = *probes.select_nth_unstable_by(rank, f64::total_cmp).1;
        let chosen = subsample(&self.rows, size, |row| levels[row] < low, &mut self.random)?;
        drop(levels);
        let mut table = Table::gather(
            &self.rows.data,
            self.columns.iter().map(|column| column.index),
            &chosen,
        )?;
        // Sorting would cost as much as the search, and finds no copies if the first subsample had few.
        if self.table.total() > 1.05 * self.table.len() as f64 {
            table = table.distinct()?;
        }
        columns::scale(&mut table, &self.columns);
        Ok(table)
    }

    /// Solves the problem of `rough` accurately, for the scaled columns of all the rows.
    fn solve_on_all_rows(&self, rough: &Solution, control: &mut Control) -> Result<Solution> {
        let (data, n) = (&self.rows.data, self.rows.data.rows());
        let mut cells = with_capacity(n * self.columns.len())?;
        for c in &self.columns {
            cells.extend((0..n).map(|row| {
                if self.rows.counts(row) {
                    (data.get(row, c.index) - c.centre) / c.scale
                } else {
                    0.0
                }
            }));
        }
        let sample = blasso::sample_of(
            Matrix::column_major(&cells, n, self.columns.len())?,
            self.rows.weights,
            rough.tau(),
        )?;
        let options = SolveSettings::new(rough.tau(), rough.kappa()).seed(self.settings.seed);
        let options = self
            .settings
            .certify
            .map_or(options, |proof| options.certify(proof));
        blasso::run(
            sample,
            rough.domain(),
            Some(rough.measure()),
            &options,
            control,
        )
    }
}

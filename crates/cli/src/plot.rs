//! Hands the library's results to the plotting crate.

use crate::input::{self, Spool};
use crate::tilt::Correlations;
use crate::verdict::{Row, RuledOut, Verdict};
use anyhow::{Context, Result};
use cpgd::{
    CompressedSample, Control, Fit, Matrix, Mixture, Observation, Problem, Sample, Solution,
};
use cpgd_table::Table;
use std::cell::RefCell;

/// The plot evaluates η some 10,000 times, so above this many rows a grid pays.
const COMPRESS_ABOVE: usize = 20_000;
/// The most cells that a plot takes from a table that is not in memory.
const SPOOLED_CELLS: usize = 1 << 21;

/// The rows under a mixture.
struct Rows<'a> {
    table: &'a Table,
    /// In place of the table's own.
    weights: Option<&'a [f64]>,
    are_intervals: bool,
    /// The rows of the whole table, if these are a sample of them.
    sampled_from: Option<usize>,
}

/// A fit over its data, as SVG. Under it goes the chart of its proof, if it has a `verdict`.
pub fn fit(
    table: &Table,
    are_intervals: bool,
    fit: &Fit,
    verdict: Option<&Verdict>,
) -> Result<String> {
    fit_over(table, None, are_intervals, fit, verdict)
}

/// The same over a table of any length, or over a sample of it.
pub fn spooled_fit(spool: &Spool, are_intervals: bool, fit: &Fit) -> Result<String> {
    let sample = spool.sample(SPOOLED_CELLS / spool.table.names.len())?;
    let sampled_from = (sample.rows < fit.rows).then_some(fit.rows);
    fit_over(&sample, sampled_from, are_intervals, fit, None)
}

fn fit_over(
    table: &Table,
    sampled_from: Option<usize>,
    are_intervals: bool,
    fit: &Fit,
    verdict: Option<&Verdict>,
) -> Result<String> {
    // A histogram takes its number of bins from the total weight, so that must be the sample's size.
    let weights: Option<Vec<f64>> = table.weights.as_ref().map(|weights| {
        let total: f64 = weights.iter().sum();
        weights
            .iter()
            .map(|weight| weight / total * fit.total_weight)
            .collect()
    });

    let rows = Rows {
        table,
        weights: weights.as_deref(),
        are_intervals,
        sampled_from,
    };
    mixture(&rows, &fit.mixture, verdict)
}

fn mixture(rows: &Rows, mixture: &Mixture, verdict: Option<&Verdict>) -> Result<String> {
    let table = rows.table;
    let means: Vec<f64> = mixture.means().flatten().copied().collect();
    let std_devs: Vec<f64> = mixture.std_devs().flatten().copied().collect();
    let correlations = Correlations::new(mixture, cpgd_plot::MAX_COLUMNS_SHOWN);

    let data = cpgd_plot::Data {
        names: if rows.are_intervals {
            mixture.columns()
        } else {
            &table.names
        },
        rows: table.rows,
        cell: &|row, column| table.values[column * table.rows + row],
        weights: rows.weights,
        are_intervals: rows.are_intervals,
        sampled_from: rows.sampled_from,
    };
    let mixture = cpgd_plot::Mixture {
        weights: mixture.weights(),
        means: &means,
        std_devs: &std_devs,
        correlation: &|j, a, b| correlations.as_ref().map_or(0.0, |all| all.get(j, a, b)),
        groups: mixture.groups(),
        group_of_row: &|row| group_of_row(table, mixture, row).ok(),
    };

    match verdict {
        Some(verdict) => chart(verdict, |proof| {
            cpgd_plot::proved_mixture(&data, &mixture, proof)
        }),
        None => Ok(cpgd_plot::mixture(&data, &mixture)?),
    }
}

fn group_of_row(table: &Table, mixture: &Mixture, row: usize) -> cpgd::Result<usize> {
    let cells = Matrix::with_missing(&table.values[row..], 1, table.names.len(), 1, table.rows)?;
    Ok(mixture.predict_groups(cells)?.labels[0])
}

/// The table of a proof, as a chart.
pub fn proof(verdict: &Verdict) -> Result<String> {
    chart(verdict, cpgd_plot::proof)
}

/// Has `draw` plot the table of a proof.
fn chart(
    verdict: &Verdict,
    draw: impl FnOnce(&cpgd_plot::Proof) -> Result<String, cpgd_plot::Error>,
) -> Result<String> {
    let count = |row: &Row| cpgd_plot::Count {
        label: row.counts.label("+"),
        best_bic: row.best_bic,
        least_bic: row.least_bic,
        is_ruled_out: row.ruled_out == RuledOut::All,
    };
    let counts: Vec<_> = verdict.rows().iter().map(count).collect();

    Ok(draw(&cpgd_plot::Proof {
        captions: &verdict.captions(),
        model_bic: verdict.model_bic(),
        counts: &counts,
    })?)
}

/// The dual certificate for one column. For more, the atoms as a mixture over the data.
pub fn solution(table: &Table, solution: &Solution) -> Result<String> {
    if solution.domain().dimension() == 1 {
        return dual_certificate(table, solution);
    }

    let atoms = Mixture::from_solution(solution).context("cannot plot the atoms as a mixture")?;
    let rows = Rows {
        table,
        weights: table.weights.as_deref(),
        are_intervals: false,
        sampled_from: None,
    };
    mixture(&rows, &atoms, None)
}

/// η over the domain of one column, with the atoms.
fn dual_certificate(table: &Table, solution: &Solution) -> Result<String> {
    let domain = solution.domain();
    let measure = solution.measure();

    let sample = input::sample(table, solution.tau())?;
    let mut grid = Vec::new();
    let compressed = compress_if_large(sample, table.rows, &mut grid)?;
    let observation: &dyn Observation = match &compressed {
        Some(compressed) => compressed,
        None => &sample,
    };

    let problem = Problem::new(observation, solution.kappa(), domain)?;
    let workspace = RefCell::new(vec![0.0; problem.workspace_len()]);
    let eta = |t, u| {
        let mut value = [0.0];
        let mut workspace = workspace.borrow_mut();
        match problem.dual_certificate(&measure, &[t, u], &mut value, &mut workspace) {
            Ok(()) => value[0],
            // The plot refuses a NaN with an error.
            Err(_) => f64::NAN,
        }
    };

    let atoms: Vec<(f64, f64)> = measure.atoms().map(|(_, x)| (x[0], x[1])).collect();
    Ok(cpgd_plot::certificate(&cpgd_plot::Certificate {
        name: &table.names[0],
        t_range: (domain.lower()[0], domain.upper()[0]),
        u_range: (domain.lower()[1], domain.upper()[1]),
        atoms: &atoms,
        eta: &eta,
    })?)
}

/// Spreads `sample` onto `grid`, if its `rows` are many and outnumber the nodes.
fn compress_if_large<'a>(
    sample: Sample<'a>,
    rows: usize,
    grid: &'a mut Vec<f64>,
) -> Result<Option<CompressedSample<'a>>> {
    match CompressedSample::memory_len(&sample) {
        Ok(nodes) if rows > nodes.max(COMPRESS_ABOVE) => {
            *grid = vec![0.0; nodes];
            Ok(CompressedSample::new(sample, &mut Control::new(), grid)?)
        }
        _ => Ok(None),
    }
}

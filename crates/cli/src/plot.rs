//! Hands the library's results to the plotting crate.

use crate::input;
use crate::verdict::{Row, RuledOut, Verdict};
use anyhow::{Context, Result};
use cpgd::{CompressedSample, Control, Mixture, Observation, Problem, Sample, Solution};
use cpgd_table::Table;
use std::cell::RefCell;

/// The plot evaluates η some 10,000 times, so above this many rows a grid pays.
const COMPRESS_ABOVE: usize = 20_000;

/// The mixture over the data, as SVG. Under it goes the chart of its proof, if it has a `verdict`.
pub fn mixture(table: &Table, mixture: &Mixture, verdict: Option<&Verdict>) -> Result<String> {
    let means: Vec<f64> = mixture.means().flatten().copied().collect();
    let std_devs: Vec<f64> = mixture.std_devs().flatten().copied().collect();

    let data = cpgd_plot::Data {
        names: &table.names,
        rows: table.rows,
        cell: &|row, column| table.values[column * table.rows + row],
        weights: table.weights.as_deref(),
    };
    let mixture = cpgd_plot::Mixture {
        weights: mixture.weights(),
        means: &means,
        std_devs: &std_devs,
    };

    match verdict {
        Some(verdict) => chart(verdict, |proof| {
            cpgd_plot::proved_mixture(&data, &mixture, proof)
        }),
        None => Ok(cpgd_plot::mixture(&data, &mixture)?),
    }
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
    mixture(table, &atoms, None)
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

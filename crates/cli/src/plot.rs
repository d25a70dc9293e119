//! Hands the library's results to the plotting crate.

use anyhow::{Context, Result};
use cpgd::{CompressedSample, Control, Mixture, Observation, Problem, Solution};
use cpgd_table::Table;
use std::cell::RefCell;

/// The plot evaluates η some 10,000 times, so above this many rows a grid pays.
const COMPRESS_ABOVE: usize = 20_000;

pub fn mixture(table: &Table, mixture: &Mixture) -> Result<String> {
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
    Ok(cpgd_plot::mixture(&data, &mixture)?)
}

/// The dual certificate for one column. For more, the atoms as a mixture over the data.
pub fn solution(table: &Table, solution: &Solution) -> Result<String> {
    let (domain, measure) = (solution.domain(), solution.measure());
    let (&[t_min, u_min], &[t_max, u_max]) = (domain.lower(), domain.upper()) else {
        let atoms =
            Mixture::from_solution(solution).context("cannot plot the atoms as a mixture")?;
        return mixture(table, &atoms);
    };
    let sample = crate::diagnostics::sample(table, solution)?;
    let nodes = CompressedSample::memory_len(&sample)
        .ok()
        .filter(|&n| table.rows > n.max(COMPRESS_ABOVE));
    let mut grid = vec![0.0; nodes.unwrap_or(0)];
    let compressed = match nodes {
        Some(_) => CompressedSample::new(sample, &mut Control::new(), &mut grid)?,
        None => None,
    };
    let observation: &dyn Observation =
        compressed.as_ref().map_or(&sample, |compressed| compressed);
    let problem = Problem::new(observation, solution.kappa(), domain)?;
    let workspace = RefCell::new(vec![0.0; problem.workspace_len()]);
    let eta = |t, u| {
        let mut value = [0.0];
        let result =
            problem.dual_certificate(&measure, &[t, u], &mut value, &mut workspace.borrow_mut());
        // The plot refuses a NaN with an error.
        result.map_or(f64::NAN, |()| value[0])
    };
    let atoms: Vec<(f64, f64)> = measure.atoms().map(|(_, x)| (x[0], x[1])).collect();
    Ok(cpgd_plot::certificate(&cpgd_plot::Certificate {
        name: &table.names[0],
        t_range: (t_min, t_max),
        u_range: (u_min, u_max),
        atoms: &atoms,
        eta: &eta,
    })?)
}

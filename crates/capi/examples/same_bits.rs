//! One fit, one proof and one certificate, as bits. `.ci/same_bits` holds every other host to these lines.
//!
//! Its argument is a CSV file with a header and two columns.

use cpgd::{CertifySettings, Control, FitSettings, Matrix, ProveSettings, SolveSettings};
use std::error::Error;

/// A proof for both columns of all the rows would take minutes.
const PROVED_ROWS: usize = 200;

fn show<'a>(name: &str, values: impl IntoIterator<Item = &'a f64>) {
    print!("{name}");
    for value in values {
        print!(" {:016x}", value.to_bits());
    }
    println!();
}

fn read_cells(path: &str) -> Result<Vec<f64>, Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let cells = text.lines().skip(1).flat_map(|line| line.split(','));
    Ok(cells.map(str::parse).collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let cells = read_cells(&std::env::args().nth(1).ok_or("usage: same_bits FILE")?)?;
    let data = Matrix::row_major(&cells, cells.len() / 2, 2)?;
    let control = &mut Control::new();

    let fit = cpgd::fit(data, None, &FitSettings::default(), control)?;
    show("fit.weights", fit.mixture.weights());
    show("fit.means", fit.mixture.means().flatten());
    show("fit.std_devs", fit.mixture.std_devs().flatten());
    show("fit.log_likelihood", &[fit.log_likelihood]);

    let second_column = Matrix::strided(&cells[1..], PROVED_ROWS, 1, 2, 1)?;
    let model = cpgd::fit(second_column, None, &FitSettings::default(), control)?.mixture;
    let aim = ProveSettings::default().bic_gap(1.0);
    let proof = cpgd::prove(second_column, None, &model, &aim, control)?;
    println!("proof.status {}", proof.status.name());
    show("proof.bic_lower_bound", &[proof.bic_lower_bound]);
    show("proof.log_likelihood_bounds", &proof.log_likelihood_bounds);

    let solution = cpgd::solve(data, None, &SolveSettings::new(0.2, 0.02), control)?;
    let aim = CertifySettings::default().gap(1e-3);
    let certificate = cpgd::certify(data, None, &solution, &aim, control)?;
    show("solution.omega", solution.measure().omega());
    println!("certificate.status {}", certificate.status.name());
    show("certificate.lower_bound", &[certificate.bounds.lower_bound]);
    show("certificate.upper_bound", &[certificate.bounds.upper_bound]);
    Ok(())
}

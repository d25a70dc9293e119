//! The proved fit of examples-c/prove.c through the Rust API. C must print this proof.

use cpgd::{Control, FitSettings, Matrix, Mixture, ProveSettings, fit};

const ROWS: usize = 100;

fn main() -> Result<(), cpgd::Error> {
    let truth = Mixture::new(1, &[0.3, 0.7], &[-2.0, 3.0], &[1.0, 1.0])?;
    let draws = truth.sample(1).take(ROWS);
    let cells: Vec<f64> = draws.flat_map(|(_, row)| row).collect();
    let data = Matrix::row_major(&cells, ROWS, 1)?;

    let settings = FitSettings::default().prove(ProveSettings::default().bic_gap(0.5));
    let fitted = fit(data, None, &settings, &mut Control::new())?;
    let proof = fitted.proof.expect("a proof was asked for");
    println!("{}", proof.to_json());
    Ok(())
}

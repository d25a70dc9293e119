//! The fit of examples-c/fit.c through the Rust API. Every language must print this model file.

use cpgd::{Control, FitSettings, Matrix, Mixture, fit};

const ROWS: usize = 300;
const COLUMNS: usize = 2;

fn main() -> Result<(), cpgd::Error> {
    let weights = [0.3, 0.7];
    let means = [-2.0, 0.0, 3.0, 1.0];
    let std_devs = [0.5, 1.0, 1.0, 0.5];
    let truth = Mixture::new(COLUMNS, &weights, &means, &std_devs)?;

    let draws = truth.sample(1).take(ROWS);
    let cells: Vec<f64> = draws.flat_map(|(_, row)| row).collect();
    let data = Matrix::row_major(&cells, ROWS, COLUMNS)?;

    let settings = FitSettings::default().max_components(10);
    let fitted = fit(data, None, &settings, &mut Control::new())?;
    println!("{}", fitted.to_json());
    Ok(())
}

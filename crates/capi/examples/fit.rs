//! The fit of examples-c/fit.c through the Rust API. Every language must print this model file.

use cpgd::{Control, FitSettings, Matrix, Mixture, fit};

fn main() -> Result<(), cpgd::Error> {
    let truth = Mixture::new(
        2,
        &[0.3, 0.7],
        &[-2.0, 0.0, 3.0, 1.0],
        &[0.5, 1.0, 1.0, 0.5],
    )?;
    let rows: Vec<f64> = truth.sample(1).take(300).flat_map(|(_, row)| row).collect();
    let settings = FitSettings::default().max_components(10);
    let fitted = fit(
        Matrix::row_major(&rows, 300, 2)?,
        None,
        &settings,
        &mut Control::new(),
    )?;
    println!("{}", fitted.to_json());
    Ok(())
}

//! The fields of a request.

use cpgd::{Domain, Matrix, Measure};
use serde_json::{Value, json};
use std::io::{BufRead, stdin};
use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Answers each line of JSON on standard input with one on standard output.
pub fn serve(answer: impl Fn(&Request) -> Result<Value>) -> Result<()> {
    for line in stdin().lock().lines() {
        let reply = answer(&Request(&serde_json::from_str(&line?)?));
        println!(
            "{}",
            reply.unwrap_or_else(|error| json!({ "error": error.to_string() }))
        );
    }
    Ok(())
}

/// The result of `work`, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

pub struct Request<'a>(pub &'a Value);

impl Request<'_> {
    pub fn number(&self, key: &str) -> Result<f64> {
        Ok(self.0[key]
            .as_f64()
            .ok_or(format!("`{key}` must be a number"))?)
    }

    pub fn count(&self, key: &str) -> Result<usize> {
        Ok(self.0[key]
            .as_u64()
            .ok_or(format!("`{key}` must be a count"))?
            .try_into()?)
    }

    pub fn text(&self, key: &str) -> Result<&str> {
        Ok(self.0[key]
            .as_str()
            .ok_or(format!("`{key}` must be text"))?)
    }

    pub fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        serde_json::from_value(self.0[key].clone())
            .map_err(|error| format!("`{key}`: {error}").into())
    }
}

/// The file `data`: little-endian doubles, in `d` columns one after another.
pub struct Table {
    cells: Vec<f64>,
    d: usize,
}

impl Table {
    pub fn read(request: &Request) -> Result<Self> {
        let bytes = std::fs::read(request.text("data")?)?;
        let cells = bytes
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f64::from_le_bytes)
            .collect();
        Ok(Self {
            cells,
            d: request.count("d")?,
        })
    }

    pub fn matrix(&self) -> Result<Matrix<'_>> {
        Ok(Matrix::column_major(
            &self.cells,
            self.cells.len() / self.d.max(1),
            self.d,
        )?)
    }
}

/// The fields `lower` and `upper`.
pub struct Corners(Vec<f64>, Vec<f64>);

impl Corners {
    pub fn read(request: &Request) -> Result<Self> {
        Ok(Self(request.numbers("lower")?, request.numbers("upper")?))
    }

    pub fn domain(&self) -> Result<Domain<'_>> {
        Ok(Domain::new(&self.0, &self.1)?)
    }
}

/// The fields `omega` and `points`.
pub struct Atoms(usize, Vec<f64>, Vec<f64>);

impl Atoms {
    pub fn read(request: &Request) -> Result<Self> {
        Ok(Self(
            request.count("d")?,
            request.numbers("omega")?,
            request.numbers("points")?,
        ))
    }

    pub fn measure(&self) -> Result<Measure<'_>> {
        Ok(Measure::new(self.0, &self.1, &self.2)?)
    }
}

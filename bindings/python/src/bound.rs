//! The bound on the likelihood at one node of a search.

use crate::arrays::{Vector, zeros};
use crate::failure::{Result, invalid};
use crate::measure::Domain;
use crate::table::Table;
use cpgd::LikelihoodBound;
use pyo3::prelude::*;

/// A proved upper bound on the log-likelihood of every diagonal mixture whose components lie in `cells`.
///
/// `log_densities` has a guess for each row. Any finite guess gives a true bound, and the log-density of
/// the best mixture on the cells gives the tightest. `loss` (0.1) is an aim for the nats that sampling
/// the cells adds for each column, with at most `max_controls` (256) places on an axis.
#[pyfunction]
#[pyo3(signature = (data, cells, log_densities, *, weights=None, loss=None, max_controls=None))]
pub fn likelihood_bound(
    data: &Bound<PyAny>,
    cells: Vec<PyRef<Domain>>,
    log_densities: Vector,
    weights: Option<Vector>,
    loss: Option<f64>,
    max_controls: Option<usize>,
) -> Result<f64> {
    let table = Table::complete(data)?;
    let matrix = table.cells().matrix()?;

    let mut corners = Vec::new();
    for cell in &cells {
        let cell = cell.view()?;
        if cell.dimension() != matrix.columns() {
            return Err(invalid("each cell must have the dimension of the data"));
        }
        corners.extend(cell.lower().iter().chain(cell.upper()));
    }

    let mut bound = LikelihoodBound::new(matrix, weights.as_deref())?;
    if let Some(loss) = loss {
        bound = bound.loss(loss);
    }
    if let Some(max_controls) = max_controls {
        bound = bound.max_controls(max_controls);
    }

    let mut workspace = zeros(bound.workspace_len())?;
    let work = || bound.on_cells(&corners, &log_densities, &mut workspace);
    Ok(data.py().detach(work)?)
}

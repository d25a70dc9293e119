//! The observation y, with the memory that it borrows.

use crate::arrays::{Vector, zeros};
use crate::failure::Result;
use crate::measure::Measure;
use crate::run::Run;
use crate::table::Table;
use cpgd::{CompressedSample, Control, ExactMixture, Matrix, Sample};
use pyo3::exceptions::PyInterruptedError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use self_cell::{MutBorrow, self_cell};

enum Source {
    /// The rows are a copy. The error bounds of a sample rest on its cells as they were checked, and
    /// Python could change an array between two calls.
    Sample {
        cells: Vec<f64>,
        shape: (usize, usize),
        weights: Option<Vector>,
        /// The memory of the grid, if the sample is to be compressed.
        grid: Option<MutBorrow<Vec<f64>>>,
    },
    Exact(Py<Measure>),
}

type Observed<'a> = Box<dyn cpgd::Observation + Send + 'a>;

impl Source {
    fn observe(&self, tau: f64, control: &mut Control) -> Result<Observed<'_>> {
        match self {
            Self::Exact(truth) => Ok(Box::new(ExactMixture::new(truth.get().view()?, tau)?)),
            Self::Sample {
                cells,
                shape: (rows, columns),
                weights,
                grid,
            } => {
                let mut sample = Sample::new(Matrix::column_major(cells, *rows, *columns)?, tau)?;
                if let Some(weights) = weights {
                    sample = sample.with_weights(weights)?;
                }
                match grid {
                    Some(grid) => compressed(sample, grid.borrow_mut(), control),
                    None => Ok(Box::new(sample)),
                }
            }
        }
    }
}

fn compressed<'a>(
    sample: Sample<'a>,
    grid: &'a mut Vec<f64>,
    control: &mut Control,
) -> Result<Observed<'a>> {
    *grid = zeros(CompressedSample::memory_len(&sample)?)?;
    match CompressedSample::new(sample, control, grid)? {
        Some(compressed) => Ok(Box::new(compressed)),
        None => {
            let message = "the compression was stopped by time_limit or on_progress";
            Err(PyInterruptedError::new_err(message).into())
        }
    }
}

self_cell!(
    struct Owned {
        owner: Source,
        #[covariant]
        dependent: Observed,
    }
);

/// The y of a `Problem`. `Observation.sample` and `Observation.exact` make one.
#[pyclass(module = "cpgd", frozen)]
pub struct Observation(Owned);

impl Observation {
    pub fn view(&self) -> &dyn cpgd::Observation {
        self.0.borrow_dependent().as_ref()
    }

    fn new(source: Source, tau: f64, control: &mut Control) -> Result<Self> {
        Owned::try_new(source, |source| source.observe(tau, control)).map(Self)
    }
}

#[pymethods]
impl Observation {
    /// A copy of the rows of `data`, smoothed by `tau`. Only the ratios of the weights matter.
    ///
    /// With `compress`, for up to three columns, the cost of an evaluation does not grow with the rows.
    /// Certificates are still for the rows. A compression that `control` stops is an `InterruptedError`.
    #[staticmethod]
    #[pyo3(signature = (data, tau, *, weights=None, compress=false, **control))]
    fn sample<'py>(
        data: &Bound<'py, PyAny>,
        tau: f64,
        weights: Option<Vector>,
        compress: bool,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        let run = Run::from_keywords(data.py(), control)?;
        let table = Table::complete(data)?;
        let source = Source::Sample {
            cells: table.cells().to_columns()?,
            shape: table.cells().shape(),
            weights,
            grid: compress.then(|| MutBorrow::new(Vec::new())),
        };
        run.build(data.py(), |control| Self::new(source, tau, control))
    }

    /// A mixture seen exactly: y = Ψ `truth`, under the smoothing `tau`.
    #[staticmethod]
    fn exact(truth: Py<Measure>, tau: f64) -> Result<Self> {
        Self::new(Source::Exact(truth), tau, &mut Control::new())
    }

    /// The number of axes d.
    #[getter]
    fn dimension(&self) -> usize {
        self.view().dimension()
    }

    /// The smoothing τ.
    #[getter]
    fn tau(&self) -> f64 {
        self.view().tau()
    }
}

//! The observation y, with the memory that it borrows.

use crate::arrays::{Vector, elements, zeros};
use crate::callbacks::Callbacks;
use crate::failure::{Result, invalid};
use crate::jet::{new_data_term, order_of};
use crate::measure::Measure;
use crate::options::Options;
use crate::records::Record;
use crate::run::Run;
use crate::table::Table;
use cpgd::{CompressedSample, Control, ExactMixture, Matrix, Sample};
use pyo3::exceptions::PyInterruptedError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};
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
    Callbacks(Callbacks),
}

type Observed<'a> = Box<dyn cpgd::Observation + Send + 'a>;

impl Source {
    fn observe(&self, tau: f64, control: &mut Control) -> Result<Observed<'_>> {
        match self {
            Self::Exact(truth) => Ok(Box::new(ExactMixture::new(truth.get().view()?, tau)?)),
            Self::Callbacks(callbacks) => Ok(Box::new(callbacks)),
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

/// The y of a `Problem`. `Observation.sample`, `exact` and `from_callbacks` make one.
#[pyclass(module = "cpgd", frozen)]
pub struct Observation(Owned);

impl Observation {
    pub fn view(&self) -> &dyn cpgd::Observation {
        self.0.borrow_dependent().as_ref()
    }

    /// The run of a call that evaluates this observation. It takes the last of the `options`.
    pub fn run(&self, options: Options) -> Result<Run> {
        let mut run = Run::new(options)?;
        if let Source::Callbacks(_) = self.0.borrow_owner() {
            run.threads = 1;
        }
        Ok(run)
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

    /// An observation of your own, which `data_term(x, order)` gives as a `DataTerm`, with the derivatives
    /// up to `order`.
    ///
    /// `norm_squared()` returns a proved (lower, upper) of ‖y‖², which J and the certificates need.
    /// `suggest_mean(fraction)`, for a fraction in [0, 1), returns d coordinates near which y has mass, or
    /// `None`. The default solver starts its searches there.
    ///
    /// Each must be a pure function, and certificates trust the bounds that they state. They run on the
    /// calling thread, whatever `threads` says, and their exceptions are raised as they are.
    #[staticmethod]
    #[pyo3(signature = (dimension, tau, data_term, *, norm_squared=None, suggest_mean=None))]
    fn from_callbacks(
        py: Python,
        dimension: usize,
        tau: f64,
        data_term: Py<PyAny>,
        norm_squared: Option<Py<PyAny>>,
        suggest_mean: Option<Py<PyAny>>,
    ) -> Result<Self> {
        let callbacks = Callbacks {
            dimension,
            tau,
            data_term,
            norm_squared,
            suggest_mean,
        };
        callbacks.check(py)?;
        Self::new(Source::Callbacks(callbacks), tau, &mut Control::new())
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

    /// The inner product of y with the feature of the point x, and its derivatives up to `order`.
    #[pyo3(signature = (x, order=0))]
    fn data_term<'py>(
        &self,
        py: Python<'py>,
        x: Vector,
        order: usize,
    ) -> Result<Bound<'py, PyAny>> {
        let (y, order) = (self.view(), order_of(order)?);
        if x.len() != 2 * y.dimension() {
            let (width, len) = (2 * y.dimension(), x.len());
            return Err(invalid(format!("x must have {width} elements, not {len}")));
        }

        let mut jet = zeros(order.jet_len(y.dimension()))?;
        let mut scratch = zeros(y.scratch_len())?;
        let errors = py.detach(|| y.data_term(&x, order, &mut jet, &mut scratch))?;
        new_data_term(py, y.dimension(), order, &jet, errors)
    }

    /// Encloses ‖y‖². If `control` stops the work, the enclosure is wider and still true.
    #[pyo3(signature = (**control))]
    fn norm_squared<'py>(
        &self,
        py: Python<'py>,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let run = self.run(Options::new(py, control)?)?;
        let mut scratch = zeros(elements(&[run.threads, self.view().scratch_len()]))?;
        run.call(py, |control| {
            Ok(Record(self.view().norm_squared(control, &mut scratch)?))
        })
    }

    /// A callback may refer to what holds this, and the collector must see that cycle.
    fn __traverse__(&self, visit: PyVisit) -> std::result::Result<(), PyTraverseError> {
        match self.0.borrow_owner() {
            Source::Callbacks(callbacks) => callbacks.traverse(&visit),
            Source::Sample { .. } | Source::Exact(_) => Ok(()),
        }
    }
}

//! A mixture, and what it says of rows.

use crate::arrays::{Array, Vector, elements, zeros};
use crate::blasso::{Reduced, Solution};
use crate::failure::{Result, invalid};
use crate::options::choose;
use crate::records::{Record, record};
use crate::table::Table;
use cpgd::{GroundDistance, Matrix, Prediction};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyType;

/// Indices in the type that NumPy gives its own.
fn indices<'py>(py: Python<'py>, values: &[usize]) -> Bound<'py, PyArray1<isize>> {
    PyArray1::from_iter(py, values.iter().map(|index| index.cast_signed()))
}

// With the number of components or of groups.
record!((Prediction, usize) as Prediction, |(it, classes), py| {
    labels: indices(py, &it.labels),
    probabilities: Array::new(&[it.labels.len(), classes], it.probabilities),
    log_density: Array::new(&[it.labels.len()], it.log_density),
});

/// A mixture of k Gaussians in d named columns, diagonal in those or along learned axes.
///
/// `weights` are k probabilities, and `means` and `std_devs` are k × d. The columns are named x1, x2 and so
/// on by default. A method that takes a data frame finds its columns by name, and with `allow_missing`
/// leaves a NaN out of its row's density. The arrays that a mixture gives are copies.
#[pyclass(module = "cpgd", frozen, eq)]
#[derive(PartialEq)]
pub struct Mixture(pub cpgd::Mixture);

impl Mixture {
    /// Calls `work` on the model's columns of `data`, without the GIL.
    fn on_rows<T: Send>(
        &self,
        data: &Bound<PyAny>,
        allow_missing: bool,
        work: impl Send + FnOnce(Matrix) -> cpgd::Result<T>,
    ) -> Result<T> {
        let table = Table::new(data, Some(self.0.columns()), allow_missing)?;
        let cells = table.cells();
        Ok(data.py().detach(|| work(cells.matrix()?))?)
    }

    fn by_component<'a>(&self, rows: impl Iterator<Item = &'a [f64]>) -> Array {
        let values: Vec<f64> = rows.flatten().copied().collect();
        Array::new(&[self.0.components(), self.0.dimension()], values)
    }
}

#[pymethods]
impl Mixture {
    #[new]
    #[pyo3(signature = (weights, means, std_devs, *, columns=None))]
    fn new(
        weights: Vector,
        means: Array,
        std_devs: Array,
        columns: Option<Vec<String>>,
    ) -> Result<Self> {
        let dimension = match means.shape[..] {
            [_] if means.shape == std_devs.shape => 1,
            [_, dimension] if means.shape == std_devs.shape => dimension,
            _ => {
                return Err(invalid(format!(
                    "means and std_devs must each have a row for each component, but their shapes are \
                     {:?} and {:?}",
                    means.shape, std_devs.shape
                )));
            }
        };

        let mixture = cpgd::Mixture::new(dimension, &weights, &means.values, &std_devs.values)?;
        match columns {
            Some(columns) => Ok(Self(mixture.with_columns(columns)?)),
            None => Ok(Self(mixture)),
        }
    }

    /// The paper's estimator: the atoms of a solution, with the weights ω / W normalised.
    #[staticmethod]
    fn from_solution(solution: &Solution) -> Result<Self> {
        Ok(Self(cpgd::Mixture::from_solution(&solution.0)?))
    }

    /// Reads the mixture from the text of any model file.
    #[classmethod]
    fn from_json(_class: &Bound<PyType>, text: &str) -> Result<Self> {
        Ok(Self(cpgd::Mixture::from_json(text)?))
    }

    /// The text of a model file with the mixture alone.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The number of columns d.
    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    /// The number of components k.
    #[getter]
    fn components(&self) -> usize {
        self.0.components()
    }

    /// The number of free parameters.
    #[getter]
    fn parameters(&self) -> usize {
        self.0.parameters()
    }

    /// The names of the columns.
    #[getter]
    fn columns(&self) -> &[String] {
        self.0.columns()
    }

    /// The probability of each component.
    #[getter]
    fn weights(&self) -> Array {
        Array::vector(self.0.weights())
    }

    /// The means, k × d.
    #[getter]
    fn means(&self) -> Array {
        self.by_component(self.0.means())
    }

    /// The standard deviations in the data's columns, k × d.
    #[getter]
    fn std_devs(&self) -> Array {
        self.by_component(self.0.std_devs())
    }

    /// The standard deviations along the axes in which the components are diagonal, k × d.
    #[getter]
    fn axis_std_devs(&self) -> Array {
        self.by_component(self.0.axis_std_devs())
    }

    /// The covariance matrices, k × d × d.
    #[getter]
    fn covariances(&self) -> Result<Array> {
        let d = self.0.dimension();
        Array::written(&[self.0.components(), d, d], |out| {
            for (out, covariance) in out.chunks_mut(d * d).zip(self.0.covariances()) {
                out.copy_from_slice(&covariance);
            }
            Ok(())
        })
    }

    /// The learned axes, if there are any: the matrix A such that every component is diagonal in A x.
    #[getter]
    fn axes(&self) -> Option<Array> {
        let shape = [self.0.dimension(); 2];
        self.0.axes().map(|axes| Array::new(&shape, axes))
    }

    /// The group of each component. A fit joins components that overlap into clusters of any shape.
    #[getter]
    fn groups<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<isize>> {
        indices(py, self.0.groups())
    }

    /// The label, membership probabilities and log-density of each row: of components, or of `groups`.
    #[pyo3(signature = (data, *, groups=false, allow_missing=false))]
    fn predict(
        &self,
        data: &Bound<PyAny>,
        groups: bool,
        allow_missing: bool,
    ) -> Result<Record<(Prediction, usize)>> {
        self.on_rows(data, allow_missing, |rows| {
            Ok(Record(if groups {
                (self.0.predict_groups(rows)?, self.0.group_count())
            } else {
                (self.0.predict(rows)?, self.0.components())
            }))
        })
    }

    /// The log-density of each row.
    #[pyo3(signature = (data, *, allow_missing=false))]
    fn log_density(&self, data: &Bound<PyAny>, allow_missing: bool) -> Result<Array> {
        let values = self.on_rows(data, allow_missing, |rows| self.0.log_density(rows))?;
        Ok(Array::new(&[values.len()], values))
    }

    /// Σ w ln f(row), where a weight counts copies of its row.
    #[pyo3(signature = (data, *, weights=None, allow_missing=false))]
    fn log_likelihood(
        &self,
        data: &Bound<PyAny>,
        weights: Option<Vector>,
        allow_missing: bool,
    ) -> Result<f64> {
        self.on_rows(data, allow_missing, |rows| {
            self.0.log_likelihood(rows, weights.as_deref())
        })
    }

    /// -2 ln L + parameters × ln n, where n is the total weight. Lower is better.
    #[pyo3(signature = (data, *, weights=None, allow_missing=false))]
    fn bic(
        &self,
        data: &Bound<PyAny>,
        weights: Option<Vector>,
        allow_missing: bool,
    ) -> Result<f64> {
        self.on_rows(data, allow_missing, |rows| {
            self.0.bic(rows, weights.as_deref())
        })
    }

    /// -2 ln L + 2 × parameters. Lower is better.
    #[pyo3(signature = (data, *, weights=None, allow_missing=false))]
    fn aic(
        &self,
        data: &Bound<PyAny>,
        weights: Option<Vector>,
        allow_missing: bool,
    ) -> Result<f64> {
        self.on_rows(data, allow_missing, |rows| {
            self.0.aic(rows, weights.as_deref())
        })
    }

    /// Draws n rows, and returns them with the component of each.
    #[pyo3(signature = (n, *, seed=0))]
    fn sample<'py>(
        &self,
        py: Python<'py>,
        n: usize,
        seed: u64,
    ) -> Result<(Array, Bound<'py, PyArray1<isize>>)> {
        let d = self.0.dimension();
        let mut cells = zeros(elements(&[n, d]))?;
        let mut labels = zeros(n)?;

        py.detach(|| {
            let places = cells.chunks_mut(d).zip(&mut labels);
            for ((row, label), (component, draw)) in places.zip(self.0.sample(seed)) {
                row.copy_from_slice(&draw);
                *label = component;
            }
        });
        Ok((Array::new(&[n, d], cells), indices(py, &labels)))
    }

    /// The cost of the optimal transport between the components of two mixtures, for the `ground` distance
    /// "semi", "fisher_rao" or "euclidean".
    #[pyo3(signature = (other, *, ground="semi"))]
    fn transport_cost(&self, py: Python, other: &Self, ground: &str) -> Result<f64> {
        let choices = [
            ("semi", GroundDistance::Semi),
            ("fisher_rao", GroundDistance::FisherRao),
            ("euclidean", GroundDistance::Euclidean),
        ];
        let ground = choose("ground", ground, &choices)?;
        Ok(py.detach(|| self.0.transport_cost(&other.0, ground))?)
    }

    /// A Monte Carlo estimate of KL(self ‖ other).
    #[pyo3(signature = (other, *, draws=10_000, seed=0))]
    fn kl_divergence(&self, py: Python, other: &Self, draws: usize, seed: u64) -> Result<f64> {
        Ok(py.detach(|| self.0.kl_divergence(&other.0, draws, seed))?)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        Ok((
            py.get_type::<Self>().getattr("from_json")?,
            (self.to_json(),),
        ))
    }

    fn __str__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let display = this.py().import("cpgd._display")?;
        display.call_method1("describe_mixture", (this,))
    }

    fn __repr__(&self) -> String {
        let (components, columns) = (self.0.components(), self.0.columns());
        format!("<cpgd.Mixture: components={components}, columns={columns:?}>")
    }
}

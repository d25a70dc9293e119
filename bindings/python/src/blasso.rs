//! The BLASSO in one call: `solve`, `certify` and their solutions.

use crate::arrays::{Array, Vector};
use crate::failure::Result;
use crate::measure::{Domain, Measure};
use crate::options::Options;
use crate::records::{BestPoint, Record};
use crate::run::Run;
use crate::settings::{algorithm, certify_settings};
use crate::table::Table;
use cpgd::{Certificate, SolveSettings, Status, Uniqueness};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

/// What `__reduce__` gives for a class that is pickled as its file: `from_json`, and the text.
pub type Reduced<'py> = (Bound<'py, PyAny>, (String,));

/// A measure from any solver, with the τ, κ and domain of its problem: what a solution file holds.
#[pyclass(module = "cpgd", frozen, eq)]
#[derive(PartialEq)]
pub struct Solution(pub cpgd::Solution);

#[pymethods]
impl Solution {
    #[new]
    fn new(tau: f64, kappa: f64, domain: &Domain, measure: &Measure) -> Result<Self> {
        let solution = cpgd::Solution::new(tau, kappa, domain.view()?, measure.view()?)?;
        Ok(Self(solution))
    }

    /// Reads the text of a solution file. Its claims are kept unchecked: `certify` proves them again.
    #[classmethod]
    fn from_json(_class: &Bound<PyType>, text: &str) -> Result<Self> {
        Ok(Self(cpgd::Solution::from_json(text)?))
    }

    /// The text of a solution file.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The smoothing τ.
    #[getter]
    fn tau(&self) -> f64 {
        self.0.tau()
    }

    /// The penalty κ.
    #[getter]
    fn kappa(&self) -> f64 {
        self.0.kappa()
    }

    /// The domain.
    #[getter]
    fn domain(&self) -> Domain {
        self.0.domain().into()
    }

    /// The measure.
    #[getter]
    fn measure(&self) -> Measure {
        self.0.measure().into()
    }

    /// J, with its constant term, if that was computed.
    #[getter]
    fn objective(&self) -> Option<f64> {
        self.0.objective()
    }

    /// Why the solver stopped, if one of the library's ran.
    #[getter]
    fn status(&self) -> Option<&'static str> {
        self.0.status().map(Status::name)
    }

    /// The certificate, if one was asked for.
    #[getter]
    fn certificate(&self) -> Option<Record<(Certificate, BestPoint)>> {
        self.0.certificate().map(|&it| Record((it, None)))
    }

    /// Whether the optimum is proved unique, if that was asked for.
    #[getter]
    fn uniqueness(&self) -> Option<Record<(Uniqueness, BestPoint)>> {
        self.0.uniqueness().map(|&it| Record((it, None)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        Ok((
            py.get_type::<Self>().getattr("from_json")?,
            (self.to_json(),),
        ))
    }

    fn __repr__(&self) -> String {
        let (tau, kappa, atoms) = (self.0.tau(), self.0.kappa(), self.0.measure().len());
        format!("<cpgd.Solution: tau={tau:?}, kappa={kappa:?}, atoms={atoms}>")
    }
}

/// The BLASSO solution of a fit, which is for the columns (x - centre) / scale.
#[pyclass(module = "cpgd", frozen)]
pub struct ScaledSolution {
    pub scaled: cpgd::ScaledSolution,
    /// The names of all the model's columns.
    pub names: Vec<String>,
}

#[pymethods]
impl ScaledSolution {
    /// The solution. It is a rough one, on a subsample, unless it was certified or not refined.
    #[getter]
    fn solution(&self) -> Solution {
        Solution(self.scaled.solution.clone())
    }

    /// The indices of the model's columns that it has. Constant ones are left out.
    #[getter]
    fn columns(&self) -> Vec<usize> {
        self.scaled.columns.clone()
    }

    /// The centre of each of those.
    #[getter]
    fn centres(&self) -> Array {
        Array::vector(&self.scaled.centres)
    }

    /// The scale of each of those.
    #[getter]
    fn scales(&self) -> Array {
        Array::vector(&self.scaled.scales)
    }

    /// The table that the solution answers, from the one that was fitted.
    #[pyo3(signature = (data, *, weights=None))]
    fn scale_columns<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        weights: Option<Vector>,
    ) -> Result<Bound<'py, PyAny>> {
        let table = Table::new(data, Some(&self.names), false)?;
        let (rows, _) = table.cells().shape();
        let mut cells = table.cells().to_columns()?;
        self.scaled
            .scale_columns(&mut cells, rows, weights.as_deref())?;

        let transposed = Array::new(&[self.scaled.columns.len(), rows], cells);
        Ok(transposed.into_pyobject(data.py())?.getattr("T")?)
    }
}

fn solve_settings(tau: f64, kappa: f64, options: &Options) -> Result<SolveSettings> {
    let mut settings = SolveSettings::new(tau, kappa);
    settings = options.set("u_min", settings, SolveSettings::u_min)?;
    settings = options.set("t_min", settings, SolveSettings::t_min)?;
    settings = options.set("t_max", settings, SolveSettings::t_max)?;
    settings = options.set("u_max", settings, SolveSettings::u_max)?;
    settings = options.set("particles", settings, SolveSettings::particles)?;
    settings = options.set("step_sizes", settings, |s, [a, b]: [f64; 2]| {
        s.step_sizes(a, b)
    })?;
    settings = options.set("max_iterations", settings, SolveSettings::max_iterations)?;
    settings = options.set("unique", settings, SolveSettings::unique)?;
    settings = options.set("seed", settings, SolveSettings::seed)?;

    if let Some(name) = options.take::<String>("algorithm")? {
        settings = settings.algorithm(algorithm(&name)?);
    }
    if let Some(certify) = options.nested("certify", certify_settings)? {
        settings = settings.certify(certify);
    }
    Ok(settings)
}

#[pyfunction]
pub fn solve<'py>(
    data: &Bound<'py, PyAny>,
    weights: Option<Vector>,
    tau: f64,
    kappa: f64,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = Options::new(data.py(), options)?;
    let settings = solve_settings(tau, kappa, &options)?;
    let table = Table::complete(data)?;
    let cells = table.cells();

    Run::new(options)?.call(data.py(), |control| {
        let solution = cpgd::solve(cells.matrix()?, weights.as_deref(), &settings, control)?;
        Ok(Solution(solution))
    })
}

#[pyfunction]
pub fn certify<'py>(
    solution: &Solution,
    data: &Bound<'py, PyAny>,
    weights: Option<Vector>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = Options::new(data.py(), options)?;
    let settings = certify_settings(&options)?;
    let table = Table::complete(data)?;
    let cells = table.cells();

    Run::new(options)?.call(data.py(), |control| {
        let (matrix, weights) = (cells.matrix()?, weights.as_deref());
        let certificate = cpgd::certify(matrix, weights, &solution.0, &settings, control)?;
        Ok(Record((certificate, None)))
    })
}

#[pyfunction]
pub fn certify_unique<'py>(
    solution: &Solution,
    data: &Bound<'py, PyAny>,
    weights: Option<Vector>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = Options::new(data.py(), options)?;
    let settings = certify_settings(&options)?;
    let table = Table::complete(data)?;
    let cells = table.cells();

    Run::new(options)?.call(data.py(), |control| {
        let (matrix, weights) = (cells.matrix()?, weights.as_deref());
        let (certificate, uniqueness) =
            cpgd::certify_unique(matrix, weights, &solution.0, &settings, control)?;
        Ok((Record((certificate, None)), Record((uniqueness, None))))
    })
}

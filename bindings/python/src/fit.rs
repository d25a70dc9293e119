//! `fit`, `fit_stream`, `prove` and their results.

use crate::arrays::Vector;
use crate::blasso::{Reduced, ScaledSolution};
use crate::failure::Result;
use crate::mixture::Mixture;
use crate::options::{Options, choose};
use crate::records::{Record, record};
use crate::run::Run;
use crate::settings::{certify_settings, prove_settings};
use crate::stream::Blocks;
use crate::table::Table;
use cpgd::{CountScore, FitSettings, PathStep, Proof, ProveSettings, Selection};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple, PyType};

record!(Proof as Proof, |it, py| {
    json: it.to_json(),
    status: it.status.name(),
    same_count: it.same_count,
    learned_axes: it.learned_axes,
    components: it.components,
    log_likelihood: it.log_likelihood,
    bic: it.bic(it.components, it.log_likelihood),
    total_weight: it.total_weight,
    min_std_devs: PyTuple::new(py, &it.min_std_devs)?,
    bic_lower_bound: it.bic_lower_bound,
    bic_gap: it.bic_gap,
    possible_components: PyTuple::new(py, &it.possible_components)?,
    log_likelihood_bounds: PyTuple::new(py, &it.log_likelihood_bounds)?,
    least_bics: PyTuple::new(py, (0..it.log_likelihood_bounds.len()).map(|i| it.least_bic(i + 1)))?,
    best_log_likelihoods: PyTuple::new(py, &it.best_log_likelihoods)?,
    nodes: it.nodes,
    better: it.better.map(Mixture),
    below_floor_log_likelihood: it.below_floor.as_ref().map(|below| below.log_likelihood),
    below_floor: it.below_floor.map(|below| Mixture(below.mixture)),
    evidence: it.evidence.as_ref().map(cpgd::Evidence::to_json),
    warnings: PyTuple::new(py, &it.warnings)?,
    warning_codes: PyTuple::new(py, &it.warning_codes)?,
});

/// A fitted mixture, and how it came about: what a model file holds.
#[pyclass(module = "cpgd", frozen, eq)]
#[derive(PartialEq)]
pub struct Fit(cpgd::Fit);

#[pymethods]
impl Fit {
    /// Reads the text of a whole model file. `Mixture.from_json` needs only the mixture's keys.
    #[classmethod]
    fn from_json(_class: &Bound<PyType>, text: &str) -> Result<Self> {
        Ok(Self(cpgd::Fit::from_json(text)?))
    }

    /// The text of the model file.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The mixture, with its components in the order of their means.
    #[getter]
    fn mixture(&self) -> Mixture {
        Mixture(self.0.mixture.clone())
    }

    /// The number of rows of positive weight.
    #[getter]
    fn rows(&self) -> usize {
        self.0.rows
    }

    /// The n of the BIC: the total weight of the rows, or the effective size of sampling weights.
    #[getter]
    fn total_weight(&self) -> f64 {
        self.0.total_weight
    }

    /// The log-likelihood of all the rows.
    #[getter]
    fn log_likelihood(&self) -> f64 {
        self.0.log_likelihood
    }

    /// Lower is better.
    #[getter]
    fn bic(&self) -> f64 {
        self.0.bic
    }

    /// Lower is better.
    #[getter]
    fn aic(&self) -> f64 {
        self.0.aic
    }

    /// "converged", or the limit that stopped the fit.
    #[getter]
    fn status(&self) -> &'static str {
        self.0.status.name()
    }

    /// What a user should know, each in a sentence or two.
    #[getter]
    fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// A stable code for each of the warnings.
    #[getter]
    fn warning_codes(&self) -> &[String] {
        &self.0.warning_codes
    }

    /// The best scores for each number of components in `counts`, and for the mixture's own.
    #[getter]
    fn counts(&self) -> Vec<Record<CountScore>> {
        self.0.counts.iter().copied().map(Record).collect()
    }

    /// The BLASSO problems that were tried, in order.
    #[getter]
    fn path(&self) -> Vec<Record<PathStep>> {
        self.0.path.iter().copied().map(Record).collect()
    }

    /// The chosen BLASSO solution, if the fit had one.
    #[getter]
    fn blasso(&self) -> Option<ScaledSolution> {
        Some(ScaledSolution {
            scaled: self.0.blasso.clone()?,
            names: self.0.mixture.columns().into(),
        })
    }

    /// What is proved of the mixture, with `prove`.
    #[getter]
    fn proof(&self) -> Option<Record<Proof>> {
        self.0.proof.clone().map(Record)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        Ok((
            py.get_type::<Self>().getattr("from_json")?,
            (self.to_json(),),
        ))
    }

    fn __str__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let display = this.py().import("cpgd._display")?;
        display.call_method1("describe_fit", (this,))
    }

    fn __repr__(&self) -> String {
        let (components, bic) = (self.0.mixture.components(), self.0.bic);
        let status = self.status();
        format!("<cpgd.Fit: components={components}, bic={bic:.2}, status='{status}'>")
    }
}

fn fit_settings(options: &Options) -> Result<FitSettings> {
    let mut settings = FitSettings::default();

    // The rows.
    settings = options.set("columns", settings, FitSettings::columns)?;
    settings = options.set("sampling_weights", settings, FitSettings::sampling_weights)?;
    settings = options.set("intervals", settings, FitSettings::intervals)?;

    // The mixtures to search.
    settings = options.set("max_components", settings, FitSettings::max_components)?;
    settings = options.set("components", settings, FitSettings::components)?;
    settings = options.set("counts", settings, |s, (first, last)| {
        s.counts(first..=last)
    })?;
    settings = options.set("min_std_devs", settings, |s, Vector(v)| s.min_std_devs(v))?;
    settings = options.set("decorrelate", settings, FitSettings::decorrelate)?;
    settings = options.set("start", settings, |s, m: Py<Mixture>| {
        s.start(m.get().0.clone())
    })?;
    settings = options.set("seed", settings, FitSettings::seed)?;

    // The BLASSO.
    settings = options.set("tau", settings, FitSettings::tau)?;
    settings = options.set("kappa", settings, FitSettings::kappa)?;
    settings = options.set("refine", settings, FitSettings::refine)?;
    settings = options.set("scale_columns", settings, FitSettings::scale_columns)?;
    if let Some(name) = options.take::<String>("selection")? {
        let choices = [("bic", Selection::Bic), ("held_out", Selection::HeldOut)];
        settings = settings.selection(choose("selection", &name, &choices)?);
    }

    // The proofs.
    if let Some(certify) = options.nested("certify", certify_settings)? {
        settings = settings.certify(certify);
    }
    if let Some(prove) = options.nested("prove", prove_settings)? {
        settings = settings.prove(prove);
    }
    Ok(settings)
}

#[pyfunction]
pub fn fit<'py>(
    data: &Bound<'py, PyAny>,
    weights: Option<Vector>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = Options::new(data.py(), options)?;
    let settings = fit_settings(&options)?;
    let table = Table::prepared(data, options.take("allow_missing")?.unwrap_or(false))?;
    let cells = table.cells();

    Run::new(options)?.call(data.py(), |control| {
        let fit = cpgd::fit(cells.matrix()?, weights.as_deref(), &settings, control)?;
        Ok(Fit(fit))
    })
}

#[pyfunction]
pub fn fit_stream<'py>(
    py: Python<'py>,
    start_pass: Py<PyAny>,
    columns: usize,
    ranks: Option<(usize, Py<PyAny>)>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = Options::new(py, options)?;
    let settings = fit_settings(&options)?;
    let allow_missing = options.take("allow_missing")?.unwrap_or(false);
    let run = Run::new(options)?;

    let source = Blocks {
        start_pass: &start_pass,
        columns,
        allow_missing,
        ranks,
        run: &run,
    };
    run.call(py, |control| {
        Ok(Fit(cpgd::fit_stream(&source, &settings, control)?))
    })
}

#[pyfunction]
pub fn prove<'py>(
    model: &Mixture,
    data: &Bound<'py, PyAny>,
    weights: Option<Vector>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = Options::new(data.py(), options)?;
    let settings = prove_settings(&options)?;
    let settings = options.set(
        "sampling_weights",
        settings,
        ProveSettings::sampling_weights,
    )?;
    let settings = options.set("fitted_weight", settings, ProveSettings::fitted_weight)?;
    let allow_missing = options.take("allow_missing")?.unwrap_or(false);
    let table = Table::new(data, Some(model.0.columns()), allow_missing)?;
    let cells = table.cells();

    Run::new(options)?.call(data.py(), |control| {
        let proof = cpgd::prove(
            cells.matrix()?,
            weights.as_deref(),
            &model.0,
            &settings,
            control,
        )?;
        Ok(Record(proof))
    })
}

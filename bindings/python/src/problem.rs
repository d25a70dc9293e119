//! The BLASSO problem: J, J', the guards and the proofs.

use crate::arrays::{Array, Vector, elements, zeros};
use crate::failure::{Result, invalid};
use crate::jet::{derivatives, order_of};
use crate::measure::{Domain, Measure};
use crate::observation::Observation;
use crate::options::{Options, choose};
use crate::records::Record;
use crate::run::Run;
use crate::settings::certify_settings;
use cpgd::{
    Bounds, CertifySettings, Diagnostics, DualPoint, Enclosures, Interval, Metric, Status,
    StepLimits,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};
use self_cell::self_cell;

type View<'a> = cpgd::Problem<'a>;

self_cell!(
    struct Owned {
        owner: (Py<Observation>, Py<Domain>),
        #[covariant]
        dependent: View,
    }
);

/// Minimise J(μ) = ‖Ψμ - y‖²/2 + κ ‖μ‖ over the measures μ ≥ 0 on a domain.
///
/// ‖y‖² is computed once, here, in time quadratic in the rows unless they are compressed. J' and the
/// default solver do not need it: with `keep_norm=False` only the methods that do compute it, on each call.
#[pyclass(module = "cpgd", frozen)]
pub struct Problem(Owned);

impl Problem {
    pub fn view(&self) -> View<'_> {
        *self.0.borrow_dependent()
    }

    /// The run of a call on this problem. It takes the last of the `options`.
    pub fn run(&self, options: Options) -> Result<Run> {
        self.0.borrow_owner().0.get().run(options)
    }

    /// Calls `work` with a workspace, and without the GIL.
    fn evaluate<T: Send>(
        &self,
        py: Python,
        work: impl Send + FnOnce(View, &mut [f64]) -> cpgd::Result<T>,
    ) -> Result<T> {
        let problem = self.view();
        let mut workspace = zeros(problem.workspace_len())?;
        Ok(py.detach(|| work(problem, &mut workspace))?)
    }

    /// The array that `work` writes, with `derivatives` axes of 2d elements for each of `points`.
    fn at_points(
        &self,
        py: Python,
        points: &Array,
        derivatives: usize,
        work: impl Send + FnOnce(View, &mut [f64], &mut [f64]) -> cpgd::Result<()>,
    ) -> Result<Array> {
        let width = 2 * self.dimension();
        let mut shape = points.leading_shape("points", width)?.to_vec();
        shape.extend(std::iter::repeat_n(width, derivatives));

        let mut out = zeros(elements(&shape))?;
        self.evaluate(py, |problem, workspace| work(problem, &mut out, workspace))?;
        Ok(Array::new(&shape, out))
    }
}

fn metric_named(name: &str) -> Result<Metric> {
    let choices = [
        ("euclidean", Metric::Euclidean),
        ("riemannian", Metric::Riemannian),
    ];
    choose("metric", name, &choices)
}

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (observation, kappa, domain, *, keep_norm=true, **control))]
    fn new<'py>(
        py: Python<'py>,
        observation: Py<Observation>,
        kappa: f64,
        domain: Py<Domain>,
        keep_norm: bool,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        let run = observation.get().run(Options::new(py, control)?)?;
        let owned = Owned::try_new((observation, domain), |(observation, domain)| {
            let problem = View::new(observation.get().view(), kappa, domain.get().view()?)?;
            if !keep_norm {
                return Ok(problem);
            }
            let mut workspace = zeros(elements(&[run.threads, problem.workspace_len()]))?;
            run.build(py, |control| {
                match problem.with_norm(control, &mut workspace) {
                    // Callbacks need not state ‖y‖², and the methods that need it then say so.
                    Err(cpgd::Error::NoErrorBounds) => Ok(problem),
                    result => Ok(result?),
                }
            })
        });
        owned.map(Self)
    }

    fn __traverse__(&self, visit: PyVisit) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.0.borrow_owner().0)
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

    /// The penalty κ.
    #[getter]
    fn kappa(&self) -> f64 {
        self.view().kappa()
    }

    /// The domain.
    #[getter]
    fn domain(&self) -> Domain {
        self.view().domain().into()
    }

    /// J(μ), with its constant term.
    fn objective(&self, py: Python, measure: &Measure) -> Result<f64> {
        self.evaluate(py, |problem, workspace| {
            problem.objective(&measure.view()?, workspace)
        })
    }

    /// J(μ) - J(0), which needs no ‖y‖².
    fn relative_objective(&self, py: Python, measure: &Measure) -> Result<f64> {
        self.evaluate(py, |problem, workspace| {
            problem.relative_objective(&measure.view()?, workspace)
        })
    }

    /// J' at one point, or at each of an array of points whose last axis has the 2d coordinates.
    fn first_variation(&self, py: Python, measure: &Measure, points: Array) -> Result<Array> {
        self.at_points(py, &points, 0, |problem, out, workspace| {
            problem.first_variation(&measure.view()?, &points.values, out, workspace)
        })
    }

    /// The dual certificate η = 1 - J'/κ at each of `points`.
    fn dual_certificate(&self, py: Python, measure: &Measure, points: Array) -> Result<Array> {
        self.at_points(py, &points, 0, |problem, out, workspace| {
            problem.dual_certificate(&measure.view()?, &points.values, out, workspace)
        })
    }

    /// The gradient of J' at each of `points`, in the "euclidean" or the "riemannian" metric.
    #[pyo3(signature = (measure, points, *, metric))]
    fn gradient(
        &self,
        py: Python,
        measure: &Measure,
        points: Array,
        metric: &str,
    ) -> Result<Array> {
        let metric = metric_named(metric)?;
        self.at_points(py, &points, 1, |problem, out, workspace| {
            problem.gradient(&measure.view()?, metric, &points.values, out, workspace)
        })
    }

    /// The Hessian of J' at each of `points`. The Riemannian one is the bilinear form ∇² - Σ Γᵏ∂ₖ.
    #[pyo3(signature = (measure, points, *, metric))]
    fn hessian(&self, py: Python, measure: &Measure, points: Array, metric: &str) -> Result<Array> {
        let metric = metric_named(metric)?;
        self.at_points(py, &points, 2, |problem, out, workspace| {
            problem.hessian(&measure.view()?, metric, &points.values, out, workspace)
        })
    }

    /// Proved enclosures of J(μ) and its parts.
    fn enclose(&self, py: Python, measure: &Measure) -> Result<Record<Enclosures>> {
        self.evaluate(py, |problem, workspace| {
            problem.enclose(&measure.view()?, workspace).map(Record)
        })
    }

    /// Proved (lower, upper) bounds on J' at the point x: on its value, or with `order` 1 or 2 on its
    /// Euclidean gradient or Hessian.
    #[pyo3(signature = (measure, x, *, order=0))]
    fn enclose_first_variation(
        &self,
        py: Python,
        measure: &Measure,
        x: Vector,
        order: usize,
    ) -> Result<(Array, Array)> {
        let jet = order_of(order)?;
        let mut enclosures = vec![Interval::ENTIRE; jet.jet_len(self.dimension())];
        self.evaluate(py, |problem, workspace| {
            problem.enclose_first_variation(&measure.view()?, &x, jet, &mut enclosures, workspace)
        })?;

        let (shape, place) = derivatives(order, self.dimension());
        let highest = &enclosures[place];
        let ends = |end: fn(Interval) -> f64| {
            Array::new(&shape, highest.iter().copied().map(end).collect::<Vec<_>>())
        };
        Ok((ends(Interval::lower), ends(Interval::upper)))
    }

    /// The step sizes within which the next Riemannian step from `measure` lowers J. They need κ ≤ 1.
    fn step_limits(&self, measure: &Measure) -> Result<Record<StepLimits>> {
        Ok(Record(self.view().step_limits(&measure.view()?)?))
    }

    /// The paper's limits, which hold for every step from `initial` on. They are often tiny.
    fn a_priori_step_limits(&self, initial: &Measure) -> Result<Record<StepLimits>> {
        Ok(Record(self.view().a_priori_step_limits(&initial.view()?)?))
    }

    /// The largest β ≤ 1 with which no particle of `inner` can leave the domain, if ‖grad J'‖ is at most
    /// `gradient_norm`.
    fn domain_step_limit(&self, inner: &Domain, gradient_norm: f64) -> Result<f64> {
        Ok(self
            .view()
            .domain_step_limit(&inner.view()?, gradient_norm)?)
    }

    /// The paper's duality gap, without a search.
    ///
    /// Given a `lower_bound` on J' over the domain, or the dual point's `alpha`, it holds only if that does.
    #[pyo3(signature = (measure, *, lower_bound=None, alpha=None))]
    fn duality_gap(
        &self,
        py: Python,
        measure: &Measure,
        lower_bound: Option<f64>,
        alpha: Option<f64>,
    ) -> Result<Record<Bounds>> {
        let dual = match (lower_bound, alpha) {
            (None, None) => DualPoint::Fallback,
            (Some(bound), None) => DualPoint::LowerBound(bound),
            (None, Some(alpha)) => DualPoint::Alpha(alpha),
            _ => return Err(invalid("give lower_bound or alpha, not both")),
        };
        self.evaluate(py, |problem, workspace| {
            problem
                .duality_gap(&measure.view()?, dual, workspace)
                .map(Record)
        })
    }

    /// Proves how far `measure`, from any solver, is from the global optimum.
    #[pyo3(signature = (measure, **options))]
    fn certify<'py>(
        &self,
        py: Python<'py>,
        measure: &Measure,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let options = Options::new(py, options)?;
        let settings = certify_settings(&options)?;
        let run = self.run(options)?;

        run.call(py, |control| {
            let (problem, measure) = (self.view(), measure.view()?);
            let mut workspace = zeros(settings.workspace_len(&problem, run.threads))?;
            let mut best = zeros(2 * problem.dimension())?;
            let certificate =
                problem.certify(&measure, &settings, control, &mut best, &mut workspace)?;
            Ok(Record((certificate, Some(best))))
        })
    }

    /// The stationary measure near `measure`, for which `certify_unique` proves the least radius, and a
    /// status. Unless that is "converged", the measure is the one given.
    #[pyo3(signature = (measure, **control))]
    fn polish<'py>(
        &self,
        py: Python<'py>,
        measure: &Measure,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let run = self.run(Options::new(py, control)?)?;
        run.call(py, |control| {
            let (problem, measure) = (self.view(), measure.view()?);
            let settings = CertifySettings::default();
            let len = problem.uniqueness_workspace_len(&settings, measure.len(), run.threads);

            let mut omega = zeros(measure.len())?;
            let mut points = zeros(measure.points().len())?;
            let status =
                problem.polish(&measure, control, &mut omega, &mut points, &mut zeros(len)?)?;
            let polished = Measure::from_parts(problem.dimension(), omega, points)?;
            Ok((polished, status.name()))
        })
    }

    /// Proves that the problem has one optimum, with an atom near each atom of `measure` and no other.
    #[pyo3(signature = (measure, **options))]
    fn certify_unique<'py>(
        &self,
        py: Python<'py>,
        measure: &Measure,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let options = Options::new(py, options)?;
        let settings = certify_settings(&options)?;
        let run = self.run(options)?;

        run.call(py, |control| {
            let (problem, measure) = (self.view(), measure.view()?);
            let len = problem.uniqueness_workspace_len(&settings, measure.len(), run.threads);
            let mut best = zeros(2 * problem.dimension())?;
            let uniqueness = problem.certify_unique(
                &measure,
                &settings,
                control,
                &mut best,
                &mut zeros(len)?,
            )?;

            let missing_atom = (uniqueness.status == Status::NotOptimal).then_some(best);
            Ok(Record((uniqueness, missing_atom)))
        })
    }

    /// Estimates how well `measure` meets the assumption under which descent converges linearly.
    fn diagnostics(
        &self,
        py: Python,
        measure: &Measure,
    ) -> Result<Record<(Diagnostics, Vec<f64>)>> {
        let (problem, measure) = (self.view(), measure.view()?);
        let mut workspace = zeros(problem.diagnostics_workspace_len(measure.len()))?;
        let mut curvatures = zeros(measure.len())?;
        let found = py.detach(|| problem.diagnostics(&measure, &mut curvatures, &mut workspace))?;
        Ok(Record((found, curvatures)))
    }
}

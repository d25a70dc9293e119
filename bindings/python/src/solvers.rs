//! The solvers, as states to step and resume. Each owns its workspace and keeps its problem alive.

use crate::arrays::zeros;
use crate::failure::{Failure, Result};
use crate::measure::{Domain, Measure};
use crate::options::Options;
use crate::problem::Problem;
use crate::records::Record;
use crate::settings::{self, certify_settings};
use cpgd::{DescentSettings, SolverSettings, StepReport};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};
use self_cell::{MutBorrow, self_cell};

type Workspace = MutBorrow<Vec<f64>>;
type SolverState<'a> = cpgd::Solver<'a>;
type DescentState<'a> = cpgd::Descent<'a>;
type AverageState<'a> = cpgd::CesaroAverage<'a>;

self_cell!(
    struct OwnedSolver {
        owner: (Py<Problem>, Workspace),
        #[covariant]
        dependent: SolverState,
    }
);

/// The default solver, which starts from the empty measure and needs no step size.
///
/// Its options are `max_particles` (256), `tolerance` (1e-7), `max_iterations` (100,000) and `seed` (0).
#[pyclass(module = "cpgd")]
pub struct Solver(OwnedSolver);

impl Solver {
    fn problem(&self) -> &Py<Problem> {
        &self.0.borrow_owner().0
    }
}

#[pymethods]
impl Solver {
    #[new]
    #[pyo3(signature = (problem, **options))]
    fn new<'py>(
        py: Python<'py>,
        problem: Py<Problem>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        let options = Options::new(py, options)?;
        let mut settings = SolverSettings::default();
        settings = options.set("max_particles", settings, SolverSettings::max_particles)?;
        settings = options.set("tolerance", settings, SolverSettings::tolerance)?;
        settings = options.set("max_iterations", settings, SolverSettings::max_iterations)?;
        settings = options.set("seed", settings, SolverSettings::seed)?;
        options.finish()?;

        let workspace = MutBorrow::new(zeros(settings.workspace_len(&problem.get().view()))?);
        let owned = OwnedSolver::try_new((problem, workspace), |(problem, workspace)| {
            SolverState::new(problem.get().view(), settings, workspace.borrow_mut())
        })?;
        Ok(Self(owned))
    }

    fn __traverse__(&self, visit: PyVisit) -> std::result::Result<(), PyTraverseError> {
        visit.call(self.problem())
    }

    /// A copy of the present measure.
    #[getter]
    fn measure(&self) -> Measure {
        self.0.borrow_dependent().measure().into()
    }

    /// J(μ) - J(0) for the present measure.
    #[getter]
    fn relative_objective(&self) -> f64 {
        self.0.borrow_dependent().relative_objective()
    }

    /// The number of steps taken.
    #[getter]
    fn iterations(&self) -> usize {
        self.0.borrow_dependent().iterations()
    }

    /// Starts again from the positions of `measure`, with the best weights for them.
    fn warm_start(&mut self, py: Python, measure: &Measure) -> Result<()> {
        let measure = measure.view()?;
        Ok(py.detach(|| self.0.with_dependent_mut(|_, it| it.warm_start(&measure)))?)
    }

    /// Takes one Newton step or makes one search. The status is "running" until it is done.
    fn step(&mut self, py: Python) -> Result<&'static str> {
        let status = py.detach(|| self.0.with_dependent_mut(|_, it| it.step()))?;
        Ok(status.name())
    }

    /// Steps until it converges or reaches a limit, and returns the status. It can be called again.
    #[pyo3(signature = (**control))]
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let run = self.problem().get().run(Options::new(py, control)?)?;
        run.call(py, |control| {
            Ok(self.0.with_dependent_mut(|_, it| it.run(control))?.name())
        })
    }

    /// Solves until the gap is proved, and returns the certificate of `measure`.
    #[pyo3(signature = (**options))]
    fn run_certified<'py>(
        &mut self,
        py: Python<'py>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let options = Options::new(py, options)?;
        let settings = certify_settings(&options)?;
        let run = self.problem().get().run(options)?;

        run.call(py, |control| {
            self.0.with_dependent_mut(|(problem, _), solver| {
                let mut search = zeros(settings.workspace_len(&problem.get().view(), run.threads))?;
                let certificate = solver.run_certified(&settings, control, &mut search)?;
                Ok(Record((certificate, None)))
            })
        })
    }
}

self_cell!(
    struct OwnedDescent {
        owner: (Py<Problem>, Option<Py<Domain>>, Workspace),
        #[covariant]
        dependent: DescentState,
    }
);

/// One of the paper's algorithms, with the particles of `initial`. It stops at a stationary point.
///
/// Its options are `step_sizes` (α, β), `inner_domain` for the guarded algorithms, AdaGrad's `epsilon`
/// (1e-8), `tolerance` (1e-6) and `max_iterations` (5000).
#[pyclass(module = "cpgd")]
pub struct Descent(OwnedDescent);

impl Descent {
    fn problem(&self) -> &Py<Problem> {
        &self.0.borrow_owner().0
    }
}

#[pymethods]
impl Descent {
    #[new]
    #[pyo3(signature = (problem, algorithm, initial, **options))]
    fn new<'py>(
        py: Python<'py>,
        problem: Py<Problem>,
        algorithm: &str,
        initial: &Measure,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        let options = Options::new(py, options)?;
        let initial = initial.view()?;
        let len = DescentState::workspace_len(&problem.get().view(), initial.len());
        let inner = options.take("inner_domain")?;

        let owner = (problem, inner, MutBorrow::new(zeros(len)?));
        let owned = OwnedDescent::try_new(owner, |(problem, inner, workspace)| {
            let mut settings = DescentSettings::new(settings::algorithm(algorithm)?);
            settings = options.set("step_sizes", settings, |s, [a, b]: [f64; 2]| {
                s.step_sizes(a, b)
            })?;
            settings = options.set("epsilon", settings, DescentSettings::epsilon)?;
            settings = options.set("tolerance", settings, DescentSettings::tolerance)?;
            settings = options.set("max_iterations", settings, DescentSettings::max_iterations)?;
            if let Some(inner) = inner {
                settings = settings.inner_domain(inner.get().view()?);
            }
            options.finish()?;

            DescentState::new(
                problem.get().view(),
                settings,
                &initial,
                workspace.borrow_mut(),
            )
            .map_err(Failure::from)
        })?;
        Ok(Self(owned))
    }

    fn __traverse__(&self, visit: PyVisit) -> std::result::Result<(), PyTraverseError> {
        visit.call(self.problem())
    }

    /// A copy of the present iterate.
    #[getter]
    fn measure(&self) -> Measure {
        self.0.borrow_dependent().measure().into()
    }

    /// The number of steps taken.
    #[getter]
    fn iterations(&self) -> usize {
        self.0.borrow_dependent().iterations()
    }

    /// The sizes of the last step, and the decrease that it guarantees.
    #[getter]
    fn last_step(&self) -> Record<StepReport> {
        Record(self.0.borrow_dependent().last_step())
    }

    /// Starts again from `measure`, which has as many atoms as the first had.
    fn warm_start(&mut self, py: Python, measure: &Measure) -> Result<()> {
        let measure = measure.view()?;
        Ok(py.detach(|| self.0.with_dependent_mut(|_, it| it.warm_start(&measure)))?)
    }

    /// Takes one step and returns "running", or returns why it took none.
    fn step(&mut self, py: Python) -> Result<&'static str> {
        let status = py.detach(|| self.0.with_dependent_mut(|_, it| it.step()))?;
        Ok(status.name())
    }

    /// Steps until it converges or reaches a limit, and returns the status. It can be called again.
    #[pyo3(signature = (**control))]
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let run = self.problem().get().run(Options::new(py, control)?)?;
        run.call(py, |control| {
            Ok(self.0.with_dependent_mut(|_, it| it.run(control))?.name())
        })
    }
}

self_cell!(
    struct OwnedAverage {
        owner: Workspace,
        #[covariant]
        dependent: AverageState,
    }
);

/// The mean of a descent's iterates, with room for `max_atoms` atoms. Iterates whose particles stand still
/// share their atoms.
#[pyclass(module = "cpgd")]
pub struct CesaroAverage(OwnedAverage);

#[pymethods]
impl CesaroAverage {
    #[new]
    fn new(dimension: usize, max_atoms: usize) -> Result<Self> {
        let workspace = MutBorrow::new(zeros(AverageState::workspace_len(dimension, max_atoms))?);
        let owned = OwnedAverage::try_new(workspace, |workspace| {
            AverageState::new(dimension, workspace.borrow_mut())
        })?;
        Ok(Self(owned))
    }

    /// Adds an iterate.
    fn push(&mut self, iterate: &Measure) -> Result<()> {
        let iterate = iterate.view()?;
        Ok(self.0.with_dependent_mut(|_, it| it.push(&iterate))?)
    }

    /// A copy of the average so far.
    #[getter]
    fn measure(&self) -> Measure {
        self.0.borrow_dependent().measure().into()
    }
}

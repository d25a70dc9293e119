//! The library's plain results, as the dataclasses of `cpgd._records`.

use cpgd::{
    Bounds, Certificate, Christoffel, CountScore, Diagnostics, Enclosures, Interval, PathStep,
    Progress, Stage, StepLimits, StepReport, Uniqueness,
};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// A result that Python gets as a dataclass.
pub struct Record<T>(pub T);

/// Says how a type becomes the dataclass of the same name: each field, with its value.
macro_rules! record {
    ($type:ty as $class:ident, |$it:pat_param, $py:ident| { $($field:ident: $value:expr,)* }) => {
        impl<'py> pyo3::IntoPyObject<'py> for $crate::records::Record<$type> {
            type Target = PyAny;
            type Output = Bound<'py, PyAny>;
            type Error = PyErr;

            fn into_pyobject(self, $py: Python<'py>) -> PyResult<Self::Output> {
                let $it = self.0;
                let fields = pyo3::types::PyDict::new($py);
                $(fields.set_item(stringify!($field), $value)?;)*

                let class = $py.import("cpgd._records")?.getattr(stringify!($class))?;
                class.call((), Some(&fields))
            }
        }
    };
}
pub(crate) use record;

record!(Interval as Interval, |it, py| {
    lower: it.lower(),
    upper: it.upper(),
});

record!(Christoffel as Christoffel, |it, py| {
    t_tu: it.t_tu,
    u_tt: it.u_tt,
    u_uu: it.u_uu,
});

record!(Enclosures as Enclosures, |it, py| {
    objective: Record(it.objective),
    observation_norm: Record(it.observation_norm),
    residual_norm: Record(it.residual_norm),
    mass: Record(it.mass),
    slackness: Record(it.slackness),
});

record!(StepLimits as StepLimits, |it, py| {
    alpha: it.alpha,
    beta: it.beta,
    gradient_bound: it.gradient_bound,
});

record!(StepReport as StepReport, |it, py| {
    alpha: it.alpha,
    beta: it.beta,
    guaranteed_decrease: it.guaranteed_decrease,
});

record!(Bounds as Bounds, |it, py| {
    lower_bound: it.lower_bound,
    upper_bound: it.upper_bound,
    gap: it.gap,
    relative_gap: it.relative_gap,
});

/// The point of least J' that a search found, where the library gives it.
pub type BestPoint = Option<Vec<f64>>;

fn tuple(py: Python<'_>, point: BestPoint) -> PyResult<Option<Bound<'_, PyTuple>>> {
    point.map(|x| PyTuple::new(py, x)).transpose()
}

record!((Certificate, BestPoint) as Certificate, |(it, best_point), py| {
    lower_bound: it.bounds.lower_bound,
    upper_bound: it.bounds.upper_bound,
    gap: it.bounds.gap,
    relative_gap: it.bounds.relative_gap,
    status: it.status.name(),
    least_first_variation: Record(it.least_first_variation),
    boxes: it.boxes,
    best_point: tuple(py, best_point)?,
    json: it.to_json(),
});

record!((Uniqueness, BestPoint) as Uniqueness, |(it, best_point), py| {
    status: it.status.name(),
    atoms: it.atoms,
    radius: it.radius,
    atoms_on_boundary: it.atoms_on_boundary,
    least_curvature: it.least_curvature,
    least_gram_eigenvalue: it.least_gram_eigenvalue,
    boxes: it.boxes,
    best_point: tuple(py, best_point)?,
});

record!((Diagnostics, Vec<f64>) as Diagnostics, |(it, curvatures), py| {
    curvatures: PyTuple::new(py, curvatures)?,
    least_curvature: it.least_curvature,
    least_gram_eigenvalue: it.least_gram_eigenvalue,
    separation: it.separation,
    required_separation: it.required_separation,
    atoms_on_boundary: it.atoms_on_boundary,
});

record!(CountScore as CountScore, |it, py| {
    components: it.components,
    log_likelihood: it.log_likelihood,
    bic: it.bic,
});

record!(PathStep as PathStep, |it, py| {
    tau: it.tau,
    kappa: it.kappa,
    atoms: it.atoms,
    components: it.components,
    bic: it.bic,
    held_out: it.held_out,
});

record!(Progress as Progress, |it, py| {
    stage: stage_name(it.stage),
    done: it.done,
    total: it.total,
});

fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Compress => "compress",
        Stage::Norm => "norm",
        Stage::Solve => "solve",
        Stage::Certify => "certify",
        Stage::Refine => "refine",
        Stage::Prove => "prove",
        _ => "other",
    }
}

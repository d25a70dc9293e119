//! Python's functions as an observation.

use crate::arrays::{Array, Vector};
use crate::failure::{hold, invalid, is_holding};
use crate::jet::{number_of, read_data_term};
use cpgd::{Control, Error, Interval, JetErrors, Order};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

/// What the library is told of an exception. The exception itself is raised in its place.
const RAISED: Error = Error::Observation(1);

/// The library must call these on the calling thread alone, since that is where an exception is held.
pub struct Callbacks {
    pub dimension: usize,
    pub tau: f64,
    pub data_term: Py<PyAny>,
    pub norm_squared: Option<Py<PyAny>>,
    pub suggest_mean: Option<Py<PyAny>>,
}

impl Callbacks {
    pub fn check(&self, py: Python) -> crate::failure::Result<()> {
        // These hold τ and the dimension to the library's ranges.
        cpgd::Kernel::new(self.tau)?;
        cpgd::Kernel::derivative_bound(self.dimension, 0, 0)?;

        for (name, function) in self.functions() {
            if function.is_some_and(|function| !function.bind(py).is_callable()) {
                return Err(PyTypeError::new_err(format!("{name} must be callable")).into());
            }
        }
        Ok(())
    }

    pub fn traverse(&self, visit: &PyVisit) -> Result<(), PyTraverseError> {
        for (_, function) in self.functions() {
            visit.call(function)?;
        }
        Ok(())
    }

    fn functions(&self) -> [(&'static str, Option<&Py<PyAny>>); 3] {
        [
            ("data_term", Some(&self.data_term)),
            ("norm_squared", self.norm_squared.as_ref()),
            ("suggest_mean", self.suggest_mean.as_ref()),
        ]
    }
}

/// Calls Python, unless it has raised. `suggest_mean` cannot fail, so its exception fails the next call.
fn attached<T>(work: impl FnOnce(Python) -> PyResult<T>) -> cpgd::Result<T> {
    if is_holding() {
        return Err(RAISED);
    }
    // Only a daemon thread can find the interpreter gone.
    Python::try_attach(work).ok_or(RAISED)?.map_err(|error| {
        hold(error);
        RAISED
    })
}

/// The (lower, upper) that `norm_squared` has answered.
fn ends_of_norm(answer: &Bound<PyAny>) -> crate::failure::Result<(f64, f64)> {
    let Vector(ends) = answer.extract()?;
    match ends[..] {
        [lower, upper] if lower <= upper && upper >= 0.0 => Ok((lower, upper)),
        _ => Err(invalid(format!(
            "norm_squared must return (lower, upper) around a number that is at least 0, \
             not {ends:?}"
        ))),
    }
}

impl cpgd::Observation for &Callbacks {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn tau(&self) -> f64 {
        self.tau
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        _: &mut [f64],
    ) -> cpgd::Result<JetErrors> {
        attached(|py| {
            let arguments = (Array::vector(x), number_of(order));
            let answer = self.data_term.bind(py).call1(arguments)?;
            Ok(read_data_term(&answer, self.dimension, order, jet)?)
        })
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> cpgd::Result<Interval> {
        let function = self.norm_squared.as_ref().ok_or(Error::NoErrorBounds)?;
        let (lower, upper) = attached(|py| Ok(ends_of_norm(&function.bind(py).call0()?)?))?;

        if upper == f64::INFINITY {
            return Err(Error::NoErrorBounds);
        }
        Interval::new(lower, upper)
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        let Some(function) = &self.suggest_mean else {
            return false;
        };

        let suggested = attached(|py| {
            let Some(given) = function
                .call1(py, (fraction,))?
                .extract::<Option<Vector>>(py)?
            else {
                return Ok(false);
            };
            let dimension = self.dimension;
            if given.len() != dimension || !given.iter().all(|t| t.is_finite()) {
                let message = format!(
                    "suggest_mean must return None or {dimension} finite numbers, not {:?}",
                    given.0
                );
                return Err(invalid(message).into());
            }
            mean[..dimension].copy_from_slice(&given);
            Ok(true)
        });
        suggested.unwrap_or(false)
    }
}

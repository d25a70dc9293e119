//! Keyword arguments, which several readers take their own from.

use crate::failure::{Result, invalid};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The options that have not been read yet.
pub struct Options<'py>(Bound<'py, PyDict>);

impl<'py> Options<'py> {
    pub fn new(py: Python<'py>, keywords: Option<&Bound<'py, PyDict>>) -> Result<Self> {
        match keywords {
            Some(keywords) => Ok(Self(keywords.copy()?)),
            None => Ok(Self(PyDict::new(py))),
        }
    }

    /// Removes an option. One that is `None` counts as not given.
    pub fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> Result<Option<T>> {
        let py = self.0.py();
        let value = self.0.call_method1("pop", (name, py.None()))?;
        if value.is_none() {
            return Ok(None);
        }

        let error: PyErr = match value.extract::<T>() {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error.into(),
        };
        let message = format!("{name}: {}", error.value(py));
        Err(if error.is_instance_of::<PyOverflowError>(py) {
            invalid(format!("{name} is out of range: {value}"))
        } else if error.is_instance_of::<PyValueError>(py) {
            invalid(message)
        } else if error.is_instance_of::<PyTypeError>(py) {
            PyTypeError::new_err(message).into()
        } else {
            error.into()
        })
    }

    /// Passes an option, if it is given, to a method of a builder.
    pub fn set<S, T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        settings: S,
        setter: impl FnOnce(S, T) -> S,
    ) -> Result<S> {
        Ok(match self.take(name)? {
            Some(value) => setter(settings, value),
            None => settings,
        })
    }

    /// Reads an option that is `False`, `True` for the defaults, or a dict of options of its own.
    pub fn nested<S>(&self, name: &str, read: fn(&Self) -> Result<S>) -> Result<Option<S>> {
        let Some(value) = self.take::<Bound<PyAny>>(name)? else {
            return Ok(None);
        };
        let keywords = match (value.extract::<bool>(), value.cast::<PyDict>()) {
            (Ok(false), _) => return Ok(None),
            (Ok(true), _) => None,
            (_, Ok(keywords)) => Some(keywords),
            _ => {
                let message = format!("{name} must be True, False or a dict of options");
                return Err(PyTypeError::new_err(message).into());
            }
        };

        let inner = Self::new(value.py(), keywords)?;
        let settings = read(&inner)?;
        if let Some((unknown, _)) = inner.0.iter().next() {
            let message = format!("unknown option '{unknown}' inside {name}");
            return Err(PyTypeError::new_err(message).into());
        }
        Ok(Some(settings))
    }

    /// Refuses any option that no reader took.
    pub fn finish(self) -> Result<()> {
        match self.0.iter().next() {
            Some((name, _)) => Err(PyTypeError::new_err(format!("unknown option '{name}'")).into()),
            None => Ok(()),
        }
    }
}

/// The value that `given` names.
pub fn choose<T: Copy>(argument: &str, given: &str, choices: &[(&str, T)]) -> Result<T> {
    if let Some(&(_, value)) = choices.iter().find(|(name, _)| *name == given) {
        return Ok(value);
    }
    let names: Vec<_> = choices.iter().map(|(name, _)| name).collect();
    Err(invalid(format!(
        "{argument} must be one of {names:?}, not {given:?}"
    )))
}

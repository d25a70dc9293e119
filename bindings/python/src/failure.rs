//! The library's errors as Python exceptions.

use cpgd::{Error, FileError};
use pyo3::exceptions::{
    PyFloatingPointError, PyMemoryError, PyOverflowError, PyRuntimeError, PyValueError,
};
use pyo3::prelude::*;
use std::cell::RefCell;

pyo3::import_exception!(cpgd._errors, LeavesDomainError);

/// An exception, into which `?` turns both Python's errors and the library's.
pub struct Failure(PyErr);

pub type Result<T> = std::result::Result<T, Failure>;

thread_local! {
    /// The exception of an observation's callback, while the library returns with `Error::Observation`.
    static HELD: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

pub fn hold(error: PyErr) {
    HELD.set(Some(error));
}

pub fn is_holding() -> bool {
    HELD.with_borrow(Option::is_some)
}

/// A `ValueError`.
pub fn invalid(message: impl Into<String>) -> Failure {
    Failure(PyValueError::new_err(message.into()))
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        Self(match error {
            Error::LeavesDomain { axis, fraction } => {
                LeavesDomainError::new_err((message, axis, fraction))
            }
            Error::Observation(_) => HELD.take().unwrap_or(PyValueError::new_err(message)),
            Error::Overflow(_) => PyOverflowError::new_err(message),
            Error::OutOfMemory(_) => PyMemoryError::new_err(message),
            Error::FloatingPointMode => PyFloatingPointError::new_err(message),
            Error::FalseBound { .. } => PyRuntimeError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        invalid(error.to_string())
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

//! Long work: it runs without the GIL, and stops for Ctrl-C or for an exception in a callback.

use crate::failure::{Result, invalid};
use crate::options::Options;
use crate::records::Record;
use cpgd::{Control, Progress};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// How often to look for a signal. Each look takes the GIL, which a busy thread keeps for 5 ms.
const SIGNAL_PERIOD: Duration = Duration::from_millis(100);

/// One call's threads, time limit and callback.
pub struct Run {
    pub threads: usize,
    time_limit: Option<Duration>,
    on_progress: Option<Py<PyAny>>,
    /// The first exception of a signal handler or a callback. It is raised once the library returns.
    raised: OnceLock<PyErr>,
}

impl Run {
    /// Takes the options of `Control`, which must be the last that are left.
    pub fn new(options: Options) -> Result<Self> {
        let threads = options.take::<NonZeroUsize>("threads")?;

        let time_limit = match options.take::<f64>("time_limit")? {
            Some(seconds) if seconds >= 0.0 => Duration::try_from_secs_f64(seconds).ok(),
            Some(seconds) => {
                return Err(invalid(format!(
                    "time_limit must be at least 0, not {seconds}"
                )));
            }
            None => None,
        };

        let on_progress = options.take::<Bound<PyAny>>("on_progress")?;
        if on_progress.as_ref().is_some_and(|f| !f.is_callable()) {
            return Err(PyTypeError::new_err("on_progress must be callable").into());
        }

        options.finish()?;
        Ok(Self {
            threads: threads.map_or(1, NonZeroUsize::get),
            time_limit,
            on_progress: on_progress.map(Bound::unbind),
            raised: OnceLock::new(),
        })
    }

    /// For a function that has no other options.
    pub fn from_keywords<'py>(
        py: Python<'py>,
        control: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        Self::new(Options::new(py, control)?)
    }

    /// Does `work`. If an exception stops it, the result so far is the exception's `partial_result`.
    pub fn call<'py, T: Send + IntoPyObject<'py>>(
        &self,
        py: Python<'py>,
        work: impl Send + FnOnce(&mut Control) -> Result<T>,
    ) -> Result<Bound<'py, PyAny>> {
        let result = py.detach(|| self.controlled(work));
        let result = result.and_then(|value| Ok(value.into_bound_py_any(py)?));

        let Some(error) = self.raised.get() else {
            return result;
        };
        // An exception that takes no attributes is still the one to raise.
        let _ = error.value(py).setattr("partial_result", result.ok());
        Err(error.clone_ref(py).into())
    }

    /// Does `work` that is of no use unless it is finished.
    pub fn build<T: Send>(
        &self,
        py: Python,
        work: impl Send + FnOnce(&mut Control) -> Result<T>,
    ) -> Result<T> {
        let result = py.detach(|| self.controlled(work));
        match self.raised.get() {
            Some(error) => Err(error.clone_ref(py).into()),
            None => result,
        }
    }

    /// Keeps an exception to raise later, unless there is one already.
    pub fn keep(&self, error: PyErr) {
        let _ = self.raised.set(error);
    }

    pub fn has_raised(&self) -> bool {
        self.raised.get().is_some()
    }

    fn controlled<T>(&self, work: impl FnOnce(&mut Control) -> T) -> T {
        let mut last_look = Instant::now();
        let mut poll = |progress: &Progress| {
            if self.on_progress.is_none() && last_look.elapsed() < SIGNAL_PERIOD {
                return ControlFlow::Continue(());
            }

            // A daemon thread can outlive the interpreter, and then no one waits for its work.
            let Some(flow) = Python::try_attach(|py| self.report(py, progress)) else {
                return ControlFlow::Break(());
            };
            last_look = Instant::now();

            flow.unwrap_or_else(|error| {
                self.keep(error);
                ControlFlow::Break(())
            })
        };

        let mut control = Control::new().threads(self.threads).on_progress(&mut poll);
        if let Some(limit) = self.time_limit {
            control = control.time_limit(limit);
        }
        work(&mut control)
    }

    fn report(&self, py: Python, progress: &Progress) -> PyResult<ControlFlow<()>> {
        py.check_signals()?;

        // Only `True` stops, so that a callback may end with a call that returns a count.
        if let Some(callback) = &self.on_progress
            && let Ok(true) = callback.call1(py, (Record(*progress),))?.extract(py)
        {
            return Ok(ControlFlow::Break(()));
        }
        Ok(ControlFlow::Continue(()))
    }
}

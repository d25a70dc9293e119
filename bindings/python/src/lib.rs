//! `cpgd._native`, the native module of the Python package. It converts arguments and results, and
//! calls the Rust API.
//!
//! The doc comments of its classes are their Python docstrings, and `_native.pyi` has their types.

#![deny(unsafe_code)]

// Conversions, from the lowest up.
mod failure;

mod arrays;
mod options;
mod records;

mod jet;
mod run;
mod settings;
mod table;

mod callbacks;

// The classes and functions. Each uses only those that come before it here.
mod measure;

mod geometry;
mod kernel;

mod observation;

mod problem;

mod bound;
mod solvers;

mod blasso;

mod mixture;

mod stream;

mod fit;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        blasso::{ScaledSolution, Solution, certify, certify_unique, solve},
        bound::likelihood_bound,
        fit::{Fit, fit, fit_stream, prove},
        geometry::Geometry,
        kernel::Kernel,
        measure::{Domain, Measure},
        mixture::Mixture,
        observation::Observation,
        problem::Problem,
        solvers::{CesaroAverage, Descent, Solver},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "this is its name in Python")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

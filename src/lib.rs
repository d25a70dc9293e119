//! Gaussian mixtures with diagonal covariances and an unknown number of components, by the
//! Beurling-LASSO, with proofs of global optimality that include rounding: `prove` for a mixture's
//! likelihood, and [`Problem::certify`] for the BLASSO.
//!
//! With no features the crate needs neither `std` nor an allocator. A routine that needs scratch
//! takes a caller's workspace of doubles, and has a query for its length.
//!
//! A *point* is (t₁…t_d, u₁…u_d): the means, then the standard deviations.
//!
//! ```
//! use cpgd::{CertifySettings, Control, Domain, Matrix, Problem, Sample, Solver, SolverSettings, Status};
//!
//! let rows = [-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4];
//! let sample = Sample::new(Matrix::row_major(&rows, 8, 1)?, 0.5)?;
//! let problem = Problem::new(&sample, 0.01, Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?)?;
//!
//! let (settings, proof) = (SolverSettings::default(), CertifySettings::default().gap(1e-6));
//! let mut workspace = vec![0.0; settings.workspace_len(&problem)];
//! let mut search = vec![0.0; proof.workspace_len(&problem, 1)];
//! let mut solver = Solver::new(problem, settings, &mut workspace)?;
//! let certificate = solver.run_certified(&proof, &mut Control::new(), &mut search)?;
//!
//! assert_eq!(certificate.status, Status::Certified);
//! assert_eq!(solver.measure().len(), 2);
//! # Ok::<(), cpgd::Error>(())
//! ```
//!
//! | feature | adds |
//! | --- | --- |
//! | `alloc` | owning types: `fit`, `fit_stream`, `prove`, `Mixture`, `Solution` and the scores |
//! | `std` | threads and time limits in [`Control`] |
//! | `ndarray` | matrices from `ndarray` views, and results as arrays |
//! | `serde` | model and solution files as JSON |

#![no_std]
#![deny(missing_docs, unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod control;
mod error;
mod validate;

// The layers, from the lowest up. Each uses only those that come before it here.
mod numeric;

mod threads;

mod geometry;

mod kernel;

mod measure;

mod observation;

mod problem;

mod certificate;

mod estimates;

mod uniqueness;

mod solver;

mod bound;

#[cfg(feature = "alloc")]
mod blasso;

#[cfg(feature = "alloc")]
mod likelihood;

#[cfg(feature = "alloc")]
mod mixture;

#[cfg(feature = "alloc")]
mod proof;

#[cfg(feature = "alloc")]
mod fit;

#[cfg(feature = "serde")]
mod file;

#[cfg(feature = "unstable")]
#[doc(hidden)]
pub mod unstable;

/// Runs the example of the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

#[cfg(test)]
#[allow(dead_code)]
#[path = "../tests/common/precise.rs"]
mod precise;

#[cfg(feature = "alloc")]
pub use blasso::{ScaledSolution, Solution, SolveSettings, certify, certify_unique, solve};
pub use bound::LikelihoodBound;
pub use certificate::{Bounds, Certificate, CertifySettings, DualPoint, StepLimits};
pub use control::{Control, Progress, Stage, Status};
pub use error::{Error, Result};
pub use estimates::Diagnostics;
#[cfg(feature = "serde")]
pub use file::{Annotations, FileError};
#[cfg(feature = "alloc")]
pub use fit::{
    CountScore, Fit, FitSettings, PathStep, RowSource, Selection, fit, fit_stream, prove,
};
pub use geometry::{Christoffel, Domain, Geometry};
pub use kernel::{JetErrors, Kernel, Order};
pub use measure::Measure;
#[cfg(feature = "alloc")]
pub use mixture::{GroundDistance, Mixture, Prediction};
pub use numeric::interval::Interval;
pub use numeric::matrix::Matrix;
pub use observation::{CompressedSample, ExactMixture, Observation, Sample};
pub use problem::{Enclosures, Metric, Problem};
#[cfg(feature = "alloc")]
pub use proof::{BelowFloor, Evidence, Proof, ProveSettings};
pub use solver::{
    Algorithm, CesaroAverage, Descent, DescentSettings, Solver, SolverSettings, StepReport,
};
pub use uniqueness::Uniqueness;

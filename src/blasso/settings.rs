//! The options of `solve`.

use crate::certificate::CertifySettings;
use crate::solver::Algorithm;

/// The options of [`solve`](crate::solve).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolveSettings {
    pub(super) tau: f64,
    pub(super) kappa: f64,
    pub(super) t_min: Option<f64>,
    pub(super) t_max: Option<f64>,
    pub(super) u_min: Option<f64>,
    pub(super) u_max: Option<f64>,
    pub(super) algorithm: Option<Algorithm>,
    pub(super) particles: Option<usize>,
    pub(super) step_sizes: Option<(f64, f64)>,
    pub(super) max_iterations: Option<usize>,
    pub(super) certify: Option<CertifySettings>,
    pub(super) unique: bool,
    pub(super) seed: u64,
}

impl SolveSettings {
    /// The default solver, for the smoothing `tau` and the penalty `kappa` in the data's own units.
    pub fn new(tau: f64, kappa: f64) -> Self {
        Self {
            tau,
            kappa,
            t_min: None,
            t_max: None,
            u_min: None,
            u_max: None,
            algorithm: None,
            particles: None,
            step_sizes: None,
            max_iterations: None,
            certify: None,
            unique: false,
            seed: 0,
        }
    }

    /// The least mean, in every column. The default is each column's least value, or `t_max` if that is less.
    pub fn t_min(self, t_min: f64) -> Self {
        Self {
            t_min: Some(t_min),
            ..self
        }
    }

    /// The greatest mean. The default is each column's greatest value, or `t_min` if that is more.
    pub fn t_max(self, t_max: f64) -> Self {
        Self {
            t_max: Some(t_max),
            ..self
        }
    }

    /// The least standard deviation. The default is τ, or `u_max` if that is less.
    pub fn u_min(self, u_min: f64) -> Self {
        Self {
            u_min: Some(u_min),
            ..self
        }
    }

    /// The greatest standard deviation. The default is half of each column's range, or `u_min`.
    pub fn u_max(self, u_max: f64) -> Self {
        Self {
            u_max: Some(u_max),
            ..self
        }
    }

    /// One of the paper's algorithms, from particles at random rows, in place of the default solver.
    /// AdaGrad ignores the domain, so its result is projected onto it.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self {
            algorithm: Some(algorithm),
            ..self
        }
    }

    /// The particles of one of the paper's algorithms (20), or the default solver's room (256).
    pub fn particles(self, particles: usize) -> Self {
        Self {
            particles: Some(particles),
            ..self
        }
    }

    /// See [`DescentSettings::step_sizes`](crate::DescentSettings::step_sizes). The default solver has none.
    pub fn step_sizes(self, alpha: f64, beta: f64) -> Self {
        Self {
            step_sizes: Some((alpha, beta)),
            ..self
        }
    }

    /// The most steps. The default is that of [`SolverSettings`](crate::SolverSettings) or
    /// [`DescentSettings`](crate::DescentSettings).
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self {
            max_iterations: Some(max_iterations),
            ..self
        }
    }

    /// Also gives a certificate. The default solver then goes on until the gap is proved.
    pub fn certify(self, settings: CertifySettings) -> Self {
        Self {
            certify: Some(settings),
            ..self
        }
    }

    /// Also proves that the optimum is unique: see [`Solution::uniqueness`](crate::Solution::uniqueness).
    /// If that succeeds, the solution is the optimum to within rounding, whichever algorithm began
    /// the work. It implies a certificate, with the default settings unless
    /// [`certify`](Self::certify) gives others, and has as many boxes again.
    pub fn unique(self, unique: bool) -> Self {
        Self { unique, ..self }
    }

    /// The seed of the starting points. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The settings of the certificate, if there is to be one.
    pub(super) fn proof(&self) -> Option<CertifySettings> {
        let implied = self.unique.then(CertifySettings::default);
        self.certify.or(implied)
    }
}

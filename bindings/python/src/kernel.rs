//! The kernel and its derivatives.

use crate::arrays::{Array, Vector};
use crate::failure::Result;
use pyo3::prelude::*;

/// The normalised kernel K(x, y) for a smoothing `tau` > 0. Its derivatives are Euclidean.
#[pyclass(module = "cpgd", frozen)]
pub struct Kernel {
    /// The smoothing τ.
    #[pyo3(get)]
    tau: f64,
    kernel: cpgd::Kernel,
}

#[pymethods]
impl Kernel {
    #[new]
    fn new(tau: f64) -> Result<Self> {
        let kernel = cpgd::Kernel::new(tau)?;
        Ok(Self { tau, kernel })
    }

    /// K(x, y).
    fn value(&self, x: Vector, y: Vector) -> Result<f64> {
        Ok(self.kernel.value(&x, &y)?)
    }

    /// The 2d derivatives of K(x, y) in x.
    fn gradient(&self, x: Vector, y: Vector) -> Result<Array> {
        Array::written(&[x.len()], |out| self.kernel.gradient(&x, &y, out))
    }

    /// The 2d × 2d second derivatives of K(x, y) in x.
    fn hessian(&self, x: Vector, y: Vector) -> Result<Array> {
        Array::written(&[x.len(); 2], |out| self.kernel.hessian(&x, &y, out))
    }

    /// The mixed derivatives: entry (i, j) is ∂²K / ∂xᵢ ∂yⱼ.
    fn mixed(&self, x: Vector, y: Vector) -> Result<Array> {
        Array::written(&[x.len(); 2], |out| self.kernel.mixed(&x, &y, out))
    }

    /// The feature Ψδₓ at the location z, which has d coordinates.
    fn feature(&self, x: Vector, z: Vector) -> Result<f64> {
        Ok(self.kernel.feature(&x, &z)?)
    }

    /// W(x). A component of probability a is an atom of weight ω = a W(x).
    fn normalisation(&self, x: Vector) -> Result<f64> {
        Ok(self.kernel.normalisation(&x)?)
    }

    /// The paper's bound Bᵢⱼ on the covariant derivative of K, of order i in one point and j in the other.
    #[staticmethod]
    fn derivative_bound(dimension: usize, i: usize, j: usize) -> Result<f64> {
        Ok(cpgd::Kernel::derivative_bound(dimension, i, j)?)
    }

    fn __getnewargs__(&self) -> (f64,) {
        (self.tau,)
    }

    fn __repr__(&self) -> String {
        format!("cpgd.Kernel({:?})", self.tau)
    }
}

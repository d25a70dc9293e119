//! The Fisher-Rao geometry.

use crate::arrays::{Array, Vector};
use crate::failure::Result;
use crate::measure::Domain;
use crate::records::Record;
use cpgd::Christoffel;
use pyo3::prelude::*;

/// The Fisher-Rao geometry that the kernel induces, for a smoothing `tau` ≥ 0.
#[pyclass(module = "cpgd", frozen)]
pub struct Geometry {
    /// The smoothing τ.
    #[pyo3(get)]
    tau: f64,
    geometry: cpgd::Geometry,
}

#[pymethods]
impl Geometry {
    #[new]
    fn new(tau: f64) -> Result<Self> {
        let geometry = cpgd::Geometry::new(tau)?;
        Ok(Self { tau, geometry })
    }

    /// The diagonal of the metric tensor at x.
    fn metric(&self, x: Vector) -> Result<Array> {
        Array::written(&[x.len()], |out| self.geometry.metric(&x, out))
    }

    /// The inner product of the tangent vectors a and b at x.
    fn inner_product(&self, x: Vector, a: Vector, b: Vector) -> Result<f64> {
        Ok(self.geometry.inner_product(&x, &a, &b)?)
    }

    /// The Christoffel symbols of an axis whose standard deviation is u.
    fn christoffel(&self, u: f64) -> Result<Record<Christoffel>> {
        Ok(Record(self.geometry.christoffel(u)?))
    }

    /// The Fisher-Rao distance.
    fn distance(&self, x: Vector, y: Vector) -> Result<f64> {
        Ok(self.geometry.distance(&x, &y)?)
    }

    /// sqrt(-2 ln K(x, y)), which breaks the triangle inequality.
    fn semi_distance(&self, x: Vector, y: Vector) -> Result<f64> {
        Ok(self.geometry.semi_distance(&x, &y)?)
    }

    /// The end of the geodesic that leaves x with `velocity`.
    ///
    /// Raises `LeavesDomainError` if it reaches u = 0, or leaves the domain `within`.
    #[pyo3(signature = (x, velocity, *, within=None))]
    fn exp(&self, x: Vector, velocity: Vector, within: Option<&Domain>) -> Result<Array> {
        Array::written(&[x.len()], |end| match within {
            Some(domain) => self
                .geometry
                .exp_within(&domain.view()?, &x, &velocity, end),
            None => self.geometry.exp(&x, &velocity, end),
        })
    }

    /// The velocity at x of the geodesic that reaches y at time 1.
    fn log(&self, x: Vector, y: Vector) -> Result<Array> {
        Array::written(&[x.len()], |out| self.geometry.log(&x, &y, out))
    }

    /// The point of the geodesic from x to y at `time`, between 0 and 1.
    fn geodesic(&self, x: Vector, y: Vector, time: f64) -> Result<Array> {
        Array::written(&[x.len()], |out| self.geometry.geodesic(&x, &y, time, out))
    }

    /// The parallel transport of `vector` along the geodesic from x to y.
    fn transport(&self, x: Vector, y: Vector, vector: Vector) -> Result<Array> {
        Array::written(&[x.len()], |out| {
            self.geometry.transport(&x, &y, &vector, out)
        })
    }

    /// The nearest point of `domain` in the Fisher-Rao distance.
    fn project(&self, domain: &Domain, mut x: Vector) -> Result<Array> {
        self.geometry.project(&domain.view()?, &mut x.0)?;
        Ok(Array::vector(&x))
    }

    fn __getnewargs__(&self) -> (f64,) {
        (self.tau,)
    }

    fn __repr__(&self) -> String {
        format!("cpgd.Geometry({:?})", self.tau)
    }
}

//! Measures and domains, which own what the library's views borrow.

use crate::arrays::{Array, Vector, elements, zeros};
use crate::failure::{Result, invalid};
use pyo3::prelude::*;

/// The measure Σ ωⱼ δ(xⱼ). `omega` has p weights, which are not probabilities, and `points` is p × 2d.
#[pyclass(module = "cpgd", frozen, eq)]
#[derive(PartialEq)]
pub struct Measure {
    /// The number of axes d.
    #[pyo3(get)]
    dimension: usize,
    omega: Vec<f64>,
    points: Vec<f64>,
}

impl Measure {
    pub fn view(&self) -> cpgd::Result<cpgd::Measure<'_>> {
        cpgd::Measure::new(self.dimension, &self.omega, &self.points)
    }

    pub fn from_parts(dimension: usize, omega: Vec<f64>, points: Vec<f64>) -> Result<Self> {
        let measure = Self {
            dimension,
            omega,
            points,
        };
        measure.view()?;
        Ok(measure)
    }
}

impl From<cpgd::Measure<'_>> for Measure {
    fn from(view: cpgd::Measure) -> Self {
        Self {
            dimension: view.dimension(),
            omega: view.omega().into(),
            points: view.points().into(),
        }
    }
}

#[pymethods]
impl Measure {
    #[new]
    fn new(omega: Vector, points: Array) -> Result<Self> {
        match points.shape[..] {
            [_, width] if width % 2 == 0 => Self::from_parts(width / 2, omega.0, points.values),
            _ => Err(invalid(format!(
                "points must have a row of d means and d standard deviations for each atom, but its \
                 shape is {:?}",
                points.shape
            ))),
        }
    }

    /// A copy of the weights.
    #[getter]
    fn omega(&self) -> Array {
        Array::vector(&self.omega)
    }

    /// A copy of the positions, one to a row.
    #[getter]
    fn points(&self) -> Array {
        Array::new(&[self.omega.len(), 2 * self.dimension], &self.points[..])
    }

    /// The sum of the weights.
    #[getter]
    fn mass(&self) -> Result<f64> {
        Ok(self.view()?.mass())
    }

    fn __len__(&self) -> usize {
        self.omega.len()
    }

    fn __getnewargs__(&self) -> (Array, Array) {
        (self.omega(), self.points())
    }

    fn __repr__(&self) -> String {
        let (atoms, dimension) = (self.omega.len(), self.dimension);
        format!("<cpgd.Measure: atoms={atoms}, dimension={dimension}>")
    }
}

/// The box of points with the corners `lower` = (t_min, u_min) and `upper` = (t_max, u_max).
#[pyclass(module = "cpgd", frozen, eq)]
#[derive(PartialEq)]
pub struct Domain {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Domain {
    pub fn view(&self) -> cpgd::Result<cpgd::Domain<'_>> {
        cpgd::Domain::new(&self.lower, &self.upper)
    }
}

impl From<cpgd::Domain<'_>> for Domain {
    fn from(view: cpgd::Domain) -> Self {
        Self {
            lower: view.lower().into(),
            upper: view.upper().into(),
        }
    }
}

#[pymethods]
impl Domain {
    #[new]
    fn new(lower: Vector, upper: Vector) -> Result<Self> {
        Ok(cpgd::Domain::new(&lower, &upper)?.into())
    }

    /// The number of axes d.
    #[getter]
    fn dimension(&self) -> usize {
        self.lower.len() / 2
    }

    /// A copy of the corner (t_min, u_min).
    #[getter]
    fn lower(&self) -> Array {
        Array::vector(&self.lower)
    }

    /// A copy of the corner (t_max, u_max).
    #[getter]
    fn upper(&self) -> Array {
        Array::vector(&self.upper)
    }

    /// The nearest point of the box in the Euclidean distance.
    fn project(&self, mut x: Vector) -> Result<Array> {
        self.view()?.project(&mut x.0)?;
        Ok(Array::vector(&x))
    }

    /// The paper's start: equal weights on a grid with `counts[i]` cells along coordinate i, even in t
    /// and in ln u.
    fn grid(&self, counts: Vec<usize>) -> Result<Measure> {
        let atoms = elements(&counts);
        let mut omega = zeros(atoms)?;
        let mut points = zeros(elements(&[atoms, self.lower.len()]))?;
        self.view()?.grid(&counts, &mut omega, &mut points)?;
        Measure::from_parts(self.dimension(), omega, points)
    }

    fn __contains__(&self, x: Vector) -> Result<bool> {
        Ok(self.view()?.contains(&x))
    }

    fn __getnewargs__(&self) -> (Array, Array) {
        (self.lower(), self.upper())
    }

    fn __repr__(&self) -> String {
        format!("cpgd.Domain({:?}, {:?})", self.lower, self.upper)
    }
}

//! Small arrays, which are copied on their way in and out: points, weights and results.

use crate::failure::{Result, invalid};
use numpy::ndarray::{ArrayD, IxDyn};
use numpy::{IntoPyArray, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use std::ops::Deref;

/// `len` zeros, or a `MemoryError`.
pub fn zeros<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>> {
    let lack = cpgd::Error::OutOfMemory(len.saturating_mul(size_of::<T>()));
    Ok(bytemuck::try_zeroed_vec(len).map_err(|()| lack)?)
}

/// The number of elements of an array of this shape. It saturates, and so fails to allocate.
pub fn elements(shape: &[usize]) -> usize {
    shape.iter().fold(1, |len, &n| len.saturating_mul(n))
}

/// Numbers in C order, with their shape. Python gives any array-like, and gets an array, or a float
/// if there are no axes.
pub struct Array {
    pub values: Vec<f64>,
    pub shape: Vec<usize>,
}

impl Array {
    pub fn new(shape: &[usize], values: impl Into<Vec<f64>>) -> Self {
        Self {
            values: values.into(),
            shape: shape.into(),
        }
    }

    pub fn vector(values: &[f64]) -> Self {
        Self::new(&[values.len()], values)
    }

    /// The array that `write` fills.
    pub fn written(
        shape: &[usize],
        write: impl FnOnce(&mut [f64]) -> cpgd::Result<()>,
    ) -> Result<Self> {
        let mut values = zeros(elements(shape))?;
        write(&mut values)?;
        Ok(Self::new(shape, values))
    }

    /// The shape without its last axis, which must have `width` elements.
    pub fn leading_shape(&self, argument: &str, width: usize) -> Result<&[usize]> {
        match self.shape.split_last() {
            Some((&last, leading)) if last == width => Ok(leading),
            _ => Err(invalid(format!(
                "{argument} must have {width} elements along its last axis, but its shape is {:?}",
                self.shape
            ))),
        }
    }
}

impl FromPyObject<'_, '_> for Array {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let module = object.py().import("cpgd._arrays")?;
        let array = module.call_method1("as_doubles", (object,))?;
        let array: PyReadonlyArrayDyn<f64> = array.extract()?;

        let mut values = zeros(array.len())?;
        for (value, &given) in values.iter_mut().zip(array.as_array()) {
            *value = given;
        }
        Ok(Self::new(array.shape(), values))
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        if self.shape.is_empty() {
            return Ok(self.values[0].into_pyobject(py)?.into_any());
        }
        let array = ArrayD::from_shape_vec(IxDyn(&self.shape), self.values)
            .map_err(|error| invalid(error.to_string()))?;
        Ok(array.into_pyarray(py).into_any())
    }
}

/// An array of one axis, or a single number.
pub struct Vector(pub Vec<f64>);

impl FromPyObject<'_, '_> for Vector {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let Array { values, shape } = object.extract()?;
        if shape.len() > 1 {
            let message = format!("expected an array of one axis, but its shape is {shape:?}");
            return Err(invalid(message).into());
        }
        Ok(Self(values))
    }
}

impl Deref for Vector {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

//! The library's jets, to and from `cpgd.DataTerm`.

use crate::arrays::Array;
use crate::failure::{Result, invalid};
use cpgd::{JetErrors, Order};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::ops::Range;

/// Each order, at the place of the number that Python has for it.
const ORDERS: [Order; 3] = [Order::Value, Order::Gradient, Order::Hessian];
/// The field of a `DataTerm` that has the derivatives of each order.
const FIELDS: [&str; 3] = ["value", "gradient", "hessian"];

pub fn order_of(number: usize) -> Result<Order> {
    match ORDERS.get(number) {
        Some(&order) => Ok(order),
        None => Err(invalid(format!("order must be 0, 1 or 2, not {number}"))),
    }
}

pub fn number_of(order: Order) -> usize {
    ORDERS.iter().take_while(|&&lower| lower < order).count()
}

/// The shape of the derivatives of the order `number`, and where they stand in a jet.
pub fn derivatives(number: usize, dimension: usize) -> (Vec<usize>, Range<usize>) {
    let start = match number {
        0 => 0,
        _ => ORDERS[number - 1].jet_len(dimension),
    };
    let end = ORDERS[number].jet_len(dimension);
    (vec![2 * dimension; number], start..end)
}

fn data_term_class(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("cpgd._records")?.getattr("DataTerm")
}

pub fn new_data_term<'py>(
    py: Python<'py>,
    dimension: usize,
    order: Order,
    jet: &[f64],
    errors: JetErrors,
) -> Result<Bound<'py, PyAny>> {
    let mut parts = [None, None, None];
    let mut bounds = [f64::INFINITY; 3];
    for number in 0..=number_of(order) {
        let (shape, place) = derivatives(number, dimension);
        parts[number] = Some(Array::new(&shape, &jet[place]));
        bounds[number] = errors[number];
    }

    let [value, gradient, hessian] = parts;
    let bounds = PyTuple::new(py, bounds)?;
    Ok(data_term_class(py)?.call1((value, gradient, hessian, bounds))?)
}

/// Writes into `jet` what a callback has answered, and returns the bounds that it states.
pub fn read_data_term(
    answer: &Bound<PyAny>,
    dimension: usize,
    order: Order,
    jet: &mut [f64],
) -> Result<JetErrors> {
    if !answer.is_instance(&data_term_class(answer.py())?)? {
        let class = answer.get_type().name()?;
        let message = format!("data_term must return a cpgd.DataTerm, not {class}");
        return Err(PyTypeError::new_err(message).into());
    }

    let asked = number_of(order);
    for (number, field) in FIELDS.into_iter().enumerate().take(asked + 1) {
        let (shape, place) = derivatives(number, dimension);
        match answer.getattr(field)?.extract::<Option<Array>>()? {
            Some(part) if part.shape == shape => jet[place].copy_from_slice(&part.values),
            _ => {
                return Err(invalid(format!(
                    "for the order {asked}, data_term must return a {field} of the shape {shape:?}"
                )));
            }
        }
    }

    let errors = answer.getattr("errors")?.extract::<Array>()?.values;
    match JetErrors::try_from(errors.as_slice()) {
        Ok(errors) if errors.iter().all(|&bound| bound >= 0.0) => Ok(errors),
        _ => Err(invalid(format!(
            "the errors of data_term must be 3 bounds that are at least 0, not {errors:?}"
        ))),
    }
}

//! How many derivatives a jet holds.

use crate::failure::{Failure, Result};
use cpgd::Order;

/// How many derivatives a jet holds: one of CPGD_ORDER_*.
///
/// A jet is the value, then the 2d first derivatives, then the 2d by 2d second ones, row by row. With
/// v^2 = u^2 + tau^2/2 on each axis, they are taken in the coordinates (t/v, ln v), where the divisor
/// v is held fixed at the point. So every entry has the units of the value.
pub type cpgd_order = i32;

/// The value: 1 double.
pub const CPGD_ORDER_VALUE: cpgd_order = 0;
/// The value and the gradient: 1 + 2d doubles.
pub const CPGD_ORDER_GRADIENT: cpgd_order = 1;
/// The value, the gradient and the Hessian: 1 + 2d + 4d^2 doubles.
pub const CPGD_ORDER_HESSIAN: cpgd_order = 2;

pub(crate) fn order_of(order: cpgd_order) -> Result<Order> {
    match order {
        CPGD_ORDER_VALUE => Ok(Order::Value),
        CPGD_ORDER_GRADIENT => Ok(Order::Gradient),
        CPGD_ORDER_HESSIAN => Ok(Order::Hessian),
        _ => Err(Failure::unknown_constant("order", order)),
    }
}

pub(crate) fn order_code(order: Order) -> cpgd_order {
    match order {
        Order::Value => CPGD_ORDER_VALUE,
        Order::Gradient => CPGD_ORDER_GRADIENT,
        Order::Hessian => CPGD_ORDER_HESSIAN,
    }
}

//! The vector exponential by its contract, which has a proof of its own.

use super::EXP_ROUNDINGS;
use crate::library::exponential;
use crate::numeric::simd::Vector;
use std::f64::consts::LN_2;

pub(crate) fn exp2<V: Vector>(x: V) -> V {
    let power = |x| exponential(x, LN_2, EXP_ROUNDINGS().value);
    V::load(&x.to_array().map(power))
}

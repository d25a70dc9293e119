//! Real numbers to 256 bits, from a library that shares no code with ours.

use astro_float::{BigFloat, Consts, Radix, RoundingMode};
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

const BITS: usize = 256;
const MODE: RoundingMode = RoundingMode::ToEven;

std::thread_local! {
    static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().unwrap());
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Big(BigFloat);

pub fn big(value: f64) -> Big {
    // The library misreads subnormal doubles.
    if value.is_subnormal() {
        big(value * 2f64.powi(64)) / 2f64.powi(64)
    } else {
        Big(BigFloat::from_f64(value, BITS))
    }
}

impl From<f64> for Big {
    fn from(value: f64) -> Self {
        big(value)
    }
}

impl Big {
    pub fn pi() -> Self {
        Self(CONSTANTS.with_borrow_mut(|constants| constants.pi(BITS, MODE)))
    }

    pub fn sqrt(&self) -> Self {
        Self(self.0.sqrt(BITS, MODE))
    }

    pub fn square(&self) -> Self {
        self.clone() * self.clone()
    }

    pub fn exp(&self) -> Self {
        if *self < big(-1e5) {
            return big(0.0);
        }
        Self(CONSTANTS.with_borrow_mut(|constants| self.0.exp(BITS, MODE, constants)))
    }

    pub fn ln(&self) -> Self {
        Self(CONSTANTS.with_borrow_mut(|constants| self.0.ln(BITS, MODE, constants)))
    }

    pub fn to_f64(&self) -> f64 {
        CONSTANTS
            .with_borrow_mut(|constants| self.0.format(Radix::Dec, MODE, constants))
            .unwrap()
            .parse()
            .unwrap()
    }

    pub fn is_between(&self, lower: f64, upper: f64) -> bool {
        (lower == f64::NEG_INFINITY || big(lower) <= *self)
            && (upper == f64::INFINITY || *self <= big(upper))
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Into<Big>> $name<T> for Big {
            type Output = Big;
            fn $method(self, other: T) -> Big {
                Big(self.0.$method(&other.into().0, BITS, MODE))
            }
        }
    )*};
}

operator!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Big {
    type Output = Big;
    fn neg(self) -> Big {
        big(0.0) - self
    }
}

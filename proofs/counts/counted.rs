//! A double that counts its roundings, to first order in ε and barring underflow.
//!
//! It keeps two accounts.
//!
//! * `chain` is the most roundings that any term has passed through. A product adds the counts of
//!   its factors, and a sum takes the larger. It does not depend on the values of the inputs. The
//!   error is at most that many ε of the magnitudes of the terms.
//! * `size` bounds the magnitude, and `error` bounds the error over ε. They are polynomials in the
//!   distance η from a feature, so that one run covers every distance.
//!
//! An operation is free only if it is exact for all inputs: one with a 0 or a power of 2 that is
//! written in the source.

use crate::polynomial::Polynomial;
use crate::probes::{Probe, note};
use crate::report::largest;
use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// A literal of at most 24 bits, such as 0.375, is exact. A longer one is taken to be rounded.
const LOW_BITS: u64 = (1 << 29) - 1;
/// The bits of a double's fraction.
const FRACTION: u64 = (1 << 52) - 1;

/// What stays the same for all inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fixed {
    Value,
    Sign,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct Counted {
    pub value: f64,
    fixed: Fixed,
    pub chain: f64,
    pub size: Polynomial,
    pub error: Polynomial,
}

impl Counted {
    /// A number that is written in the source.
    pub const fn literal(value: f64) -> Self {
        let exact = Self::input(value);
        if value.to_bits() & LOW_BITS == 0 {
            Self {
                fixed: Fixed::Value,
                ..exact
            }
        } else {
            Self {
                chain: 1.0,
                error: exact.size,
                ..exact
            }
        }
    }

    /// An exact input that always has this sign, such as τ or a weight.
    pub const fn input(value: f64) -> Self {
        Self {
            value,
            fixed: Fixed::Sign,
            chain: 0.0,
            size: Polynomial::constant(value.abs()),
            error: Polynomial::ZERO,
        }
    }

    /// An exact input of either sign.
    pub const fn signed(value: f64) -> Self {
        Self {
            fixed: Fixed::Nothing,
            ..Self::input(value)
        }
    }

    /// An exact mean, or a cell. The difference of two is taken as their distance for η = 1.
    pub const fn position(value: f64) -> Self {
        Self {
            size: Polynomial::monomial(1, value.abs()),
            ..Self::signed(value)
        }
    }

    /// A result whose error is not followed. No check passes with it.
    pub const fn unbounded(value: f64) -> Self {
        Self {
            chain: f64::INFINITY,
            error: Polynomial::UNBOUNDED,
            ..Self::signed(value)
        }
    }

    /// The relative error, in roundings: by `chain`, or more if the terms cancel.
    pub fn roundings(self) -> f64 {
        if self.error == Polynomial::ZERO {
            return self.chain;
        }
        largest([self.chain, self.error.at_one() / self.value.abs()])
    }

    /// The same number after `count` more roundings.
    pub fn rounded(self, count: f64) -> Self {
        Self {
            fixed: self.fixed.with(Fixed::Sign),
            chain: self.chain + count,
            error: self.error + self.size * count,
            ..self
        }
    }

    /// The sum, before it is rounded.
    pub fn exact_sum(self, other: Self) -> Self {
        let value = self.value + other.value;
        let fixed = self.fixed.with(other.fixed);
        let are_opposed = fixed != Fixed::Nothing && self.value * other.value < 0.0;

        let size = if self.chain == 0.0 && other.chain == 0.0 {
            // Exact numbers cancel at no loss.
            Polynomial::monomial(self.size.max(other.size).degree(), value.abs())
        } else if are_opposed {
            self.size.max(other.size)
        } else {
            self.size + other.size
        };

        Self {
            value,
            fixed: if are_opposed { Fixed::Nothing } else { fixed },
            chain: self.chain.max(other.chain),
            size,
            error: self.error + other.error,
        }
    }

    /// This number to a `power`, which gave `value`, before that is rounded. It must not be able to
    /// cancel.
    pub fn exact_power(self, power: f64, value: f64) -> Self {
        let may_cancel = self.fixed == Fixed::Nothing && self.chain > 0.0;
        if may_cancel || self.size.degree() > 0 {
            return Self::unbounded(value);
        }

        let exact = Self {
            fixed: self.fixed,
            ..Self::input(value)
        };
        exact.rounded(power.abs() * self.roundings())
    }

    pub fn abs(self) -> Self {
        Self {
            value: self.value.abs(),
            ..self
        }
    }

    fn exact_product(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            fixed: self.fixed.with(other.fixed),
            chain: self.chain + other.chain,
            size: self.size * other.size,
            error: self.error * other.size + other.error * self.size,
        }
    }

    fn is_zero(&self) -> bool {
        self.value == 0.0 && self.fixed == Fixed::Value
    }

    fn is_power_of_two(&self) -> bool {
        self.value.to_bits() & FRACTION == 0 && self.fixed == Fixed::Value
    }
}

impl Fixed {
    /// What is fixed of a product.
    fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Value, Self::Value) => Self::Value,
            (Self::Nothing, _) | (_, Self::Nothing) => Self::Nothing,
            _ => Self::Sign,
        }
    }
}

impl Add for Counted {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if self.is_zero() {
            other
        } else if other.is_zero() {
            self
        } else if self.fixed.with(other.fixed) == Fixed::Value {
            Self::literal(self.value + other.value)
        } else {
            self.exact_sum(other).rounded(1.0)
        }
    }
}

impl Mul for Counted {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_zero() {
            self
        } else if other.is_zero() {
            other
        } else if self.fixed.with(other.fixed) == Fixed::Value {
            Self::literal(self.value * other.value)
        } else if self.is_power_of_two() || other.is_power_of_two() {
            self.exact_product(other)
        } else {
            self.exact_product(other).rounded(1.0)
        }
    }
}

impl Div for Counted {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        if other.is_power_of_two() {
            return self * Self::literal(1.0 / other.value);
        }

        note(Probe::Divisor, other);
        let inverse = other.exact_power(-1.0, 1.0 / other.value);
        Self {
            value: self.value / other.value,
            ..self.exact_product(inverse).rounded(1.0)
        }
    }
}

impl Neg for Counted {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }
}

impl Sub for Counted {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The forms of an operator that `f64` has: with references, and as an assignment.
macro_rules! other_forms {
    ($($operator:ident $method:ident $assignment:ident $assign:ident),*) => {$(
        impl $operator<&Counted> for Counted {
            type Output = Counted;
            fn $method(self, other: &Counted) -> Counted {
                self.$method(*other)
            }
        }
        impl<T: std::borrow::Borrow<Counted>> $operator<T> for &Counted {
            type Output = Counted;
            fn $method(self, other: T) -> Counted {
                (*self).$method(*other.borrow())
            }
        }
        impl<T: std::borrow::Borrow<Counted>> $assignment<T> for Counted {
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(*other.borrow());
            }
        }
    )*};
}

other_forms!(
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign
);

impl PartialEq for Counted {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl PartialOrd for Counted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

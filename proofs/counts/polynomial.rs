//! Polynomials in η = sqrt(2E), the distance from a feature in its own widths.
//!
//! A bound that holds coefficient by coefficient holds at every distance.

use std::ops::{Add, Mul, Sub};

/// The powers 0 to 6: the error of a second derivative has the degree 3 in E.
const LEN: usize = 7;
/// A difference below this share of its terms is the noise of this program's own arithmetic.
const NOISE: f64 = 1e-9;

/// The coefficients, lowest degree first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polynomial([f64; LEN]);

impl Polynomial {
    pub const ZERO: Self = Self([0.0; LEN]);
    /// Stands for a quantity of which nothing is known. No check passes with it.
    pub const UNBOUNDED: Self = Self([f64::INFINITY; LEN]);
    /// E = η²/2.
    pub const EXPONENT: Self = Self::monomial(2, 0.5);

    pub const fn monomial(degree: usize, coefficient: f64) -> Self {
        let mut coefficients = [0.0; LEN];
        coefficients[degree] = coefficient;
        Self(coefficients)
    }

    pub const fn constant(value: f64) -> Self {
        Self::monomial(0, value)
    }

    pub fn degree(&self) -> usize {
        let mut degree = LEN - 1;
        while degree > 0 && self.0[degree] == 0.0 {
            degree -= 1;
        }
        degree
    }

    pub fn at_one(&self) -> f64 {
        self.0.iter().sum()
    }

    /// A bound on both.
    pub fn max(self, other: Self) -> Self {
        self.zip(other, f64::max)
    }

    /// A factor k with self ≤ k · `bound` for every η ≥ 0, where `bound` has even powers alone.
    pub fn over(mut self, bound: Self) -> f64 {
        // η ≤ (1 + η²) / 2.
        for odd in (1..LEN).step_by(2) {
            self.0[odd - 1] += 0.5 * self.0[odd];
            self.0[odd + 1] += 0.5 * self.0[odd];
        }

        let even = (0..LEN).step_by(2).filter(|&j| self.0[j] != 0.0);
        crate::report::largest(even.map(|j| self.0[j] / bound.0[j]))
    }

    /// The loops of this file are `while`s, which are quick without optimisation.
    fn zip(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let mut j = 0;
        while j < LEN {
            self.0[j] = operation(self.0[j], other.0[j]);
            j += 1;
        }
        self
    }
}

impl Add for Polynomial {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for Polynomial {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| {
            let is_noise = (a - b).abs() < NOISE * a.abs();
            if is_noise { 0.0 } else { a - b }
        })
    }
}

impl Mul<f64> for Polynomial {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self.zip(self, |a, _| if a == 0.0 { 0.0 } else { a * factor })
    }
}

impl Mul for Polynomial {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (own_degree, other_degree) = (self.degree(), other.degree());
        if own_degree + other_degree >= LEN {
            return Self::UNBOUNDED;
        }

        let mut product = Self::ZERO;
        let mut i = 0;
        while i <= own_degree {
            let mut j = 0;
            while j <= other_degree {
                product.0[i + j] += self.0[i] * other.0[j];
                j += 1;
            }
            i += 1;
        }
        product
    }
}

//! A function's value and derivatives at a point, in the local frame, and views of that array.

use crate::numeric::square_matrix::{Square, SquareMut};
use core::ops::Range;

/// How many derivatives a *jet* holds.
///
/// A jet is an array: the value, then the 2d first derivatives, then the 2d × 2d second ones, row
/// by row. With vₖ² = uₖ² + τ²/2 at the point, they are taken in the coordinates
/// (t₁/v₁ … t_d/v_d, ln v₁ … ln v_d), where the divisors are held fixed. So every entry has the
/// units of the value, and none overflows or cancels at any scale of the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// The value alone.
    Value,
    /// The value and the gradient.
    Gradient,
    /// The value, the gradient and the Hessian.
    Hessian,
}

impl Order {
    /// The length of a jet for `dimension` axes.
    #[inline]
    pub fn jet_len(self, dimension: usize) -> usize {
        self.entries(dimension).end
    }

    /// Where the derivatives of exactly this order stand in a jet.
    #[inline]
    pub(crate) fn entries(self, dimension: usize) -> Range<usize> {
        let m = dimension.saturating_mul(2);
        let gradient_end = m.saturating_add(1);
        match self {
            Self::Value => 0..1,
            Self::Gradient => 1..gradient_end,
            Self::Hessian => gradient_end..gradient_end.saturating_add(m.saturating_mul(m)),
        }
    }

    /// This order and those below it.
    pub(crate) fn and_below(self) -> impl Iterator<Item = Self> {
        [Self::Value, Self::Gradient, Self::Hessian]
            .into_iter()
            .take(self as usize + 1)
    }
}

/// Proved bounds on the absolute error of a jet's value, of each first derivative and of each
/// second one. Infinity states no bound.
pub type JetErrors = [f64; 3];

/// The errors of a jet about which nothing is proved.
pub(crate) const NO_ERROR_BOUNDS: JetErrors = [f64::INFINITY; 3];

/// Where the parts of a jet stand. A part that the order leaves out has the size 0.
#[derive(Clone, Copy, Debug)]
struct Layout {
    order: Order,
    gradient_len: usize,
    hessian_size: usize,
}

impl Layout {
    #[inline(always)]
    fn new(order: Order, dimension: usize) -> Self {
        let m = 2 * dimension;
        Self {
            order,
            gradient_len: if order >= Order::Gradient { m } else { 0 },
            hessian_size: if order == Order::Hessian { m } else { 0 },
        }
    }

    #[inline(always)]
    fn len(self) -> usize {
        1 + self.gradient_len + self.hessian_size * self.hessian_size
    }
}

/// A jet, laid out as [`Order`] says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet<'a> {
    layout: Layout,
    entries: &'a [f64],
}

impl<'a> Jet<'a> {
    /// The jet in the first [`Order::jet_len`] doubles of `memory`.
    #[inline(always)]
    pub(crate) fn new(order: Order, dimension: usize, memory: &'a [f64]) -> Self {
        let layout = Layout::new(order, dimension);
        let entries = &memory[..layout.len()];
        Self { layout, entries }
    }

    #[inline(always)]
    pub(crate) fn value(self) -> f64 {
        self.entries[0]
    }

    /// The 2d first derivatives, or none if the order is lower.
    #[inline(always)]
    pub(crate) fn gradient(self) -> &'a [f64] {
        &self.entries[1..][..self.layout.gradient_len]
    }

    /// The 2d × 2d second derivatives, or a matrix of size 0 if the order is lower.
    #[inline(always)]
    pub(crate) fn hessian(self) -> Square<'a> {
        let after_gradient = &self.entries[1 + self.layout.gradient_len..];
        Square::new(self.layout.hessian_size, after_gradient)
    }
}

/// A [`Jet`] to write.
#[derive(Debug)]
pub(crate) struct JetMut<'a> {
    layout: Layout,
    entries: &'a mut [f64],
}

/// The parts of a [`JetMut`], to write side by side. Those above its order are empty.
pub(crate) struct JetParts<'a> {
    pub value: &'a mut f64,
    pub gradient: &'a mut [f64],
    pub hessian: SquareMut<'a>,
}

impl<'a> JetMut<'a> {
    /// The jet in the first [`Order::jet_len`] doubles of `memory`.
    #[inline(always)]
    pub(crate) fn new(order: Order, dimension: usize, memory: &'a mut [f64]) -> Self {
        let layout = Layout::new(order, dimension);
        let entries = &mut memory[..layout.len()];
        Self { layout, entries }
    }

    /// The jet of order [`Order::Value`] that consists of `value`.
    #[inline(always)]
    pub(crate) fn of_value(value: &'a mut f64) -> Self {
        Self::new(Order::Value, 0, core::slice::from_mut(value))
    }

    /// The jet as it stands.
    #[inline(always)]
    pub(crate) fn view(&self) -> Jet<'_> {
        Jet {
            layout: self.layout,
            entries: self.entries,
        }
    }

    #[inline(always)]
    pub(crate) fn order(&self) -> Order {
        self.layout.order
    }

    /// The whole array.
    #[inline(always)]
    pub(crate) fn entries_mut(&mut self) -> &mut [f64] {
        self.entries
    }

    #[inline(always)]
    pub(crate) fn parts(&mut self) -> JetParts<'_> {
        let (value, derivatives) = self.entries.split_at_mut(1);
        let (gradient, hessian) = derivatives.split_at_mut(self.layout.gradient_len);
        JetParts {
            value: &mut value[0],
            gradient,
            hessian: SquareMut::new(self.layout.hessian_size, hessian),
        }
    }
}

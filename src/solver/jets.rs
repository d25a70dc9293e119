//! One jet for each particle.

use crate::kernel::Order;
use crate::kernel::jet::{Jet, JetMut};
use core::ops::Range;

/// Jets of one order, stored one after another.
#[derive(Debug)]
pub(super) struct Jets<'a> {
    order: Order,
    d: usize,
    jet_len: usize,
    memory: &'a mut [f64],
}

impl<'a> Jets<'a> {
    pub(super) fn new(order: Order, d: usize, memory: &'a mut [f64]) -> Self {
        Self {
            order,
            d,
            jet_len: order.jet_len(d),
            memory,
        }
    }

    #[inline]
    pub(super) fn get(&self, j: usize) -> Jet<'_> {
        Jet::new(self.order, self.d, &self.memory[j * self.jet_len..])
    }

    #[inline]
    pub(super) fn get_mut(&mut self, j: usize) -> JetMut<'_> {
        JetMut::new(self.order, self.d, &mut self.memory[j * self.jet_len..])
    }

    /// Makes jet `to` a copy of jet `from` of `other`, which has the same order.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Jets, from: usize, to: usize) {
        let place = self.place(to);
        self.memory[place].copy_from_slice(&other.memory[other.place(from)]);
    }

    /// Makes jet `to` a copy of jet `from`.
    #[inline]
    pub(super) fn copy_within(&mut self, from: usize, to: usize) {
        let place = self.place(from);
        self.memory.copy_within(place, to * self.jet_len);
    }

    #[inline]
    fn place(&self, j: usize) -> Range<usize> {
        j * self.jet_len..(j + 1) * self.jet_len
    }
}

//! The default solver's measure: weights and positions, with the data term at each.

use crate::error::Result;
use crate::geometry::axis::{Site, rescale};
use crate::geometry::point::{Point, PointMut};
use crate::kernel::Order;
use crate::kernel::pair;
use crate::measure::Measure;
use crate::problem::Problem;
use crate::solver::jets::Jets;

/// The rounding error of J, relative to the size of its data terms. It is an estimate: too small a
/// one takes noise for progress, and too large a one takes progress for noise.
const RELATIVE_NOISE: f64 = 16.0 * f64::EPSILON;

/// A list of particles, with room for a fixed number.
#[derive(Debug)]
pub(super) struct Particles<'a> {
    d: usize,
    len: usize,
    omega: &'a mut [f64],
    points: &'a mut [f64],
    /// The jet of the data term at each position. It does not depend on the weights.
    data: Jets<'a>,
    /// J(μ) - J(0), as of the last birth or solve of the weights.
    pub objective: f64,
}

impl<'a> Particles<'a> {
    pub(super) fn memory_len(d: usize, order: Order, capacity: usize) -> usize {
        capacity.saturating_mul(1 + 2 * d + order.jet_len(d))
    }

    /// No particles, in `memory` of [`memory_len`](Self::memory_len) doubles.
    pub(super) fn new(d: usize, order: Order, capacity: usize, memory: &'a mut [f64]) -> Self {
        let (omega, memory) = memory.split_at_mut(capacity);
        let (points, data) = memory.split_at_mut(capacity * 2 * d);

        Self {
            d,
            len: 0,
            omega,
            points,
            data: Jets::new(order, d, data),
            objective: 0.0,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn is_full(&self) -> bool {
        self.len == self.omega.len()
    }

    #[inline]
    pub(super) fn measure(&self) -> Measure<'_> {
        Measure::trusted(self.d, self.omega(), self.points)
    }

    #[inline]
    pub(super) fn omega(&self) -> &[f64] {
        &self.omega[..self.len]
    }

    #[inline]
    pub(super) fn omega_mut(&mut self) -> &mut [f64] {
        &mut self.omega[..self.len]
    }

    #[inline]
    pub(super) fn point(&self, j: usize) -> &[f64] {
        &self.points[2 * self.d * j..][..2 * self.d]
    }

    /// The jets of the data term.
    #[inline]
    pub(super) fn data(&self) -> &Jets<'a> {
        &self.data
    }

    /// The data term ⟨Ψδₓ, y⟩ at particle `j`.
    #[inline]
    pub(super) fn data_term(&self, j: usize) -> f64 {
        self.data.get(j).value()
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Adds a particle, at the cost of one pass over the data.
    pub(super) fn push(
        &mut self,
        problem: &Problem,
        weight: f64,
        x: &[f64],
        scratch: &mut [f64],
    ) -> Result<()> {
        problem.data_term(Point::new(x), &mut self.data.get_mut(self.len), scratch)?;
        self.append(weight, x);
        Ok(())
    }

    /// Adds a copy of particle `j` of `other`.
    pub(super) fn push_from(&mut self, other: &Particles, j: usize) {
        self.data.copy_from(&other.data, j, self.len);
        self.append(other.omega[j], other.point(j));
    }

    fn append(&mut self, weight: f64, x: &[f64]) {
        self.omega[self.len] = weight;
        self.points[x.len() * self.len..][..x.len()].copy_from_slice(x);
        self.len += 1;
    }

    /// Removes particle `j`, and puts the last one in its place.
    pub(super) fn swap_remove(&mut self, j: usize) {
        let last = self.len - 1;
        let m = 2 * self.d;

        self.omega[j] = self.omega[last];
        self.points.copy_within(last * m..(last + 1) * m, j * m);
        self.data.copy_within(last, j);
        self.len = last;
    }

    /// The largest kernel value between `x` and a particle from `first` on.
    pub(super) fn overlap(&self, x: &[f64], first: usize, tau: f64) -> f64 {
        (first..self.len)
            .map(|j| pair::value(x, self.point(j), tau))
            .fold(0.0, f64::max)
    }

    /// The size of the rounding error in `objective`.
    pub(super) fn noise(&self) -> f64 {
        let terms = (0..self.len).map(|j| self.omega[j] * self.data_term(j).abs());
        RELATIVE_NOISE * terms.sum::<f64>()
    }
}

/// Writes `x` moved by `scale · step` in its local frame, and held in the domain.
pub(super) fn shift_point(
    problem: &Problem,
    x: &[f64],
    scale: f64,
    step: &[f64],
    moved: &mut [f64],
) {
    let step = Point::new(step);
    let mut target = PointMut::new(moved);

    for k in 0..problem.dimension() {
        let site = Site::of(Point::new(x), k, problem.tau);
        let (a, b) = step.axis(k);
        let t = site.t + site.v * scale * a;
        let u = rescale(site.u, problem.tau, scale * b);
        target.set_axis(k, (t, u));
    }

    problem.domain.clamp(moved);
}

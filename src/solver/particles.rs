//! The default solver's measure: positions with their data terms, and the best weights for them.

use crate::error::Result;
use crate::geometry::axis::{Site, rescale};
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::gram::kernel_matrix;
use crate::kernel::jet::JetMut;
use crate::kernel::pair;
use crate::measure::Measure;
use crate::numeric::linalg::{cholesky, cholesky_solve, dot};
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::problem::Problem;

#[derive(Debug)]
pub(super) struct Particles<'a> {
    d: usize,
    pub order: Order,
    pub len: usize,
    pub omega: &'a mut [f64],
    points: &'a mut [f64],
    /// The jet of the data term at each position. It does not depend on the weights.
    data: &'a mut [f64],
    /// J(μ) - J(0), as of the last `reweight`.
    pub objective: f64,
}

impl<'a> Particles<'a> {
    pub(super) fn memory_len(d: usize, order: Order, capacity: usize) -> usize {
        capacity.saturating_mul(1 + 2 * d + order.jet_len(d))
    }

    pub(super) fn new(d: usize, order: Order, capacity: usize, memory: &'a mut [f64]) -> Self {
        let (omega, memory) = memory.split_at_mut(capacity);
        let (points, data) = memory.split_at_mut(capacity * 2 * d);
        Self {
            d,
            order,
            len: 0,
            omega,
            points,
            data,
            objective: 0.0,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.len == self.omega.len()
    }

    pub(super) fn measure(&self) -> Measure<'_> {
        Measure::trusted(self.d, &self.omega[..self.len], self.points)
    }

    pub(super) fn point(&self, j: usize) -> &[f64] {
        &self.points[2 * self.d * j..][..2 * self.d]
    }

    pub(super) fn data(&self, j: usize) -> &[f64] {
        let each = self.order.jet_len(self.d);
        &self.data[each * j..][..each]
    }

    /// Adds a particle, at the cost of one pass over the data.
    pub(super) fn push(
        &mut self,
        problem: &Problem,
        weight: f64,
        x: &[f64],
        scratch: &mut [f64],
    ) -> Result<()> {
        let each = self.order.jet_len(self.d);
        let mut jet = JetMut::new(self.order, self.d, &mut self.data[each * self.len..]);
        problem.data_term(Point::new(x), &mut jet, scratch)?;
        self.append(weight, x);
        Ok(())
    }

    /// Adds a copy of particle `j` of `other`.
    pub(super) fn push_from(&mut self, other: &Particles, j: usize) {
        let data = other.data(j);
        self.data[data.len() * self.len..][..data.len()].copy_from_slice(data);
        self.append(other.omega[j], other.point(j));
    }

    fn append(&mut self, weight: f64, x: &[f64]) {
        self.omega[self.len] = weight;
        self.points[x.len() * self.len..][..x.len()].copy_from_slice(x);
        self.len += 1;
    }

    /// The largest kernel value between `x` and a particle from `first` on.
    pub(super) fn overlap(&self, x: &[f64], first: usize, tau: f64) -> f64 {
        (first..self.len)
            .map(|j| pair::value(x, self.point(j), tau))
            .fold(0.0, f64::max)
    }

    /// The size of the rounding error in `objective`.
    pub(super) fn noise(&self) -> f64 {
        16.0 * f64::EPSILON
            * (0..self.len)
                .map(|j| self.omega[j] * self.data(j)[0].abs())
                .sum::<f64>()
    }

    pub(super) fn reweight_scratch_len(capacity: usize) -> usize {
        capacity.saturating_mul(capacity.saturating_mul(2).saturating_add(1))
    }

    /// Minimises J over the weights, and prunes those that reach 0.
    ///
    /// J is quadratic in ω. Each round heads for its minimum and stops at the first weight to reach
    /// 0, so J never rises.
    pub(super) fn reweight(&mut self, problem: &Problem, scratch: &mut [f64]) {
        let stride = self.len;
        let (kernel, scratch) = scratch.split_at_mut(stride * stride);
        let (factor, step) = scratch.split_at_mut(stride * stride);
        kernel_matrix(
            self.measure().points(),
            self.d,
            problem.tau,
            &mut SquareMut::new(stride, kernel),
        );
        let mut ridge = 1e-14;
        while self.len > 0 && ridge < 1.0 {
            let (p, step) = (self.len, &mut step[..self.len]);
            for i in 0..p {
                factor[i * p..][..p].copy_from_slice(&kernel[i * stride..][..p]);
                factor[i * p + i] += ridge;
                step[i] =
                    self.data(i)[0] - problem.kappa - dot(&self.omega[..p], &kernel[i * stride..]);
            }
            if !cholesky(&mut SquareMut::new(p, factor)) {
                ridge *= 100.0;
                continue;
            }
            cholesky_solve(Square::new(p, factor), step);
            let reaches_zero = (0..p).filter(|&i| self.omega[i] + step[i] <= 0.0);
            let first = reaches_zero
                .map(|i| {
                    (
                        if self.omega[i] > 0.0 {
                            -self.omega[i] / step[i]
                        } else {
                            0.0
                        },
                        i,
                    )
                })
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let fraction = first.map_or(1.0, |(fraction, _)| fraction);
            self.omega
                .iter_mut()
                .zip(&*step)
                .for_each(|(weight, step)| *weight = (*weight + fraction * step).max(0.0));
            let Some((_, gone)) = first else { break };
            self.swap_remove(gone);
            kernel.copy_within((p - 1) * stride..p * stride, gone * stride);
            (0..p).for_each(|i| kernel[i * stride + gone] = kernel[i * stride + p - 1]);
        }
        let omega = &self.omega[..self.len];
        let terms = (0..self.len).map(|i| {
            omega[i] * (problem.kappa - self.data(i)[0] + 0.5 * dot(omega, &kernel[i * stride..]))
        });
        self.objective = terms.fold(0.0, |sum, term| sum + term);
    }

    fn swap_remove(&mut self, j: usize) {
        self.len -= 1;
        let (last, m, each) = (self.len, 2 * self.d, self.order.jet_len(self.d));
        self.omega[j] = self.omega[last];
        self.points.copy_within(last * m..(last + 1) * m, j * m);
        self.data
            .copy_within(last * each..(last + 1) * each, j * each);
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
    let d = problem.dimension();
    for k in 0..d {
        let site = Site::of(Point::new(x), k, problem.tau);
        moved[k] = site.t + site.v * scale * step[k];
        moved[d + k] = rescale(site.u, problem.tau, scale * step[d + k]);
    }
    problem.domain.clamp(moved);
}

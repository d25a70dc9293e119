//! The damped Newton direction on all weights and positions.
//!
//! The unknowns of a particle are (δω, ω δx), with δx in its local frame. In these the gradient of J
//! is (J', ∇J'), and the Hessian is the Gram matrix plus the block ∇²J'/ω for each particle. A cross
//! term ∇J'/ω, which vanishes at a solution, is left out, and a block that is not convex is
//! shifted; so the matrix is positive definite, and convergence near an optimum is quadratic.

use super::particles::Particles;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::gram::Gram;
use crate::kernel::jet::JetMut;
use crate::numeric::linalg::{
    add_scaled, cholesky, cholesky_solve, dot, is_positive_after_shift, max_abs,
};
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::numeric::workspace::total;
use crate::problem::Problem;

/// The most unknowns for a dense factorisation. Past it, conjugate gradients need no matrix.
const DENSE_LIMIT: usize = 400;

#[derive(Debug)]
pub(super) struct Newton<'a> {
    /// The jet of J' at each particle.
    jets: &'a mut [f64],
    /// 1 for an unknown that may move, 0 for one held at a bound.
    free: &'a mut [f64],
    /// The result: (δω, ω δx) for each particle.
    pub direction: &'a mut [f64],
    /// Whether a rough direction will do.
    rough: bool,
}

impl<'a> Newton<'a> {
    pub(super) fn memory_len(d: usize, order: Order, capacity: usize) -> usize {
        capacity.saturating_mul(order.jet_len(d) + 2 * (1 + 2 * d))
    }

    pub(super) fn scratch_len(d: usize, capacity: usize) -> usize {
        let n = capacity.saturating_mul(1 + 2 * d);
        total([
            Gram::scratch_len(d, capacity),
            n.min(DENSE_LIMIT).pow(2),
            n.saturating_mul(5),
        ])
    }

    pub(super) fn new(
        d: usize,
        order: Order,
        capacity: usize,
        rough: bool,
        memory: &'a mut [f64],
    ) -> Self {
        let (jets, memory) = memory.split_at_mut(capacity * order.jet_len(d));
        let (free, direction) = memory.split_at_mut(capacity * (1 + 2 * d));
        Self {
            jets,
            free,
            direction,
            rough,
        }
    }

    /// Takes the derivatives of J' at the particles, and returns the largest slope that is not
    /// blocked by the domain.
    pub(super) fn prepare(
        &mut self,
        problem: &Problem,
        particles: &Particles,
        scratch: &mut [f64],
    ) -> f64 {
        let (m, measure) = (2 * problem.dimension(), particles.measure());
        let jets = self
            .jets
            .chunks_exact_mut(particles.order.jet_len(problem.dimension()));
        let mut steepest = 0.0f64;
        for (j, (jet, free)) in jets
            .zip(self.free.chunks_exact_mut(1 + m))
            .take(particles.len)
            .enumerate()
        {
            let x = particles.point(j);
            jet.copy_from_slice(particles.data(j));
            problem.complete_jet(
                &measure,
                Point::new(x),
                &mut JetMut::new(particles.order, m / 2, jet),
                scratch,
            );
            free[0] = 1.0;
            for i in 0..m {
                free[1 + i] = if problem.domain.blocks(x, i, -jet[1 + i]) {
                    0.0
                } else {
                    1.0
                };
                steepest = steepest.max((free[1 + i] * jet[1 + i]).abs());
            }
            if particles.order == Order::Hessian {
                convexify(&mut jet[1 + m..], &free[1..], scratch);
            }
        }
        steepest
    }

    /// Solves for `direction`, and returns the decrease of J that the model predicts.
    pub(super) fn solve(
        &mut self,
        problem: &Problem,
        particles: &Particles,
        damping: f64,
        scratch: &mut [f64],
    ) -> Option<f64> {
        let (d, each) = (problem.dimension(), 1 + 2 * problem.dimension());
        let (n, stride) = (particles.len * each, particles.order.jet_len(d));
        let (gram_scratch, scratch) = scratch.split_at_mut(Gram::scratch_len(d, particles.len));
        let (descent, scratch) = scratch.split_at_mut(n);
        let mut gram = Gram::new(particles.measure().points(), d, problem.tau, gram_scratch);
        let direction = &mut self.direction[..n];
        for _ in 0..3 {
            (0..n)
                .for_each(|r| descent[r] = -self.free[r] * self.jets[r / each * stride + r % each]);
            let system = System {
                jets: self.jets,
                free: &self.free[..n],
                particles,
                d,
                kappa: problem.kappa,
                damping,
            };
            if n <= if self.rough { 48 } else { DENSE_LIMIT } {
                system.solve_dense(&mut gram, descent, direction, scratch)?;
            } else {
                system.solve_iteratively(
                    &mut gram,
                    descent,
                    if self.rough { 0.1 } else { 1e-4 },
                    direction,
                    scratch,
                );
            }
            // The coupling can push a coordinate out through a bound that its own slope leaves.
            let mut settled = true;
            for r in (0..n).filter(|r| r % each > 0) {
                if direction[r] != 0.0
                    && problem
                        .domain
                        .blocks(particles.point(r / each), r % each - 1, direction[r])
                {
                    (self.free[r], direction[r], settled) = (0.0, 0.0, false);
                }
            }
            if settled || self.rough {
                break;
            }
        }
        Some(0.5 * dot(descent, direction)).filter(|decrease| decrease.is_finite())
    }
}

/// Zeroes the rows and columns that are held, and shifts the rest to positive definite.
fn convexify(hessian: &mut [f64], free: &[f64], scratch: &mut [f64]) {
    let m = free.len();
    for (i, row) in hessian.chunks_exact_mut(m).enumerate() {
        row.iter_mut()
            .zip(free)
            .for_each(|(entry, other)| *entry *= free[i] * other);
    }
    let size = max_abs(hessian);
    let shifts = [1e-10, 1e-3, 4e-3, 0.016, 0.06, 0.25, 1.0].map(|shift| shift * size);
    let shift = shifts
        .into_iter()
        .find(|&shift| is_positive_after_shift(Square::new(m, hessian), shift, scratch));
    (0..m).for_each(|i| hessian[i * m + i] += shift.unwrap_or(m as f64 * size));
}

struct System<'a> {
    jets: &'a [f64],
    free: &'a [f64],
    particles: &'a Particles<'a>,
    d: usize,
    kappa: f64,
    damping: f64,
}

impl System<'_> {
    /// Particle j's addition to the Gram matrix, on its position: (∇²J' or nothing, the factor for
    /// that, a multiple of the identity). Without ∇²J' it takes κ/2, its value at a lone exact atom.
    fn block(&self, j: usize) -> (&[f64], f64, f64) {
        let stride = self.particles.order.jet_len(self.d);
        let hessian = &self.jets[j * stride..][1 + 2 * self.d..stride];
        let inverse = 1.0 / self.particles.omega[j].max(1e-30 * self.kappa);
        let assumed = if hessian.is_empty() {
            self.kappa * inverse
        } else {
            0.0
        };
        (
            hessian,
            inverse,
            0.5 * (assumed + self.damping * (1.0 + self.kappa * inverse)),
        )
    }

    fn solve_dense(
        &self,
        gram: &mut Gram,
        descent: &[f64],
        direction: &mut [f64],
        matrix: &mut [f64],
    ) -> Option<()> {
        let (n, m) = (descent.len(), 2 * self.d);
        gram.write_lower(&mut SquareMut::new(n, matrix));
        for j in 0..self.particles.len {
            let ((hessian, factor, shift), first) = (self.block(j), j * (1 + m));
            matrix[first * n + first] += 1e-13 + 1e-3 * self.damping;
            for i in 0..m {
                let row = &mut matrix[(first + 1 + i) * n + first + 1..][..=i];
                add_scaled(row, factor, hessian.get(i * m..).unwrap_or_default());
                row[i] += shift;
            }
        }
        for r in (0..n).filter(|&r| self.free[r] == 0.0) {
            (0..n).for_each(|c| matrix[r.max(c) * n + r.min(c)] = if r == c { 1.0 } else { 0.0 });
        }
        direction.copy_from_slice(descent);
        cholesky(&mut SquareMut::new(n, matrix))
            .then(|| cholesky_solve(Square::new(n, matrix), direction))
    }

    /// Conjugate gradients, scaled by the diagonal, until the residual has shrunk by `reduction`.
    fn solve_iteratively(
        &self,
        gram: &mut Gram,
        descent: &[f64],
        reduction: f64,
        direction: &mut [f64],
        scratch: &mut [f64],
    ) {
        let (n, m) = (descent.len(), 2 * self.d);
        let (residual, scratch) = scratch.split_at_mut(n);
        let (search, scratch) = scratch.split_at_mut(n);
        let (product, scaling) = scratch[..2 * n].split_at_mut(n);
        for (j, scaling) in scaling.chunks_exact_mut(1 + m).enumerate() {
            let (hessian, factor, shift) = self.block(j);
            scaling[0] = 1.0;
            for i in 0..m {
                let diagonal = 0.5 + shift + factor * hessian.get(i * m + i).unwrap_or(&0.0);
                scaling[1 + i] = self.free[j * (1 + m) + 1 + i] / diagonal;
            }
        }
        residual.copy_from_slice(descent);
        direction.fill(0.0);
        search.fill(0.0);
        let (mut previous, mut target) = (f64::INFINITY, None);
        for _ in 0..n.min(500) {
            let size: f64 = residual.iter().zip(&*scaling).map(|(r, s)| r * r * s).sum();
            if size <= *target.get_or_insert(size * reduction * reduction) {
                break;
            }
            (0..n).for_each(|r| search[r] = scaling[r] * residual[r] + size / previous * search[r]);
            previous = size;
            gram.apply(search, product);
            for (j, (out, vector)) in product
                .chunks_exact_mut(1 + m)
                .zip(search.chunks_exact(1 + m))
                .enumerate()
            {
                let (hessian, factor, shift) = self.block(j);
                out[0] += 1e-3 * self.damping * vector[0];
                add_scaled(&mut out[1..], shift, &vector[1..]);
                out[1..]
                    .iter_mut()
                    .zip(hessian.chunks_exact(m))
                    .for_each(|(out, row)| *out += factor * dot(row, &vector[1..]));
            }
            let curvature = dot(search, product);
            if curvature <= 0.0 {
                break;
            }
            add_scaled(direction, size / curvature, search);
            add_scaled(residual, -size / curvature, product);
        }
    }
}

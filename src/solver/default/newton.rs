//! The damped Newton direction on all weights and positions.
//!
//! The unknowns of a particle are (δω, ω δx), with δx in its local frame. In these the gradient of J
//! is (J', ∇J'), and the Hessian is the Gram matrix plus the block ∇²J'/ω for each particle. A cross
//! term ∇J'/ω, which vanishes at a solution, is left out, and a block that is not convex is
//! shifted; so the matrix is positive definite, and convergence near an optimum is quadratic.

use super::particles::Particles;
use super::settings::Mode;
use super::system::{self, System};
use super::unknowns::{FREE, HELD, Unknowns, UnknownsMut, per_particle};
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::gram::Gram;
use crate::numeric::linalg::{dot, is_positive_after_shift, max_abs};
use crate::numeric::square_matrix::SquareMut;
use crate::numeric::workspace::total;
use crate::problem::Problem;
use crate::solver::jets::Jets;

/// The shifts that are tried in turn on a block ∇²J', relative to its largest entry. Each try is a
/// small factorisation, and a shift that is larger than needed shortens the step.
const SHIFTS: [f64; 7] = [1e-10, 1e-3, 4e-3, 0.016, 0.06, 0.25, 1.0];

/// What one direction may cost.
#[derive(Clone, Copy, Debug)]
struct Effort {
    /// The most unknowns for a dense factorisation, whose time is cubic in them. Past it, conjugate
    /// gradients need no matrix.
    dense_limit: usize,
    /// The factor by which conjugate gradients shrink the residual.
    reduction: f64,
    /// The most solves. Each holds the coordinates that the one before pushed out of the domain.
    solves: usize,
}

impl Effort {
    const ACCURATE: Self = Self {
        dense_limit: 400,
        reduction: 1e-4,
        solves: 3,
    };

    const ROUGH: Self = Self {
        dense_limit: 48,
        reduction: 0.1,
        solves: 1,
    };
}

#[derive(Debug)]
pub(super) struct Newton<'a> {
    d: usize,
    effort: Effort,
    /// The jet of J' at each particle, with any Hessian made positive definite.
    jets: Jets<'a>,
    /// The mask of the unknowns that may move.
    mask: &'a mut [f64],
    /// The result: (δω, ω δx) for each particle.
    direction: &'a mut [f64],
}

impl<'a> Newton<'a> {
    /// The memory for the jets, the mask and the direction.
    pub(super) fn memory_len(d: usize, order: Order, capacity: usize) -> usize {
        capacity.saturating_mul(order.jet_len(d) + 2 * per_particle(d))
    }

    /// The scratch for the Gram matrix, a dense matrix, the right-hand side and conjugate gradients.
    pub(super) fn scratch_len(d: usize, capacity: usize) -> usize {
        let n = capacity.saturating_mul(per_particle(d));
        total([
            Gram::scratch_len(d, capacity),
            n.min(Effort::ACCURATE.dense_limit).pow(2),
            n.saturating_mul(1 + system::ITERATIVE_VECTORS),
        ])
    }

    pub(super) fn new(
        d: usize,
        order: Order,
        capacity: usize,
        mode: Mode,
        memory: &'a mut [f64],
    ) -> Self {
        let (jets, memory) = memory.split_at_mut(capacity * order.jet_len(d));
        let (mask, direction) = memory.split_at_mut(capacity * per_particle(d));

        Self {
            d,
            effort: match mode {
                Mode::Accurate => Effort::ACCURATE,
                Mode::Rough => Effort::ROUGH,
            },
            jets: Jets::new(order, d, jets),
            mask,
            direction,
        }
    }

    /// The result of the last [`solve`](Self::solve).
    pub(super) fn direction(&self) -> Unknowns<'_> {
        Unknowns::new(self.d, self.direction)
    }

    /// Takes the derivatives of J' at the particles, and returns the largest slope that is not
    /// blocked by the domain.
    pub(super) fn prepare(
        &mut self,
        problem: &Problem,
        particles: &Particles,
        scratch: &mut [f64],
    ) -> f64 {
        let measure = particles.measure();
        let masks = UnknownsMut::new(self.d, self.mask).particles();
        let mut steepest = 0.0f64;

        for (j, mask) in masks.take(particles.len()).enumerate() {
            let x = particles.point(j);
            self.jets.copy_from(particles.data(), j, j);
            let mut jet = self.jets.get_mut(j);
            problem.complete_jet(&measure, Point::new(x), &mut jet, scratch);

            // Hold each coordinate whose slope pushes it against a bound.
            *mask.weight = FREE;
            let slopes = jet.view().gradient();
            for (i, (free, &slope)) in mask.position.iter_mut().zip(slopes).enumerate() {
                *free = if problem.domain.blocks(x, i, -slope) {
                    HELD
                } else {
                    FREE
                };
                steepest = steepest.max((*free * slope).abs());
            }

            if jet.order() == Order::Hessian {
                convexify(&mut jet.parts().hessian, mask.position, scratch);
            }
        }

        steepest
    }

    /// Solves for the direction, and returns the decrease of J that the model predicts. Returns
    /// `None` if the system needs more `damping` to be solved.
    pub(super) fn solve(
        &mut self,
        problem: &Problem,
        particles: &Particles,
        damping: f64,
        scratch: &mut [f64],
    ) -> Option<f64> {
        let n = particles.len() * per_particle(self.d);
        let (gram_scratch, scratch) =
            scratch.split_at_mut(Gram::scratch_len(self.d, particles.len()));
        let (downhill, scratch) = scratch.split_at_mut(n);
        let mut gram = Gram::new(
            particles.measure().points(),
            self.d,
            problem.tau,
            gram_scratch,
        );

        for _ in 0..self.effort.solves {
            self.write_downhill(downhill);

            let system = System {
                d: self.d,
                jets: &self.jets,
                mask: &self.mask[..n],
                omega: particles.omega(),
                kappa: problem.kappa,
                damping,
            };
            let direction = &mut self.direction[..n];
            if n <= self.effort.dense_limit {
                system.solve_dense(&mut gram, downhill, direction, scratch)?;
            } else {
                let reduction = self.effort.reduction;
                system.solve_iteratively(&mut gram, downhill, reduction, direction, scratch);
            }

            if !self.hold_outward_moves(problem, particles) {
                break;
            }
        }

        let decrease = 0.5 * dot(downhill, self.direction);
        decrease.is_finite().then_some(decrease)
    }

    /// Writes the right-hand side: -(J', ∇J') for each particle, and 0 for what is held.
    fn write_downhill(&self, downhill: &mut [f64]) {
        let parts = UnknownsMut::new(self.d, downhill).particles();
        let masks = Unknowns::new(self.d, self.mask).particles();

        for (j, (part, mask)) in parts.zip(masks).enumerate() {
            let jet = self.jets.get(j);
            *part.weight = -jet.value();

            let slopes = mask.position.iter().zip(jet.gradient());
            for (entry, (free, slope)) in part.position.iter_mut().zip(slopes) {
                *entry = -free * slope;
            }
        }
    }

    /// The coupling can push a coordinate out through a bound that its own slope leaves. Holds each
    /// such coordinate, and returns whether there was one.
    fn hold_outward_moves(&mut self, problem: &Problem, particles: &Particles) -> bool {
        let steps = UnknownsMut::new(self.d, self.direction).particles();
        let masks = UnknownsMut::new(self.d, self.mask).particles();
        let mut any = false;

        for ((_, x), (step, mask)) in particles.measure().atoms().zip(steps.zip(masks)) {
            for (i, (change, free)) in step.position.iter_mut().zip(mask.position).enumerate() {
                if *change != 0.0 && problem.domain.blocks(x, i, *change) {
                    *change = 0.0;
                    *free = HELD;
                    any = true;
                }
            }
        }

        any
    }
}

/// Zeroes the rows and columns that are held, and shifts the rest to positive definite.
fn convexify(hessian: &mut SquareMut, mask: &[f64], scratch: &mut [f64]) {
    for (row, row_free) in hessian.rows_mut().zip(mask) {
        for (entry, column_free) in row.iter_mut().zip(mask) {
            *entry *= row_free * column_free;
        }
    }

    let largest = max_abs(hessian.view().entries());
    let least_shift = SHIFTS
        .into_iter()
        .map(|relative| relative * largest)
        .find(|&shift| is_positive_after_shift(hessian.view(), shift, scratch));

    // No eigenvalue is further from 0 than the number of rows times the largest entry.
    let safe_shift = hessian.size() as f64 * largest;
    hessian.add_to_diagonal(least_shift.unwrap_or(safe_shift));
}

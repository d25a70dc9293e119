//! The best weights for given positions.
//!
//! With the kernel matrix K and the data terms b, J(μ) - J(0) = ωᵀ(κ - b + K ω / 2) is quadratic in
//! ω. Each round heads for its minimum and stops at the first weight to reach 0, so J never rises.

use super::particles::Particles;
use crate::kernel::gram::kernel_matrix;
use crate::numeric::linalg::{cholesky, cholesky_solve, dot};
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::problem::Problem;

/// What is added at first to the diagonal of K, which is 1. K is singular where particles coincide,
/// and a larger ridge leaves the weights further short of the minimum.
const FIRST_RIDGE: f64 = 1e-14;
/// The factor on the ridge after a factorisation that failed.
const RIDGE_GROWTH: f64 = 100.0;
/// At a ridge as large as the diagonal it gives up, and keeps the weights that it has.
const MAX_RIDGE: f64 = 1.0;

/// The scratch for `capacity` particles: K, its factor and a step.
pub(super) fn scratch_len(capacity: usize) -> usize {
    capacity.saturating_mul(capacity.saturating_mul(2).saturating_add(1))
}

/// Minimises J over the weights, prunes the particles whose weight reaches 0, and records J.
pub(super) fn reweight(problem: &Problem, particles: &mut Particles, scratch: &mut [f64]) {
    let count = particles.len();
    let (kernel, scratch) = scratch.split_at_mut(count * count);
    let (factor, step) = scratch.split_at_mut(count * count);

    // The matrix keeps its size. After a pruning, K is its top left corner.
    let mut kernel = SquareMut::new(count, kernel);
    let points = particles.measure().points();
    kernel_matrix(points, problem.dimension(), problem.tau, &mut kernel);

    let mut ridge = FIRST_RIDGE;
    while particles.len() > 0 && ridge < MAX_RIDGE {
        let step = &mut step[..particles.len()];
        if !step_to_minimum(problem, particles, kernel.view(), ridge, factor, step) {
            ridge *= RIDGE_GROWTH;
            continue;
        }

        let Some(gone) = advance(particles.omega_mut(), step) else {
            break;
        };
        particles.swap_remove(gone);
        copy_row_and_column(&mut kernel, particles.len(), gone);
    }

    particles.objective = objective(problem, particles, kernel.view());
}

/// Solves (K + ridge · I) step = -J' at the particles. Returns whether that matrix had a factor.
fn step_to_minimum(
    problem: &Problem,
    particles: &Particles,
    kernel: Square,
    ridge: f64,
    factor: &mut [f64],
    step: &mut [f64],
) -> bool {
    let omega = particles.omega();
    let mut factor = SquareMut::new(omega.len(), factor);

    for (i, entry) in step.iter_mut().enumerate() {
        let row = &kernel.row(i)[..omega.len()];
        factor.row_mut(i).copy_from_slice(row);
        *entry = particles.data_term(i) - problem.kappa - dot(omega, row);
    }
    factor.add_to_diagonal(ridge);

    let definite = cholesky(&mut factor);
    if definite {
        cholesky_solve(factor.view(), step);
    }
    definite
}

/// Moves `omega` along `step`, up to the first weight that reaches 0. Returns which that is, or
/// `None` if it took the whole step.
fn advance(omega: &mut [f64], step: &[f64]) -> Option<usize> {
    let fraction_to_zero = |i: usize| {
        if omega[i] > 0.0 {
            -omega[i] / step[i]
        } else {
            0.0
        }
    };
    let first = (0..omega.len())
        .filter(|&i| omega[i] + step[i] <= 0.0)
        .min_by(|&i, &j| fraction_to_zero(i).total_cmp(&fraction_to_zero(j)));

    let fraction = first.map_or(1.0, fraction_to_zero);
    for (weight, change) in omega.iter_mut().zip(step) {
        *weight = (*weight + fraction * change).max(0.0);
    }

    first
}

/// Follows a `swap_remove`: the row and the column of the `last` particle replace those of `gone`.
fn copy_row_and_column(kernel: &mut SquareMut, last: usize, gone: usize) {
    let size = kernel.size();
    let last_row = last * size..(last + 1) * size;
    kernel.entries_mut().copy_within(last_row, gone * size);

    for i in 0..=last {
        kernel[(i, gone)] = kernel[(i, last)];
    }
}

/// J(μ) - J(0).
fn objective(problem: &Problem, particles: &Particles, kernel: Square) -> f64 {
    let omega = particles.omega();

    let mut sum = 0.0;
    for (i, weight) in omega.iter().enumerate() {
        let model_term = dot(omega, kernel.row(i));
        sum += weight * (problem.kappa - particles.data_term(i) + 0.5 * model_term);
    }
    sum
}

//! The linear system of a Newton step: the Gram matrix, plus a block for each particle.

use super::unknowns::{HELD, Unknowns, UnknownsMut, per_particle};
use crate::kernel::gram::Gram;
use crate::numeric::linalg::{add_scaled, cholesky, cholesky_solve, dot};
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::solver::jets::Jets;

/// The share of the damping that a weight gets. J is exactly quadratic in the weights, so they need
/// little.
const WEIGHT_DAMPING: f64 = 1e-3;
/// What the dense matrix adds for a weight at any damping, so that close particles leave it a factor.
const WEIGHT_RIDGE: f64 = 1e-13;
/// The least weight that a block is divided by, relative to κ.
const LEAST_WEIGHT: f64 = 1e-30;

/// The Gram matrix's diagonal entry for a weight.
const GRAM_WEIGHT: f64 = 1.0;
/// Its diagonal entry for a coordinate of a position.
const GRAM_POSITION: f64 = 0.5;

/// The most iterations of conjugate gradients. Each costs O(p² d), and each gives a usable direction.
const MAX_ITERATIONS: usize = 500;
/// The vectors that conjugate gradients keep in their scratch.
pub(super) const ITERATIVE_VECTORS: usize = 4;

pub(super) struct System<'a> {
    pub d: usize,
    /// The jet of J' at each particle. A Hessian is zero in the rows and columns that are held.
    pub jets: &'a Jets<'a>,
    /// The mask of the unknowns that may move.
    pub mask: &'a [f64],
    pub omega: &'a [f64],
    pub kappa: f64,
    pub damping: f64,
}

/// What a particle adds to the Gram matrix on its position: `factor` · `hessian` + `shift` · I.
struct Block<'a> {
    /// ∇²J', if the solver keeps it.
    hessian: Option<Square<'a>>,
    factor: f64,
    shift: f64,
}

impl System<'_> {
    /// The block ∇²J'/ω of particle `j`, and its damping.
    #[inline]
    fn block(&self, j: usize) -> Block<'_> {
        let hessian = self.jets.get(j).hessian();
        let known = hessian.size() > 0;
        let factor = 1.0 / self.omega[j].max(LEAST_WEIGHT * self.kappa);

        // Without ∇²J' it takes κ/2, its value at a lone exact atom. The damping is relative to the
        // whole diagonal of such an atom, ½ (1 + κ/ω).
        let assumed = if known { 0.0 } else { self.kappa * factor };
        let damping = self.damping * (1.0 + self.kappa * factor);

        Block {
            hessian: known.then_some(hessian),
            factor,
            shift: 0.5 * (assumed + damping),
        }
    }

    /// Solves by Cholesky's method. Returns `None` if the matrix is not positive definite.
    pub(super) fn solve_dense(
        &self,
        gram: &mut Gram,
        downhill: &[f64],
        direction: &mut [f64],
        scratch: &mut [f64],
    ) -> Option<()> {
        let mut matrix = SquareMut::new(downhill.len(), scratch);
        gram.write_lower(&mut matrix);
        self.add_blocks(&mut matrix);
        self.detach_held(&mut matrix);

        if !cholesky(&mut matrix) {
            return None;
        }

        direction.copy_from_slice(downhill);
        cholesky_solve(matrix.view(), direction);
        Some(())
    }

    /// Adds each particle's block to the lower triangle of `matrix`.
    fn add_blocks(&self, matrix: &mut SquareMut) {
        for j in 0..self.omega.len() {
            let weight = j * per_particle(self.d);
            matrix[(weight, weight)] += WEIGHT_RIDGE + WEIGHT_DAMPING * self.damping;

            let position = weight + 1;
            let block = self.block(j);
            for i in 0..2 * self.d {
                let row = &mut matrix.row_mut(position + i)[position..][..=i];
                if let Some(hessian) = block.hessian {
                    add_scaled(row, block.factor, hessian.row(i));
                }
                row[i] += block.shift;
            }
        }
    }

    /// Gives each held unknown the row and column of the identity, so that its step is 0.
    fn detach_held(&self, matrix: &mut SquareMut) {
        for (r, &free) in self.mask.iter().enumerate() {
            if free == HELD {
                for c in 0..matrix.size() {
                    matrix[(r.max(c), r.min(c))] = 0.0;
                }
                matrix[(r, r)] = 1.0;
            }
        }
    }

    /// Conjugate gradients, scaled by the diagonal, until the residual has shrunk by `reduction`.
    pub(super) fn solve_iteratively(
        &self,
        gram: &mut Gram,
        downhill: &[f64],
        reduction: f64,
        direction: &mut [f64],
        scratch: &mut [f64],
    ) {
        let n = downhill.len();
        let (residual, scratch) = scratch.split_at_mut(n);
        let (search, scratch) = scratch.split_at_mut(n);
        let (product, scratch) = scratch.split_at_mut(n);
        let scaling = &mut scratch[..n];

        self.write_scaling(scaling);
        residual.copy_from_slice(downhill);
        direction.fill(0.0);
        search.fill(0.0);

        let mut size = scaled_norm_squared(residual, scaling);
        let mut previous_size = f64::INFINITY;
        let target = size * reduction * reduction;

        for _ in 0..n.min(MAX_ITERATIONS) {
            if size <= target {
                break;
            }

            // The next direction of search, conjugate to those before it.
            let carried = size / previous_size;
            for r in 0..n {
                search[r] = scaling[r] * residual[r] + carried * search[r];
            }

            gram.apply(search, product);
            self.apply_blocks(search, product);
            let curvature = dot(search, product);
            if curvature <= 0.0 {
                break;
            }

            // The minimum along it.
            add_scaled(direction, size / curvature, search);
            add_scaled(residual, -size / curvature, product);
            previous_size = size;
            size = scaled_norm_squared(residual, scaling);
        }
    }

    /// Writes the inverse of the diagonal, with 0 for what is held, which so never moves.
    fn write_scaling(&self, scaling: &mut [f64]) {
        let parts = UnknownsMut::new(self.d, scaling).particles();
        let masks = Unknowns::new(self.d, self.mask).particles();

        for (j, (part, mask)) in parts.zip(masks).enumerate() {
            *part.weight = 1.0 / GRAM_WEIGHT;

            let block = self.block(j);
            for (i, (entry, free)) in part.position.iter_mut().zip(mask.position).enumerate() {
                let curvature = block.hessian.map_or(0.0, |hessian| hessian[(i, i)]);
                *entry = free / (GRAM_POSITION + block.shift + block.factor * curvature);
            }
        }
    }

    /// Adds the blocks times `vector` to `product`.
    fn apply_blocks(&self, vector: &[f64], product: &mut [f64]) {
        let sums = UnknownsMut::new(self.d, product).particles();
        let parts = Unknowns::new(self.d, vector).particles();

        for (j, (sum, part)) in sums.zip(parts).enumerate() {
            *sum.weight += WEIGHT_DAMPING * self.damping * part.weight;

            let block = self.block(j);
            add_scaled(sum.position, block.shift, part.position);
            if let Some(hessian) = block.hessian {
                for (entry, row) in sum.position.iter_mut().zip(hessian.rows()) {
                    *entry += block.factor * dot(row, part.position);
                }
            }
        }
    }
}

#[inline]
fn scaled_norm_squared(residual: &[f64], scaling: &[f64]) -> f64 {
    residual.iter().zip(scaling).map(|(r, s)| r * r * s).sum()
}

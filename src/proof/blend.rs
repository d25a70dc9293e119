//! The weights that maximise the likelihood of some fixed densities: a concave problem.

use super::buffer::Buffer;
use super::kernels::{LEAST_DENSITY, add_multiple, divide, log_sum};
use super::nonnegative::Nonnegative;
use crate::bound::supremum::Choice;
use crate::error::Result;
use crate::numeric::square_matrix::SquareMut;
use crate::numeric::vectors::{TOGETHER, cross_dots, dots, multiply};
use alloc::vec::Vec;

/// The times that a step of Newton's is cut before it is given up.
const BACKTRACKS: usize = 6;
/// The share of it that each cut leaves.
const BACKTRACK_SHARE: f64 = 0.4;
/// A new atom's slope must be this share of the total weight: a little above its rounding.
const LEAST_SLOPE: f64 = 1e-13;
/// Before a step of EM, which cannot raise a weight from 0, the new atoms get this much in all.
const SEED_WEIGHT: f64 = 1e-3;

/// A product of controls in one of a node's cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Atom {
    pub cell: usize,
    pub choice: Choice,
}

/// A mixture of atoms. Densities are relative to a number of each row's own.
#[derive(Default)]
pub(super) struct Blend {
    pub atoms: Vec<Atom>,
    pub weights: Vec<f64>,
    /// The density of each atom in turn, at every row.
    columns: Buffer,
    /// The mixture's density at each row.
    pub density: Buffer,
    /// Each row's weight over that density.
    pub pull: Buffer,
    /// Σ weight · ln density.
    pub log_likelihood: f64,
    /// The multiplications that it has done.
    pub work: usize,
    scratch: Buffer,
    curvatures: Buffer,
    hessian: Vec<f64>,
    solver: Nonnegative,
}

impl Blend {
    /// Starts again with no atoms, on this many rows.
    pub(super) fn reset(&mut self, rows: usize) -> Result<()> {
        self.atoms.clear();
        self.weights.clear();
        self.columns.resize(0)?;
        for buffer in [&mut self.density, &mut self.pull, &mut self.curvatures] {
            buffer.resize(rows)?;
        }
        self.scratch.resize(TOGETHER * rows)
    }

    fn rows(&self) -> usize {
        self.density.len()
    }

    pub(super) fn column(&self, j: usize) -> &[f64] {
        &self.columns[j * self.rows()..][..self.rows()]
    }

    /// Adds `weight` to an atom. If it is new, returns the place for its density at each row.
    pub(super) fn add(&mut self, atom: Atom, weight: f64) -> Result<Option<&mut [f64]>> {
        if let Some(j) = self.atoms.iter().position(|&known| known == atom) {
            self.weights[j] += weight;
            return Ok(None);
        }

        let start = self.columns.len();
        self.columns.resize(start + self.rows())?;
        self.atoms.push(atom);
        self.weights.push(weight);
        Ok(Some(&mut self.columns[start..]))
    }

    /// Scales the weights to sum to 1, and evaluates the mixture on rows of these `counts`.
    pub(super) fn evaluate(&mut self, counts: &[f64]) {
        let total: f64 = self.weights.iter().sum();
        self.density.fill(LEAST_DENSITY);
        for (weight, column) in self
            .weights
            .iter_mut()
            .zip(self.columns.chunks_exact(counts.len()))
        {
            *weight /= total;
            if *weight > 0.0 {
                add_multiple(&mut self.density, *weight, column);
            }
        }

        self.log_likelihood = log_sum(counts, &self.density);
        divide(counts, &self.density, &mut self.pull);
        self.work += self.columns.len();
    }

    /// Σ weight · (an atom's density) / (the mixture's), for each atom. At the maximum it is the total
    /// weight for every atom in use.
    fn pulls(&self) -> Vec<f64> {
        let mut pulls = alloc::vec![0.0; self.atoms.len()];
        dots(&self.columns, &self.pull, &mut pulls);
        pulls
    }

    /// A step of EM, which at once gives a new atom the rows that nothing else explains.
    pub(super) fn em_step(&mut self, counts: &[f64]) {
        let seed = SEED_WEIGHT / self.atoms.len() as f64;
        for weight in &mut self.weights {
            *weight = weight.max(seed);
        }
        self.evaluate(counts);

        let pulls = self.pulls();
        for (weight, pull) in self.weights.iter_mut().zip(pulls) {
            *weight *= pull;
        }
        self.evaluate(counts);
    }

    /// A step of Newton's on ln L - N Σ weights, whose maximum has weights that sum to 1. Returns
    /// whether the likelihood rose.
    pub(super) fn newton_step(&mut self, counts: &[f64], total: f64) -> bool {
        let start = self.weights.clone();
        let before = self.log_likelihood;
        let goal = self.newton_goal(total);

        let mut share = 1.0;
        for _ in 0..BACKTRACKS {
            for ((weight, start), goal) in self.weights.iter_mut().zip(&start).zip(&goal) {
                *weight = (1.0 - share) * start + share * goal;
            }
            self.evaluate(counts);
            if self.log_likelihood > before {
                self.drop_unused();
                return true;
            }
            share *= BACKTRACK_SHARE;
        }

        self.weights = start;
        self.evaluate(counts);
        false
    }

    /// The weights that maximise the quadratic model.
    fn newton_goal(&mut self, total: f64) -> Vec<f64> {
        let count = self.atoms.len();
        let rows = self.rows();
        let mut slope = self.pulls();
        for slope in &mut slope {
            *slope -= total;
        }

        // The Hessian is Σ weight · (one atom's density) (another's) / (the mixture's)².
        divide(&self.pull, &self.density, &mut self.curvatures);
        self.hessian.resize(count * count, 0.0);
        let mut hessian = SquareMut::new(count, &mut self.hessian);
        let mut entries = alloc::vec![0.0; TOGETHER * count];
        for first in (0..count).step_by(TOGETHER) {
            let later = &self.columns[first * rows..];
            let scaled = &mut self.scratch[..later.len().min(TOGETHER * rows)];
            for (scaled, column) in scaled.chunks_exact_mut(rows).zip(later.chunks_exact(rows)) {
                multiply(column, &self.curvatures, scaled);
            }

            cross_dots(later, scaled, rows, &mut entries);
            for (j, entries) in (first..count)
                .zip(entries.chunks_exact(count - first))
                .take(TOGETHER)
            {
                hessian.row_mut(j)[first..].copy_from_slice(entries);
            }
        }
        hessian.mirror_upper();
        self.work += count * count * (rows / 2 + count);

        let mut goal = self.weights.clone();
        self.solver
            .maximise(hessian.view(), &mut slope, &mut goal, LEAST_SLOPE * total);
        goal
    }

    fn drop_unused(&mut self) {
        let rows = self.rows();
        for j in (0..self.atoms.len()).rev() {
            if self.weights[j] == 0.0 {
                self.atoms.swap_remove(j);
                self.weights.swap_remove(j);
                let last = self.atoms.len() * rows;
                self.columns.copy_within(last..last + rows, j * rows);
                self.columns.truncate(last);
            }
        }
    }
}

//! The equations of a stationary measure, enclosed at a centre: step 3 of docs/uniqueness.md.
//!
//! Each atom has 1 + 2d equations, J' = 0 and ∇J' = 0, and as many unknowns: the change w of its
//! weight, and its offset ξ times its weight ω at the centre. In these the Jacobian is the Gram
//! matrix, plus the derivatives of J' over ω in each atom's own block.

use super::enclosed::EnclosedMatrix;
use super::gram::enclose_gram;
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::jet::{Jet, JetMut};
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::linalg::cholesky;
use crate::numeric::square_matrix::SquareMut;
use crate::problem::Problem;

/// The most unknowns. A factorisation cannot be stopped, and takes about a second for this many.
const MAX_UNKNOWNS: usize = 2048;

/// The bounds on the errors of a jet, which are stored before it.
const ERRORS_LEN: usize = 3;

/// Encloses the jet of J' at one atom.
#[derive(Clone, Copy)]
pub(super) struct EnclosedJet<'a> {
    jet: Jet<'a>,
    errors: &'a [f64],
}

impl EnclosedJet<'_> {
    pub(super) fn value(self) -> Interval {
        Interval::around(self.jet.value(), self.errors[0])
    }

    pub(super) fn gradient(self, i: usize) -> Interval {
        Interval::around(self.jet.gradient()[i], self.errors[1])
    }

    pub(super) fn hessian(self, i: usize, j: usize) -> Interval {
        Interval::around(self.jet.hessian()[(i, j)], self.errors[2])
    }
}

/// An unknown, or the equation with the same index.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    pub atom: usize,
    /// `None` for the weight.
    pub coordinate: Option<usize>,
}

/// A centre, with the jets of J' at its atoms.
#[derive(Clone, Copy)]
pub(super) struct Equations<'a> {
    pub problem: &'a Problem<'a>,
    pub centre: Measure<'a>,
    jets: &'a [f64],
}

impl<'a> Equations<'a> {
    /// The number of unknowns, held ones included.
    pub(super) fn count(d: usize, atoms: usize) -> usize {
        atoms.saturating_mul(1 + 2 * d)
    }

    /// Whether there are few enough for the dense matrices of the proof.
    pub(super) fn are_few_enough(d: usize, atoms: usize) -> bool {
        Self::count(d, atoms) <= MAX_UNKNOWNS
    }

    pub(super) fn memory_len(d: usize, atoms: usize) -> usize {
        atoms.saturating_mul(stored_jet_len(d))
    }

    /// Takes the jets, at the cost of one pass over the data for each atom.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        centre: Measure<'a>,
        memory: &'a mut [f64],
        scratch: &mut [f64],
    ) -> Result<Self> {
        let d = problem.dimension();
        for ((_, x), stored) in centre
            .atoms()
            .zip(memory.chunks_exact_mut(stored_jet_len(d)))
        {
            let (errors, jet) = stored.split_at_mut(ERRORS_LEN);
            let jet = &mut JetMut::new(Order::Hessian, d, jet);
            errors.copy_from_slice(&problem.proved_jet(&centre, Point::new(x), jet, scratch)?);
        }

        Ok(Self {
            problem,
            centre,
            jets: memory,
        })
    }

    pub(super) fn len(&self) -> usize {
        Self::count(self.problem.dimension(), self.centre.len())
    }

    /// The unknowns of one atom.
    pub(super) fn block_len(&self) -> usize {
        Self::count(self.problem.dimension(), 1)
    }

    pub(super) fn unknown(&self, index: usize) -> Unknown {
        Unknown {
            atom: index / self.block_len(),
            coordinate: (index % self.block_len()).checked_sub(1),
        }
    }

    pub(super) fn jet(&self, atom: usize) -> EnclosedJet<'a> {
        let d = self.problem.dimension();
        let (errors, jet) = self.jets[atom * stored_jet_len(d)..].split_at(ERRORS_LEN);
        EnclosedJet {
            jet: Jet::new(Order::Hessian, d, jet),
            errors,
        }
    }

    /// Whether a bound of the domain keeps an unknown from changing by `step`. A step of 0 is
    /// blocked by either bound.
    pub(super) fn is_blocked(&self, index: usize, step: f64) -> bool {
        let Unknown { atom, coordinate } = self.unknown(index);
        coordinate.is_some_and(|i| self.problem.domain.blocks(self.centre.point(atom), i, step))
    }

    /// Encloses the left side of an equation at the centre.
    pub(super) fn value(&self, index: usize) -> Interval {
        let Unknown { atom, coordinate } = self.unknown(index);
        match coordinate {
            None => self.jet(atom).value(),
            Some(i) => self.jet(atom).gradient(i),
        }
    }

    /// Encloses the Jacobian at the centre.
    pub(super) fn enclose_jacobian(&self, jacobian: &mut EnclosedMatrix) {
        enclose_gram(&self.centre, self.problem.tau, jacobian);

        let point_len = 2 * self.problem.dimension();
        for (atom, &omega) in self.centre.omega().iter().enumerate() {
            let jet = self.jet(atom);
            let first = atom * self.block_len();
            let mut add = |row: usize, column: usize, derivative: Interval| {
                jacobian.set(row, column, jacobian.get(row, column) + derivative / omega);
            };

            for j in 0..point_len {
                add(first, first + 1 + j, jet.gradient(j));
                for i in 0..point_len {
                    add(first + 1 + i, first + 1 + j, jet.hessian(i, j));
                }
            }
        }
    }
}

/// Writes a Cholesky factor of about `jacobian` + `damping` · I, in which each unknown that `is_held`
/// has the row and the column of the identity. Returns whether there is one.
///
/// It reads the lower triangle. The upper one differs by ∇J'/ω, which vanishes at a solution.
pub(super) fn factor_jacobian(
    jacobian: &EnclosedMatrix,
    damping: f64,
    is_held: impl Fn(usize) -> bool,
    factor: &mut SquareMut,
) -> bool {
    jacobian.write_midpoints(damping, factor);
    for held in (0..factor.size()).filter(|&index| is_held(index)) {
        for other in 0..factor.size() {
            factor[(held.max(other), held.min(other))] = 0.0;
        }
        factor[(held, held)] = 1.0;
    }
    cholesky(factor)
}

fn stored_jet_len(d: usize) -> usize {
    ERRORS_LEN + Order::Hessian.jet_len(d)
}

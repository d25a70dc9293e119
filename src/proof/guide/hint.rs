//! Where a relaxation starts: from a mixture, or from where another relaxation ended.

use super::atom::{Atom, as_mixture};
use super::kernels;
use super::peaks::Climber;
use crate::error::Result;
use crate::likelihood::Components;
use crate::proof::buffer::Buffer;
use crate::proof::node::{Cells, Cut};
use crate::proof::scope::{Grade, Scope};
use alloc::vec::Vec;
use core::f64::consts::LOG2_E;

/// A guess is at least this, so that it is finite however far a row is from a mixture.
const LEAST_GUESS: f64 = -1e9;

pub(in crate::proof) struct Hint {
    /// The rows that the guess is for.
    pub(super) grade: Grade,
    pub(super) guess: Buffer,
    pub(super) atoms: Vec<Atom>,
}

impl Hint {
    /// For a node of one cell. The guess is the log-density of `mixture`, less the `gain` of each
    /// component spread over its own rows. For distant clusters that is nearly the best.
    pub(in crate::proof) fn of_mixture(
        scope: &Scope,
        grade: Grade,
        cells: &Cells,
        mixture: &Components,
        gain: f64,
    ) -> Result<Self> {
        let rows = scope.rows(grade);
        let mut atoms: Vec<Atom> = (0..mixture.len())
            .map(|j| Atom::of_component(mixture, j))
            .collect();
        let mut climber = Climber::new(rows)?;
        let mut guess = Buffer::zeros(rows.len())?;
        climber.load(&guess)?;

        // First each row's largest term, against which the terms can be added up.
        guess.fill(LEAST_GUESS);
        for atom in &mut atoms {
            atom.move_into(0, cells.spans(0));
            let log_weight = libm::log2(atom.weight);
            for (top, log) in guess.iter_mut().zip(climber.logs(&atom.sites)) {
                *top = top.max(log + log_weight);
            }
        }
        climber.load(&guess)?;

        let mut ratios = Buffer::zeros(rows.len())?;
        let mut sums = alloc::vec![(f64::MIN_POSITIVE, 0.0); rows.len()];
        for atom in &atoms {
            kernels::powers(climber.logs(&atom.sites), &mut ratios);
            let gain_per_row = gain / (atom.weight * rows.total()).max(1.0);
            for ((density, spread), ratio) in sums.iter_mut().zip(ratios.iter()) {
                *density += atom.weight * ratio;
                *spread += atom.weight * ratio * gain_per_row;
            }
        }
        for (guess, (density, spread)) in guess.iter_mut().zip(sums) {
            *guess += libm::log2(density) - LOG2_E * spread / density;
        }
        Ok(Self {
            grade,
            guess,
            atoms,
        })
    }

    /// The guess for the rows of a `grade`. Other rows than its own have one column, and are in order.
    pub(super) fn guess_for(&self, scope: &Scope, grade: Grade) -> Result<Buffer> {
        if grade == self.grade {
            return Buffer::copy_of(&self.guess);
        }

        let known = scope.rows(self.grade);
        let places = &known.column(0).values[..known.distinct];
        let values = scope.rows(grade).column(0).values;
        let mut guess = Buffer::zeros(values.len())?;
        let mut right = 1;
        for (guess, &value) in guess.iter_mut().zip(values) {
            while places[right] < value {
                right += 1;
            }
            let share = (value - places[right - 1]) / (places[right] - places[right - 1]);
            *guess = (1.0 - share) * self.guess[right - 1] + share * self.guess[right];
        }
        Ok(guess)
    }

    /// For the `cells` that `cut` has made. Each atom of the cut cell stays in its half, and has a
    /// copy on the face of the other.
    pub(in crate::proof) fn across(mut self, cut: Cut, cells: &Cells) -> Self {
        let halves = [cut.cell, cells.len() - 1];
        let mut copies = Vec::new();
        for atom in self.atoms.iter_mut().filter(|atom| atom.cell == cut.cell) {
            let side = usize::from(cut.parameter.value(atom.sites[cut.axis]) > cut.at);
            atom.cell = halves[side];
            if atom.amount > 0.0 {
                let mut copy = atom.clone();
                copy.move_into(halves[1 - side], cells.spans(halves[1 - side]));
                copy.amount = 0.0;
                copies.push(copy);
            }
        }
        self.atoms.extend(copies);
        self
    }

    /// The sum of the amounts in `cell`.
    pub(in crate::proof) fn amount(&self, cell: usize) -> f64 {
        let atoms = self.atoms.iter().filter(|atom| atom.cell == cell);
        atoms.map(|atom| atom.amount).sum()
    }

    /// The share of the amounts of two cells that is in the first.
    pub(in crate::proof) fn share(&self, first: usize, second: usize) -> f64 {
        let amount = self.amount(first);
        amount / (amount + self.amount(second)).max(f64::MIN_POSITIVE)
    }

    /// The relaxed mixture as an ordinary one, of as many components as it has atoms.
    pub(in crate::proof) fn mixture(&self, d: usize) -> Components {
        as_mixture(&self.atoms, d)
    }
}

//! Choosing the cut for a node that stays open. Any cut gives a true proof.
//!
//! A relaxed mixture gains by spreading a component over several places. Along each coordinate, a
//! cell's atoms are put in order and dealt into slots of one component each. The slot that is spread
//! most is cut in its middle, so that neither child can spread it as far.

use super::atom::Atom;
use super::hint::Hint;
use crate::numeric::square;
use crate::proof::node::{Cells, Cut, Parameter, Tally};
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

/// A slot that is spread by fewer nats than this is not cut.
const LEAST_SPREAD: f64 = 1e-6;

/// An atom's part in a slot.
#[derive(Clone, Copy)]
struct Part {
    /// The mean, or the logarithm of the standard deviation.
    place: f64,
    /// The length along the coordinate that is 1 in Fisher's metric.
    unit: f64,
    amount: f64,
    /// The share of the rows that it accounts for.
    mass: f64,
}

/// A cut, and about the nats of the relaxation's gain that it undoes.
#[derive(Clone, Copy)]
pub(in crate::proof) struct Branching {
    pub cut: Cut,
    pub worth: f64,
}

/// The cut for a node whose relaxation ended at `hint`, on rows of this `total_weight`. `None` if the
/// relaxed mixture is an ordinary one.
pub(in crate::proof) fn choose_cut(
    cells: &Cells,
    tally: &Tally,
    hint: &Hint,
    total_weight: f64,
) -> Option<Branching> {
    let mut best = None;
    let mut widest = LEAST_SPREAD / total_weight;
    for (cell, &count) in tally.iter().enumerate() {
        let is_in_cell = |atom: &&Atom| atom.cell == cell && atom.mass() > 0.0;
        let atoms: Vec<&Atom> = hint.atoms.iter().filter(is_in_cell).collect();

        for (axis, &span) in cells.spans(cell).iter().enumerate() {
            for parameter in [Parameter::Mean, Parameter::StdDev] {
                let [least, greatest] = parameter.range(span);
                for slot in slots(&atoms, count, axis, parameter) {
                    let (middle, spread) = middle_and_spread(&slot);
                    let at = match parameter {
                        Parameter::Mean => middle,
                        Parameter::StdDev => libm::exp(middle),
                    };
                    if spread > widest && least < at && at < greatest {
                        widest = spread;
                        best = Some(Cut {
                            cell,
                            axis,
                            parameter,
                            at,
                        });
                    }
                }
            }
        }
    }
    best.map(|cut| Branching {
        cut,
        worth: widest * total_weight,
    })
}

/// Deals `atoms` into `count` slots of equal amounts, in the order of a coordinate.
fn slots(atoms: &[&Atom], count: usize, axis: usize, parameter: Parameter) -> Vec<Vec<Part>> {
    let total: f64 = atoms.iter().map(|atom| atom.amount).sum();
    let mut atoms = atoms.to_vec();
    atoms.sort_by(|a, b| {
        let [a, b] = [a, b].map(|atom| parameter.value(atom.sites[axis]));
        a.total_cmp(&b)
    });

    let mut slots = alloc::vec![Vec::new(); count];
    let mut start = 0.0;
    for atom in atoms {
        let site = atom.sites[axis];
        let (place, unit) = match parameter {
            Parameter::Mean => (site.mean, site.std_dev),
            Parameter::StdDev => (libm::log(site.std_dev), 1.0 / SQRT_2),
        };

        let length = atom.amount / total * count as f64;
        for (slot, parts) in slots.iter_mut().enumerate().skip(start as usize) {
            let amount = (start + length).min(slot as f64 + 1.0) - start.max(slot as f64);
            if amount <= 0.0 {
                break;
            }
            let mass = atom.mass() * amount / length;
            parts.push(Part {
                place,
                unit,
                amount,
                mass,
            });
        }
        start += length;
    }
    slots
}

/// The middle of a slot, and about the nats for each row that its spread is worth.
fn middle_and_spread(slot: &[Part]) -> (f64, f64) {
    let pull = |part: &Part| part.amount / part.unit;
    let total: f64 = slot.iter().map(pull).sum();
    let middle = slot.iter().map(|p| pull(p) * p.place).sum::<f64>() / total;

    let spread = |part: &Part| {
        let squared_distance = square((part.place - middle) / part.unit);
        part.mass * squared_distance / (1.0 + squared_distance)
    };
    (middle, slot.iter().map(spread).sum())
}

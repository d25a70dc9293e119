//! The components of a relaxed mixture.

use crate::bound::outline::{Site, Span};
use crate::likelihood::Components;
use crate::numeric::square;
use alloc::vec::Vec;

/// A component of which a relaxed mixture may have a fraction.
#[derive(Clone)]
pub(super) struct Atom {
    /// The node's cell that it lies in.
    pub cell: usize,
    pub sites: Vec<Site>,
    /// The weight that it has as a whole component.
    pub weight: f64,
    /// How much of it the mixture has: 1 is one component.
    pub amount: f64,
}

impl Atom {
    /// Component j, whole, in the first cell.
    pub(super) fn of_component(components: &Components, j: usize) -> Self {
        let axes = components.mean(j).iter().zip(components.std_devs(j));
        Self {
            cell: 0,
            sites: axes
                .map(|(&mean, &std_dev)| Site { mean, std_dev })
                .collect(),
            weight: components.weights[j],
            amount: 1.0,
        }
    }

    /// The share of the rows that it accounts for.
    pub(super) fn mass(&self) -> f64 {
        self.weight * self.amount
    }

    /// Moves it to the nearest point of a cell.
    pub(super) fn move_into(&mut self, cell: usize, spans: &[Span]) {
        self.cell = cell;
        for (site, span) in self.sites.iter_mut().zip(spans) {
            *site = span.nearest(*site);
        }
    }
}

/// About the squared distance in Fisher's metric, if that is small.
pub(super) fn squared_distance(a: &[Site], b: &[Site]) -> f64 {
    let on_axis = |(a, b): (&Site, &Site)| {
        let unit = a.std_dev.midpoint(b.std_dev);
        square((a.mean - b.mean) / unit) + 2.0 * square((a.std_dev - b.std_dev) / unit)
    };
    a.iter().zip(b).map(on_axis).sum()
}

/// The atoms that have any amount, as an ordinary mixture.
pub(super) fn as_mixture(atoms: &[Atom], d: usize) -> Components {
    let mut mixture = Components::empty(d);
    for atom in atoms.iter().filter(|atom| atom.mass() > 0.0) {
        mixture.push_sites(atom.mass(), &atom.sites);
    }
    mixture
}

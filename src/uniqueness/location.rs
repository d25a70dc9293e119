//! Where the stationary measure lies in (ω, t, u): step 4 of docs/uniqueness.md.

use super::enclosed::magnitude;
use super::krawczyk::Stationary;
use crate::geometry::axis::width_squared;
use crate::geometry::point::{Coordinate, Point};
use crate::measure::Measure;
use crate::numeric::interval::Interval;

impl Stationary<'_> {
    /// Whether it is a measure on the domain with as many atoms as the centre, and on the same faces.
    pub(super) fn is_admissible(&self) -> bool {
        (0..self.equations.centre.len()).all(|atom| {
            let is_positive = self.weight(atom).lower() > 0.0;
            let is_distinct = (0..atom).all(|other| self.are_apart(atom, other));
            is_positive && self.keeps_its_face(atom) && is_distinct
        })
    }

    /// Bounds its distance from `measure` in each ω, t and u, atom by atom.
    pub(super) fn distance_from(&self, measure: &Measure) -> f64 {
        let mut distance = 0.0f64;
        for (atom, (omega, x)) in measure.atoms().enumerate() {
            distance = distance.max(magnitude(self.weight(atom) - omega));
            for (i, &given) in x.iter().enumerate() {
                distance = distance.max(magnitude(self.coordinate(atom, i) - given));
            }
        }
        distance
    }

    /// Whether coordinate `i` of an atom is held on a bound of the domain.
    pub(super) fn is_held(&self, atom: usize, i: usize) -> bool {
        let x = self.equations.centre.point(atom);
        self.equations.problem.domain.blocks(x, i, 0.0)
    }

    /// The number of atoms that have a coordinate held.
    pub(super) fn atoms_on_boundary(&self) -> usize {
        let is_on_boundary = |&atom: &usize| self.coordinates().any(|i| self.is_held(atom, i));
        let atoms = 0..self.equations.centre.len();
        atoms.filter(is_on_boundary).count()
    }

    /// The indices of a point's coordinates.
    pub(super) fn coordinates(&self) -> core::ops::Range<usize> {
        0..2 * self.equations.problem.dimension()
    }

    /// Encloses the offset of an atom from the centre's, along coordinate `i`.
    pub(super) fn offset(&self, atom: usize, i: usize) -> Interval {
        let radius = self.radii[atom * self.equations.block_len() + 1 + i];
        Interval::around(0.0, radius) / self.equations.centre.omega()[atom]
    }

    /// Encloses the weight of an atom.
    fn weight(&self, atom: usize) -> Interval {
        let moved = self.atom_move(atom);
        Interval::around(moved.omega, moved.weight)
    }

    /// Encloses coordinate `i` of an atom.
    fn coordinate(&self, atom: usize, i: usize) -> Interval {
        let x = Point::new(self.equations.centre.point(atom));
        if self.is_held(atom, i) {
            return x.coordinates()[i].into();
        }

        let offset = self.offset(atom, i);
        let coordinate = Coordinate::at(i, x.dimension());
        let (t, u) = x.axis(coordinate.axis());
        let v_squared = width_squared(Interval::from(u), self.equations.problem.tau.into());

        match coordinate {
            Coordinate::Mean(_) => v_squared.sqrt() * offset + t,
            // u² and v² change by the same amount.
            Coordinate::StdDev(_) => {
                let growth = (offset * 2.0).exp() - 1.0;
                (v_squared * growth + Interval::from(u).square()).sqrt()
            }
        }
    }

    /// Whether each coordinate of an atom that is not held lies strictly between its bounds.
    fn keeps_its_face(&self, atom: usize) -> bool {
        let domain = self.equations.problem.domain;
        let mut free = self.coordinates().filter(|&i| !self.is_held(atom, i));
        free.all(|i| {
            let enclosure = self.coordinate(atom, i);
            domain.lower()[i] < enclosure.lower() && enclosure.upper() < domain.upper()[i]
        })
    }

    fn are_apart(&self, atom: usize, other: usize) -> bool {
        let difference = |i| self.coordinate(atom, i) - self.coordinate(other, i);
        self.coordinates().any(|i| !difference(i).contains(0.0))
    }
}

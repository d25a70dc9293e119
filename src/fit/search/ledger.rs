//! The moves that were proposed for components that have not changed since.
//!
//! A round changes a few components of many. Those that it leaves where they were would get the same
//! proposals again, so they are remembered. A move that is made is always checked on the whole
//! mixture, so one that is a little out of date does no harm.

use super::moves::{Kind, Move};
use crate::likelihood::{Ascent, Components};
use crate::numeric::square;
use alloc::vec::Vec;

/// A component has not changed while it is within this share of a penalty, in nats over its rows, of
/// what it was.
const UNCHANGED: f64 = 0.03;
/// A component is forgotten once it has been missing from this many mixtures in a row. Until then it
/// may be back, after a trial that failed.
const PATIENCE: u32 = 8;

#[derive(Default)]
pub(super) struct Ledger {
    /// In the order of their names.
    entries: Vec<Entry>,
    names_given: usize,
    /// The entry of each component of the mixture that was last seen.
    places: Vec<usize>,
}

struct Entry {
    name: usize,
    /// The one component, as it was.
    component: Components,
    absences: u32,
    /// Its index in the mixture that was last seen.
    index: Option<usize>,
    /// Those that are about it. They remove components by name.
    moves: Vec<Move>,
}

impl Ledger {
    /// Recognises the components of `state`. The other methods then take their indices.
    pub(super) fn turn_to(&mut self, state: &Ascent, penalty: f64) {
        self.entries.retain(|entry| entry.absences < PATIENCE);
        for entry in &mut self.entries {
            entry.index = None;
            entry.absences += 1;
        }

        self.places.clear();
        let mut next = 0;
        for j in 0..state.components.len() {
            let room = UNCHANGED * penalty / state.moments.count(j);
            let is_own = |&place: &usize| {
                let entry = &self.entries[place];
                entry.index.is_none() && is_within(room, &entry.component, &state.components, j)
            };

            // Components mostly keep their order, so each search begins where the last one ended.
            let known = (next..self.entries.len()).chain(0..next).find(is_own);
            let place = known.unwrap_or_else(|| self.enter(state.components.select([j])));
            self.entries[place].index = Some(j);
            self.entries[place].absences = 0;
            self.places.push(place);
            next = known.map_or(next, |place| place + 1);
        }
    }

    /// The move of this kind for component j, if nothing that it would remove has changed.
    pub(super) fn recall(&self, kind: Kind, j: usize) -> Option<Move> {
        let moves = &self.entries[self.places[j]].moves;
        let mut recalled = moves.iter().find(|known| known.kind == kind)?.clone();
        for removed in &mut recalled.removed {
            let place = self
                .entries
                .binary_search_by_key(removed, |entry| entry.name);
            *removed = self.entries[place.ok()?].index?;
        }
        Some(recalled)
    }

    pub(super) fn note(&mut self, mut proposed: Move) {
        let place = self.places[proposed.removed[0]];
        for removed in &mut proposed.removed {
            *removed = self.entries[self.places[*removed]].name;
        }

        let moves = &mut self.entries[place].moves;
        moves.retain(|known| known.kind != proposed.kind);
        moves.push(proposed);
    }

    fn enter(&mut self, component: Components) -> usize {
        self.entries.push(Entry {
            name: self.names_given,
            component,
            absences: 0,
            index: None,
            moves: Vec::new(),
        });
        self.names_given += 1;
        self.entries.len() - 1
    }
}

/// Whether component j diverges from the one `known` by at most `room` nats a row, to second order.
fn is_within(mut room: f64, known: &Components, components: &Components, j: usize) -> bool {
    room -= 0.5 * square(known.weights[0] / components.weights[j] - 1.0);

    let before = known.mean(0).iter().zip(known.std_devs(0));
    let now = components.mean(j).iter().zip(components.std_devs(j));
    before
        .zip(now)
        .all(|((old_mean, old_sigma), (mean, sigma))| {
            room -= (0.5 * square(mean - old_mean) + square(sigma - old_sigma)) / square(*sigma);
            room >= 0.0
        })
}

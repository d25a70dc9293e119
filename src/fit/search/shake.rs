//! Leaving a local maximum at random, for data that have many.
//!
//! Where the data are no mixture of Gaussians, many ways to cover them score nearly alike, and no
//! single move leads from one to another. So a few neighbours are replaced at random, the search
//! climbs from there, and it walks on from the result unless that is much worse.

use super::local::{CLOSE, ROUGH, Search};
use super::moves::Kind;
use super::neighbourhood::FAINT;
use super::rounds::{Hearing, Optimum};
use super::seeding::spread_out;
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Shares};
use crate::numeric::random::{Random, index_at};
use alloc::vec::Vec;
use libm::log;

/// There are taken to be many maxima if a split fell short by less than this share of a penalty. In a
/// sample of a true mixture the best falls short by over half.
const NEAR_THING: f64 = 0.35;
/// The work of all the shakes, which is about a second's.
const WORK: f64 = 1.2e9;
/// There are none if that is worth fewer whole passes than this.
const LEAST_PASSES: f64 = 400.0;
/// The most walks from fresh starts, after the first.
const FRESH_WALKS: usize = 3;
/// A walk ends once this many shakes for each component have failed, if none has gained.
const FIRST_PATIENCE: usize = 4;
/// Or else this many in a row.
const PATIENCE: usize = 16;
/// A shake that gains less than this share of a penalty counts as a failure.
const NOTABLE_GAIN: f64 = 0.1;
/// The walk goes on from a shake that loses about this share of a penalty.
const WARMTH: f64 = 0.02;
/// One that loses this many penalties at first is given up.
const HOPELESS: f64 = 2.0;

/// The most neighbours that are replaced. More reach farther, and less often gain.
const MOST_REPLACED: usize = 5;
/// From one fewer to this many more take their place.
const MOST_ADDED: usize = 2;
/// Each starts with this share of the width of them all.
const WIDTH: f64 = 0.85;

impl Search<'_, '_> {
    /// The best that shakes lead to from `optimum`, if it shows signs of being one of many.
    pub(super) fn shake(&mut self, mut optimum: Optimum, random: &mut Random) -> Result<Optimum> {
        let penalty = self.criterion.penalty;
        let pass = self.table.work_per_component() * optimum.state.components.len() as f64;
        if optimum.best_split < -NEAR_THING * penalty || LEAST_PASSES * pass > WORK {
            return Ok(optimum);
        }

        let last_work = self.work() + WORK;
        optimum = self.optimise(optimum.state, Hearing::Full)?;
        let first_score = self.criterion.score(&optimum.state);
        optimum = self.walk(optimum, last_work, random)?;

        // A walk can be caught in its first valley. Where it gained, there are other valleys too.
        let has_gained =
            self.criterion.score(&optimum.state) > first_score + NOTABLE_GAIN * penalty;
        for _ in 0..FRESH_WALKS {
            if !has_gained || self.work() >= last_work || self.is_stopped() {
                break;
            }

            let count = optimum.state.components.len();
            let seeds = spread_out(self.table, self.criterion.columns, count, random)?;
            let start = self.prune(seeds)?;
            let start = self.optimise(start, Hearing::Brief)?;
            let other = self.walk(start, last_work, random)?;
            if self.improves(&other.state, &optimum.state) {
                optimum = other;
            }
        }
        self.optimise(optimum.state, Hearing::Full)
    }

    /// The best of one walk of shakes from `optimum`, which ends by the `last_work`.
    fn walk(
        &mut self,
        mut optimum: Optimum,
        last_work: f64,
        random: &mut Random,
    ) -> Result<Optimum> {
        let penalty = self.criterion.penalty;
        let mut walker = optimum.state.clone();
        let mut shares = self.data.shares(&walker.components, FAINT)?;
        let mut failures = 0;
        let mut patience = FIRST_PATIENCE;
        while failures < patience * walker.components.len()
            && self.work() < last_work
            && !self.is_stopped()
        {
            failures += 1;

            // Metropolis's rule, as the score that this shake must reach.
            let least = self.criterion.score(&walker) + WARMTH * penalty * log(random.uniform());
            let start = self.shaken(&walker.components, &shares, random);
            let next = self.climb(start, least)?;
            if self.criterion.score(&next) < least || next.components.len() > self.max_components {
                continue;
            }

            walker = next;
            let gain = self.criterion.score(&walker) - self.criterion.score(&optimum.state);
            if gain > NOTABLE_GAIN * penalty {
                failures = 0;
                patience = PATIENCE;
            }
            if self.improves(&walker, &optimum.state) {
                optimum = self.optimise(walker, Hearing::Brief)?;
                walker = optimum.state.clone();
            }
            shares = self.data.shares(&walker.components, FAINT)?;
        }
        Ok(optimum)
    }

    /// A short search from `start`, which goes on only while it might come to score `least`.
    fn climb(&mut self, start: Components, least: f64) -> Result<Ascent> {
        let refined = self.refine(start, ROUGH)?;
        if self.criterion.score(&refined) < least - HOPELESS * self.criterion.penalty {
            return Ok(refined);
        }

        let grown = self.grow(refined)?;
        let splits = self.propose(&grown, Kind::LoneSplit)?;
        let mut state = self
            .try_within_cap(&grown, &splits, ROUGH)?
            .unwrap_or(grown);
        if self.criterion.score(&state) > least - ROUGH * self.criterion.penalty {
            self.refine_further(&mut state, CLOSE)?;
        }
        Ok(state)
    }

    /// `components` with one and its neighbours replaced by others, at random rows of theirs.
    fn shaken(&self, components: &Components, shares: &Shares, random: &mut Random) -> Components {
        let mut draw = |count: usize| index_at(random.uniform(), count);
        let first = draw(components.len());
        let neighbours = components.nearest(first, draw(MOST_REPLACED));

        let mut gone = Vec::from([first]);
        let mut whole = components.select([first]);
        for neighbour in neighbours {
            gone.push(neighbour.index);
            whole.extend(&components.select([neighbour.index]));
            whole = whole.merged(0, 1);
        }
        let mut next = components.select((0..components.len()).filter(|j| !gone.contains(j)));

        let added = (gone.len() - 1 + draw(MOST_ADDED + 2)).max(usize::from(next.is_empty()));
        for _ in 0..added {
            let mut born = whole.clone();
            born.weights[0] /= added as f64;

            let rows = &shares.rows[gone[draw(gone.len())]];
            if !rows.is_empty() {
                self.move_to_row(&mut born, rows[draw(rows.len())] as usize);
            }
            next.extend(&born);
        }
        next.rescale(1.0);
        next
    }

    fn move_to_row(&self, component: &mut Components, row: usize) {
        for k in 0..component.d {
            let cell = self.table.column(k)[row];
            if !cell.is_nan() {
                component.mean_mut(0)[k] = cell;
                component.std_devs_mut(0)[k] *= WIDTH;
            }
        }
    }
}

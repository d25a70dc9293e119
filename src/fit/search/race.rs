//! How the starts of one move compete.
//!
//! Each gets a few steps, its *heats*, and the best goes on to a *final*, until its outcome is clear.

use super::criterion::Criterion;
use super::moves::{Kind, Move};
use super::neighbourhood::Neighbourhood;
use super::splits::{self, Cuts};
use crate::error::Result;
use crate::likelihood::{Ascent, Components};
use alloc::vec::Vec;

/// The most steps of a start's heats, and of a final.
const MAX_STEPS: usize = 30;
/// Where components overlap, the heats pass over about this many cells: more where they are cheap.
const OVERLAP_HEAT_CELLS: usize = 10_000;
/// But there are at least this many.
const LEAST_OVERLAP_HEATS: usize = 4;
/// A start near a saddle looks settled before it has begun to move, so it takes up to this many
/// steps whatever its outlook.
const SADDLE_STEPS: usize = 6;
/// A start is given up if this many times its outlook would still leave it far short.
const OPTIMISM: f64 = 10.0;
/// A shortfall below this many nats a row is not far: the likelihood is flat there, and the outlook
/// misleads.
const FLAT_SHORTFALL: f64 = 1e-3;

/// How long a race lasts.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    heats: usize,
    final_steps: usize,
    /// A start has settled once its outlook is this share of the penalty, or of its gain if larger.
    settled: f64,
    /// This share of the penalty below no gain is far short.
    far_short: f64,
    /// A gain of this share of the penalty is enough: the whole mixture's refinement will add the rest.
    enough: f64,
}

impl Pace {
    /// Its starts are near their ends, so their first pass tells them apart.
    pub(super) const REMOVAL: Self = Self {
        heats: 0,
        final_steps: MAX_STEPS,
        settled: 0.01,
        far_short: 1.0,
        enough: 0.9,
    };
    pub(super) const QUICK_REMOVAL: Self = Self {
        final_steps: 2,
        settled: 0.1,
        ..Self::REMOVAL
    };
    /// With the neighbours fixed, the starts soon tell apart.
    pub(super) const LONE_SPLIT: Self = Self {
        heats: 2,
        final_steps: MAX_STEPS,
        settled: 0.005,
        far_short: 0.5,
        enough: f64::INFINITY,
    };
    pub(super) const QUICK_SPLIT: Self = Self {
        heats: 1,
        final_steps: 3,
        settled: 0.1,
        far_short: 0.0,
        enough: 3.0,
    };
}

/// Some components, the rows near them, and the score to beat there.
pub(super) struct Group<'a> {
    members: Vec<usize>,
    pub rows: Neighbourhood,
    pub score: f64,
    criterion: &'a Criterion<'a>,
    /// The passes over the rows so far, each counted once for each of its components.
    passes: usize,
}

impl<'a> Group<'a> {
    pub(super) fn new(
        members: Vec<usize>,
        rows: Neighbourhood,
        state: &Ascent,
        criterion: &'a Criterion<'a>,
    ) -> Self {
        let costs = members.iter().map(|&j| criterion.cost(state, j));
        Self {
            score: rows.log_likelihood - costs.sum::<f64>(),
            passes: members.len(),
            members,
            rows,
            criterion,
        }
    }

    /// The pace for starts that overlap.
    pub(super) fn overlap_pace(&self) -> Pace {
        let heats = OVERLAP_HEAT_CELLS / (1 + self.rows.table.cells.len());
        Pace {
            heats: heats.clamp(LEAST_OVERLAP_HEATS, MAX_STEPS),
            ..Pace::LONE_SPLIT
        }
    }

    /// Ways to cut the group's rows in two, if `parent` is their one Gaussian.
    pub(super) fn cuts(&self, parent: &Components, cuts: Cuts) -> Result<Vec<Components>> {
        splits::starts(&self.rows.table, &self.rows.membership()?, parent, cuts)
    }

    /// The move that puts the best of `starts` in the group's place. Its gain is -∞ if there is none.
    pub(super) fn race(mut self, kind: Kind, starts: Vec<Components>, pace: Pace) -> Result<Move> {
        let mut best: Option<Ascent> = None;
        for start in starts {
            self.passes += start.len();
            let mut ascent = Ascent::new(start, &self.rows.evaluator(), &self.criterion.floors)?;
            self.advance(&mut ascent, pace.heats, pace)?;

            let is_beaten = best
                .as_ref()
                .is_some_and(|best| self.gain(best) >= self.gain(&ascent));
            if !is_beaten {
                best = Some(ascent);
            }
        }

        let Some(mut winner) = best else {
            let nothing = Components::empty(self.rows.table.d);
            return Ok(self.into_move(kind, nothing, f64::NEG_INFINITY));
        };
        self.advance(&mut winner, pace.final_steps, pace)?;

        // A split is none if one of its halves has lost all its rows.
        let is_undone = kind.splits() && winner.components.len() <= self.members.len();
        let gain = if is_undone {
            f64::NEG_INFINITY
        } else {
            self.gain(&winner)
        };
        Ok(self.into_move(kind, winner.components, gain))
    }

    pub(super) fn into_move(self, kind: Kind, added: Components, gain: f64) -> Move {
        Move {
            kind,
            work: self.passes as f64 * self.rows.table.work_per_component(),
            removed: self.members,
            added,
            gain,
            is_heard: false,
        }
    }

    fn gain(&self, ascent: &Ascent) -> f64 {
        self.criterion.score(ascent) - self.score
    }

    /// Takes up to `steps` steps, and stops early once the outcome is clear.
    fn advance(&mut self, ascent: &mut Ascent, steps: usize, pace: Pace) -> Result<()> {
        let penalty = self.criterion.penalty;
        let far_short = (pace.far_short * penalty).max(FLAT_SHORTFALL * self.rows.table.total());
        let least_steps = pace.heats.min(steps.saturating_sub(1)).min(SADDLE_STEPS);

        for taken in 0..steps {
            let gain = self.gain(ascent);
            let hope = gain + OPTIMISM * ascent.outlook;
            let is_hopeless = hope < -far_short.max(penalty);
            let is_settled = hope < -far_short || ascent.outlook < pace.settled * penalty.max(gain);
            if is_hopeless || gain > pace.enough * penalty || (is_settled && taken >= least_steps) {
                break;
            }

            self.passes += ascent.components.len();
            ascent.step(&self.rows.evaluator(), &self.criterion.floors)?;
        }
        Ok(())
    }
}

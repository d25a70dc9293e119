//! When a search looks ahead, and how it is cut into rounds. No bound rests on this.
//!
//! Once the open boxes outgrow their room they leave depth first, and the least bound stands still
//! until the very end. That is the fastest way to end, and the worst to be cut short. So a search
//! that is far from its end first aims for a bound that it can reach soon.

use super::forecast::Forecast;
use super::item::Reading;
use super::{Goal, Search, split_below};
use crate::certificate::boxes::Batch;
use crate::certificate::extent::cut;
use crate::control::Control;
use crate::error::Result;
use crate::numeric::random::{Random, index_at};
use crate::threads::Crew;

/// The boxes before the first forecast. Most searches in one column end sooner.
const FIRST_FORECAST: u64 = 1 << 13;
/// The boxes done grow by this factor from one forecast to the next, and from round to round.
const GROWTH: u64 = 8;
/// A forecast bounds one box for each this many that were bounded before.
const BOXES_DONE_PER_DIVED: u64 = 32;
/// No round is cut before this many boxes, up to which the order of the boxes serves as well.
const LEAST_BOXES_FOR_ROUNDS: u64 = 1 << 18;
/// A search goes straight on if it is forecast to end within this many times the boxes done. So
/// rounds add at most about `GROWTH` parts in this many to one that ends.
const STRAIGHT_GROWTH: f64 = 32.0;

/// All of its times are counts of boxes, so that a result does not depend on the clock.
pub(super) struct Plan {
    /// The threshold of this round is at most this. It is +∞ until a forecast lowers it.
    pub ceiling: f64,
    next_forecast: u64,
    /// When rounds may first be cut.
    rounds_from: u64,
    /// When the search is forecast to end.
    last_box: u64,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            ceiling: f64::INFINITY,
            next_forecast: FIRST_FORECAST,
            rounds_from: LEAST_BOXES_FOR_ROUNDS,
            last_box: 0,
        }
    }
}

impl Plan {
    /// Whether to forecast, with this many boxes `done`. A round with a ceiling runs to its end.
    pub(super) fn is_due(&self, done: u64) -> bool {
        done >= self.next_forecast && self.ceiling == f64::INFINITY
    }

    /// A new round first opens some boxes for a forecast to start from.
    pub(super) fn begin_round(&mut self, done: u64) {
        self.ceiling = f64::INFINITY;
        self.next_forecast = done + FIRST_FORECAST;
    }

    /// The boxes of the whole search, if there is a forecast that has not been passed.
    pub(super) fn expected_boxes(&self, done: u64) -> Option<u64> {
        (self.last_box > done).then_some(self.last_box)
    }
}

impl Search<'_> {
    /// Forecasts the rest of the search. If that is long, lowers the ceiling of this round.
    /// `batch` is empty, and serves as scratch.
    pub(super) fn revise_plan(
        &mut self,
        batch: &mut Batch,
        crew: &Crew,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<()> {
        self.plan.next_forecast = self.boxes.saturating_mul(GROWTH);
        if self.open.len() == 0 {
            return Ok(());
        }

        let foot = self.proved.max(self.open.least_bound());
        let mut forecast = Forecast::new(foot, self.threshold());
        let mut random = Random::new(self.boxes);
        let budget = self.boxes + self.boxes / BOXES_DONE_PER_DIVED;

        // A dive that finds its first box closed bounds nothing, so the dives are counted too.
        for _ in self.boxes..budget {
            if self.boxes >= budget || self.reason_to_stop(2, control).is_some() {
                break;
            }
            self.dive(&mut forecast, &mut random, batch, crew, scratch)?;
        }

        let done = self.boxes as f64;
        let left = forecast.boxes_to_reach(self.threshold());
        self.plan.last_box = (done + left) as u64;

        let wants_rounds = self.goal != Goal::Floor && self.boxes >= self.plan.rounds_from;
        if wants_rounds && left > STRAIGHT_GROWTH * done {
            self.plan.ceiling = forecast.threshold_within((GROWTH - 1) as f64 * done);
        }
        Ok(())
    }

    /// One dive of a [`Forecast`], which leaves the open boxes as they are and `batch` empty.
    fn dive(
        &mut self,
        forecast: &mut Forecast,
        random: &mut Random,
        batch: &mut Batch,
        crew: &Crew,
        scratch: &mut [f64],
    ) -> Result<()> {
        let tau = self.bounder.problem.tau;
        forecast.begin_dive();

        let mut like_it = self.open.len() as f64;
        let first = self.open.get(index_at(random.uniform(), self.open.len()));
        let Some(i) = split_below(first, self.threshold()) else {
            return Ok(());
        };
        forecast.note_splits(like_it, first.bound());
        batch.push_halves(first, i, cut(first.corners(), i, tau));

        while self.boxes + 2 <= self.settings.max_boxes {
            self.bound_all(batch, Reading::Always, crew, scratch)?;

            // The search would close a box that cannot be split, and aim no higher than its bound.
            for record in [0, 1].map(|half| batch.record(half)) {
                if record.split().is_none() {
                    self.close(record.bound());
                }
            }

            let splits = [0, 1].map(|half| split_below(batch.record(half), self.threshold()));
            let (half, i) = match splits {
                [None, None] => break,
                [Some(i), None] => (0, i),
                [None, Some(i)] => (1, i),
                [Some(below), Some(above)] => {
                    like_it *= 2.0;
                    [(0, below), (1, above)][index_at(random.uniform(), 2)]
                }
            };

            let record = batch.record(half);
            forecast.note_splits(like_it, record.bound());
            batch.descend(half, i, cut(record.corners(), i, tau));
        }
        batch.clear();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Outcome;
    use super::*;
    use crate::certificate::open_boxes::OpenBoxes;
    use crate::certificate::taylor::BoxBounder;
    use crate::numeric::workspace::split;
    use crate::{CertifySettings, Domain, ExactMixture, Measure, Problem, Progress};
    use core::ops::ControlFlow;
    use std::{vec, vec::Vec};

    const ALLOWANCE: f64 = 1e-4;
    /// ‖r‖ is 1. This overstates it, which makes the search long.
    const RESIDUAL: f64 = 60.0;

    /// Searches for the empty measure, whose J' is least at y's one atom, where it is 0.
    /// Returns the forecasts too.
    fn search(max_boxes: u64, plan: Plan) -> (Outcome, Vec<u64>) {
        let atom = [0.1, -0.2, 1.0, 0.7];
        let y = ExactMixture::new(Measure::new(2, &[1.0], &atom).unwrap(), 0.5).unwrap();
        let domain = Domain::new(&[-2.0, -2.0, 0.3, 0.3], &[2.0, 2.0, 3.0, 3.0]).unwrap();
        let problem = Problem::new(&y, 1.0, domain).unwrap();
        let bounder = BoxBounder {
            problem: &problem,
            measure: &Measure::new(2, &[], &[]).unwrap(),
            residual: RESIDUAL,
        };

        let settings = CertifySettings::default()
            .max_boxes(max_boxes)
            .open_boxes(512);
        let mut workspace = vec![0.0; settings.workspace_len(&problem, 1)];
        let [open, batch, scratch] = split(&mut workspace, settings.layout(&problem, 1)).unwrap();
        let open = OpenBoxes::new(settings.open_boxes, 2, open);
        let mut best = [0.0; 4];
        let mut search = Search::new(
            bounder,
            &settings,
            Goal::BestBound,
            ALLOWANCE,
            open,
            &mut best,
        );
        search.plan = plan;

        let mut forecasts = Vec::new();
        let mut note = |progress: &Progress| {
            forecasts.extend(progress.total);
            ControlFlow::Continue(())
        };
        let mut control = Control::new().on_progress(&mut note);
        let outcome = search.run(1.0 - RESIDUAL, Batch::new(2, batch), &mut control, scratch);

        forecasts.dedup();
        (outcome.unwrap(), forecasts)
    }

    #[test]
    fn the_forecasts_are_near_the_boxes_that_a_search_takes() {
        let (outcome, forecasts) = search(u64::MAX, Plan::default());
        assert!(outcome.least_bound >= -ALLOWANCE && !forecasts.is_empty());

        for forecast in forecasts {
            let ratio = forecast as f64 / outcome.boxes as f64;
            assert!(
                (0.5..2.0).contains(&ratio),
                "{forecast} of {}",
                outcome.boxes
            );
        }
    }

    #[test]
    fn rounds_give_a_better_bound_when_cut_short_and_the_same_at_the_end() {
        let early_rounds = || Plan {
            next_forecast: 1024,
            rounds_from: 0,
            ..Plan::default()
        };

        let (plain, _) = search(20_000, Plan::default());
        let (in_rounds, _) = search(20_000, early_rounds());
        assert!(plain.least_bound / 4.0 < in_rounds.least_bound);
        assert!(in_rounds.least_bound < -ALLOWANCE);

        let (whole, _) = search(u64::MAX, early_rounds());
        assert!(whole.stop.is_none());
        assert!((-ALLOWANCE..=0.0).contains(&whole.least_bound));
    }
}

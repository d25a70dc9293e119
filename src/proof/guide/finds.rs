//! The best mixture that has been found for each number of components.
//!
//! They prove nothing. They are what can refute a model, and they tell the search which counts come
//! too close to be ruled out.

use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Limits, Passes, log_normaliser};
use crate::proof::rows::RowSet;
use crate::proof::scope::{Grade, Scope};
use crate::threads::Crew;
use crate::validate::LARGEST;
use alloc::collections::BTreeMap;

/// The nats a row that a find may have left to gain, as for a fit.
const FINAL_TOLERANCE: f64 = 1e-10;
/// The same for a trial on the coarsest rows, which only has to tell one maximum from another.
const TRIAL_TOLERANCE: f64 = 1e-6;
/// The most steps for a find.
const FINAL_STEPS: usize = 2000;
/// The most for a trial.
const TRIAL_STEPS: usize = 60;
/// The cells times components that a trial may pass over, beyond its first few steps.
const TRIAL_WORK: usize = 100_000_000;
/// The steps between two polls of the control.
const STEPS_PER_POLL: usize = 5;
/// A trial must beat the best so far by this many times its tolerance to be another maximum.
const NEW_MAXIMUM: f64 = 10.0;

/// A mixture above the floors.
#[derive(Clone)]
pub(crate) struct Find {
    pub components: Components,
    /// An estimate, on the rows that it was climbed on.
    pub log_likelihood: f64,
}

#[derive(Default)]
pub(in crate::proof) struct Finds {
    /// By count, on the data.
    best: BTreeMap<usize, Find>,
    /// By count, the best log-likelihood of a trial.
    best_trials: BTreeMap<usize, f64>,
}

impl Finds {
    pub(in crate::proof) fn best(&self, count: usize) -> Option<&Find> {
        self.best.get(&count)
    }

    /// -∞ if there is none.
    pub(in crate::proof) fn best_log_likelihood(&self, count: usize) -> f64 {
        self.best(count)
            .map_or(f64::NEG_INFINITY, |find| find.log_likelihood)
    }

    /// The largest count that has a find.
    pub(in crate::proof) fn most_components(&self) -> usize {
        self.best.keys().next_back().copied().unwrap_or(0)
    }

    /// Records a trial. Returns whether it reached a higher maximum than any before it.
    pub(in crate::proof) fn is_promising(&mut self, trial: &Find, scope: &Scope) -> bool {
        let best = self
            .best_trials
            .entry(trial.components.len())
            .or_insert(f64::NEG_INFINITY);
        let is_new =
            trial.log_likelihood > *best + NEW_MAXIMUM * TRIAL_TOLERANCE * scope.exact.total();
        if is_new {
            *best = trial.log_likelihood;
        }
        is_new
    }

    /// Keeps `find` if it is the best of its count. Returns whether it is.
    pub(in crate::proof) fn keep(&mut self, find: &Find) -> bool {
        let count = find.components.len();
        let is_best = find.log_likelihood > self.best_log_likelihood(count);
        if is_best {
            self.best.insert(count, find.clone());
        }
        is_best
    }
}

/// Climbs from `start` for a short while, on the coarsest rows.
pub(in crate::proof) fn trial(scope: &Scope, start: Components) -> Result<Find> {
    let rows = scope.rows(Grade::COARSEST);
    let work_per_step = rows.len().saturating_mul(rows.d * start.len());
    let limits = Limits {
        tolerance: TRIAL_TOLERANCE * rows.total(),
        steps: (TRIAL_WORK / work_per_step).clamp(STEPS_PER_POLL, TRIAL_STEPS),
    };

    let data = rows.evaluator(Crew::solo());
    let mut ascent = Ascent::new(start, &data, &scope.floors)?;
    ascent.converge(&data, &scope.floors, limits, &mut Control::new())?;
    Ok(Find {
        log_likelihood: with_constant(rows, ascent.log_likelihood()),
        components: ascent.components,
    })
}

/// Climbs from `start` to the nearest maximum, or until `control` stops. `nodes` is what the control
/// is told of the progress.
pub(in crate::proof) fn converged(
    scope: &Scope,
    start: Components,
    crew: &Crew,
    control: &mut Control,
    nodes: u64,
) -> Result<Find> {
    let data = scope.rows(scope.grade_for(scope.tolerance)).evaluator(crew);
    let limits = Limits {
        tolerance: FINAL_TOLERANCE * scope.exact.total(),
        steps: STEPS_PER_POLL,
    };

    let mut ascent = Ascent::new(start, &data, &scope.floors)?;
    for _ in 0..FINAL_STEPS / STEPS_PER_POLL {
        if control.poll(Stage::Prove, nodes, None).is_some()
            || ascent.converge(&data, &scope.floors, limits, &mut Control::new())?
                == Status::Converged
        {
            break;
        }
    }

    // A step can overshoot the limits that every mixture is held to.
    let mut components = ascent.components.sorted();
    for coordinate in &mut components.points {
        *coordinate = coordinate.clamp(-LARGEST, LARGEST);
    }
    components.rescale(1.0);
    evaluated(&scope.exact, components, crew)
}

/// `components` as they are, with their log-likelihood on `rows`.
pub(in crate::proof) fn evaluated(
    rows: &RowSet,
    components: Components,
    crew: &Crew,
) -> Result<Find> {
    let moments = rows.evaluator(crew).moments(&components)?;
    Ok(Find {
        log_likelihood: with_constant(rows, moments.log_likelihood()),
        components,
    })
}

fn with_constant(rows: &RowSet, log_likelihood: f64) -> f64 {
    log_likelihood + rows.total() * log_normaliser(rows.d)
}

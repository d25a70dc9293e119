//! A proof from start to finish, in the order that lets a short run say the most.

use super::campaign::{Field, Relaxed};
use super::conclusion::Conclusion;
use super::contest::{Adopt, Contest};
use super::evidence::Evidence;
use super::examination::Effort;
use super::guide::finds::{self, Find, Finds};
use super::guide::{starts, work};
use super::ledger::Ledger;
use super::node::Cells;
use super::opening;
use super::result::Proof;
use super::schedule::{Prospect, Schedule};
use super::scope::{Grade, Scope};
use super::settings::ProveSettings;
use crate::bound::priced::corners;
use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::likelihood::Components;
use crate::mixture::Mixture;
use crate::observation::rows::Rows;
use crate::threads::Crew;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// A proof's nodes are those of its trees, and one for this many boxes, which take about as long.
const BOXES_PER_NODE: u64 = 256;
/// The counts below the model's for which mixtures are sought before the search begins.
const COUNTS_BELOW: usize = 8;
/// The work, a second or two, that the search goes on for when it cannot certify the model. That
/// still narrows the bounds, and may find a better rival.
const SPARE_WORK: u64 = 1_500_000_000;
/// About the nats that the rounding terms of a bound add, for each row.
const ROUNDING_PER_ROW: f64 = 1e-13;
/// The bounds get this many times the work of the trials from nodes that are not telling.
const BOUNDING_TURNS: u64 = 16;

/// What is to be proved.
pub(crate) struct Question<'a> {
    pub rows: Rows<'a>,
    pub model: &'a Mixture,
    /// The floor of each column.
    pub floors: Vec<f64>,
    /// A mixture that may beat the model, if one is at hand.
    pub challenger: Option<Components>,
    pub settings: &'a ProveSettings,
}

/// Answers the question. `adopt` is asked about each mixture that beats the model, and the proof is
/// about the last that it accepts.
pub(crate) fn search(
    question: Question,
    adopt: Adopt,
    crew: &Crew,
    control: &mut Control,
) -> Result<Proof> {
    let Question {
        rows,
        model,
        floors,
        challenger,
        settings,
    } = question;
    let room = evidence_room(&rows, settings);
    let scope = Scope::new(&rows, floors, settings.bic_gap / 2.0, room)?;
    let contest = Contest::new(&scope, model, settings.bic_gap, settings.same_count, adopt)?;
    let domain = Rc::new(Cells::of_one(scope.domain()));
    let ledger = Ledger::new(opening::level_line(&scope, &domain)?);
    let mut search = Search {
        scope: &scope,
        domain,
        settings,
        crew,
        control,
        schedule: Schedule::new(&scope, contest.targets()),
        contest,
        finds: Finds::default(),
        ledger,
        effort: Effort::default(),
        trial_work: 0,
    };

    // A model that is not even a local maximum is refuted at once.
    search.climb_from_model()?;
    if let Some(challenger) = challenger {
        search.climb(challenger)?;
    }

    search.seek_neighbouring_counts()?;

    let limit = search.bound()?;
    let conclusion = Conclusion {
        scope: &scope,
        contest: &search.contest,
        finds: &search.finds,
        ledger: &search.ledger,
        nodes: search.nodes(),
        limit,
    };
    conclusion.proof(&rows, model)
}

/// The planes that the evidence may hold: none unless it is wanted and the table is small enough.
fn evidence_room(rows: &Rows, settings: &ProveSettings) -> usize {
    let counted = (0..rows.data.rows())
        .filter(|&row| rows.counts(row))
        .count();
    if settings.evidence && Evidence::fits(counted, rows.data.columns()) {
        Evidence::most_planes(counted)
    } else {
        0
    }
}

struct Search<'a, 'c> {
    scope: &'a Scope,
    domain: Rc<Cells>,
    settings: &'a ProveSettings,
    crew: &'a Crew,
    control: &'a mut Control<'c>,
    contest: Contest<'a>,
    finds: Finds,
    ledger: Ledger,
    schedule: Schedule<'a>,
    effort: Effort,
    /// The work of the trials from relaxed mixtures.
    trial_work: u64,
}

impl Search<'_, '_> {
    fn climb_from_model(&mut self) -> Result<()> {
        let model = self.contest.model.find.clone();
        if model.components.is_above(&self.scope.floors) {
            self.finds.keep(&model);
        }
        self.climb(model.components)
    }

    /// Climbs from `start` to a maximum, and enters it.
    fn climb(&mut self, start: Components) -> Result<()> {
        let nodes = self.nodes();
        let find = finds::converged(self.scope, start, self.crew, self.control, nodes)?;
        self.enter(&find)?;

        // If one count is judged, a mixture of fewer components competes with some of them repeated.
        match self.contest.same_count {
            Some(count) if count > find.components.len() => self.enter(&Find {
                components: find.components.repeated_up_to(count),
                ..find
            }),
            _ => Ok(()),
        }
    }

    fn enter(&mut self, find: &Find) -> Result<()> {
        if self.finds.keep(find) && self.contest.enter(find)? {
            self.schedule = Schedule::new(self.scope, self.contest.targets());
        }
        Ok(())
    }

    /// Climbs on from a trial if it has reached a new maximum.
    fn follow_up(&mut self, trial: Find) -> Result<()> {
        if self.finds.is_promising(&trial, self.scope) && self.control.stopped().is_none() {
            self.climb(trial.components)?;
        }
        Ok(())
    }

    /// Finds good mixtures of one component, of one more than the model, and of a few less.
    fn seek_neighbouring_counts(&mut self) -> Result<()> {
        let model = self.contest.model.find.components.clone();
        let count = model.len();
        self.try_starts([model.heaviest(1)].into())?;
        if self.contest.same_count.is_none() {
            self.try_starts(starts::splits(&model))?;
        }

        let mut larger = model;
        for smaller_count in (2..count).rev().take(COUNTS_BELOW) {
            self.try_starts(starts::merges(&larger))?;
            let Some(find) = self.finds.best(smaller_count) else {
                break;
            };
            larger = find.components.clone();
        }
        Ok(())
    }

    /// Gives each start a trial, and climbs on from the best.
    fn try_starts(&mut self, starts: Vec<Components>) -> Result<()> {
        let mut best: Option<Find> = None;
        for start in starts {
            if self
                .control
                .poll(Stage::Prove, self.nodes(), None)
                .is_some()
            {
                break;
            }
            let trial = finds::trial(self.scope, start)?;
            if best
                .as_ref()
                .is_none_or(|best| trial.log_likelihood > best.log_likelihood)
            {
                best = Some(trial);
            }
        }
        best.map_or(Ok(()), |trial| self.follow_up(trial))
    }

    fn nodes(&self) -> u64 {
        self.effort.examinations + self.effort.boxes / BOXES_PER_NODE
    }

    /// Runs the campaigns. Returns the status of a model that they leave undecided.
    fn bound(&mut self) -> Result<Status> {
        let mut spare_work = 0;
        loop {
            if let Some(limit) = self.limit() {
                return Ok(limit);
            }

            let work = self.effort.work;
            match self.obstacle() {
                None => self.advance(Prospect::Certificate)?,
                Some(obstacle) if spare_work > SPARE_WORK => return Ok(obstacle),
                Some(_) => {
                    self.advance(Prospect::Bounds)?;
                    spare_work += self.effort.work - work;
                }
            }
        }
    }

    /// What ends the search now, if anything does.
    fn limit(&mut self) -> Option<Status> {
        if let Some(stopped) = self.control.poll(Stage::Prove, self.nodes(), None) {
            Some(stopped)
        } else if self.schedule.exact.is_done() {
            Some(Status::PrecisionLimit)
        } else if self.nodes() >= self.settings.max_nodes {
            Some(Status::BoxLimit)
        } else if self.schedule.exact.open_nodes() > self.settings.open_nodes {
            Some(Status::MemoryLimit)
        } else {
            None
        }
    }

    /// Why the search cannot be expected to certify the model, if it cannot.
    fn obstacle(&self) -> Option<Status> {
        if self.contest.rival.is_some() {
            Some(Status::Refuted)
        } else if self.schedule.exact.has_conceded
            || ROUNDING_PER_ROW * self.scope.exact.total() > self.scope.tolerance
        {
            Some(Status::PrecisionLimit)
        } else if self.scope.dimension() > corners::MAX_AXES {
            Some(Status::BoxLimit)
        } else {
            None
        }
    }

    fn advance(&mut self, prospect: Prospect) -> Result<()> {
        let mut field = Field {
            domain: &self.domain,
            standard: &self.contest.standard().find.components,
            finds: &self.finds,
            ledger: &mut self.ledger,
            crew: self.crew,
            effort: &mut self.effort,
        };
        match self.schedule.advance(&mut field, prospect)? {
            Some(relaxed) => self.refine(relaxed),
            None => Ok(()),
        }
    }

    /// Tries the ordinary mixture that is nearest to a `relaxed` one.
    fn refine(&mut self, relaxed: Relaxed) -> Result<()> {
        let is_due = relaxed.is_telling || BOUNDING_TURNS * self.trial_work < self.effort.work;
        if relaxed.atoms.is_empty() || !is_due {
            return Ok(());
        }

        self.trial_work += work::of_trial(self.scope.rows(Grade::COARSEST).len(), relaxed.count);
        let start = relaxed.atoms.reduced_to(relaxed.count);

        // The coarse rows of a trial can blur a lead that is there already.
        let rows = self.scope.rows(self.scope.grade_for(self.scope.tolerance));
        let find = finds::evaluated(rows, start, self.crew)?;
        if find.log_likelihood > self.finds.best_log_likelihood(find.components.len()) {
            self.climb(find.components)
        } else {
            self.try_starts(alloc::vec![find.components])
        }
    }
}

//! A proof from start to finish, in the order that lets a short run say the most.

use super::buffer::Spares;
use super::contest::{Adopt, Contest};
use super::examine::Examiner;
use super::finds::{self, Find, Finds};
use super::ledger::Claims;
use super::node::{Hint, Node};
use super::result::Proof;
use super::scope::Scope;
use super::settings::ProveSettings;
use super::targets::Targets;
use super::tree::{Batch, Tree};
use super::{cells, enclosure, starts};
use crate::bound::outline::Site;
use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::likelihood::Components;
use crate::mixture::Mixture;
use crate::numeric::interval::Interval;
use crate::observation::rows::Rows;
use crate::threads::Crew;
use crate::validate::check_result;
use alloc::vec::Vec;

/// The root's relaxation starts from the narrowest Gaussians at up to this many rows.
const ROOT_ATOMS: usize = 32;
/// The most work for the root, some ten seconds. In many columns it would gain a little for long.
const MAX_ROOT_WORK: usize = 50_000_000_000;
/// The counts below the model's for which mixtures are sought before the search begins.
const COUNTS_BELOW: usize = 8;
/// The work, a second or two, that the search goes on for when it cannot certify the model. That
/// still narrows the bounds, and may find a better rival.
const SPARE_WORK: usize = 5_000_000_000;
/// About the nats that the rounding terms of a bound add, for each row.
const ROUNDING_PER_ROW: f64 = 1e-13;
/// More than an estimate of a log-likelihood errs by, as a share of it and of the total weight.
const ESTIMATE_ROUNDING: f64 = 1e-10;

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
    let scope = Scope::new(&rows, floors, settings.bic_gap / 2.0)?;
    let contest = Contest::new(&scope, model, settings.bic_gap, settings.same_count, adopt)?;
    let mut search = Search {
        scope: &scope,
        settings,
        crew,
        control,
        targets: contest.targets()?,
        contest,
        finds: Finds::default(),
        tree: Tree::default(),
    };

    // A model that is not even a local maximum is refuted at once.
    search.climb_from_model()?;
    if let Some(challenger) = challenger {
        search.climb(challenger)?;
    }

    let root = search.bound_root()?;
    let any_count = root.bound;
    search.seek_neighbouring_counts(&root.hint)?;

    search.tree.insert(root, &search.targets, &search.finds)?;
    let limit = search.branch_and_bound()?;
    search.conclude(any_count, limit, model)
}

struct Search<'a, 'c> {
    scope: &'a Scope,
    settings: &'a ProveSettings,
    crew: &'a Crew,
    control: &'a mut Control<'c>,
    contest: Contest<'a>,
    targets: Targets,
    finds: Finds,
    tree: Tree,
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
        let find = finds::converged(self.scope, start, self.crew, self.control, self.tree.nodes)?;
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
            self.targets = self.contest.targets()?;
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

    /// The node of the whole domain, whose bound holds for any count.
    fn bound_root(&mut self) -> Result<Node> {
        let mut root = Node::root(self.scope.domain(), self.root_hint());
        let mut spares = Spares::default();
        let mut examiner = Examiner::new(self.scope, &self.targets, &mut spares);
        examiner.bound_root(&mut root, &mut |work| {
            self.control.poll(Stage::Prove, 0, None).is_some() || work > MAX_ROOT_WORK
        })?;
        root.hint = examiner.relaxation.hint(&root);
        root.grade = 0;

        check_result("the bound on the log-likelihood", &[root.bound])?;
        Ok(root)
    }

    fn root_hint(&self) -> Hint {
        let rows = &self.scope.exact;
        let atoms = ROOT_ATOMS.min(rows.distinct);
        let mut hint = Hint::default();
        for atom in 0..atoms {
            let row = (2 * atom + 1) * rows.distinct / (2 * atoms);
            hint.cells.push(0);
            hint.weights.push(1.0);
            for (k, &floor) in self.scope.floors.least.iter().enumerate() {
                hint.sites.push(Site {
                    mean: rows.column(k).values[row],
                    std_dev: floor,
                });
            }
        }
        hint
    }

    /// Finds good mixtures of one component, of one more than the model, and of a few less.
    fn seek_neighbouring_counts(&mut self, root: &Hint) -> Result<()> {
        let model = self.contest.model.find.components.clone();
        let count = model.len();
        self.try_starts([model.heaviest(1)].into())?;
        if self.contest.same_count.is_none() {
            self.try_starts(starts::splits(&model))?;
            self.try_starts(starts::births(&model, root))?;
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
            if self.control.poll(Stage::Prove, 0, None).is_some() {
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

    /// Runs batches until no node is open. Returns the limit that stopped it sooner, if one did.
    fn branch_and_bound(&mut self) -> Result<Option<Status>> {
        if self.contest.same_count == Some(1) {
            return Ok(None);
        }

        let mut spare_work = 0;
        while self.tree.open_nodes() > 0 {
            if let Some(stopped) = self.control.stopped() {
                return Ok(Some(stopped));
            }
            if self.tree.nodes >= self.settings.max_nodes {
                return Ok(Some(Status::BoxLimit));
            }
            if self.tree.open_nodes() > self.settings.open_nodes {
                return Ok(Some(Status::MemoryLimit));
            }
            let obstacle = self.obstacle();
            if obstacle.is_some() && spare_work > SPARE_WORK {
                return Ok(obstacle);
            }

            let batch = Batch {
                scope: self.scope,
                targets: &self.targets,
                finds: &self.finds,
                crew: self.crew,
                max_nodes: self.settings.max_nodes,
            };
            for outcome in self.tree.run_batch(batch, self.control)? {
                if obstacle.is_some() {
                    spare_work += outcome.work;
                }
                if let Some(start) = outcome.sure_find {
                    self.climb(start)?;
                }
                if let Some(trial) = outcome.trial {
                    self.follow_up(trial)?;
                }
            }
        }
        Ok(None)
    }

    /// Why the search cannot be expected to certify the model, if it cannot.
    fn obstacle(&self) -> Option<Status> {
        if self.contest.rival.is_some() {
            Some(Status::Refuted)
        } else if self.tree.gave_up
            || ROUNDING_PER_ROW * self.scope.exact.total() > self.scope.tolerance
        {
            Some(Status::PrecisionLimit)
        } else if !cells::resolves_every_axis(self.scope) {
            Some(Status::BoxLimit)
        } else {
            None
        }
    }

    /// Upper bounds on the log-likelihood for 1, 2, … components, the last for any count.
    fn bounds(&self, any_count: f64) -> Result<Vec<f64>> {
        let ledger = self.tree.ledger();
        let listed = match self.contest.same_count {
            Some(count) => count,
            None => ledger
                .most_cells()
                .max(self.finds.most_components())
                .max(self.contest.model.count()),
        };

        let mut bounds = Vec::with_capacity(listed + 1);
        bounds.push(
            enclosure::single_gaussian_bound(&self.scope.exact, &self.scope.floors.least)?
                .min(any_count),
        );
        bounds.extend((2..=listed).map(|count| ledger.bound(count).min(any_count)));

        // Without a cap on their cells, the nodes hold the mixtures of every count.
        let holds_all = self.contest.same_count.is_none();
        bounds.push(if holds_all {
            ledger.bound(listed.max(2)).min(any_count)
        } else {
            any_count
        });
        Ok(bounds)
    }

    /// States what is proved. The status rests on the bounds alone, and not on how the search ended.
    fn conclude(self, any_count: f64, limit: Option<Status>, original: &Mixture) -> Result<Proof> {
        let bounds = self.bounds(any_count)?;
        let claims = Claims {
            bounds: &bounds,
            pricing: self.contest.pricing,
        };
        let Contest {
            model,
            rival,
            same_count,
            ..
        } = &self.contest;

        let bic = self.contest.bic_of(model).upper();
        let bic_lower_bound = claims.least_bic_of_all();
        let least_judged = same_count.map_or(bic_lower_bound, |count| claims.least_bic(count));
        let bic_gap = (Interval::from(bic) - least_judged).upper().max(0.0);
        check_result("the bound on the BIC", &[bic_lower_bound, bic_gap])?;

        let status = if rival.is_some() {
            Status::Refuted
        } else if bic_gap <= self.settings.bic_gap {
            Status::Certified
        } else {
            limit
                .or(self.control.stopped())
                .unwrap_or(Status::PrecisionLimit)
        };

        // An estimate can be above a bound that is tight, but only by its rounding.
        let best = |count: usize| {
            let (found, bound) = (self.finds.best(count)?.log_likelihood, bounds[count - 1]);
            debug_assert!(
                found - bound <= ESTIMATE_ROUNDING * (found.abs() + self.scope.exact.total())
            );
            Some(found.min(bound))
        };
        Ok(Proof {
            status,
            same_count: same_count.is_some(),
            learned_axes: original.axes().is_some(),
            components: model.count(),
            log_likelihood: model.find.log_likelihood,
            total_weight: self.scope.exact.total(),
            min_std_devs: self.scope.floors.least.clone(),
            bic_lower_bound,
            bic_gap,
            possible_components: claims.possible_counts(bic),
            best_log_likelihoods: (1..bounds.len()).map(best).collect(),
            nodes: self.tree.nodes,
            better: rival.as_ref().map(|rival| {
                original
                    .with_components(rival.find.components.clone())
                    .sorted()
            }),
            log_likelihood_bounds: bounds,
        })
    }
}

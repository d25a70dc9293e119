//! How far a node's relaxation is solved, and on which rows.
//!
//! Most nodes need little. One stays open as soon as some mixture on its cells plainly passes the
//! threshold, and closes as soon as a bound is below it. Only those in between need finer rows.

use super::buffer::Spares;
use super::node::Node;
use super::relaxation::Relaxation;
use super::scope::Scope;
use super::targets::Targets;
use crate::error::Result;

/// The most rounds on one set of rows. A node that takes more is cheaper to cut.
const MAX_ROUNDS: usize = 40;
/// The most for the root, whose bound serves every count.
const MAX_ROOT_ROUNDS: usize = 300;
/// A node that will stay open is still solved until its slack is below this many times its lead
/// over the threshold, so that the cut is chosen from a fair mixture.
const SLACK_PER_LEAD: f64 = 10.0;
/// An estimate from coarse rows is in doubt by this many times their loss over √N. The loss moves
/// with the mixture, and those that come close differ by about 1 / √N.
const DOUBT: f64 = 2.0;
/// Coarse rows have told what they can once the slack is this share of their loss,
const SETTLED_SHARE: f64 = 0.5;
/// and below this many nats.
const SETTLED_SLACK: f64 = 2.5;
/// Finer rows are chosen so that their loss is this share of the room below the threshold.
const LOSS_SHARE: f64 = 0.5;
/// The root's bound is sought to this many nats, a small share of any component's penalty.
const ROOT_PRECISION: f64 = 0.3;
/// Any other open node's is sought to this share of its lead. It only orders the search, and serves
/// a proof that is cut short.
const PRECISION_PER_LEAD: f64 = 0.3;

/// What to do after a round.
enum Next {
    Improve,
    FinerRows,
    Done,
}

pub(super) struct Examiner<'a> {
    scope: &'a Scope,
    targets: &'a Targets,
    pub relaxation: Relaxation<'a>,
}

impl<'a> Examiner<'a> {
    pub(super) fn new(scope: &'a Scope, targets: &'a Targets, spares: &'a mut Spares) -> Self {
        Self {
            scope,
            targets,
            relaxation: Relaxation::new(scope, spares),
        }
    }

    /// An estimate of the log-likelihood, on the data, of the mixture in hand.
    pub(super) fn estimate(&self, node: &Node) -> f64 {
        self.relaxation.attained() + self.targets.offset(node.grade)
    }

    /// How far an estimate from the node's rows may be off.
    pub(super) fn doubt(&self, node: &Node) -> f64 {
        let total = self.scope.exact.total();
        let loss = self.scope.rows(node.grade).allowance - self.targets.offset(node.grade);
        loss * (DOUBT / libm::sqrt(total) + loss / total)
    }

    /// About how much a bound from the rows of `grade` is above one from the data, for this node.
    fn loss(&self, grade: usize) -> f64 {
        self.scope.rows(grade).allowance * self.relaxation.narrowness - self.targets.offset(grade)
    }

    /// Solves until the node's bound is at most `threshold`, or it is plain that it will not be. It
    /// gives up once the relaxation's work passes `work_limit`.
    pub(super) fn decide(
        &mut self,
        node: &mut Node,
        threshold: f64,
        work_limit: usize,
    ) -> Result<()> {
        self.relaxation.load(node)?;
        let mut rounds = 0;
        loop {
            rounds += 1;
            let mut next = self.round(node, threshold)?;
            if self.relaxation.work() > work_limit {
                return Ok(());
            }
            if matches!(next, Next::Improve)
                && (rounds == MAX_ROUNDS || !self.relaxation.improve()?)
            {
                next = Next::FinerRows;
            }

            match next {
                Next::Improve => {}
                Next::FinerRows if node.grade < self.scope.finest_grade() => {
                    let room = threshold - self.estimate(node);
                    let loss = if room > 0.0 {
                        LOSS_SHARE * room
                    } else {
                        f64::INFINITY
                    };
                    self.take_finer_rows(node, loss)?;
                    rounds = 0;
                }
                Next::FinerRows | Next::Done => return Ok(()),
            }
        }
    }

    fn round(&mut self, node: &mut Node, threshold: f64) -> Result<Next> {
        let slack = self.relaxation.look_around();
        let least_bound = self.relaxation.attained() + self.relaxation.allowance();

        // No product near the atoms stands in the way, so try all of them.
        if least_bound + slack <= threshold {
            node.bound = node.bound.min(self.relaxation.prove(threshold)?);
            return Ok(if node.bound <= threshold {
                Next::Done
            } else {
                Next::Improve
            });
        }

        let lead = self.estimate(node) - threshold;
        if lead > self.doubt(node) && slack < SLACK_PER_LEAD * lead {
            return Ok(Next::Done);
        }

        let is_coarse = node.grade < self.scope.finest_grade();
        let is_settled = slack < (SETTLED_SHARE * self.loss(node.grade)).min(SETTLED_SLACK);
        if least_bound > threshold && is_settled {
            return Ok(if is_coarse {
                Next::FinerRows
            } else {
                Next::Done
            });
        }
        Ok(Next::Improve)
    }

    /// Lowers the bound of the open node in hand, to within a share of its lead over `threshold`.
    pub(super) fn tighten(
        &mut self,
        node: &mut Node,
        threshold: f64,
        work_limit: usize,
    ) -> Result<()> {
        let precision =
            (PRECISION_PER_LEAD * (self.estimate(node) - threshold)).max(ROOT_PRECISION);
        if node.bound > self.estimate(node) + self.loss(node.grade) + 2.0 * precision {
            self.solve_to(node, precision, MAX_ROUNDS, &mut |work| work > work_limit)?;
        }
        Ok(())
    }

    /// Bounds the root as well as its relaxation allows, unless `must_stop`. Even then it has a bound.
    pub(super) fn bound_root(
        &mut self,
        root: &mut Node,
        must_stop: &mut dyn FnMut(usize) -> bool,
    ) -> Result<()> {
        self.relaxation.load(root)?;
        root.bound = self.relaxation.prove(f64::INFINITY)?;

        while !must_stop(self.relaxation.work()) {
            let loss = self.loss(root.grade);
            self.solve_to(
                root,
                ROOT_PRECISION.max(SETTLED_SHARE * loss).min(SETTLED_SLACK),
                MAX_ROOT_ROUNDS,
                must_stop,
            )?;
            if loss <= SETTLED_SLACK || root.grade == self.scope.finest_grade() {
                break;
            }
            self.take_finer_rows(root, SETTLED_SLACK)?;
        }
        Ok(())
    }

    /// Solves until the bound is within `precision` of the mixture in hand, and gives it to the node.
    fn solve_to(
        &mut self,
        node: &mut Node,
        precision: f64,
        rounds: usize,
        must_stop: &mut dyn FnMut(usize) -> bool,
    ) -> Result<()> {
        let mut is_last = false;
        for round in 1..=rounds {
            let slack = self.relaxation.look_around();
            is_last |= round == rounds || must_stop(self.relaxation.work());

            if slack <= precision || is_last {
                let enough =
                    self.relaxation.attained() + self.relaxation.allowance() + slack.max(precision);
                node.bound = node.bound.min(self.relaxation.prove(enough)?);
                if node.bound <= enough || is_last {
                    break;
                }
            }
            is_last = !self.relaxation.improve()?;
        }
        Ok(())
    }

    /// Goes on with the coarsest of the finer sets of rows that has at most this `loss`.
    fn take_finer_rows(&mut self, node: &mut Node, loss: f64) -> Result<()> {
        node.hint = self.relaxation.hint(node);
        node.grade += 1;
        while node.grade < self.scope.finest_grade() && self.loss(node.grade) > loss {
            node.grade += 1;
        }
        self.relaxation.load(node)
    }
}

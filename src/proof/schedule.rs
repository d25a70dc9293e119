//! Which campaign has the turn.
//!
//! The exact campaign proves little until it ends. So a series of rough ones runs beside it, each
//! asked to narrow the gap that is left, and a proof that is cut short has their bounds.

use super::campaign::{Campaign, Field, Relaxed};
use super::guide::targets::Targets;
use super::ledger::Ledger;
use super::scope::Scope;
use crate::error::Result;
use crate::validate::MAX_COMPONENTS;

/// The exact campaign has this much work to itself, some milliseconds, in which easy proofs end.
const HEAD_START: u64 = 5_000_000;
/// Then the rough ones keep pace with it for this much, which is enough for a first bound.
const EVEN_WORK: u64 = 10_000_000;
/// After that, it does this many times the work of the rough ones, which so delay a proof by a fifth.
const EXACT_TURNS: u64 = 5;
/// A rough campaign leaves this share of the gap, if the one before it was cheap,
const BOLD_SHARE: f64 = 0.25;
/// and else this share. Each halving of the gap costs several times all before it.
const CAUTIOUS_SHARE: f64 = 0.6;
/// A campaign was cheap if it took less work than this.
const CHEAP_WORK: u64 = 10_000_000;
/// With a leeway of less than this many nats, a rough campaign is as hard as the exact one.
const LEAST_LEEWAY: f64 = 2.0;

/// What a search can still hope for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prospect {
    Certificate,
    /// The model cannot be certified, so the rough campaigns have most of the turns.
    Bounds,
}

pub(super) struct Schedule<'a> {
    scope: &'a Scope,
    pub exact: Campaign<'a>,
    rough: Option<Campaign<'a>>,
    /// The work of the rough campaigns that are over.
    past_rough_work: u64,
    /// Whether no further one is worth starting.
    is_rough_over: bool,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(scope: &'a Scope, targets: Targets) -> Self {
        Self {
            scope,
            exact: Campaign::new(scope, targets),
            rough: None,
            past_rough_work: 0,
            is_rough_over: false,
        }
    }

    /// Gives one campaign a turn.
    pub(super) fn advance(
        &mut self,
        field: &mut Field,
        prospect: Prospect,
    ) -> Result<Option<Relaxed>> {
        if self.is_rough_due(prospect) {
            if self.rough.as_ref().is_none_or(Campaign::is_done) {
                self.start_rough(field.ledger);
            }
            if let Some(rough) = &mut self.rough {
                return rough.advance(field);
            }
        }
        self.exact.advance(field)
    }

    fn is_rough_due(&self, prospect: Prospect) -> bool {
        let rough_work = self.past_rough_work + self.rough.as_ref().map_or(0, |rough| rough.work);
        let lead = self.exact.work.saturating_sub(HEAD_START);
        let allowed = match prospect {
            Prospect::Certificate => lead.min(EVEN_WORK).max(lead / EXACT_TURNS),
            Prospect::Bounds => self.exact.work * EXACT_TURNS,
        };
        !self.is_rough_over && rough_work < allowed
    }

    fn start_rough(&mut self, ledger: &Ledger) {
        let mut targets = self.exact.targets;
        let mut gap = gap(&targets, ledger, self.scope.least_searched());
        let mut share = BOLD_SHARE;
        if let Some(last) = self.rough.take() {
            self.past_rough_work += last.work;
            gap = gap.min(last.targets.leeway);
            if last.work > CHEAP_WORK {
                share = CAUTIOUS_SHARE;
            }
        }

        targets.leeway = share * gap;
        self.is_rough_over = targets.leeway < LEAST_LEEWAY;
        if !self.is_rough_over {
            self.rough = Some(Campaign::new(self.scope, targets));
        }
    }
}

/// The nats by which the `ledger` still lets a mixture beat the standard.
fn gap(targets: &Targets, ledger: &Ledger, least_count: usize) -> f64 {
    let lead = |count: usize| ledger.bound(count) - targets.matching(count);
    if targets.same_count {
        return lead(targets.count);
    }

    let any_count = ledger.any_count();
    let counts =
        (least_count..MAX_COMPONENTS).take_while(|&count| targets.matching(count) < any_count);
    counts.map(lead).fold(0.0, f64::max)
}

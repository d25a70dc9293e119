//! Branch and bound on J' over the whole domain: step 3 of docs/proof.md.
//!
//! A box starts in the batch in hand, with its parent's bound, and gets a bound of its own there.
//! Then it is *closed*, and only its bound is remembered; or it stays *open*, until its two halves
//! enter a later batch.
//!
//! At every moment the domain is covered by the batch, the open boxes and the closed ones, and each
//! has a proved bound. So the least of those bounds is true whenever, and for whatever reason, the
//! search stops. Thresholds, order and budgets, and so all the constants of this file, decide only
//! how good it is.
//!
//! A search that is forecast to be long goes in *rounds* ([`plan`]). Each covers the domain afresh, to a higher
//! threshold than the last, so that one that is cut short has a good bound to give.

mod forecast;
mod item;
mod plan;

use super::boxes::{Batch, Corners, Record};
use super::extent::cut;
use super::open_boxes::OpenBoxes;
use super::settings::CertifySettings;
use super::taylor::BoxBounder;
use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::geometry::point::Point;
use crate::numeric::rounding::check_mode;
use crate::threads::Crew;
use item::{Reading, bound_item};
use plan::Plan;

/// The threshold stays this share of the allowance below the least J' seen. A smaller share gives a
/// tighter bound, for more boxes.
const MARGIN_OF_ALLOWANCE: f64 = 1.0 / 16.0;
/// Or this share of that least J' itself, if that is more. The trade is the same.
const MARGIN_OF_VALUE: f64 = 1.0 / 64.0;

/// A batch splits one box for each this many that were bounded before. Batches thus grow with the
/// work done, and a stop is never late by much of it.
const BOXES_DONE_PER_SPLIT: u64 = 16;

/// The boxes that a thread takes at a time. More spare trips to the queue, and share the work less
/// evenly.
const BOXES_PER_SHARE: usize = 8;
/// A thread is used for each this many shares, so that a small batch wakes few.
const SHARES_PER_THREAD: usize = 2;

/// Whether a search goes on once the gap asked for is out of reach.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// It goes on, to the best bound that it can give.
    BestBound,
    /// It stops as soon as it has seen a J' too low for that gap.
    FirstViolation,
    /// No gap is asked for. J' is to be proved at least -allowance, and the search stops as soon as
    /// that is out of reach.
    Floor,
}

/// A lower bound, over a box, on a function that a caller adds to J'. A search then bounds that sum.
/// It is finite, or +∞ for a box that the caller answers for.
pub(crate) type Lift<'a> = &'a (dyn Fn(Corners) -> f64 + Sync);

/// What a search proved, and how it ended.
pub(crate) struct Outcome {
    /// J', with any lift, is at least this on the whole domain.
    pub least_bound: f64,
    /// J' is at most this at the best point.
    pub best_value: f64,
    /// Why it stopped, if it left boxes that it would have bounded.
    pub stop: Option<Status>,
    /// Whether it closed a box because there was no room to keep it open.
    pub ran_out_of_room: bool,
    /// The number of boxes bounded.
    pub boxes: u64,
}

pub(super) struct Search<'a> {
    bounder: BoxBounder<'a>,
    settings: &'a CertifySettings,
    goal: Goal,
    /// J' ≥ -allowance would prove the gap that was asked for.
    allowance: f64,
    lift: Option<Lift<'a>>,

    open: OpenBoxes<'a>,
    /// The least bound of a closed box.
    closed_bound: f64,

    /// The best bound of the rounds that have ended.
    proved: f64,
    plan: Plan,

    /// The least upper bound on a value of J' that was seen, and where.
    best_value: f64,
    best_point: &'a mut [f64],

    ran_out_of_room: bool,
    boxes: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        bounder: BoxBounder<'a>,
        settings: &'a CertifySettings,
        goal: Goal,
        allowance: f64,
        open: OpenBoxes<'a>,
        best_point: &'a mut [f64],
    ) -> Self {
        Self {
            bounder,
            settings,
            goal,
            allowance,
            lift: None,
            open,
            closed_bound: f64::INFINITY,
            proved: f64::NEG_INFINITY,
            plan: Plan::default(),
            best_value: f64::INFINITY,
            best_point,
            ran_out_of_room: false,
            boxes: 0,
        }
    }

    /// The same search, for J' plus a function.
    pub(super) fn lifted_by(mut self, lift: Lift<'a>) -> Self {
        self.lift = Some(lift);
        self
    }

    /// Notes that J' is at most `value` at `x`, a point of the domain.
    pub(super) fn offer(&mut self, mut value: f64, x: Point) {
        if let Some(lift) = self.lift {
            value = (value + lift(Corners { lower: x, upper: x })).next_up();
        }

        if value < self.best_value {
            self.best_value = value;
            self.best_point.copy_from_slice(x.coordinates());
        }
    }

    /// Searches the domain, on which J' is known to be at least `first_bound`.
    pub(super) fn run(
        mut self,
        first_bound: f64,
        mut batch: Batch,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<Outcome> {
        let crew = Crew::new(control.thread_count());
        loop {
            let stop = self.round(first_bound, &mut batch, &crew, control, scratch)?;
            let least_bound = self.closed_bound.min(self.open.least_bound());
            self.proved = self.proved.max(least_bound);

            let can_rise = self.plan.ceiling <= least_bound && least_bound < self.final_threshold();
            if stop.is_some() || !can_rise {
                return Ok(Outcome {
                    least_bound: self.proved,
                    best_value: self.best_value,
                    stop,
                    ran_out_of_room: self.ran_out_of_room,
                    boxes: self.boxes,
                });
            }

            self.closed_bound = f64::INFINITY;
            self.plan.begin_round(self.boxes);
        }
    }

    /// Covers the domain with boxes. Unless it returns a reason to stop, all of them are closed.
    fn round(
        &mut self,
        first_bound: f64,
        batch: &mut Batch,
        crew: &Crew,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<Option<Status>> {
        // The first box is the whole domain.
        if first_bound >= self.threshold() {
            self.close(first_bound);
        } else {
            let (lower, upper) = self.bounder.problem.domain.corners();
            batch.push_root(Corners { lower, upper }, first_bound);
        }

        let mut stop = None;
        while !batch.is_empty() {
            stop = self.reason_to_stop(batch.len(), control);
            if stop.is_some() {
                break;
            }

            self.bound_all(batch, Reading::WhereUseful, crew, scratch)?;
            self.close_or_keep_all(batch);
            if self.plan.is_due(self.boxes) {
                self.revise_plan(batch, crew, control, scratch)?;
            }
            self.refill(batch);
        }

        // The boxes that a stop leaves in hand have their parents' bounds.
        for item in batch.items() {
            self.close(item.record().bound());
        }
        Ok(stop)
    }

    /// A box whose bound reaches this is closed.
    fn threshold(&self) -> f64 {
        match self.goal {
            Goal::Floor => self.final_threshold(),
            // No bound above that of a closed box is of any use.
            _ => self
                .final_threshold()
                .min(self.plan.ceiling)
                .min(self.closed_bound),
        }
    }

    /// The bound that the whole search aims for.
    fn final_threshold(&self) -> f64 {
        let proves_the_gap = -self.allowance;
        if self.goal == Goal::Floor {
            return proves_the_gap;
        }

        // No bound can pass the least J' seen. Without a margin the search would never end.
        let margin =
            (self.allowance * MARGIN_OF_ALLOWANCE).max(self.best_value.abs() * MARGIN_OF_VALUE);
        let within_reach = self.best_value - margin;
        proves_the_gap.min(within_reach)
    }

    fn close(&mut self, bound: f64) {
        self.closed_bound = self.closed_bound.min(bound);
    }

    /// Why a batch of `count` more boxes should not be bounded, if there is a reason.
    fn reason_to_stop(&self, count: usize, control: &mut Control) -> Option<Status> {
        let is_out_of_reach = match self.goal {
            Goal::BestBound => false,
            Goal::FirstViolation => self.best_value < -self.allowance,
            Goal::Floor => self.best_value.min(self.closed_bound) < -self.allowance,
        };

        if is_out_of_reach {
            Some(Status::GapNotReached)
        } else if self.boxes + count as u64 > self.settings.max_boxes {
            Some(Status::BoxLimit)
        } else {
            let expected = self.plan.expected_boxes(self.boxes);
            control.poll(Stage::Certify, self.boxes, expected)
        }
    }

    /// Bounds each box of the batch. All get the same threshold, so the threads change no bit.
    fn bound_all(
        &mut self,
        batch: &mut Batch,
        reading: Reading,
        crew: &Crew,
        scratch: &mut [f64],
    ) -> Result<()> {
        self.boxes += batch.len() as u64;
        let (bounder, lift) = (self.bounder, self.lift);
        let threshold = self.threshold();

        let threads = (batch.len() / (SHARES_PER_THREAD * BOXES_PER_SHARE)).max(1);
        let scratch_len = BoxBounder::scratch_len(bounder.problem);
        let scratches = scratch.chunks_exact_mut(scratch_len).take(threads);
        let shares = batch.shares(BOXES_PER_SHARE);

        crew.for_each(shares, scratches, |_, mut share, scratch| {
            // The mode belongs to a thread, and the progress callback may have changed it.
            check_mode()?;
            for item in share.items() {
                let lift = lift.map(|lift| lift(item.record().corners()));
                bound_item(&bounder, item, threshold, lift, reading, scratch)?;
            }
            check_mode()
        })
    }

    /// Empties the batch: each box is closed, or joins the open ones.
    fn close_or_keep_all(&mut self, batch: &mut Batch) {
        for item in batch.items() {
            if let Some((value, centre)) = item.value_at_centre() {
                self.offer(value, centre);
            }

            let record = item.record();
            if record.bound() >= self.threshold() || record.split().is_none() {
                self.close(record.bound());
            } else if !self.open.push(record) {
                self.ran_out_of_room = true;
                self.close(record.bound());
            }
        }
        batch.clear();
    }

    /// Fills the batch with the halves of the next open boxes. It stays empty only if none is left.
    fn refill(&mut self, batch: &mut Batch) {
        let tau = self.bounder.problem.tau;
        let threshold = self.threshold();
        let wanted = 2 * self.next_splits();

        while batch.len() < wanted {
            let Some(parent) = self.open.pop() else { break };
            let bound = parent.bound();

            // The threshold may have fallen while the box waited.
            match split_below(parent, threshold) {
                Some(i) => batch.push_halves(parent, i, cut(parent.corners(), i, tau)),
                None => self.close(bound),
            }
        }
    }

    /// The number of boxes to split for the next batch.
    fn next_splits(&self) -> usize {
        let within_budget = (self.settings.max_boxes - self.boxes) / 2;
        let for_work_done = self.boxes / BOXES_DONE_PER_SPLIT;
        let most = self.settings.max_splits() as u64;
        within_budget.min(for_work_done).clamp(1, most) as usize
    }
}

/// The coordinate on which to split a box, unless it closes.
fn split_below(record: Record, threshold: f64) -> Option<usize> {
    if record.bound() >= threshold {
        None
    } else {
        record.split()
    }
}

//! Branch and bound on J' over the whole domain.
//!
//! At every moment the domain is covered by the open boxes and the closed ones, and each has a
//! proved bound. So the least of those bounds is true whenever, and for whatever reason, the search
//! stops. Thresholds, order and budgets decide only how good it is.

use super::gap::{Bounds, Gap, better};
use super::open_boxes::OpenBoxes;
use super::taylor::{BoxBounder, centre};
use crate::control::{Control, MAX_THREADS, Stage, Status};
use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::threads::Crew;
use crate::validate::{Range, check_count, check_length, invalid};

/// The aim and the budget of a certificate. The time limit is in [`Control`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CertifySettings {
    pub(crate) gap: f64,
    pub(crate) max_boxes: u64,
    open_boxes: usize,
}

impl Default for CertifySettings {
    fn default() -> Self {
        Self {
            gap: 1e-6,
            max_boxes: 100_000_000,
            open_boxes: 1 << 18,
        }
    }
}

impl CertifySettings {
    /// The relative gap to prove, in [0, 1]. The default is 1e-6.
    pub fn gap(self, relative_gap: f64) -> Self {
        Self {
            gap: relative_gap,
            ..self
        }
    }

    /// The most boxes to bound. The default is 10⁸; 0 gives the paper's fallback.
    pub fn max_boxes(self, max_boxes: u64) -> Self {
        Self { max_boxes, ..self }
    }

    /// The most boxes held at once, which sets the memory: 4d + 6 doubles each. The default is 2¹⁸.
    /// A few hundred can finish a search; more give a better bound to one that is cut short.
    pub fn open_boxes(self, open_boxes: usize) -> Self {
        Self { open_boxes, ..self }
    }

    /// The workspace, in doubles, to certify on `threads` threads.
    pub fn workspace_len(&self, problem: &Problem, threads: usize) -> usize {
        total(self.layout(problem, threads.clamp(1, MAX_THREADS)))
    }

    pub(crate) fn check(&self) -> Result<()> {
        Range::Fraction.check("gap", self.gap)?;
        check_count("open_boxes", self.open_boxes, 1 << 30).map(drop)
    }

    /// The most boxes split between two looks at the control. It must not depend on the threads.
    fn batch(&self) -> usize {
        (self.open_boxes / 256).clamp(1, 1024)
    }

    /// (the open boxes, a batch of children, the scratch of each thread).
    fn layout(&self, problem: &Problem, threads: usize) -> [usize; 3] {
        let m = 2 * problem.dimension();
        [
            OpenBoxes::memory_len(self.open_boxes, CORNERS + 2 * m),
            2 * self.batch() * item_len(m),
            BoxBounder::scratch_len(problem).saturating_mul(threads),
        ]
    }
}

/// What is proved about a measure, rounding included: of the BLASSO objective on the problem's
/// domain, and not of the likelihood or the true number of components.
///
/// Every bound is true whatever the status.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The bounds on the optimum and on this measure's objective.
    pub bounds: Bounds,
    /// Encloses the infimum of J' over the domain. The dual certificate η = 1 - J'/κ is therefore
    /// at most 1 - `lower`/κ.
    pub least_first_variation: Interval,
    /// [`Status::Certified`] if the gap asked for is proved, and else why not.
    pub status: Status,
    /// The number of boxes bounded.
    pub boxes: u64,
}

/// Whether a search goes on once the gap asked for is out of reach.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    BestBound,
    FirstViolation,
}

/// A box's record: its bound, the coordinate to split (NaN for none), the last J' seen at its centre
/// or an ancestor's, the splits since then, and its two corners. In a batch it is followed by
/// an upper bound on J' at the centre, and the centre.
const BOUND: usize = 0;
const SPLIT: usize = 1;
const GUESS: usize = 2;
const SKIPS: usize = 3;
const CORNERS: usize = 4;

/// The most splits in a row without a look at the data.
const MAX_SKIPS: f64 = 3.0;

fn item_len(m: usize) -> usize {
    CORNERS + 3 * m + 1
}

impl Problem<'_> {
    /// Proves how far `measure` is from the global optimum. It may come from any solver, but its
    /// atoms must lie in the domain. `best_point` gets the point with the least J' that was found,
    /// which is where a particle should be born if J' < 0 there.
    ///
    /// The workspace holds [`CertifySettings::workspace_len`] doubles.
    pub fn certify(
        &self,
        measure: &Measure,
        settings: &CertifySettings,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        self.search(
            measure,
            settings,
            Goal::BestBound,
            control,
            best_point,
            workspace,
        )
    }

    pub(crate) fn search(
        &self,
        measure: &Measure,
        settings: &CertifySettings,
        goal: Goal,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        settings.check()?;
        self.check_measure(measure)?;
        self.domain.check_inside(measure.points())?;
        check_length("best_point", best_point.len(), 2 * self.dimension())?;
        let [open, batch, scratch] = split(workspace, settings.layout(self, 1))?;
        let gap = Gap {
            parts: self.enclose_under(measure, control, scratch)?,
            kappa: self.kappa,
        };
        // K > 0 and μ ≥ 0, so J' ≥ κ - ‖y‖ too.
        let first_bound = gap
            .fallback()
            .max((Interval::from(self.kappa) - gap.parts.observation_norm).lower());
        let mut search = Search {
            bounder: BoxBounder {
                problem: self,
                measure,
                residual: gap.parts.residual_norm.upper(),
            },
            open: OpenBoxes::new(settings.open_boxes, CORNERS + 2 * best_point.len(), open),
            allowance: gap.allowance(settings.gap),
            best_value: f64::INFINITY,
            best_point,
            closed_bound: f64::INFINITY,
            out_of_room: false,
            boxes: 0,
        };
        for x in measure
            .atoms()
            .map(|atom| atom.1)
            .chain([self.domain.lower()])
        {
            search.offer(self.enclose_value(measure, x, scratch)?.upper(), x);
        }
        let stop = search.run(first_bound, settings, goal, control, batch, scratch)?;
        check_mode()?;
        let least = search.closed_bound.min(search.open.least_bound());
        if least > search.best_value {
            return Err(invalid(
                "the proved least J'",
                least,
                "below a value that J' takes: the observation's bounds are false",
            ));
        }
        let bounds = better(
            gap.for_lower_bound(least),
            gap.for_lower_bound(gap.fallback()),
        );
        let status = match stop.or(control.stopped()) {
            _ if bounds.relative_gap <= settings.gap => Status::Certified,
            Some(status) => status,
            None if search.out_of_room => Status::MemoryLimit,
            None if 2.0 * gap.parts.objective.width() > settings.gap * bounds.upper_bound
                && bounds.gap < 1e3 * gap.parts.objective.width() =>
            {
                Status::PrecisionLimit
            }
            None => Status::GapNotReached,
        };
        Ok(Certificate {
            bounds,
            least_first_variation: Interval::between(least, search.best_value),
            status,
            boxes: search.boxes,
        })
    }
}

struct Search<'a> {
    bounder: BoxBounder<'a>,
    open: OpenBoxes<'a>,
    /// J' ≥ -allowance would prove the gap that was asked for.
    allowance: f64,
    best_value: f64,
    best_point: &'a mut [f64],
    /// The least bound of a closed box.
    closed_bound: f64,
    out_of_room: bool,
    boxes: u64,
}

impl Search<'_> {
    /// A box with this bound is closed. It stays a margin below the least J' seen, without which
    /// the search would never end; and no bound above that of a closed box is of any use.
    fn threshold(&self) -> f64 {
        let margin = (self.allowance / 16.0).max(self.best_value.abs() / 64.0);
        (-self.allowance)
            .min(self.best_value - margin)
            .min(self.closed_bound)
    }

    fn offer(&mut self, value: f64, x: &[f64]) {
        if value < self.best_value {
            self.best_value = value;
            self.best_point.copy_from_slice(x);
        }
    }

    fn close(&mut self, bound: f64) {
        self.closed_bound = self.closed_bound.min(bound);
    }

    /// Returns the status if it stopped with boxes open.
    fn run(
        &mut self,
        first_bound: f64,
        settings: &CertifySettings,
        goal: Goal,
        control: &mut Control,
        batch: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<Option<Status>> {
        let (domain, m) = (self.bounder.problem.domain, self.best_point.len());
        batch[..CORNERS].copy_from_slice(&[first_bound, f64::NAN, f64::INFINITY, 0.0]);
        batch[CORNERS..][..m].copy_from_slice(domain.lower());
        batch[CORNERS + m..][..m].copy_from_slice(domain.upper());
        let (mut count, crew) = (1, Crew::new(control.thread_count()));
        if first_bound >= self.threshold() {
            self.close(first_bound);
            count = 0;
        }
        while count > 0 {
            let items = &mut batch[..count * item_len(m)];
            let stop = if goal == Goal::FirstViolation && self.best_value < -self.allowance {
                Some(Status::GapNotReached)
            } else if self.boxes + count as u64 > settings.max_boxes {
                Some(Status::BoxLimit)
            } else {
                control.poll(Stage::Certify, self.boxes, None)
            };
            if stop.is_some() {
                items
                    .chunks_exact(item_len(m))
                    .for_each(|item| self.close(item[BOUND]));
                return Ok(stop);
            }
            self.bound_all(items, &crew, scratch)?;
            self.file(items);
            // Batches grow with the work done, so that a stop is never late by much of it.
            let room = ((settings.max_boxes - self.boxes) / 2)
                .min(self.boxes / 16)
                .clamp(1, settings.batch() as u64);
            count = self.split_next(&mut batch[..2 * room as usize * item_len(m)]);
        }
        Ok(None)
    }

    /// Raises each item's bound, which starts as its parent's.
    fn bound_all(&mut self, items: &mut [f64], crew: &Crew, scratch: &mut [f64]) -> Result<()> {
        /// Items that a thread takes at a time.
        const SHARE: usize = 8;
        let (bounder, threshold, m) = (self.bounder, self.threshold(), self.best_point.len());
        self.boxes += (items.len() / item_len(m)) as u64;
        let threads = (items.len() / (2 * SHARE * item_len(m))).max(1);
        let states = scratch
            .chunks_exact_mut(BoxBounder::scratch_len(bounder.problem))
            .take(threads);
        crew.for_each(
            items.chunks_mut(SHARE * item_len(m)),
            states,
            |_, share, scratch| {
                // The mode belongs to a thread, and the progress callback may have changed it.
                check_mode()?;
                for item in share.chunks_exact_mut(item_len(m)) {
                    let (record, tail) = item.split_at_mut(CORNERS + 2 * m);
                    let guess = if record[SKIPS] < MAX_SKIPS {
                        record[GUESS]
                    } else {
                        f64::INFINITY
                    };
                    let verdict = bounder.bound(
                        &record[CORNERS..],
                        threshold,
                        guess,
                        &mut tail[1..],
                        scratch,
                    )?;
                    record[BOUND] = record[BOUND].max(verdict.bound);
                    record[SPLIT] = verdict.split.map_or(f64::NAN, |i| i as f64);
                    (record[GUESS], record[SKIPS]) = match verdict.centre_value {
                        f64::INFINITY => (record[GUESS], record[SKIPS] + 1.0),
                        value => (value, 0.0),
                    };
                    tail[0] = verdict.centre_value;
                }
                check_mode()
            },
        )
    }

    /// Closes each item or keeps it open.
    fn file(&mut self, items: &[f64]) {
        let m = self.best_point.len();
        for item in items.chunks_exact(item_len(m)) {
            let (record, tail) = item.split_at(CORNERS + 2 * m);
            self.offer(tail[0], &tail[1..]);
            if record[BOUND] >= self.threshold() || record[SPLIT].is_nan() {
                self.close(record[BOUND]);
            } else if !self.open.push(record) {
                self.out_of_room = true;
                self.close(record[BOUND]);
            }
        }
    }

    /// Fills `batch` with the halves of the next open boxes, and returns how many it wrote. Two
    /// halves share a face exactly, so they cover their parent.
    fn split_next(&mut self, batch: &mut [f64]) -> usize {
        let (m, tau, threshold) = (
            self.best_point.len(),
            self.bounder.problem.tau,
            self.threshold(),
        );
        let mut count = 0;
        while count * item_len(m) < batch.len() {
            let Some(parent) = self.open.pop() else { break };
            if parent[BOUND] >= threshold {
                let bound = parent[BOUND];
                self.close(bound);
                continue;
            }
            let (low, high) = batch[count * item_len(m)..].split_at_mut(item_len(m));
            let (i, x) = (parent[SPLIT] as usize, &mut low[parent.len() + 1..]);
            centre(&parent[CORNERS..], tau, x);
            let cut = x[i];
            low[..parent.len()].copy_from_slice(parent);
            high[..parent.len()].copy_from_slice(parent);
            (low[CORNERS + m + i], high[CORNERS + i]) = (cut, cut);
            count += 2;
        }
        count
    }
}

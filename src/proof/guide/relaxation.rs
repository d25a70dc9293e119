//! The search for a dual that closes a node.
//!
//! Each round moves the guess towards the best for the atoms that are known, and then seeks the
//! components that it does not allow for. What the bound has to spare below its threshold is its
//! *slack*. That is spent on the gains and on the excess, and it is what makes the sweep short.

use super::atom::Atom;
use super::hint::Hint;
use super::master::{Master, Supply};
use super::peaks::{Climber, Course, Peak};
use crate::bound::outline::Site;
use crate::bound::priced::ratios::Gain;
use crate::error::Result;
use crate::numeric::random::{Random, index_at};
use crate::proof::buffer::Buffer;
use crate::proof::dual::Dual;
use crate::proof::node::Cells;
use crate::proof::rows::RowSet;
use crate::proof::scope::{Grade, Scope};
use crate::proof::sweep::{Aim, Violation};
use alloc::vec::Vec;

/// A solve may fall short by this share of the bound's distance from its threshold.
const SOLVE_PRECISION: f64 = 0.1;
/// Further rounds are taken to lower the bound by up to this many times the last one's strain.
const STRAINS_TO_COME: f64 = 6.0;
/// A node is not given up sooner, since its first atoms are its parent's,
const LEAST_ROUNDS: usize = 3;
/// and is given up after this many rounds.
const MOST_ROUNDS: usize = 200;
/// Slack is ample at this share of what further rounds could reach,
const AMPLE_SHARE: f64 = 0.6;
/// or of this many nats a row, beyond which a sweep is hardly shorter.
const AMPLE_PER_ROW: f64 = 0.05;

/// The share of the slack that is spent. The rest covers rounding.
const SPENT_SHARE: f64 = 0.995;
/// The share of that which raises the gains. That clears narrow components, and the excess wide ones.
const SHARE_FOR_GAINS: f64 = 0.5;
/// A sweep fails at this share of the excess that it aims for. Closer to it, its boxes would be tiny.
const VIOLATING_SHARE: f64 = 0.8;
/// The share of a gain's raise that a sweep's caps may leave unspent, to save steps.
const SWEEP_WASTE: f64 = 0.05;
/// The share of the excess that is charged for the rows that a sweep leaves out.
const SHARE_FOR_FAR_ROWS: f64 = 0.05;

/// The random starts of every round.
const RANDOM_STARTS: usize = 2;
/// Before a sweep, this share of its work goes to more. A peak that is missed costs a sweep.
const SHARE_OF_SWEEP: f64 = 0.1;
/// A sweep starts when no peak is above this share of the excess that it aims for.
const LOW_SHARE: f64 = 0.4;
/// A peak becomes an atom if it is within this many nats of earning its place.
const NEAR_MISS: f64 = 2.0;
/// A climb may stop this share of the slack below its peak,
const CLIMB_PRECISION: f64 = 0.1;
/// and its caps may waste this share of that.
const CLIMB_WASTE: f64 = 0.1;

/// What a node's bound is to reach.
#[derive(Clone, Copy)]
pub(in crate::proof) struct Goal {
    /// The bound that closes the node.
    pub threshold: f64,
    /// With less slack than this, cutting the node is cheaper than a sweep.
    pub least_slack: f64,
    /// The components that the threshold is for.
    pub count: usize,
    /// Slack does not raise a gain past this.
    pub most_gain: f64,
}

pub(in crate::proof) enum Advice {
    /// Another round is needed.
    Continue,
    Sweep(Dual, Aim),
    /// The node's bound has this `slack`, and further rounds should give it no more than `most_slack`.
    GiveUp {
        slack: f64,
        most_slack: f64,
    },
}

/// How the slack is spent.
#[derive(Clone, Copy)]
struct Spending {
    /// What each gain is raised by.
    raise: f64,
    excess: f64,
}

pub(in crate::proof) struct Relaxation<'a> {
    pub grade: Grade,
    rows: &'a RowSet,
    master: Master<'a>,
    climber: Climber<'a>,
    /// Starts for the next round, beside the atoms that have an amount.
    starts: Vec<Atom>,
    random: Random,
    pub rounds: usize,
    /// The work that is worth spending on random starts before a sweep.
    care: u64,
    /// How far the bound was from its threshold in the last round.
    distance: f64,
}

impl<'a> Relaxation<'a> {
    /// `care` is about the work of a sweep, as far as that is known.
    pub(in crate::proof) fn new(
        scope: &'a Scope,
        grade: Grade,
        supplies: Vec<Supply>,
        hint: &Hint,
        care: u64,
    ) -> Result<Self> {
        let rows = scope.rows(grade);
        let guess = hint.guess_for(scope, grade)?;
        let mut relaxation = Self {
            grade,
            rows,
            master: Master::new(rows, supplies, &guess)?,
            climber: Climber::new(rows)?,
            starts: Vec::new(),
            random: Random::new(0),
            rounds: 0,
            care,
            distance: 0.0,
        };
        relaxation.climber.load(&guess)?;
        for atom in &hint.atoms {
            if relaxation.is_supplied(atom.cell) {
                relaxation.add(atom.clone())?;
                if atom.amount == 0.0 {
                    relaxation.starts.push(atom.clone());
                }
            }
        }
        Ok(relaxation)
    }

    pub(in crate::proof) fn work(&self) -> u64 {
        self.master.work() + self.climber.work
    }

    /// Where it stands, for a child or a later node to start from.
    pub(in crate::proof) fn hint(&self) -> Result<Hint> {
        let columns = self.master.columns.iter().filter(|column| column.idle <= 1);
        Ok(Hint {
            grade: self.grade,
            guess: Buffer::copy_of(&self.master.guess)?,
            atoms: columns.map(|column| column.atom.clone()).collect(),
        })
    }

    /// Takes note of what a sweep met after this much `work`.
    pub(in crate::proof) fn learn(&mut self, violations: Vec<Violation>, work: u64) -> Result<()> {
        self.care += work;
        for Violation { cell, sites, .. } in violations {
            self.starts.push(Atom {
                cell,
                sites,
                weight: 1.0,
                amount: 0.0,
            });
        }
        Ok(())
    }

    pub(in crate::proof) fn round(&mut self, cells: &Cells, goal: Goal) -> Result<Advice> {
        self.rounds += 1;
        let precision = SOLVE_PRECISION * self.distance.max(goal.least_slack);
        let standing = self.master.solve(precision)?;
        self.climber.load(&self.master.guess)?;

        let gains = self.master.gains();
        let bound = standing.guessed + self.rows.allowance + self.total_gain(&gains, goal);
        let slack = goal.threshold - bound;
        let most_slack = slack + standing.shortfall + STRAINS_TO_COME * standing.strain;
        self.distance = slack.abs();
        if slack + standing.shortfall < goal.least_slack {
            self.master.cover.hasten(standing.strain);
        } else {
            self.master.cover.calm();
        }

        let is_hopeless = most_slack < goal.least_slack && self.rounds >= LEAST_ROUNDS;
        if is_hopeless || self.rounds > MOST_ROUNDS || !slack.is_finite() {
            return Ok(Advice::GiveUp { slack, most_slack });
        }

        let spending = self.spending(slack.max(goal.least_slack), &gains, goal);
        let is_ample = slack >= goal.least_slack
            && (slack >= AMPLE_SHARE * most_slack.min(AMPLE_PER_ROW * self.rows.total()));
        let is_clear = self.seek_peaks(cells, &gains, spending, is_ample)?;
        Ok(if is_ample && is_clear {
            self.proposal(&gains, spending)?
        } else {
            Advice::Continue
        })
    }

    /// What the components of a mixture gain between them.
    fn total_gain(&self, gains: &[f64], goal: Goal) -> f64 {
        let of_cell = |(supply, gain): (&Supply, &f64)| match *supply {
            Supply::Count(count) => count as f64 * gain,
            Supply::Price(price) => goal.count as f64 * price,
        };
        self.master.supplies.iter().zip(gains).map(of_cell).sum()
    }

    fn spending(&self, slack: f64, gains: &[f64], goal: Goal) -> Spending {
        let slack = SPENT_SHARE * slack;
        let count = goal.count as f64;
        let mut raise = SHARE_FOR_GAINS * slack / count;
        if gains[0] <= goal.most_gain {
            raise = raise.min(goal.most_gain - gains[0]);
        }
        Spending {
            raise,
            excess: (slack - count * raise) / self.rows.total(),
        }
    }

    fn proposal(&self, gains: &[f64], spending: Spending) -> Result<Advice> {
        let gain = |cell: usize| self.is_supplied(cell).then(|| gains[cell] + spending.raise);
        let dual = Dual::new(&self.master.guess, (0..gains.len()).map(gain))?;
        let aim = Aim {
            excess: spending.excess,
            violating_excess: VIOLATING_SHARE * spending.excess,
            waste: SWEEP_WASTE * spending.raise,
            cutoff: libm::log2(SHARE_FOR_FAR_ROWS * spending.excess.min(1.0)),
        };
        Ok(Advice::Sweep(dual, aim))
    }

    /// Climbs from the atoms and the starts, and adds the peaks that matter. Returns whether all are
    /// low enough for a sweep. If that is `at_stake`, it tries harder.
    fn seek_peaks(
        &mut self,
        cells: &Cells,
        gains: &[f64],
        spending: Spending,
        at_stake: bool,
    ) -> Result<bool> {
        let mut starts = core::mem::take(&mut self.starts);
        let active = self.master.columns.iter().filter(|c| c.atom.amount > 0.0);
        starts.extend(active.map(|column| column.atom.clone()));
        for _ in 0..RANDOM_STARTS {
            starts.push(self.random_start(cells));
        }

        let mut peaks = Vec::new();
        for start in starts {
            self.climb(&start, cells, gains, spending, &mut peaks);
        }
        let is_low = |peak: &Peak| peak.excess <= LOW_SHARE * spending.excess;
        if at_stake && peaks.iter().all(is_low) {
            let enough = self.climber.work + (SHARE_OF_SWEEP * self.care as f64) as u64;
            while self.climber.work < enough {
                let start = self.random_start(cells);
                self.climb(&start, cells, gains, spending, &mut peaks);
            }
        }
        let is_clear = peaks.iter().all(is_low);

        for Peak { atom, excess } in peaks {
            let surplus = self.rows.total() * atom.weight * libm::expm1(excess) + spending.raise;
            if surplus > -NEAR_MISS {
                self.starts.push(atom.clone());
                self.add(atom)?;
            }
        }
        Ok(is_clear)
    }

    fn climb(
        &mut self,
        start: &Atom,
        cells: &Cells,
        gains: &[f64],
        spending: Spending,
        peaks: &mut Vec<Peak>,
    ) {
        let course = Course {
            spans: cells.spans(start.cell),
            gain: Gain {
                most: gains[start.cell] + spending.raise,
                waste: CLIMB_PRECISION * CLIMB_WASTE * spending.raise,
            },
            precision: [spending.excess, spending.raise / self.rows.total()]
                .map(|p| CLIMB_PRECISION * p),
            known: peaks,
        };
        let peak = self.climber.climb(start, course);
        peaks.extend(peak);
    }

    /// A component at a random row, within a random cell. Most are narrow, since those have the most
    /// peaks.
    fn random_start(&mut self, cells: &Cells) -> Atom {
        let supplied: Vec<usize> = (0..cells.len()).filter(|&c| self.is_supplied(c)).collect();
        let cell = supplied[index_at(self.random.uniform(), supplied.len())];
        let row = index_at(self.random.uniform(), self.rows.distinct);
        let breadth = self.random.uniform();

        let mut sites = Vec::with_capacity(self.rows.d);
        for (k, span) in cells.spans(cell).iter().enumerate() {
            let [narrow, wide] = span.std_devs;
            let value = self.rows.column(k).values[row];
            sites.push(span.nearest(Site {
                mean: if value.is_nan() {
                    span.middle().mean
                } else {
                    value
                },
                std_dev: narrow * libm::pow(wide / narrow, breadth * self.random.uniform()),
            }));
        }
        Atom {
            cell,
            sites,
            weight: 1.0,
            amount: 0.0,
        }
    }

    fn add(&mut self, atom: Atom) -> Result<()> {
        let logs = self.climber.logs(&atom.sites);
        self.master.add(atom, logs)
    }

    fn is_supplied(&self, cell: usize) -> bool {
        self.master.supplies[cell] != Supply::Count(0)
    }
}

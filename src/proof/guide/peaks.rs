//! The ascent of the excess, from one start to a peak.
//!
//! A step of EM with capped weights never lowers the excess. Where the excess is flat such steps are
//! short, so they are stretched by the rule of Barzilai and Borwein.

use super::atom::{Atom, squared_distance};
use super::{kernels, work};
use crate::bound::outline::{Site, Span};
use crate::bound::priced::ratios::{Frame, Gain, Profile, Ratios};
use crate::error::Result;
use crate::numeric::linalg::dot;
use crate::numeric::square;
use crate::proof::buffer::Buffer;
use crate::proof::rows::RowSet;
use alloc::vec::Vec;
use core::f64::consts::{LN_2, SQRT_2};

/// No cap is sought below this log₂ R. A component with a lower one would need a weight above 1.
const CUTOFF: f64 = -8.0;
const MAX_STEPS: usize = 40;
/// A step is stretched by at most this factor,
const MOST_STRETCH: f64 = 30.0;
/// and to at most this length in Fisher's metric.
const LONGEST_STRETCHED: f64 = 0.6;
/// An ascent is taken to have at least this many times its next step still to gain.
const LEAST_REMAINDER: f64 = 4.0;
/// An ascent ends within this squared distance of a higher peak that is known.
const SAME_PEAK: f64 = 0.01;
/// A step of EM narrows a component by at most this factor, since a single row has no spread.
const MOST_NARROWING: f64 = 1e-3;

/// Where an ascent ended. The atom has the weight 1 / b, and no amount.
pub(super) struct Peak {
    pub atom: Atom,
    pub excess: f64,
}

/// What an ascent is made within.
#[derive(Clone, Copy)]
pub(super) struct Course<'a> {
    pub spans: &'a [Span],
    pub gain: Gain,
    /// It ends where a step would add less than `precision[0] + precision[1] / weight`.
    pub precision: [f64; 2],
    /// It is given up where it comes close to one of these.
    pub known: &'a [Peak],
}

pub(super) struct Climber<'a> {
    rows: &'a RowSet,
    frame: Frame,
    blocks: Buffer,
    profiles: Vec<Profile>,
    logs: Buffer,
    /// The rows' weights times their capped ratios, at the point at hand.
    shares: Buffer,
    pub work: u64,
}

impl<'a> Climber<'a> {
    pub(super) fn new(rows: &'a RowSet) -> Result<Self> {
        Ok(Self {
            rows,
            frame: rows.frame(CUTOFF),
            blocks: Buffer::default(),
            profiles: Vec::new(),
            logs: Buffer::zeros(rows.len())?,
            shares: Buffer::zeros(rows.len())?,
            work: 0,
        })
    }

    /// Takes the ratios to this `guess` from now on.
    pub(super) fn load(&mut self, guess: &[f64]) -> Result<()> {
        self.work += 4 * work::of_pass(self.rows.len(), self.rows.d);
        self.rows.fill_blocks(&self.frame, guess, &mut self.blocks)
    }

    /// Each row's log₂ R.
    pub(super) fn logs(&mut self, sites: &[Site]) -> &[f64] {
        self.fill_logs(sites);
        &self.logs
    }

    /// Climbs from `start`. Returns `None` if that leads to a peak that is known.
    pub(super) fn climb(&mut self, start: &Atom, course: Course) -> Option<Peak> {
        let mut best = self.visit(start.clone(), course.gain);
        let mut direction = self.direction(&best.atom.sites, course.spans);
        let mut stretch = 1.0;
        for _ in 0..MAX_STEPS {
            if is_known(&best, course.known) {
                return None;
            }
            let squared_length = dot(&direction, &direction);
            let precision = course.precision[0] + course.precision[1] / best.atom.weight;
            if squared_length * LEAST_REMAINDER.max(stretch) < precision {
                break;
            }

            let longest = LONGEST_STRETCHED / libm::sqrt(squared_length);
            stretch = stretch.min(longest).max(1.0);
            let next = moved(&best.atom, &direction, stretch, course.spans);
            let next = self.visit(next, course.gain);
            if next.excess > best.excess {
                let next_direction = self.direction(&next.atom.sites, course.spans);
                let shrinkage = 1.0 - dot(&direction, &next_direction) / squared_length;
                stretch = (stretch / shrinkage.max(f64::EPSILON)).min(MOST_STRETCH);
                (best, direction) = (next, next_direction);
            } else if stretch > 1.0 {
                stretch = 1.0;
            } else {
                break;
            }
        }
        Some(best)
    }

    /// Finds the excess at `atom`, and leaves the shares there.
    fn visit(&mut self, mut atom: Atom, gain: Gain) -> Peak {
        let top = self.fill_logs(&atom.sites);
        let cap = self
            .ratios()
            .cap(&self.logs, top, gain, -libm::log2(atom.weight));
        let sum = kernels::capped_weights(self.rows.weights(), &self.logs, cap, &mut self.shares);

        atom.weight = libm::exp2(-cap).clamp(f64::MIN_POSITIVE, 1.0);
        atom.amount = 0.0;
        Peak {
            atom,
            excess: cap * LN_2 + libm::log(sum / self.rows.total()),
        }
    }

    /// The step of EM from the point at hand, in Fisher's metric: the mean and the standard deviation
    /// of each axis in turn.
    fn direction(&mut self, sites: &[Site], spans: &[Span]) -> Vec<f64> {
        self.work += work::of_pass(self.rows.len(), self.rows.d) / 2;
        let mut direction = Vec::with_capacity(2 * sites.len());
        for (k, (&site, span)) in sites.iter().zip(spans).enumerate() {
            let [total, first, second] =
                kernels::moments(&self.shares, site, self.rows.column(k).values);
            if !(total > 0.0 && second.is_finite()) {
                direction.extend([0.0; 2]);
                continue;
            }

            let offset = first / total;
            let mean = (site.mean + offset * site.std_dev).clamp(span.means[0], span.means[1]);
            let shift = (mean - site.mean) / site.std_dev;
            let variance = second / total - square(offset) + square(offset - shift);
            let std_dev = site.std_dev * libm::sqrt(variance.max(square(MOST_NARROWING)));
            let std_dev = std_dev.clamp(span.std_devs[0], span.std_devs[1]);
            direction.extend([shift, SQRT_2 * libm::log(std_dev / site.std_dev)]);
        }
        direction
    }

    fn fill_logs(&mut self, sites: &[Site]) -> f64 {
        self.work += work::of_pass(self.rows.len(), self.rows.d) + work::of_site(self.rows.d);
        self.profiles.clear();
        let profiles = sites
            .iter()
            .map(|&site| Profile::of_site(site, sites.len()));
        self.profiles.extend(profiles);

        let ratios = Ratios {
            frame: &self.frame,
            blocks: &self.blocks,
        };
        ratios.logs(&self.profiles, &mut self.logs)
    }

    fn ratios(&self) -> Ratios<'_> {
        Ratios {
            frame: &self.frame,
            blocks: &self.blocks,
        }
    }
}

fn is_known(peak: &Peak, known: &[Peak]) -> bool {
    known.iter().any(|other| {
        other.atom.cell == peak.atom.cell
            && other.excess >= peak.excess
            && squared_distance(&other.atom.sites, &peak.atom.sites) < SAME_PEAK
    })
}

fn moved(atom: &Atom, direction: &[f64], stretch: f64, spans: &[Span]) -> Atom {
    let mut atom = atom.clone();
    for (site, step) in atom.sites.iter_mut().zip(direction.as_chunks::<2>().0) {
        site.mean += stretch * step[0] * site.std_dev;
        site.std_dev *= libm::exp(stretch * step[1] / SQRT_2);
    }
    atom.move_into(atom.cell, spans);
    atom
}

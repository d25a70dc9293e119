//! The ranks that share a fit, and all that they tell each other through the caller's sum.
//!
//! Each exchange opens with a *roll call*: a sum of one fixed length, in which every rank says what it
//! has come for. A rank that fails, wherever that is, answers one more roll call and says so. So the
//! others never wait for it, and no two ranks ever offer sums of different lengths.

use super::digest::Digest;
use super::source::RowSource;
use crate::control::{Control, Progress, Status};
use crate::error::{Error, Result};
use crate::numeric::rounding::Sum;
use crate::numeric::workspace::zeros;
use crate::validate::invalid;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::{ControlFlow, Range};

const ANOTHER_FAILED: Error = Error::Ranks("the fit failed on another rank");
const OUT_OF_STEP: Error =
    Error::Ranks("the ranks are out of step: the sum must give each of them the same bits");
const UNLIKE: Error = Error::Ranks("the ranks must all have the same columns and settings");
const MISNUMBERED: Error = Error::Ranks("the ranks must be numbered from 0, each number once");

/// What a rank comes to a roll call for.
#[derive(Clone, Copy)]
enum Purpose {
    Join,
    /// To show that it has the same of something as the others.
    Compare(Digest),
    /// To add up this many numbers.
    Sum(usize),
    /// To learn whether any has stopped. It says whether it has.
    Stop(Option<Status>),
    Finish,
    Fail,
}

/// Where each answer stands in a roll call.
mod answer {
    pub const PRESENT: usize = 0;
    pub const FAILED: usize = 1;
    pub const OUT_OF_TIME: usize = 2;
    pub const INTERRUPTED: usize = 3;
    /// Each byte of a digest of the purpose, with its square. Their sums are exact, and show whether
    /// the bytes are all equal.
    pub const PURPOSE: usize = 4;
    pub const LEN: usize = PURPOSE + 2 * size_of::<u64>();
}

/// What all the ranks have heard, besides the answers to the roll call in hand.
#[derive(Clone, Copy, Default)]
struct Heard {
    stop: Option<Status>,
    /// After this there is no further roll call.
    failure: Option<Error>,
}

/// The ranks, as one of them sees them. A process that is alone exchanges nothing.
#[derive(Clone, Copy)]
pub(in crate::fit) struct Team<'a>(Option<&'a Link<'a>>);

/// One rank's line to the others.
pub(in crate::fit) struct Link<'a> {
    source: &'a dyn RowSource,
    rank: usize,
    ranks: usize,
    heard: Cell<Heard>,
}

impl<'a> Link<'a> {
    /// Runs `work` as one of the ranks of `source`. If it fails on any of them, it fails on all.
    pub(in crate::fit) fn run<T>(
        source: &'a dyn RowSource,
        work: impl FnOnce(Team) -> Result<T>,
    ) -> Result<T> {
        let mut link = Self {
            source,
            rank: source.rank(),
            ranks: 1,
            heard: Cell::default(),
        };
        link.ranks = link.roll_call(Purpose::Join)?[answer::PRESENT] as usize;
        if (link.rank, link.ranks) == (0, 1) {
            return work(Team::ALONE);
        }

        let team = Team(Some(&link));
        let result = link.check_numbers().and_then(|()| work(team));
        match result {
            Ok(value) => link.roll_call(Purpose::Finish).map(|_| value),
            Err(error) => {
                // This rank's own error says more than the one that the roll call ends in.
                let _ = link.roll_call(Purpose::Fail);
                Err(error)
            }
        }
    }

    fn check_numbers(&self) -> Result<()> {
        let mut claims = zeros(self.ranks)?;
        if let Some(own) = claims.get_mut(self.rank) {
            *own = 1.0;
        }
        self.sum(&mut claims)?;

        if claims.iter().any(|&claim| claim != 1.0) {
            return Err(MISNUMBERED);
        }
        Ok(())
    }

    fn sum(&self, values: &mut [f64]) -> Result<()> {
        self.roll_call(Purpose::Sum(values.len()))?;
        if values.is_empty() {
            return Ok(());
        }
        self.remember_failure(self.source.sum(values))
    }

    /// The sums of the answers, if all the ranks have come for the same `purpose`.
    fn roll_call(&self, purpose: Purpose) -> Result<[f64; answer::LEN]> {
        if let Some(failure) = self.heard.get().failure {
            return Err(failure);
        }

        let mut answers = purpose.answers();
        let summed = self.source.sum(&mut answers);
        self.remember_failure(summed.and_then(|()| purpose.check(&answers)))?;
        Ok(answers)
    }

    fn remember_failure(&self, result: Result<()>) -> Result<()> {
        self.heard.set(Heard {
            failure: result.err(),
            ..self.heard.get()
        });
        result
    }
}

impl Purpose {
    fn answers(self) -> [f64; answer::LEN] {
        let mut answers = [0.0; answer::LEN];
        answers[answer::PRESENT] = 1.0;
        match self {
            Self::Fail => answers[answer::FAILED] = 1.0,
            Self::Stop(Some(Status::TimeLimit)) => answers[answer::OUT_OF_TIME] = 1.0,
            Self::Stop(Some(_)) => answers[answer::INTERRUPTED] = 1.0,
            _ => {}
        }

        let (pairs, _) = answers[answer::PURPOSE..].as_chunks_mut();
        for (pair, byte) in pairs.iter_mut().zip(self.digest().0.to_le_bytes()) {
            let byte = f64::from(byte);
            *pair = [byte, byte * byte];
        }
        answers
    }

    fn digest(self) -> Digest {
        let (kind, detail) = match self {
            Self::Join => (0, 0),
            Self::Compare(digest) => (1, digest.0),
            Self::Sum(len) => (2, len as u64),
            Self::Stop(_) => (3, 0),
            Self::Finish | Self::Fail => (4, 0),
        };
        let mut digest = Digest::default();
        digest.add(kind);
        digest.add(detail);
        digest
    }

    /// Checks the `sums` of all the ranks' answers.
    fn check(self, sums: &[f64; answer::LEN]) -> Result<()> {
        let ranks = sums[answer::PRESENT];
        if ranks < 1.0 || ranks != f64::from(ranks as u32) {
            let argument = "the sum of 1 over the ranks";
            return Err(invalid(argument, ranks, "their number"));
        }
        if sums[answer::FAILED] != 0.0 {
            return Err(ANOTHER_FAILED);
        }

        // Numbers are all equal if their variance is 0.
        let (pairs, _) = sums[answer::PURPOSE..].as_chunks();
        let is_shared = pairs
            .iter()
            .all(|&[sum, squares]| sum * sum == ranks * squares);
        match self {
            _ if is_shared => Ok(()),
            Self::Compare(_) => Err(UNLIKE),
            _ => Err(OUT_OF_STEP),
        }
    }
}

/// One rank's part of a list to which each adds some items.
pub(in crate::fit) struct Share {
    pub own: Range<usize>,
    pub total: usize,
}

impl Team<'_> {
    pub(in crate::fit) const ALONE: Self = Self(None);

    pub(in crate::fit) fn is_alone(self) -> bool {
        self.0.is_none()
    }

    /// Refuses to go on unless every rank has this `digest` of its columns and settings.
    pub(super) fn compare(self, digest: Digest) -> Result<()> {
        match self.0 {
            Some(link) => link.roll_call(Purpose::Compare(digest)).map(drop),
            None => Ok(()),
        }
    }

    /// Replaces each of `values` by its sum over the ranks.
    pub(in crate::fit) fn sum(self, values: &mut [f64]) -> Result<()> {
        self.0.map_or(Ok(()), |link| link.sum(values))
    }

    /// Whether it `holds` on any rank.
    pub(in crate::fit) fn any(self, holds: bool) -> Result<bool> {
        let mut count = [f64::from(u8::from(holds))];
        self.sum(&mut count)?;
        Ok(count[0] > 0.0)
    }

    /// The total of the ranks' compensated sums. What each would lose in rounding is added too, so it
    /// hardly ever depends on how the terms were shared.
    pub(in crate::fit) fn total(self, mut own: Sum) -> Result<f64> {
        let rounded = own.value();
        if self.is_alone() {
            return Ok(rounded);
        }
        own.add(-rounded);
        Ok(Sum::of(&self.gather([rounded, own.value()].into())?))
    }

    /// Where this rank's `count` items stand, after those of the ranks before it.
    pub(in crate::fit) fn share(self, count: usize) -> Result<Share> {
        let Some(link) = self.0 else {
            return Ok(Share {
                own: 0..count,
                total: count,
            });
        };

        let mut counts = zeros(link.ranks)?;
        counts[link.rank] = count as f64;
        link.sum(&mut counts)?;

        let start = counts[..link.rank].iter().sum::<f64>() as usize;
        Ok(Share {
            own: start..start + count,
            total: counts.iter().sum::<f64>() as usize,
        })
    }

    /// The `values` of all the ranks, in their order.
    pub(in crate::fit) fn gather(self, values: Vec<f64>) -> Result<Vec<f64>> {
        if self.is_alone() {
            return Ok(values);
        }

        let share = self.share(values.len())?;
        let mut all = zeros(share.total)?;
        all[share.own].copy_from_slice(&values);
        self.sum(&mut all)?;
        Ok(all)
    }

    /// The `values` that rank 0 has.
    pub(in crate::fit) fn of_first_rank(self, mut values: Vec<f64>) -> Result<Vec<f64>> {
        if self.0.is_some_and(|link| link.rank > 0) {
            values.clear();
        }
        self.gather(values)
    }

    /// The least and the greatest value of each column on any rank, from this rank's `ranges`.
    pub(in crate::fit) fn widen(self, ranges: &mut [(f64, f64)]) -> Result<()> {
        let all = self.gather(ranges.iter().flat_map(|&(low, high)| [low, high]).collect())?;
        let (ends, _) = all.as_chunks();
        for (place, &[low, high]) in ends.iter().enumerate() {
            let range = &mut ranges[place % ranges.len()];
            *range = (range.0.min(low), range.1.max(high));
        }
        Ok(())
    }

    /// Why any rank has stopped, if one has. `own` is why this one has.
    ///
    /// Once they have all heard of a stop, this exchanges nothing. So a rank that has stopped may leave
    /// out work that the others open with this call.
    pub(in crate::fit) fn stop(self, own: Option<Status>) -> Result<Option<Status>> {
        let Some(link) = self.0 else {
            return Ok(own);
        };

        if link.heard.get().stop.is_none() {
            let answers = link.roll_call(Purpose::Stop(own))?;
            let stop = if answers[answer::INTERRUPTED] > 0.0 {
                Some(Status::Interrupted)
            } else {
                (answers[answer::OUT_OF_TIME] > 0.0).then_some(Status::TimeLimit)
            };
            link.heard.set(Heard {
                stop,
                failure: None,
            });
        }
        Ok(link.heard.get().stop)
    }

    /// Stops `control` if any rank's has stopped, with the same status on each.
    pub(in crate::fit) fn spread_stop(self, control: &mut Control) -> Result<()> {
        if let Some(status) = self.stop(control.stopped())? {
            control.stop(status);
        }
        Ok(())
    }

    /// Runs `work`, which exchanges sums between its polls, so that it stops at the same poll on every
    /// rank.
    pub(in crate::fit) fn in_step<T>(
        self,
        control: &mut Control,
        work: impl FnOnce(&mut Control) -> Result<T>,
    ) -> Result<T> {
        if self.is_alone() {
            return work(control);
        }

        let shared = control.unstoppable();
        let mut poll_all = |progress: &Progress| {
            match self.stop(control.poll(progress.stage, progress.done, progress.total)) {
                Ok(None) => ControlFlow::Continue(()),
                // A failure is remembered, and the next exchange returns it.
                Ok(Some(_)) | Err(_) => ControlFlow::Break(()),
            }
        };
        let result = work(&mut shared.on_progress(&mut poll_all))?;

        self.spread_stop(control)?;
        Ok(result)
    }
}

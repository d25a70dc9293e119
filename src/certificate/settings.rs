//! The aim and the budget of a certificate, and the memory that follows from them.

use super::boxes::Batch;
use super::open_boxes::OpenBoxes;
use super::taylor::BoxBounder;
use crate::control::MAX_THREADS;
use crate::error::Result;
use crate::numeric::workspace::total;
use crate::problem::Problem;
use crate::validate::{Range, check_count};

/// The most open boxes that may be asked for.
const MAX_OPEN_BOXES: usize = 1 << 30;
/// A batch splits one box for each this many that can be open. A larger batch has more work for
/// threads, and needs more room for the boxes that it leaves open.
const OPEN_BOXES_PER_SPLIT: usize = 256;
/// The most boxes split for one batch. More have more work for threads, and make a stop later.
const MAX_SPLITS_PER_BATCH: usize = 1024;

/// The aim and the budget of a certificate. The time limit is in [`Control`](crate::Control).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CertifySettings {
    pub(crate) gap: f64,
    pub(crate) max_boxes: u64,
    pub(super) open_boxes: usize,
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
        check_count("open_boxes", self.open_boxes, MAX_OPEN_BOXES)?;
        Ok(())
    }

    /// The most boxes split between two looks at the control. It must not depend on the threads.
    pub(super) fn max_splits(&self) -> usize {
        (self.open_boxes / OPEN_BOXES_PER_SPLIT).clamp(1, MAX_SPLITS_PER_BATCH)
    }

    /// (the open boxes, a batch of halves, the scratch of each thread).
    pub(super) fn layout(&self, problem: &Problem, threads: usize) -> [usize; 3] {
        let d = problem.dimension();
        [
            OpenBoxes::memory_len(self.open_boxes, d),
            Batch::memory_len(2 * self.max_splits(), d),
            BoxBounder::scratch_len(problem).saturating_mul(threads),
        ]
    }
}

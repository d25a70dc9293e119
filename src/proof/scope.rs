//! What a proof is about: the rows, the floors, and so the domain of the components (step 1).

use super::rows::RowSet;
use crate::bound::outline::Span;
use crate::error::Result;
use crate::likelihood::Floors;
use crate::observation::rows::Rows;
use alloc::vec::Vec;

/// The coarsest rows have an allowance of about this many times √N nats. With more, the best
/// mixture on them would be a poor guide to the best on the data.
const COARSEST_ALLOWANCE: f64 = 0.5;
/// They are at most this many floors apart, or a narrow component could slip between two.
const WIDEST_SPACING: f64 = 0.5;
/// Coarser rows pay only if they are at most this share of the data's.
const WORTH_COARSENING: f64 = 0.6;
/// No finer rows are needed once the allowance is this share of the tolerance.
const NEGLIGIBLE_ALLOWANCE: f64 = 0.3;
/// On fewer rows than this, a relaxation gains nothing by starting on coarser ones.
const ROWS_WORTH_GRADES: usize = 1000;

/// One of the sets of rows. A greater one is finer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Grade(usize);

impl Grade {
    pub(super) const COARSEST: Self = Self(0);
}

pub(super) struct Scope {
    /// The least standard deviation in each column.
    pub floors: Floors,
    /// The nats of log-likelihood that the proof may leave open.
    pub tolerance: f64,
    /// The planes that its evidence may hold. It is 0 for a proof that has none.
    pub evidence_room: usize,
    pub exact: RowSet,
    /// Coarser sets of rows, the coarsest first. Each has half the spacing of the one before.
    coarse: Vec<RowSet>,
}

impl Scope {
    pub(super) fn new(
        rows: &Rows,
        floors: Vec<f64>,
        tolerance: f64,
        evidence_room: usize,
    ) -> Result<Self> {
        let exact = RowSet::exact(rows)?;

        // In more columns a grid would have more nodes than there are rows. A checker knows none.
        let coarse = match floors[..] {
            [floor] if evidence_room == 0 && exact.can_be_coarsened() => {
                coarse_rows(&exact, floor, tolerance)?
            }
            _ => Vec::new(),
        };

        Ok(Self {
            floors: Floors::uniform(floors),
            tolerance,
            evidence_room,
            exact,
            coarse,
        })
    }

    pub(super) fn has_evidence(&self) -> bool {
        self.evidence_room > 0
    }

    /// The least count that needs a line or a tree. One Gaussian has a closed form, which a checker does
    /// not know.
    pub(super) fn least_searched(&self) -> usize {
        if self.has_evidence() { 1 } else { 2 }
    }

    pub(super) fn dimension(&self) -> usize {
        self.floors.least.len()
    }

    pub(super) fn rows(&self, Grade(place): Grade) -> &RowSet {
        self.coarse.get(place).unwrap_or(&self.exact)
    }

    /// The fewest rows whose allowance is at most this many nats.
    pub(super) fn grade_within(&self, allowance: f64) -> Grade {
        let too_coarse = self
            .coarse
            .iter()
            .take_while(|rows| rows.allowance > allowance);
        Grade(too_coarse.count())
    }

    /// The fewest rows that are as good as the data's, for a bound that may leave this many nats open.
    pub(super) fn grade_for(&self, tolerance: f64) -> Grade {
        self.grade_within(NEGLIGIBLE_ALLOWANCE * tolerance)
    }

    /// Where a relaxation starts that may have to end on the `finest`.
    pub(super) fn first_grade(&self, finest: Grade) -> Grade {
        let is_worth_it = self.rows(finest).len() >= ROWS_WORTH_GRADES;
        if is_worth_it { Grade::COARSEST } else { finest }
    }

    /// The cell that holds every component worth having. Any other is below one of these at every row.
    pub(super) fn domain(&self) -> Vec<Span> {
        let span = |(k, &floor): (usize, &f64)| {
            let column = self.exact.column(k);
            let range = (column.greatest - column.least).next_up();
            Span {
                means: [column.least, column.greatest],
                std_devs: [floor, range.max(floor)],
            }
        };
        self.floors.least.iter().enumerate().map(span).collect()
    }
}

/// Ever finer sets of rows, until one is fine enough or would save little.
fn coarse_rows(exact: &RowSet, floor: f64, tolerance: f64) -> Result<Vec<RowSet>> {
    // Rows that are spread evenly have the allowance N spacing² / 12 floor².
    let floors_apart = libm::sqrt(12.0 * COARSEST_ALLOWANCE / libm::sqrt(exact.total()));
    let mut spacing = floors_apart.min(WIDEST_SPACING) * floor;

    let mut sets: Vec<RowSet> = Vec::new();
    while !sets
        .last()
        .is_some_and(|rows| is_fine_enough(rows, tolerance))
    {
        let rows = exact.coarsened(spacing, floor)?;
        if rows.len() as f64 > WORTH_COARSENING * exact.len() as f64 {
            break;
        }
        sets.push(rows);
        spacing /= 2.0;
    }
    Ok(sets)
}

fn is_fine_enough(rows: &RowSet, tolerance: f64) -> bool {
    rows.allowance <= NEGLIGIBLE_ALLOWANCE * tolerance
}

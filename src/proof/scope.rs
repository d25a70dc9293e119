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
const NEGLIGIBLE_ALLOWANCE: f64 = 0.05;

pub(super) struct Scope {
    /// The least standard deviation in each column.
    pub floors: Floors,
    /// The nats of log-likelihood that the proof may leave open.
    pub tolerance: f64,
    pub exact: RowSet,
    /// Coarser sets of rows, the coarsest first. Each has half the spacing of the one before.
    coarse: Vec<RowSet>,
    /// The finest set that a node may need.
    finest_grade: usize,
}

impl Scope {
    pub(super) fn new(rows: &Rows, floors: Vec<f64>, tolerance: f64) -> Result<Self> {
        let exact = RowSet::exact(rows)?;

        // In more columns a grid would have more nodes than there are rows.
        let coarse = match floors[..] {
            [floor] if exact.can_be_coarsened() => coarse_rows(&exact, floor, tolerance)?,
            _ => Vec::new(),
        };

        let finest_grade = coarse
            .iter()
            .position(|rows| is_fine_enough(rows, tolerance))
            .unwrap_or(coarse.len());
        Ok(Self {
            floors: Floors::uniform(floors),
            tolerance,
            exact,
            coarse,
            finest_grade,
        })
    }

    pub(super) fn dimension(&self) -> usize {
        self.floors.least.len()
    }

    /// The sets of rows are numbered from 0, the coarsest, to this. It is the data's own, or as good.
    pub(super) fn finest_grade(&self) -> usize {
        self.finest_grade
    }

    pub(super) fn rows(&self, grade: usize) -> &RowSet {
        self.coarse.get(grade).unwrap_or(&self.exact)
    }

    /// The cell that holds every component worth having. A step of EM lowers no likelihood, and leaves
    /// each mean in the data's range and each standard deviation at its floor or within half that range.
    pub(super) fn domain(&self) -> Vec<Span> {
        let span = |(k, &floor): (usize, &f64)| {
            let column = self.exact.column(k);
            let half_range = (0.5 * (column.greatest - column.least).next_up()).next_up();
            Span {
                means: [column.least, column.greatest],
                std_devs: [floor, half_range.max(floor)],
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

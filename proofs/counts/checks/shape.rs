//! Step 8 takes the nodes to stand at the spacing h as it is rounded, and has a term of its own for
//! the error of a position. So both are exact from here on, and the checks see their roundings.

use super::*;
use crate::Counted;
use crate::probes::{Probe, note};

impl Shape {
    pub(crate) fn covering(rows: &Rows, tau: Counted) -> Result<Self> {
        let mut shape = Self::covering_as_written(rows, tau)?;
        note(Probe::Spacing, shape.step);
        shape.step = Counted::input(shape.step.value);
        Ok(shape)
    }

    pub(crate) fn locate(&self, axis: usize, x: Counted) -> Counted {
        let position = self.locate_as_written(axis, x);
        note(Probe::Place, position);
        Counted::signed(position.value)
    }
}

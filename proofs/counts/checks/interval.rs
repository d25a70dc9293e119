//! Shows the checks each value that is widened by an error bound.

use super::Interval;
use crate::Counted;
use crate::probes::{Probe, note};

impl Interval {
    pub(crate) fn around(centre: Counted, radius: Counted) -> Self {
        note(Probe::Centre, centre);
        note(Probe::Radius, radius);
        Self::around_as_written(centre, radius)
    }
}

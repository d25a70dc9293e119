//! The least standard deviation that a component may have.

use alloc::vec::Vec;

/// A part of a column in which the values have one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    /// Where it begins. It lasts until the next one does.
    pub from: f64,
    pub floor: f64,
}

/// The floor in a column whose `stretches` are in order, at `mean`. `None` if there are none.
pub(crate) fn local_floor(stretches: &[Stretch], mean: f64) -> Option<f64> {
    let begun = stretches.partition_point(|stretch| stretch.from <= mean);
    Some(stretches.get(begun.saturating_sub(1))?.floor)
}

/// A floor for each column, which may depend on where in the column a component's mean is.
#[derive(Clone, Debug)]
pub(crate) struct Floors {
    /// The least floor anywhere in each column.
    pub least: Vec<f64>,
    /// Empty, or the stretches of each column. One with a single floor has none.
    pub stretches: Vec<Vec<Stretch>>,
}

impl Floors {
    /// One floor for the whole of each column.
    pub(crate) fn uniform(least: Vec<f64>) -> Self {
        Self {
            least,
            stretches: Vec::new(),
        }
    }

    /// The floor in column k, for a component with this `mean` there.
    #[inline]
    pub(crate) fn at(&self, k: usize, mean: f64) -> f64 {
        let local = self
            .stretches
            .get(k)
            .and_then(|stretches| local_floor(stretches, mean));
        local.unwrap_or(self.least[k])
    }
}

//! The key `axes` of a model file: the learned axes, and the components along them.

use super::error::FileError;
use super::json::concat_rows;
use crate::mixture::Mixture;
use crate::mixture::axes::Axes;
use crate::validate::check_length;
use alloc::format;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// The model's own means and standard deviations must follow from the axes to within this share of a
/// standard deviation, or its square of a large mean. That leaves room for rounding, and none for an edit.
const AGREEMENT: f64 = 1e-6;

#[derive(Serialize, Deserialize)]
pub(super) struct AxesFile {
    origin: Vec<f64>,
    matrix: Vec<Vec<f64>>,
    means: Vec<Vec<f64>>,
    std_devs: Vec<Vec<f64>>,
}

impl AxesFile {
    pub(super) fn new(mixture: &Mixture) -> Option<Self> {
        let axes = mixture.learned_axes()?;
        let components = || 0..mixture.components();
        Some(Self {
            origin: axes.origin().into(),
            matrix: axes.matrix().rows().map(Vec::from).collect(),
            means: components()
                .map(|j| mixture.components.mean(j).into())
                .collect(),
            std_devs: components()
                .map(|j| mixture.components.std_devs(j).into())
                .collect(),
        })
    }

    /// The mixture along these axes. `stated` has the file's means and standard deviations in the
    /// columns, which are there for people and scripts.
    pub(super) fn load(self, stated: &Mixture) -> Result<Mixture, FileError> {
        let (count, d) = (stated.components(), stated.dimension());
        check_length("axes.origin", self.origin.len(), d)?;
        check_length("axes.matrix", self.matrix.len(), d)?;
        let axes = Axes::new(self.origin, concat_rows("axes.matrix", &self.matrix, d, d)?)?;

        let means = concat_rows("axes.means", &self.means, count, d)?;
        let std_devs = concat_rows("axes.std_devs", &self.std_devs, count, d)?;
        let along_axes = Mixture::new(d, stated.weights(), &means, &std_devs)
            .map_err(|error| FileError(format!("in \"axes\": {error}")))?;
        let mixture = Mixture::trusted_along(along_axes.components, Some(axes));

        match (0..count).find(|&j| !agree(&mixture, stated, j)) {
            Some(j) => Err(FileError(format!(
                "means[{j}] and std_devs[{j}] do not follow from \"axes\", which defines this model"
            ))),
            None => Ok(mixture),
        }
    }
}

fn agree(derived: &Mixture, stated: &Mixture, j: usize) -> bool {
    let (derived, stated) = (derived.marginals(), stated.marginals());
    (0..stated.d).all(|k| {
        let (mean, sigma) = (stated.mean(j)[k], stated.std_devs(j)[k]);
        (derived.mean(j)[k] - mean).abs() <= AGREEMENT * sigma.max(AGREEMENT * mean.abs())
            && (derived.std_devs(j)[k] - sigma).abs() <= AGREEMENT * sigma
    })
}

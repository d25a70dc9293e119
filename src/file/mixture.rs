//! The keys of a model file that hold its mixture. They are a model file by themselves.

use super::axes::AxesFile;
use super::error::FileError;
use super::format;
use super::json::{concat_rows, parse, print};
use crate::mixture::Mixture;
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

impl Mixture {
    /// A model file with the mixture alone.
    pub fn to_json(&self) -> String {
        print(&MixtureFile::new(self))
    }

    /// Reads the mixture of a model file: `format`, `columns`, `weights`, `means` and `std_devs`, with
    /// `groups` and `axes` if it has them.
    ///
    /// ```
    /// use cpgd::Mixture;
    ///
    /// let mixture = Mixture::from_json(
    ///     r#"{"format": 1, "columns": ["length"],
    ///         "weights": [0.25, 0.75], "means": [[0], [4]], "std_devs": [[1], [0.5]]}"#,
    /// )?;
    ///
    /// assert_eq!(mixture.components(), 2);
    /// assert_eq!(Mixture::from_json(&mixture.to_json())?, mixture);
    /// # Ok::<(), cpgd::FileError>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not JSON, has a format that this release does not read, lacks one of those
    /// keys, has one of the wrong type or shape, or holds values that [`Mixture::new`] refuses.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        parse::<MixtureFile>(text, "model")?.load()
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct MixtureFile {
    #[serde(deserialize_with = "super::whole::one")]
    format: u64,
    columns: Vec<String>,
    weights: Vec<f64>,
    means: Vec<Vec<f64>>,
    std_devs: Vec<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(deserialize_with = "super::whole::optional_list")]
    groups: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    axes: Option<AxesFile>,
}

impl MixtureFile {
    pub(super) fn new(mixture: &Mixture) -> Self {
        let own_groups = 0..mixture.components();
        let has_groups = !mixture.groups().iter().copied().eq(own_groups);
        Self {
            format: format::of_model(mixture),
            columns: mixture.columns().into(),
            weights: mixture.weights().into(),
            means: mixture.means().map(Vec::from).collect(),
            std_devs: mixture.std_devs().map(Vec::from).collect(),
            groups: has_groups.then(|| mixture.groups().into()),
            axes: AxesFile::new(mixture),
        }
    }

    /// The same, with `groups` even if each component is its own.
    pub(super) fn with_groups(mixture: &Mixture) -> Self {
        Self {
            groups: Some(mixture.groups().into()),
            ..Self::new(mixture)
        }
    }

    pub(super) fn load(self) -> Result<Mixture, FileError> {
        let components = self.weights.len();
        let d = self.columns.len();
        let means = concat_rows("means", &self.means, components, d)?;
        let std_devs = concat_rows("std_devs", &self.std_devs, components, d)?;

        let mut mixture = Mixture::new(d, &self.weights, &means, &std_devs)?;

        if let Some(axes) = self.axes {
            if self.format < format::LEARNED_AXES {
                return Err(FileError("a model with \"axes\" must have format 2".into()));
            }
            mixture = axes.load(&mixture)?;
        }
        if let Some(groups) = self.groups {
            mixture.set_groups(groups)?;
        }
        Ok(mixture.with_columns(self.columns)?)
    }
}

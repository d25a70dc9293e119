//! The options of a proof of the likelihood.

use crate::error::Result;
use crate::validate::{Range, check_count, check_length, invalid};
use alloc::vec::Vec;

/// A difference in BIC that no one would act on: a Bayes factor of 1.05.
const DEFAULT_BIC_GAP: f64 = 0.1;
/// About an hour's worth.
const DEFAULT_MAX_NODES: u64 = 10_000_000;
/// An open node takes some hundred bytes. The search goes depth first, so few are ever open.
const DEFAULT_OPEN_NODES: usize = 1 << 18;

/// The options of [`prove`](crate::prove), and of [`FitSettings::prove`](crate::FitSettings::prove).
#[derive(Clone, Debug, PartialEq)]
pub struct ProveSettings {
    pub(crate) bic_gap: f64,
    pub(crate) min_std_devs: Option<Vec<f64>>,
    pub(crate) same_count: bool,
    pub(crate) sampling_weights: bool,
    pub(crate) fitted_weight: Option<f64>,
    pub(crate) evidence: bool,
    pub(super) max_nodes: u64,
    pub(super) open_nodes: usize,
}

impl Default for ProveSettings {
    fn default() -> Self {
        Self {
            bic_gap: DEFAULT_BIC_GAP,
            min_std_devs: None,
            same_count: false,
            sampling_weights: false,
            fitted_weight: None,
            evidence: false,
            max_nodes: DEFAULT_MAX_NODES,
            open_nodes: DEFAULT_OPEN_NODES,
        }
    }
}

impl ProveSettings {
    /// Proves that no mixture has a BIC more than this below the model's. The default is 0.1.
    pub fn bic_gap(self, bic_gap: f64) -> Self {
        Self { bic_gap, ..self }
    }

    /// The floor of the standard deviations that the proof covers, in the data's units: one value
    /// for all the columns, or one for each. Without a floor the likelihood has no maximum.
    ///
    /// The default is half the model's narrowest in each column, and never below the floor that
    /// [`fit`](fn@crate::fit) takes from the step between the column's values. In a fit that was
    /// given a floor of its own, it is that floor.
    pub fn min_std_devs(self, min_std_devs: Vec<f64>) -> Self {
        Self {
            min_std_devs: Some(min_std_devs),
            ..self
        }
    }

    /// With `true`, proves the global maximum of the likelihood for the model's own number of
    /// components alone, to within half the gap in BIC.
    pub fn same_count(self, same_count: bool) -> Self {
        Self { same_count, ..self }
    }

    /// As [`FitSettings::sampling_weights`](crate::FitSettings::sampling_weights). In a fit, the fit's
    /// own setting holds.
    pub fn sampling_weights(self, sampling_weights: bool) -> Self {
        Self {
            sampling_weights,
            ..self
        }
    }

    /// The total weight of the rows that the model was fitted to, as in
    /// [`Fit::total_weight`](crate::Fit::total_weight). [`prove`](crate::prove) warns of a table that has
    /// another.
    pub fn fitted_weight(self, fitted_weight: f64) -> Self {
        Self {
            fitted_weight: Some(fitted_weight),
            ..self
        }
    }

    /// With `true`, the proof keeps its [`Evidence`](crate::Evidence), or warns that it is too large.
    /// It then uses only what a checker knows, so it may take longer and its bounds may differ.
    pub fn evidence(self, evidence: bool) -> Self {
        Self { evidence, ..self }
    }

    /// Stops with [`Status::BoxLimit`](crate::Status::BoxLimit) after about this many nodes of the
    /// search. The default is 10,000,000.
    pub fn max_nodes(self, max_nodes: u64) -> Self {
        Self { max_nodes, ..self }
    }

    /// Stops with [`Status::MemoryLimit`](crate::Status::MemoryLimit) once more nodes than this are
    /// open. The default is 262,144.
    pub fn open_nodes(self, open_nodes: usize) -> Self {
        Self { open_nodes, ..self }
    }

    /// Checks the settings for data of `columns` columns.
    pub(crate) fn check(&self, columns: usize) -> Result<()> {
        if !Range::Positive.holds(self.bic_gap) {
            return Err(invalid("bic_gap", self.bic_gap, "positive and finite"));
        }
        check_count("open_nodes", self.open_nodes, usize::MAX)?;
        if let Some(weight) = self.fitted_weight {
            Range::Positive.check("fitted_weight", weight)?;
        }
        if let Some(floors) = &self.min_std_devs {
            floors_for_columns(floors, columns)?;
        }
        Ok(())
    }
}

/// A floor for each of `columns` columns, from one for all or one for each.
pub(crate) fn floors_for_columns(floors: &[f64], columns: usize) -> Result<Vec<f64>> {
    Range::Length.check_all("min_std_devs", floors)?;
    if let &[floor] = floors {
        return Ok(alloc::vec![floor; columns]);
    }

    check_length("min_std_devs", floors.len(), columns)?;
    Ok(floors.into())
}

//! The options of `fit`.

use crate::certificate::CertifySettings;
use crate::error::Result;
use crate::mixture::Mixture;
use crate::proof::{ProveSettings, floors_for_columns};
use crate::validate::{MAX_COMPONENTS, Range, check_count, check_length, invalid};
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// More than most data need, yet few enough to end the search on data that are no mixture.
const DEFAULT_MAX_COMPONENTS: usize = 100;

/// Which mixture a fit returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Estimator {
    /// The best that the search finds by BIC, at a maximum of the likelihood.
    Refined,
    /// The paper's: the atoms of the BLASSO solution, with the weights ω / W normalised.
    Blasso,
}

/// How `fit` chooses among the BLASSO solutions of its path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// By the BIC of the mixture that each leads to.
    #[default]
    Bic,
    /// By the likelihood of each, unrefined, on a fifth of the rows that it has not seen. This also
    /// tries several κ for each τ.
    HeldOut,
}

/// The options of [`fit`](fn@crate::fit). The defaults need no tuning.
#[derive(Clone, Debug, PartialEq)]
pub struct FitSettings {
    pub(super) max_components: usize,
    pub(super) seed: u64,
    pub(super) tau: Option<f64>,
    pub(super) kappa: Option<f64>,
    pub(super) selection: Selection,
    pub(super) estimator: Estimator,
    pub(super) scale_columns: bool,
    pub(super) certify: Option<CertifySettings>,
    pub(super) prove: Option<ProveSettings>,
    pub(super) min_std_devs: Option<Vec<f64>>,
    pub(super) components: Option<usize>,
    pub(super) counts: Option<RangeInclusive<usize>>,
    pub(super) start: Option<Mixture>,
    pub(super) decorrelate: bool,
    pub(super) sampling_weights: bool,
    pub(super) intervals: bool,
    pub(super) columns: Option<Vec<String>>,
}

impl Default for FitSettings {
    fn default() -> Self {
        Self {
            max_components: DEFAULT_MAX_COMPONENTS,
            seed: 0,
            tau: None,
            kappa: None,
            selection: Selection::Bic,
            estimator: Estimator::Refined,
            scale_columns: true,
            certify: None,
            prove: None,
            min_std_devs: None,
            components: None,
            counts: None,
            start: None,
            decorrelate: false,
            sampling_weights: false,
            intervals: false,
            columns: None,
        }
    }
}

impl FitSettings {
    /// The most components, up to 10,000. The default is 100.
    pub fn max_components(self, max_components: usize) -> Self {
        Self {
            max_components,
            ..self
        }
    }

    /// Exactly this many components, in place of the number that the BIC would choose. It overrides
    /// the cap, and a proof is then for this count alone.
    pub fn components(self, components: usize) -> Self {
        Self {
            components: Some(components),
            ..self
        }
    }

    /// Fits each number of components in the range, for [`Fit::counts`](crate::Fit::counts). It
    /// overrides the cap. The mixture is the best of them, unless [`components`](Self::components)
    /// chooses.
    pub fn counts(self, counts: RangeInclusive<usize>) -> Self {
        Self {
            counts: Some(counts),
            ..self
        }
    }

    /// Starts from this model, in place of the BLASSO's path. The search may still change its number
    /// of components, unless that is given too.
    pub fn start(self, model: Mixture) -> Self {
        Self {
            start: Some(model),
            ..self
        }
    }

    /// With `true`, also learns one linear map, shared by all the components, along whose axes they are
    /// diagonal. It is kept only if it lowers the BIC. It takes up to 128 columns, and holds a mapped
    /// copy of the rows.
    pub fn decorrelate(self, decorrelate: bool) -> Self {
        Self {
            decorrelate,
            ..self
        }
    }

    /// With `true`, the weights say how much of a population each row stands for, and count no copies.
    /// They are scaled to sum to their effective size, (Σw)² / Σw².
    pub fn sampling_weights(self, sampling_weights: bool) -> Self {
        Self {
            sampling_weights,
            ..self
        }
    }

    /// With `true`, the data's two columns are the low and the high end of an interval in which one
    /// variable lies: a histogram's bin, or a censored value. Equal ends are an exact value, and a
    /// [missing](crate::Matrix::with_missing) end is open. The mixture has one column.
    pub fn intervals(self, intervals: bool) -> Self {
        Self { intervals, ..self }
    }

    /// Seeds the subsamples of a long table, the held-out rows, the unrefined estimator's solver and the
    /// random starts for a given count. A plain fit of up to 16,384 rows does not depend on it. The
    /// default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Fixes τ, in the units of the scaled columns.
    pub fn tau(self, tau: f64) -> Self {
        Self {
            tau: Some(tau),
            ..self
        }
    }

    /// Fixes κ, for the scaled columns.
    pub fn kappa(self, kappa: f64) -> Self {
        Self {
            kappa: Some(kappa),
            ..self
        }
    }

    /// How to choose whichever of τ and κ is not fixed.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// With `false`, the result is the paper's estimator: the BLASSO solution, solved accurately and
    /// normalised, with no refinement by likelihood.
    pub fn refine(self, refine: bool) -> Self {
        let estimator = if refine {
            Estimator::Refined
        } else {
            Estimator::Blasso
        };
        Self { estimator, ..self }
    }

    /// With `false`, the BLASSO sees the columns centred but in their own units, and so do τ and κ.
    pub fn scale_columns(self, scale_columns: bool) -> Self {
        Self {
            scale_columns,
            ..self
        }
    }

    /// Solves the chosen BLASSO problem on all rows, and certifies *that* solution. For the refined
    /// mixture, there is [`prove`](Self::prove).
    pub fn certify(self, settings: CertifySettings) -> Self {
        Self {
            certify: Some(settings),
            ..self
        }
    }

    /// Proves the fitted mixture globally best, as [`prove`](crate::prove) does. If the proof's search
    /// finds a better one, the fit adopts it, unless its guards against spikes or its cap reject it.
    /// A warning says either.
    pub fn prove(self, settings: ProveSettings) -> Self {
        Self {
            prove: Some(settings),
            ..self
        }
    }

    /// The least standard deviation of a component, in the data's units: one value for all the
    /// columns, or one for each. The default is half the step between a column's values. It is also
    /// the floor of a proof that is given none of its own.
    pub fn min_std_devs(self, min_std_devs: Vec<f64>) -> Self {
        Self {
            min_std_devs: Some(min_std_devs),
            ..self
        }
    }

    /// The names of the columns, for the model and for warnings.
    pub fn columns(self, columns: Vec<String>) -> Self {
        Self {
            columns: Some(columns),
            ..self
        }
    }

    /// The counts that are to be fitted, ascending. Empty if the search is to choose.
    pub(super) fn wanted_counts(&self) -> Vec<usize> {
        let mut counts: Vec<usize> = self
            .counts
            .clone()
            .into_iter()
            .flatten()
            .chain(self.components)
            .collect();
        counts.sort_unstable();
        counts.dedup();
        counts
    }

    /// The most components that the search may reach.
    pub(super) fn cap(&self) -> usize {
        let largest_wanted = self
            .counts
            .as_ref()
            .map(|counts| *counts.end())
            .max(self.components);
        largest_wanted.unwrap_or(self.max_components)
    }

    /// Whether the result may have `count` components, as far as the counts that were asked for go.
    pub(super) fn allows(&self, count: usize) -> bool {
        match self.components {
            Some(components) => count == components,
            None => self
                .counts
                .as_ref()
                .is_none_or(|counts| counts.contains(&count)),
        }
    }

    /// Checks the settings for a table of `columns` columns, which may be the ends of intervals.
    pub(super) fn check_for_table(&self, columns: usize) -> Result<()> {
        if self.intervals {
            check_length("a row of intervals", columns, 2)?;
            return self.check(1);
        }
        self.check(columns)
    }

    /// Checks the settings for so many variables.
    fn check(&self, columns: usize) -> Result<()> {
        check_count("max_components", self.max_components, MAX_COMPONENTS)?;
        if let Some(components) = self.components {
            check_count("components", components, MAX_COMPONENTS)?;
        }
        if let Some(counts) = &self.counts {
            check_count("the first of the counts", *counts.start(), MAX_COMPONENTS)?;
            check_count("the last of the counts", *counts.end(), MAX_COMPONENTS)?;
            if counts.is_empty() {
                return Err(invalid(
                    "the last of the counts",
                    *counts.end() as f64,
                    "at least the first",
                ));
            }
        }
        if let Some(model) = &self.start {
            check_length("a component of the start", model.dimension(), columns)?;
        }

        if let Some(tau) = self.tau {
            Range::Length.check("tau", tau)?;
        }
        if let Some(kappa) = self.kappa {
            Range::Positive.check("kappa", kappa)?;
        }
        if let Some(certify) = &self.certify {
            certify.check()?;
        }
        if let Some(prove) = &self.prove {
            prove.check(columns)?;
        }
        if let Some(floors) = &self.min_std_devs {
            floors_for_columns(floors, columns)?;
        }
        if let Some(names) = &self.columns {
            check_length("columns", names.len(), columns)?;
        }
        Ok(())
    }
}

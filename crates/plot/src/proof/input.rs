//! What the plot is given: the BICs that a proof found and bounded.

use crate::error::{Error, require};

/// More labels than this would run into one another.
const MAX_COUNTS: usize = 24;

/// What a proof of the likelihood says of each number of components.
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    /// Lines for under the title. One that is too long for the page is cut.
    pub captions: &'a [String],
    /// The BIC of the model that was judged.
    pub model_bic: f64,
    /// From left to right. There are 1 to 24.
    pub counts: &'a [Count],
}

/// One number of components, or a range of them.
#[derive(Clone, Debug)]
pub struct Count {
    /// Such as "3" or "5–9".
    pub label: String,
    /// The BIC of the best mixture that was found, if any was.
    pub best_bic: Option<f64>,
    /// The proved lower bound on the BIC.
    pub least_bic: f64,
    /// Whether it is proved that none of these mixtures matches the model.
    pub is_ruled_out: bool,
}

impl Proof<'_> {
    /// Every BIC that is drawn.
    pub(super) fn bics(&self) -> impl Iterator<Item = f64> {
        let of_count = |count: &Count| count.best_bic.into_iter().chain([count.least_bic]);
        let of_counts = self.counts.iter().flat_map(of_count);
        of_counts.chain([self.model_bic])
    }
}

/// Checks all that the rest of the plot takes for granted.
pub(super) fn validate(proof: &Proof) -> Result<(), Error> {
    require(
        (1..=MAX_COUNTS).contains(&proof.counts.len()),
        "there are no counts, or too many",
    )?;
    require(proof.bics().all(f64::is_finite), "a BIC is not finite")
}

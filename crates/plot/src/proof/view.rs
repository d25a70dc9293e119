//! Chooses the range of BICs that the panel spans.

use super::input::Proof;
use crate::range::Range;

/// The view reaches this many times as far above the least BIC as the model and half of the marks
/// do. Too few components can be thousands worse, which would flatten the counts that compete.
const REACH: f64 = 3.0;
/// It also reaches this far above the model's BIC, so that a tight proof still shows the runners-up.
const RUNNERS_UP: f64 = 40.0;
/// The room below the lowest mark, as a share of the marks' range.
const MARGIN_BELOW: f64 = 0.06;
/// The room above the highest, which holds the arrows for those that are out of reach.
const MARGIN_ABOVE: f64 = 0.14;

pub(super) struct View {
    pub range: Range,
    /// The greatest BIC that is drawn in its place.
    pub highest: f64,
}

impl View {
    pub fn new(proof: &Proof) -> Self {
        let mut bics: Vec<f64> = proof.bics().collect();
        bics.sort_by(f64::total_cmp);

        let least = bics[0];
        let must_show = proof.model_bic.max(bics[bics.len() / 2]);
        let reach = must_show + (REACH - 1.0) * (must_show - least);
        let reach = reach.max(proof.model_bic + RUNNERS_UP);
        let highest = bics.into_iter().rfind(|&bic| bic <= reach);
        let highest = highest.unwrap_or(must_show);

        let marks = Range::new(least, highest);
        Self {
            range: Range::new(marks.at(-MARGIN_BELOW), marks.at(1.0 + MARGIN_ABOVE)),
            highest,
        }
    }
}

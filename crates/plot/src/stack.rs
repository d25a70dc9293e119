//! Two plots on one page.

use crate::error::Error;
use crate::mixture::{self, Data, Mixture};
use crate::proof::{self, Proof};

/// Plots a [mixture](fn@crate::mixture) over its data, and under that the chart of its
/// [proof](fn@crate::proof).
///
/// # Errors
/// Those of the two plots.
pub fn proved_mixture(data: &Data, mixture: &Mixture, proof: &Proof) -> Result<String, Error> {
    let upper = mixture::draw(data, mixture)?;
    let lower = proof::draw(proof, upper.width())?;
    Ok(upper.above(&lower).finish())
}

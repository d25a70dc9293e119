//! The penalty κ that keeps sampling noise from becoming atoms.

use crate::error::Result;
use crate::kernel::{Kernel, Order};
use crate::numeric::workspace::zeros;
use crate::observation::{Observation, Sample};
use libm::{exp2, sqrt};

/// The rows at which the data term is probed for its median. It is odd, so that there is one.
const PROBES: usize = 15;
/// κ over the noise. More would lose small clusters, and less would give the search spare atoms.
const MARGIN: f64 = 1.5;

/// A margin above the noise in the data term at atoms of standard deviation `width`, for a sample
/// of `d` columns and of the weight `total_weight`.
///
/// The noise is the standard error at typical rows, plus what one row gives alone, without which
/// single rows become atoms.
pub(super) fn above_noise(sample: &Sample, d: usize, total_weight: f64, width: f64) -> Result<f64> {
    let mut scratch = zeros(sample.scratch_len())?;
    let mut x = alloc::vec![width; 2 * d];
    let mut values = [0.0; PROBES];
    for (probe, value) in values.chunks_exact_mut(1).enumerate() {
        sample.suggest_mean((probe as f64 + 0.5) / PROBES as f64, &mut x[..d]);
        sample.data_term(&x, Order::Value, value, &mut scratch)?;
    }
    let (_, &mut typical, _) = values.select_nth_unstable_by(PROBES / 2, f64::total_cmp);

    // Where the density is flat across a feature, the feature's mean square is 2^(-d/2) times its
    // peak times its mean.
    let peak = Kernel::new(sample.tau())?.feature(&x, &x[..d])?;
    let one_row = peak / total_weight.max(2.0);
    let standard_error = sqrt(one_row) * sqrt(typical * exp2(-0.5 * d as f64));

    Ok(MARGIN * (standard_error + one_row))
}

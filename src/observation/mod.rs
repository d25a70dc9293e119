//! The observation y, of which the problem needs only inner products.
//!
//! | observation | its sums | their errors |
//! | --- | --- | --- |
//! | [`ExactMixture`] | [`kernel::atoms`](crate::kernel::atoms) | the same |
//! | [`Sample`] | [`rows`], [`pass`], [`moments`] | [`row_errors`] |
//! | [`CompressedSample`] | [`shape`], [`grid`], [`moments`] | [`grid_errors`] |

mod compressed;
mod exact;
mod grid;
mod grid_errors;
mod moments;
pub(crate) mod pass;
mod row_errors;
pub(crate) mod rows;
mod sample;
mod shape;
mod smoothing;
#[cfg(test)]
pub(crate) mod tests;

pub use compressed::CompressedSample;
pub use exact::ExactMixture;
pub use sample::Sample;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::kernel::{JetErrors, Order};
use crate::numeric::interval::Interval;
use crate::validate::{Range, check_length};

/// An element y of the kernel's Hilbert space.
///
/// Implement it to bring data that the library cannot hold, such as rows spread over several
/// processes. Certificates trust what an implementation states: its error bounds and its
/// enclosures. Every method must be a pure function of its arguments.
pub trait Observation: Sync {
    /// The number of axes d.
    fn dimension(&self) -> usize;

    /// The smoothing τ.
    fn tau(&self) -> f64;

    /// How many doubles of scratch the other methods need, on each thread.
    fn scratch_len(&self) -> usize {
        0
    }

    /// Writes the jet (see [`Order`]) of the data term x ↦ ⟨Ψδₓ, y⟩, and returns bounds on its
    /// errors. With infinite bounds the solvers work and the certificates refuse.
    ///
    /// # Errors
    /// An implementation reports its own failures as [`Error::Observation`]. The built-in ones
    /// return
    /// * [`Error::WrongLength`] unless `x` has 2d elements and `jet` [`Order::jet_len`];
    /// * [`Error::InvalidValue`] for a coordinate that is NaN or beyond ±1e130, or a negative u;
    /// * [`Error::WorkspaceTooSmall`] if `scratch` is shorter than
    ///   [`scratch_len`](Self::scratch_len);
    /// * for a [`Sample`], [`Error::Overflow`] if the rows or `x` lie more than about 1e150 of the
    ///   feature's widths from 0.
    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors>;

    /// Encloses ‖y‖². If `control` stops the work, the enclosure is wider and still true.
    /// `scratch` may hold room for several threads.
    ///
    /// # Errors
    /// An implementation reports its own failures as [`Error::Observation`]. The built-in ones
    /// return
    /// * [`Error::FloatingPointMode`] under flush-to-zero or a rounding mode other than to nearest,
    ///   or for a sample that was made under one;
    /// * [`Error::WorkspaceTooSmall`] if they use `scratch`, and it is too short;
    /// * for a [`Sample`], [`Error::Overflow`] if a row lies more than about 1e150 τ from 0.
    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval>;

    /// An upper bound on ‖y‖ that takes no time to give. The step-size guards use it.
    fn norm_bound(&self) -> f64 {
        f64::INFINITY
    }

    /// Whether y is the smoothing of a measure with no negative part, as that of any sample is. A
    /// certificate then passes quickly over what lies far from the data, and trusts this answer. It
    /// then also asks for the data term at standard deviations above those of the domain.
    fn is_nonnegative(&self) -> bool {
        false
    }

    /// Writes d coordinates near which y has mass, chosen by `fraction` in [0, 1), and returns
    /// `true`. The default solver starts its searches there, or else anywhere in the domain.
    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        let _ = (fraction, mean);
        false
    }
}

/// The checks that every built-in `data_term` starts with.
fn check_request(
    y: &impl Observation,
    x: &[f64],
    order: Order,
    jet: &[f64],
    scratch: &[f64],
) -> Result<()> {
    check_length("x", x.len(), 2 * y.dimension())?;
    Range::LengthOrZero.check_point("x", x)?;
    check_length("jet", jet.len(), order.jet_len(y.dimension()))?;
    check_scratch(y, scratch)
}

fn check_scratch(y: &impl Observation, scratch: &[f64]) -> Result<()> {
    let needed = y.scratch_len();
    if scratch.len() < needed {
        Err(Error::WorkspaceTooSmall {
            needed,
            actual: scratch.len(),
        })
    } else {
        Ok(())
    }
}

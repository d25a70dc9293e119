//! The observation y, of which the problem needs only inner products.

mod compressed;
mod exact;
mod grid;
pub(crate) mod moments;
pub(crate) mod pass;
pub(crate) mod rows;
mod sample;

pub use compressed::CompressedSample;
pub use exact::ExactMixture;
pub use sample::Sample;

use crate::control::Control;
use crate::error::Result;
use crate::kernel::{JetErrors, Order};
use crate::numeric::interval::Interval;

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
    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors>;

    /// Encloses ‖y‖². If `control` stops the work, the enclosure is wider and still true.
    /// `scratch` may hold room for several threads.
    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval>;

    /// An upper bound on ‖y‖ that takes no time to give. The step-size guards use it.
    fn norm_bound(&self) -> f64 {
        f64::INFINITY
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
    use crate::validate::{Range, check_length};
    check_length("x", x.len(), 2 * y.dimension())?;
    Range::LengthOrZero.check_point("x", x)?;
    check_length("jet", jet.len(), order.jet_len(y.dimension()))?;
    check_scratch(y, scratch)
}

fn check_scratch(y: &impl Observation, scratch: &[f64]) -> Result<()> {
    let needed = y.scratch_len();
    if scratch.len() < needed {
        Err(crate::Error::WorkspaceTooSmall {
            needed,
            actual: scratch.len(),
        })
    } else {
        Ok(())
    }
}

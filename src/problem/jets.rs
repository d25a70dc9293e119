//! The jet of J' at one point, with bounds on its errors: the end of step 6 of docs/proof.md.
//!
//! J'(x) = κ - ⟨Ψδₓ, y⟩ + ⟨Ψδₓ, Ψμ⟩ is the paper's Fréchet derivative of J (section "Optimization
//! procedure"). The *data term* ⟨Ψδₓ, y⟩ is the part that does not depend on μ.

use super::Problem;
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::JetErrors;
use crate::kernel::atoms::ADDITIONS_PER_ATOM;
use crate::kernel::jet::JetMut;
use crate::measure::Measure;
use crate::numeric::linalg::max_abs;
use crate::numeric::rounding::roundings;
use crate::validate::Range;

/// The addition of κ.
const KAPPA_ROUNDINGS: usize = 1;

impl Problem<'_> {
    /// Writes the jet of J' at `x`, and returns bounds on its errors up to the jet's order.
    pub(crate) fn jet(
        &self,
        measure: &Measure,
        x: Point,
        jet: &mut JetMut,
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let data_errors = self.data_term(x, jet, scratch)?;
        let model_errors = self.complete_jet(measure, x, jet, scratch);
        Ok(core::array::from_fn(|j| {
            (model_errors[j] + data_errors[j]).next_up()
        }))
    }

    /// Writes the jet of the data term at `x`.
    ///
    /// The observation may be a caller's, so its output is checked: a bound that is negative or NaN
    /// states nothing.
    pub(crate) fn data_term(
        &self,
        x: Point,
        jet: &mut JetMut,
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let order = jet.order();
        let entries = jet.entries_mut();
        let errors = self
            .observation
            .data_term(x.coordinates(), order, entries, scratch)?;

        Range::Finite.check_all("the observation's jet", entries)?;
        Ok(errors.map(|error| if error >= 0.0 { error } else { f64::INFINITY }))
    }

    /// Turns the jet of the data term at `x` into that of J', and bounds the errors that this adds.
    pub(crate) fn complete_jet(
        &self,
        measure: &Measure,
        x: Point,
        jet: &mut JetMut,
        scratch: &mut [f64],
    ) -> JetErrors {
        // An entry starts at -(data term), plus κ for the value.
        let mut start_sizes = [self.kappa, 0.0, 0.0];
        for order in jet.order().and_below() {
            let entries = &mut jet.entries_mut()[order.entries(self.dimension())];
            start_sizes[order as usize] += max_abs(entries);
            for entry in entries {
                *entry = -*entry;
            }
        }
        *jet.parts().value += self.kappa;

        let atom_errors = measure.add_jet(x, self.tau, jet, scratch);

        // The start passes through every addition. `atom_errors` has the atoms' share of them.
        let additions = ADDITIONS_PER_ATOM * measure.len() + KAPPA_ROUNDINGS;
        core::array::from_fn(|j| {
            let start_error = start_sizes[j] * roundings(additions as f64);
            atom_errors[j] + start_error
        })
    }
}

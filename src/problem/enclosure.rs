//! Enclosures of J, J', ‖y‖ and ‖r‖, rounding included: step 2 of docs/proof.md.

use super::Problem;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::geometry::point::Point;
use crate::kernel::chart::Chart;
use crate::kernel::jet::{Jet, JetMut};
use crate::kernel::{JetErrors, Order};
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::workspace::split;
use crate::validate::{Range, check_length};

/// Proved enclosures of the quantities of one measure.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Enclosures {
    /// J(μ).
    pub objective: Interval,
    /// ‖y‖.
    pub observation_norm: Interval,
    /// ‖r‖ = ‖Ψμ - y‖.
    pub residual_norm: Interval,
    /// ‖μ‖ = Σ ωⱼ.
    pub mass: Interval,
    /// Σ ωⱼ J'(xⱼ), which is zero at an optimum.
    pub slackness: Interval,
}

impl Problem<'_> {
    /// Encloses J(μ) and its parts. See [`with_norm`](Self::with_norm) for its cost.
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation) and
    /// [of any proof](Self#errors-of-any-proof).
    pub fn enclose(&self, measure: &Measure, workspace: &mut [f64]) -> Result<Enclosures> {
        let [scratch] = split(workspace, [self.scratch_len])?;
        self.enclose_under(measure, &mut Control::new(), scratch)
    }

    /// Encloses J' at the point `x`, with its Euclidean derivatives up to `order`: the value, then
    /// the gradient, then the Hessian row by row.
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation) and
    /// [of any proof](Self#errors-of-any-proof), and
    /// * [`Error::WrongLength`] unless `x` has 2d elements and `enclosures` [`Order::jet_len`];
    /// * [`Error::InvalidValue`] for a coordinate that is NaN or beyond ±1e130, or a negative u.
    pub fn enclose_first_variation(
        &self,
        measure: &Measure,
        x: &[f64],
        order: Order,
        enclosures: &mut [Interval],
        workspace: &mut [f64],
    ) -> Result<()> {
        let d = self.dimension();
        self.check_measure(measure)?;
        check_length("x", x.len(), 2 * d)?;
        Range::LengthOrZero.check_point("x", x)?;
        check_length("enclosures", enclosures.len(), order.jet_len(d))?;

        let [jet, scratch] = split(workspace, self.layout(order))?;
        let point = Point::new(x);
        let errors = self.proved_jet(measure, point, &mut JetMut::new(order, d, jet), scratch)?;

        let chart = Chart {
            point,
            tau: self.tau,
        };
        enclose_in_coordinates(&chart, Jet::new(order, d, jet), errors, enclosures);
        Ok(())
    }

    /// As [`jet`](Self::jet), but refuses an observation that states no error bounds.
    pub(crate) fn proved_jet(
        &self,
        measure: &Measure,
        x: Point,
        jet: &mut JetMut,
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let errors = self.jet(measure, x, jet, scratch)?;
        check_proved(errors, jet.order())?;
        Ok(errors)
    }

    /// Encloses J'(x).
    pub(crate) fn enclose_value(
        &self,
        measure: &Measure,
        x: Point,
        scratch: &mut [f64],
    ) -> Result<Interval> {
        let mut value = 0.0;
        let [error, ..] =
            self.proved_jet(measure, x, &mut JetMut::of_value(&mut value), scratch)?;
        Ok(Interval::around(value, error))
    }

    /// As [`enclose`](Self::enclose), with `control` over the work on ‖y‖².
    pub(crate) fn enclose_under(
        &self,
        measure: &Measure,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<Enclosures> {
        self.check_measure(measure)?;
        check_mode()?;

        // ⟨Ψμ, y⟩, ‖Ψμ‖², ‖μ‖ and ‖y‖².
        let cross = self.enclose_cross_term(measure, scratch)?;
        let energy = measure.energy(self.tau, scratch);
        let mass = measure.mass_enclosure();
        let norm_squared = self.norm_squared(control, scratch)?;
        if norm_squared.upper() == f64::INFINITY {
            return Err(Error::NoErrorBounds);
        }

        let residual_squared = (energy - cross * 2.0 + norm_squared).non_negative();
        Ok(Enclosures {
            objective: (residual_squared * 0.5 + mass * self.kappa).non_negative(),
            observation_norm: norm_squared.sqrt(),
            residual_norm: residual_squared.sqrt(),
            mass,
            slackness: energy - cross + mass * self.kappa,
        })
    }

    /// Encloses ⟨Ψμ, y⟩ = Σ ωⱼ ⟨Ψδⱼ, y⟩.
    fn enclose_cross_term(&self, measure: &Measure, scratch: &mut [f64]) -> Result<Interval> {
        let mut sum = Interval::from(0.0);
        for (weight, x) in measure.atoms() {
            let mut value = 0.0;
            let errors =
                self.data_term(Point::new(x), &mut JetMut::of_value(&mut value), scratch)?;
            check_proved(errors, Order::Value)?;

            let [error, ..] = errors;
            sum = sum + Interval::around(value, error) * weight;
        }
        Ok(sum)
    }
}

/// Encloses the derivatives in (t, u) of a jet that has these errors, in the jet's own layout.
fn enclose_in_coordinates(chart: &Chart, jet: Jet, errors: JetErrors, enclosures: &mut [Interval]) {
    let [value_error, gradient_error, hessian_error] = errors;
    let local_gradient = |i: usize| Interval::around(jet.gradient()[i], gradient_error);
    let local_hessian = |i: usize, j: usize| Interval::around(jet.hessian()[(i, j)], hessian_error);

    let point_len = 2 * chart.point.dimension();
    let (value, derivatives) = enclosures.split_at_mut(1);
    let (gradient, hessian) = derivatives.split_at_mut(jet.gradient().len());

    value[0] = Interval::around(jet.value(), value_error);
    for (i, entry) in gradient.iter_mut().enumerate() {
        *entry = local_gradient(i) * chart.slope::<Interval>(i);
    }
    for (i, row) in hessian.chunks_exact_mut(point_len).enumerate() {
        for (j, entry) in row.iter_mut().enumerate() {
            *entry = chart.second(i, j, local_hessian(i, j), local_gradient(i));
        }
    }
}

/// Refuses unless the bounds up to `order` are finite, and can be trusted.
fn check_proved(errors: JetErrors, order: Order) -> Result<()> {
    // A caller's observation may just have run, so the mode is looked at again.
    check_mode()?;

    let needed = &errors[..=order as usize];
    if needed.iter().all(|error| error.is_finite()) {
        Ok(())
    } else {
        Err(Error::NoErrorBounds)
    }
}

//! Enclosures of J, J', ‖y‖ and ‖r‖, rounding included.

use super::Problem;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::geometry::point::Point;
use crate::kernel::chart::Chart;
use crate::kernel::jet::JetMut;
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
    pub fn enclose(&self, measure: &Measure, workspace: &mut [f64]) -> Result<Enclosures> {
        let [scratch] = split(workspace, [self.scratch_len])?;
        self.enclose_under(measure, &mut Control::new(), scratch)
    }

    /// Encloses J' at the point `x`, with its Euclidean derivatives up to `order`: the value, then
    /// the gradient, then the Hessian row by row.
    pub fn enclose_first_variation(
        &self,
        measure: &Measure,
        x: &[f64],
        order: Order,
        enclosures: &mut [Interval],
        workspace: &mut [f64],
    ) -> Result<()> {
        let m = 2 * self.dimension();
        self.check_measure(measure)?;
        check_length("x", x.len(), m)?;
        Range::LengthOrZero.check_point("x", x)?;
        check_length(
            "enclosures",
            enclosures.len(),
            order.jet_len(self.dimension()),
        )?;
        let [jet, scratch] = split(workspace, self.layout(order))?;
        let errors = self.proved_jet(
            measure,
            Point::new(x),
            &mut JetMut::new(order, m / 2, jet),
            scratch,
        )?;
        let chart = Chart {
            x: Point::new(x),
            tau: self.tau,
        };
        let slope = |i: usize| Interval::around(jet[1 + i], errors[1]);
        for (at, enclosure) in enclosures.iter_mut().enumerate() {
            *enclosure = match at.checked_sub(1 + m) {
                Some(cell) => chart.second(
                    cell / m,
                    cell % m,
                    Interval::around(jet[at], errors[2]),
                    slope(cell / m),
                ),
                None if at > 0 => slope(at - 1) * chart.slope::<Interval>(at - 1),
                None => Interval::around(jet[0], errors[0]),
            };
        }
        Ok(())
    }

    /// As `jet`, but refuses an observation that states no error bounds.
    pub(crate) fn proved_jet(
        &self,
        measure: &Measure,
        x: Point,
        jet: &mut JetMut,
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        stated(self.jet(measure, x, jet, scratch)?, jet.order())
    }

    /// Encloses J'(x).
    pub(crate) fn enclose_value(
        &self,
        measure: &Measure,
        x: &[f64],
        scratch: &mut [f64],
    ) -> Result<Interval> {
        let mut value = [0.0];
        let errors = self.proved_jet(
            measure,
            Point::new(x),
            &mut JetMut::of_value(&mut value[0]),
            scratch,
        )?;
        Ok(Interval::around(value[0], errors[0]))
    }

    pub(crate) fn enclose_under(
        &self,
        measure: &Measure,
        control: &mut Control,
        scratch: &mut [f64],
    ) -> Result<Enclosures> {
        self.check_measure(measure)?;
        check_mode()?;
        let mut cross = Interval::from(0.0);
        for (weight, x) in measure.atoms() {
            let mut value = [0.0];
            let errors = stated(
                self.data_term(Point::new(x), &mut JetMut::of_value(&mut value[0]), scratch)?,
                Order::Value,
            )?;
            cross = cross + Interval::around(value[0], errors[0]) * weight;
        }
        let (energy, mass) = (measure.energy(self.tau, scratch), measure.mass_enclosure());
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
}

/// A caller's observation may just have run, so the mode is looked at again.
fn stated(errors: JetErrors, order: Order) -> Result<JetErrors> {
    check_mode()?;
    if errors[..=order as usize]
        .iter()
        .all(|error| error.is_finite())
    {
        Ok(errors)
    } else {
        Err(Error::NoErrorBounds)
    }
}

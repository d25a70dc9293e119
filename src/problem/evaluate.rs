//! J, and J' with its derivatives, in floating point.

use super::Problem;
use crate::control::Control;
use crate::error::Result;
use crate::kernel::jet::{Chart, make_covariant};
use crate::kernel::pair::add_atoms;
use crate::kernel::{JetErrors, Order};
use crate::measure::Measure;
use crate::numeric::linalg::max_abs;
use crate::numeric::rounding::roundings;
use crate::numeric::workspace::split;
use crate::validate::{Range, check_length, check_result};

/// Which gradient or Hessian is meant. Both are given in the coordinates (t, u).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// The plain partial derivatives.
    Euclidean,
    /// The Fisher-Rao ones: the gradient is 𝔤⁻¹∇, and the Hessian is the bilinear form ∇² - Σ Γᵏ∂ₖ.
    /// They need u > 0.
    Riemannian,
}

impl Problem<'_> {
    /// J(μ), with its constant term ‖y‖²/2. See [`with_norm`](Self::with_norm) for its cost.
    pub fn objective(&self, measure: &Measure, workspace: &mut [f64]) -> Result<f64> {
        let relative = self.relative_objective(measure, workspace)?;
        let objective = relative
            + 0.5
                * self
                    .norm_squared(&mut Control::new(), workspace)?
                    .midpoint();
        check_result("the objective", &[objective]).map(|()| objective.max(0.0))
    }

    /// J(μ) - J(0), which needs no ‖y‖².
    pub fn relative_objective(&self, measure: &Measure, workspace: &mut [f64]) -> Result<f64> {
        self.check_measure(measure)?;
        let [jet, scratch] = split(workspace, self.layout(Order::Value))?;
        let mut objective = 0.0;
        for (weight, x) in measure.atoms() {
            self.data_term(x, Order::Value, jet, scratch)?;
            let mut model = [0.0];
            add_atoms(
                x,
                measure.parts(),
                self.tau,
                Order::Value,
                &mut model,
                scratch,
            );
            objective += weight * (self.kappa - jet[0] + 0.5 * model[0]);
        }
        check_result("the objective", &[objective]).map(|()| objective)
    }

    /// Writes J' at each of `points`: one point, or many stored one after another.
    pub fn first_variation(
        &self,
        measure: &Measure,
        points: &[f64],
        values: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        Range::LengthOrZero.check_points("points", points, self.dimension())?;
        self.for_each_jet(
            measure,
            points,
            Order::Value,
            ("values", values),
            workspace,
            |_, jet, out| out[0] = jet[0],
        )
    }

    /// Writes the 2d entries of the gradient of J' at each of `points`.
    pub fn gradient(
        &self,
        measure: &Measure,
        metric: Metric,
        points: &[f64],
        gradients: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.check_points(metric, points)?;
        self.for_each_jet(
            measure,
            points,
            Order::Gradient,
            ("gradients", gradients),
            workspace,
            |chart, jet, out| {
                for (i, entry) in out.iter_mut().enumerate() {
                    *entry = match metric {
                        Metric::Euclidean => jet[1 + i] * chart.slope::<f64>(i),
                        Metric::Riemannian => 2.0 * jet[1 + i] / chart.slope::<f64>(i),
                    };
                }
            },
        )
    }

    /// Writes the 2d × 2d entries of the Hessian of J' at each of `points`.
    pub fn hessian(
        &self,
        measure: &Measure,
        metric: Metric,
        points: &[f64],
        hessians: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.check_points(metric, points)?;
        let (d, m) = (self.dimension(), 2 * self.dimension());
        self.for_each_jet(
            measure,
            points,
            Order::Hessian,
            ("hessians", hessians),
            workspace,
            |chart, jet, out| {
                if metric == Metric::Riemannian {
                    make_covariant(jet, d);
                    // What is left is a tensor, which changes coordinates without the gradient.
                    jet[1..=m].fill(0.0);
                }
                for i in 0..m {
                    for j in i..m {
                        out[i * m + j] = chart.second(i, j, jet[1 + m + i * m + j], jet[1 + i]);
                        out[j * m + i] = out[i * m + j];
                    }
                }
            },
        )
    }

    fn check_points(&self, metric: Metric, points: &[f64]) -> Result<usize> {
        let range = if metric == Metric::Riemannian {
            Range::Length
        } else {
            Range::LengthOrZero
        };
        range.check_points("points", points, self.dimension())
    }

    fn for_each_jet(
        &self,
        measure: &Measure,
        points: &[f64],
        order: Order,
        (name, out): (&'static str, &mut [f64]),
        workspace: &mut [f64],
        write: impl Fn(Chart, &mut [f64], &mut [f64]),
    ) -> Result<()> {
        self.check_measure(measure)?;
        let (points, each) = (
            points.chunks_exact(2 * self.dimension()),
            order.entries(self.dimension()).len(),
        );
        check_length(name, out.len(), points.len().saturating_mul(each))?;
        let [jet, scratch] = split(workspace, self.layout(order))?;
        for (x, out) in points.zip(out.chunks_exact_mut(each)) {
            self.jet(measure, x, order, jet, scratch)?;
            write(Chart { x, tau: self.tau }, jet, out);
        }
        check_result(name, out)
    }

    /// The observation's jet. An implementation may be a caller's, so its output is checked: a
    /// bound that is negative or NaN states nothing.
    pub(crate) fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let jet = &mut jet[..order.jet_len(self.dimension())];
        let errors = self.observation.data_term(x, order, jet, scratch)?;
        Range::Finite.check_all("the observation's jet", jet)?;
        Ok(errors.map(|error| if error >= 0.0 { error } else { f64::INFINITY }))
    }

    /// Writes the jet of J' at `x`, and returns bounds on its errors up to `order`.
    pub(crate) fn jet(
        &self,
        measure: &Measure,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let data_errors = self.data_term(x, order, jet, scratch)?;
        let errors = self.complete_jet(measure, x, order, jet, scratch);
        Ok(core::array::from_fn(|j| {
            (errors[j] + data_errors[j]).next_up()
        }))
    }

    /// Turns the jet of the data term at `x` into that of J', and bounds the errors that this adds.
    ///
    /// An entry starts at -(data term), plus κ for the value. That start passes through the 2p + 1
    /// additions; `add_atoms` answers for the atoms' share of them.
    pub(crate) fn complete_jet(
        &self,
        measure: &Measure,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> JetErrors {
        let mut start = [self.kappa, 0.0, 0.0];
        for part in order.and_below() {
            let entries = &mut jet[part.entries(self.dimension())];
            start[part as usize] += max_abs(entries);
            entries.iter_mut().for_each(|entry| *entry = -*entry);
        }
        jet[0] += self.kappa;
        let errors = add_atoms(x, measure.parts(), self.tau, order, jet, scratch);
        core::array::from_fn(|j| errors[j] + start[j] * roundings((2 * measure.len() + 1) as f64))
    }
}

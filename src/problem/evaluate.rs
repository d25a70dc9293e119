//! J, and J' with its derivatives in the coordinates (t, u), in floating point.

use super::Problem;
use crate::control::Control;
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::chart::{Chart, make_covariant};
use crate::kernel::jet::JetMut;
use crate::measure::Measure;
use crate::numeric::square_matrix::SquareMut;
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

/// A caller's array for the results at many points.
struct Output<'a> {
    /// The argument's name, for errors.
    name: &'static str,
    values: &'a mut [f64],
}

impl Problem<'_> {
    /// J(μ), with its constant term ‖y‖²/2. See [`with_norm`](Self::with_norm) for its cost.
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation), and
    /// [`Overflow`](crate::Error::Overflow) if J does not fit a double. Unless ‖y‖² is kept, also
    /// those of [`with_norm`](Self::with_norm).
    pub fn objective(&self, measure: &Measure, workspace: &mut [f64]) -> Result<f64> {
        let relative = self.relative_objective(measure, workspace)?;
        let norm_squared = self.norm_squared(&mut Control::new(), workspace)?;

        let objective = relative + 0.5 * norm_squared.midpoint();
        check_result("the objective", &[objective])?;
        Ok(objective.max(0.0))
    }

    /// J(μ) - J(0), which needs no ‖y‖².
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation), and
    /// [`Overflow`](crate::Error::Overflow) if the result does not fit a double.
    pub fn relative_objective(&self, measure: &Measure, workspace: &mut [f64]) -> Result<f64> {
        self.check_measure(measure)?;
        let [jet, scratch] = split(workspace, self.layout(Order::Value))?;
        let mut data = JetMut::new(Order::Value, self.dimension(), jet);

        // Σ ωⱼ (κ - ⟨Ψδⱼ, y⟩ + ⟨Ψδⱼ, Ψμ⟩/2).
        let mut objective = 0.0;
        for (weight, x) in measure.atoms() {
            let x = Point::new(x);
            self.data_term(x, &mut data, scratch)?;
            let mut model = 0.0;
            measure.add_jet(x, self.tau, &mut JetMut::of_value(&mut model), scratch);

            objective += weight * (self.kappa - data.view().value() + 0.5 * model);
        }

        check_result("the objective", &[objective])?;
        Ok(objective)
    }

    /// Writes J' at each of `points`: one point, or many stored one after another.
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation), and
    /// * [`WrongLength`](crate::Error::WrongLength) unless `points` holds whole points and `values`
    ///   one number for each;
    /// * [`InvalidValue`](crate::Error::InvalidValue) for a coordinate that is NaN or beyond ±1e130,
    ///   or a negative u;
    /// * [`Overflow`](crate::Error::Overflow) if a result does not fit a double.
    pub fn first_variation(
        &self,
        measure: &Measure,
        points: &[f64],
        values: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.check_points(Metric::Euclidean, points)?;

        let output = Output {
            name: "values",
            values,
        };
        let write = |_: Chart, jet: &mut JetMut, out: &mut [f64]| out[0] = jet.view().value();
        self.for_each_jet(measure, points, Order::Value, output, workspace, write)
    }

    /// Writes the 2d entries of the gradient of J' at each of `points`.
    ///
    /// # Errors
    /// As [`first_variation`](Self::first_variation), with 2d numbers for each point.
    /// [`Metric::Riemannian`] also refuses a u below 1e-130.
    pub fn gradient(
        &self,
        measure: &Measure,
        metric: Metric,
        points: &[f64],
        gradients: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.check_points(metric, points)?;

        let output = Output {
            name: "gradients",
            values: gradients,
        };
        let write = |chart: Chart, jet: &mut JetMut, out: &mut [f64]| {
            write_gradient(metric, &chart, jet.view().gradient(), out);
        };
        self.for_each_jet(measure, points, Order::Gradient, output, workspace, write)
    }

    /// Writes the 2d × 2d entries of the Hessian of J' at each of `points`.
    ///
    /// # Errors
    /// As [`gradient`](Self::gradient), with 2d × 2d numbers for each point.
    pub fn hessian(
        &self,
        measure: &Measure,
        metric: Metric,
        points: &[f64],
        hessians: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.check_points(metric, points)?;

        let output = Output {
            name: "hessians",
            values: hessians,
        };
        let write = |chart: Chart, jet: &mut JetMut, out: &mut [f64]| {
            let out = SquareMut::new(2 * self.dimension(), out);
            write_hessian(metric, &chart, jet, out);
        };
        self.for_each_jet(measure, points, Order::Hessian, output, workspace, write)
    }

    fn check_points(&self, metric: Metric, points: &[f64]) -> Result<()> {
        let std_devs = match metric {
            Metric::Euclidean => Range::LengthOrZero,
            Metric::Riemannian => Range::Length,
        };
        std_devs.check_points("points", points, self.dimension())?;
        Ok(())
    }

    /// Takes the jet of J' at each point, and has `write` fill that point's share of `output`: as
    /// many numbers as there are derivatives of exactly this `order`.
    fn for_each_jet(
        &self,
        measure: &Measure,
        points: &[f64],
        order: Order,
        output: Output,
        workspace: &mut [f64],
        write: impl Fn(Chart, &mut JetMut, &mut [f64]),
    ) -> Result<()> {
        self.check_measure(measure)?;
        let d = self.dimension();
        let points = points.chunks_exact(2 * d).map(Point::new);
        let share = order.entries(d).len();
        let needed = points.len().saturating_mul(share);
        check_length(output.name, output.values.len(), needed)?;

        let [jet, scratch] = split(workspace, self.layout(order))?;
        let mut jet = JetMut::new(order, d, jet);
        for (x, out) in points.zip(output.values.chunks_exact_mut(share)) {
            self.jet(measure, x, &mut jet, scratch)?;
            write(
                Chart {
                    point: x,
                    tau: self.tau,
                },
                &mut jet,
                out,
            );
        }

        check_result(output.name, output.values)
    }
}

/// Writes a gradient in (t, u), from the one in the local frame.
fn write_gradient(metric: Metric, chart: &Chart, local: &[f64], out: &mut [f64]) {
    for (i, (entry, local)) in out.iter_mut().zip(local).enumerate() {
        let slope: f64 = chart.slope(i);
        *entry = match metric {
            Metric::Euclidean => local * slope,
            // The paper's definition "Riemannian gradient", with 𝔤ᵢᵢ = slope²/2.
            Metric::Riemannian => 2.0 * local / slope,
        };
    }
}

/// Writes a Hessian in (t, u), from a jet, which it may change.
fn write_hessian(metric: Metric, chart: &Chart, jet: &mut JetMut, mut out: SquareMut) {
    if metric == Metric::Riemannian {
        make_covariant(jet);
        // What is left is a tensor, which changes coordinates without the gradient.
        jet.parts().gradient.fill(0.0);
    }

    let gradient = jet.view().gradient();
    let hessian = jet.view().hessian();
    for i in 0..out.size() {
        for j in i..out.size() {
            out[(i, j)] = chart.second(i, j, hessian[(i, j)], gradient[i]);
        }
    }
    out.mirror_upper();
}

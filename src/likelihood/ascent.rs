//! Raising the likelihood of a fixed number of components.
//!
//! EM crawls where components overlap. It is a gradient step under the complete-data information,
//! which is diagonal in (ln weight, mean, ln standard deviation). So that serves as the first guess
//! of L-BFGS, and a plain EM step is taken wherever the model is far from quadratic or a step fails.

use super::components::Components;
use super::floors::Floors;
use super::moments::{Moments, Passes};
use super::slope::{Slope, moved, step_length};
use crate::control::{Control, Stage, Status};
use crate::error::Result;
use crate::numeric::linalg::{add_scaled, dot};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use libm::sqrt;

/// The steps that L-BFGS remembers. More would model the curvature better, but of older places.
const MEMORY: usize = 10;
/// L-BFGS takes over once EM's step is shorter than this. Farther out, EM is the safer.
const QUADRATIC_REGION: f64 = 0.3;
/// No step of L-BFGS is longer than this, since its model is not trusted any farther.
const LONGEST_STEP: f64 = 0.7;
/// Where the likelihood curves upward, the next step is this many times longer.
const STRIDE_GROWTH: f64 = 3.0;
/// The stride after a failed step. It is below 1, which rules out a second retry in a row.
const RETRY_STRIDE: f64 = 0.99;
/// A step is remembered if it used up this share of the slope along it. With less, the curvature
/// that it measured would call for an enormous step.
const LEAST_CURVATURE: f64 = 1e-3;
/// An EM step says little of what is left, so this many times its gain is assumed.
const EM_OUTLOOK: f64 = 10.0;
/// A variance is a difference of two moments, and is rounding noise below this share of the larger.
const VARIANCE_NOISE: f64 = 1e-14;
/// EM drops a component with less than this share of the weight.
const LEAST_SHARE: f64 = 1e-12;
/// Convergence takes this many steps in a row whose outlook is within the tolerance, since one
/// alone may be luck.
const QUIET_STEPS: usize = 2;
/// One step is enough if its outlook is within this share of the tolerance.
const PLAINLY_CONVERGED: f64 = 1e-3;

/// Components on their way up the likelihood, with the sums of the last pass.
#[derive(Clone)]
pub(crate) struct Ascent {
    pub components: Components,
    pub moments: Moments,
    /// A guess at the gain that is left: the last step's, or the one that it predicted.
    pub outlook: f64,
    history: VecDeque<Secant>,
    /// A factor on the step, which grows while the likelihood curves upward.
    stride: f64,
}

/// What one step measured of the curvature.
#[derive(Clone)]
struct Secant {
    step: Vec<f64>,
    /// The gradient before the step, less the gradient after it.
    fall: Vec<f64>,
    /// `step` · `fall`.
    product: f64,
}

/// When [`Ascent::converge`] ends.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The nats that may be left to gain.
    pub tolerance: f64,
    pub steps: usize,
}

impl Ascent {
    /// Raises `components` to the `floors` of the standard deviations, and takes one pass.
    pub(crate) fn new(
        mut components: Components,
        data: &dyn Passes,
        floors: &Floors,
    ) -> Result<Self> {
        components.raise_to(floors);
        let moments = data.moments(&components)?;
        Ok(Self {
            components,
            moments,
            outlook: f64::INFINITY,
            history: VecDeque::new(),
            stride: 1.0,
        })
    }

    pub(crate) fn log_likelihood(&self) -> f64 {
        self.moments.log_likelihood()
    }

    /// Steps until little seems to be left, or a limit or `control` stops it. Returns which of them
    /// it was.
    pub(crate) fn converge(
        &mut self,
        data: &dyn Passes,
        floors: &Floors,
        limits: Limits,
        control: &mut Control,
    ) -> Result<Status> {
        let mut quiet_steps = 0;
        for taken in 0..limits.steps {
            if quiet_steps == QUIET_STEPS {
                return Ok(Status::Converged);
            }
            if let Some(stop) = control.poll(Stage::Refine, taken as u64, None) {
                return Ok(stop);
            }

            self.step(data, floors)?;

            if self.outlook < PLAINLY_CONVERGED * limits.tolerance {
                quiet_steps = QUIET_STEPS;
            } else if self.outlook < limits.tolerance {
                quiet_steps += 1;
            } else {
                quiet_steps = 0;
            }
        }
        Ok(Status::IterationLimit)
    }

    /// Takes one step, of one pass over the rows or rarely two. The total weight stays as it is.
    pub(crate) fn step(&mut self, data: &dyn Passes, floors: &Floors) -> Result<()> {
        let slope = self.slope(floors);
        let is_near = step_length(&self.components, &slope.em_step()) < QUADRATIC_REGION;
        if is_near && self.try_quasi_newton(&slope, data, floors)? {
            return Ok(());
        }

        let before = self.log_likelihood();
        *self = Self::new(self.maximised(), data, floors)?;
        self.outlook = EM_OUTLOOK * (self.log_likelihood() - before).max(0.0);
        Ok(())
    }

    /// Tries a step of L-BFGS. Returns whether it got anywhere: to a higher likelihood, or to a
    /// better model for the next step.
    fn try_quasi_newton(
        &mut self,
        slope: &Slope,
        data: &dyn Passes,
        floors: &Floors,
    ) -> Result<bool> {
        let mut step = self.direction(slope);
        let predicted = 0.5 * dot(&step, &slope.gradient);
        let factor = self
            .stride
            .min(LONGEST_STEP / step_length(&self.components, &step));
        for entry in &mut step {
            *entry *= factor;
        }

        let mut next = Self::new(moved(&self.components, &step), data, floors)?;
        next.history = core::mem::take(&mut self.history);
        let curves_down = next.remember(step, slope, floors);

        let gain = next.log_likelihood() - self.log_likelihood();
        if gain >= 0.0 {
            next.outlook = gain.max(predicted);
            if !curves_down {
                next.stride = STRIDE_GROWTH * factor;
            }
            *self = next;
            return Ok(true);
        }

        // The failed step still measured the curvature along it, which is worth one more try.
        let retry = curves_down && self.outlook.is_finite() && self.stride >= 1.0;
        if retry {
            self.history = next.history;
            self.stride = RETRY_STRIDE;
            self.outlook = predicted;
        }
        Ok(retry)
    }

    fn slope(&self, floors: &Floors) -> Slope {
        Slope::new(&self.components, &self.moments, floors)
    }

    /// L-BFGS's two-loop recursion, around EM's scaling.
    fn direction(&self, slope: &Slope) -> Vec<f64> {
        let mut direction = slope.gradient.clone();
        let mut shares = Vec::with_capacity(self.history.len());
        for secant in self.history.iter().rev() {
            let share = dot(&secant.step, &direction) / secant.product;
            add_scaled(&mut direction, -share, &secant.fall);
            shares.push(share);
        }

        for (entry, scaling) in direction.iter_mut().zip(&slope.scaling) {
            *entry *= scaling;
        }

        for (secant, share) in self.history.iter().zip(shares.into_iter().rev()) {
            let correction = share - dot(&secant.fall, &direction) / secant.product;
            add_scaled(&mut direction, correction, &secant.step);
        }

        // Older steps must not move what a floor now holds.
        for (entry, &scaling) in direction.iter_mut().zip(&slope.scaling) {
            if scaling == 0.0 {
                *entry = 0.0;
            }
        }
        direction
    }

    /// Keeps the `step` that led here from `before`, if the likelihood curves down along it.
    /// Returns whether it does.
    fn remember(&mut self, step: Vec<f64>, before: &Slope, floors: &Floors) -> bool {
        let after = self.slope(floors);
        let fall: Vec<f64> = before
            .gradient
            .iter()
            .zip(after.gradient)
            .map(|(old, new)| old - new)
            .collect();
        let product = dot(&step, &fall);

        let curves_down = product > LEAST_CURVATURE * dot(&step, &before.gradient).abs();
        if curves_down {
            if self.history.len() == MEMORY {
                self.history.pop_front();
            }
            self.history.push_back(Secant {
                step,
                fall,
                product,
            });
        }
        curves_down
    }

    /// EM's M-step. A component that no row belongs to is dropped.
    fn maximised(&self) -> Components {
        let old = &self.components;
        let mut new = old.clone();
        for j in 0..old.len() {
            new.weights[j] = self.moments.count(j).max(f64::MIN_POSITIVE);
            for (k, sigma) in old.std_devs(j).iter().enumerate() {
                let z = self.moments.standardised(j, k);
                let variance =
                    (z.mean_square - z.mean * z.mean).max(VARIANCE_NOISE * z.mean_square);
                new.mean_mut(j)[k] += sigma * z.mean;
                new.std_devs_mut(j)[k] *= sqrt(variance);
            }
        }

        let least = LEAST_SHARE * new.total();
        let mut kept = new.select((0..new.len()).filter(|&j| new.weights[j] > least));
        kept.rescale(old.total());
        kept
    }
}

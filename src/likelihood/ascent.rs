//! Raising the likelihood of a fixed number of components.
//!
//! EM crawls where components overlap. It is a gradient step under the complete-data information,
//! which is diagonal in (ln weight, mean, ln standard deviation). So that serves as the first guess
//! of L-BFGS, and a plain EM step is taken wherever the model is far from quadratic or a step fails.

use super::components::Components;
use super::posterior::{Moments, Posterior};
use crate::error::Result;
use crate::numeric::linalg::{add_scaled, dot};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use libm::{exp, log, sqrt};

const MEMORY: usize = 10;

#[derive(Clone)]
pub(crate) struct Ascent {
    pub components: Components,
    pub moments: Moments,
    /// Recent steps, each with the fall of the gradient along it, and the product of the two.
    history: VecDeque<(Vec<f64>, Vec<f64>, f64)>,
    /// A factor on the step, which grows while the likelihood curves upward.
    stride: f64,
    /// A guess at the gain that is left: the last step's, or the one that it predicted.
    pub outlook: f64,
}

/// The gradient of the log-likelihood, and the inverse of the complete-data information.
struct Slope {
    gradient: Vec<f64>,
    scaling: Vec<f64>,
}

impl Ascent {
    pub(crate) fn new(
        mut components: Components,
        data: &Posterior,
        floors: &[f64],
    ) -> Result<Self> {
        for x in components.points.chunks_exact_mut(2 * floors.len()) {
            x[floors.len()..]
                .iter_mut()
                .zip(floors)
                .for_each(|(sigma, floor)| *sigma = sigma.max(*floor));
        }
        let moments = data.moments(&components)?;
        Ok(Self {
            components,
            moments,
            history: VecDeque::new(),
            stride: 1.0,
            outlook: f64::INFINITY,
        })
    }

    pub(crate) fn log_likelihood(&self) -> f64 {
        self.moments.log_likelihood()
    }

    /// Takes one step, of one pass over the rows or rarely two. The total weight stays as it is.
    pub(crate) fn step(&mut self, data: &Posterior, floors: &[f64]) -> Result<()> {
        let (slope, before) = (self.slope(floors), self.log_likelihood());
        let em_step: Vec<f64> = slope
            .gradient
            .iter()
            .zip(&slope.scaling)
            .map(|(g, s)| g * s)
            .collect();
        if self.length(&em_step) < 0.3 {
            let mut step = self.direction(&slope);
            let factor = self.stride.min(0.7 / self.length(&step));
            let predicted = 0.5 * dot(&step, &slope.gradient);
            step.iter_mut().for_each(|entry| *entry *= factor);
            let mut next = Self::new(self.moved(&step), data, floors)?;
            let gain = next.log_likelihood() - before;
            if gain >= 0.0 {
                next.history = core::mem::take(&mut self.history);
                next.outlook = gain.max(predicted);
                let curves_down = next.remember(step, &slope, floors);
                next.stride = if curves_down {
                    1.0
                } else {
                    3.0 * self.stride.min(factor)
                };
                *self = next;
                return Ok(());
            }
            // The failed step still measured the curvature along it.
            next.history = core::mem::take(&mut self.history);
            let retry = self.outlook.is_finite()
                && next.remember(step, &slope, floors)
                && self.stride >= 1.0;
            if retry {
                (self.history, self.stride, self.outlook) = (next.history, 0.99, predicted);
                return Ok(());
            }
        }
        *self = Self::new(self.maximised(), data, floors)?;
        // An EM step says little of what is left.
        self.outlook = 10.0 * (self.log_likelihood() - before).max(0.0);
        Ok(())
    }

    fn slope(&self, floors: &[f64]) -> Slope {
        let (components, d) = (&self.components, self.components.d);
        let per_weight = (0..components.len())
            .map(|j| self.moments.count(j))
            .sum::<f64>()
            / components.total();
        let mut slope = Slope {
            gradient: Vec::new(),
            scaling: Vec::new(),
        };
        for j in 0..components.len() {
            let (count, sigma) = (self.moments.count(j).max(1e-100), components.std_devs(j));
            slope
                .gradient
                .push(count - per_weight * components.weights[j]);
            slope
                .scaling
                .push(1.0 / count.max(per_weight * components.weights[j]));
            for k in 0..d {
                let (z, z2) = self.moments.standardised(j, k);
                let held = sigma[k] <= floors[k] && z2 < 1.0;
                slope.gradient.extend([
                    count * z / sigma[k],
                    if held { 0.0 } else { count * (z2 - 1.0) },
                ]);
                slope.scaling.extend([
                    sigma[k] * sigma[k] / count,
                    if held { 0.0 } else { 0.5 / count },
                ]);
            }
        }
        slope
    }

    /// The largest entry of a step, with means in their standard deviations.
    fn length(&self, step: &[f64]) -> f64 {
        let steps = step.chunks_exact(1 + 2 * self.components.d).enumerate();
        steps.fold(0.0, |longest, (j, step)| {
            let axes = step[1..].chunks_exact(2).zip(self.components.std_devs(j));
            axes.fold(step[0].abs().max(longest), |longest, (axis, sigma)| {
                longest.max(axis[0].abs() / sigma).max(axis[1].abs())
            })
        })
    }

    /// L-BFGS's two-loop recursion.
    fn direction(&self, slope: &Slope) -> Vec<f64> {
        let mut direction = slope.gradient.clone();
        let mut shares = Vec::with_capacity(self.history.len());
        for (step, fall, product) in self.history.iter().rev() {
            let share = dot(step, &direction) / product;
            add_scaled(&mut direction, -share, fall);
            shares.push(share);
        }
        direction
            .iter_mut()
            .zip(&slope.scaling)
            .for_each(|(entry, scale)| *entry *= scale);
        for ((step, fall, product), share) in self.history.iter().zip(shares.into_iter().rev()) {
            let correction = share - dot(fall, &direction) / product;
            add_scaled(&mut direction, correction, step);
        }
        direction
            .iter_mut()
            .zip(&slope.scaling)
            .filter(|(_, scale)| **scale == 0.0)
            .for_each(|(entry, _)| *entry = 0.0);
        direction
    }

    /// Keeps the `step` that led here from `before`, if the likelihood curves down along it.
    fn remember(&mut self, step: Vec<f64>, before: &Slope, floors: &[f64]) -> bool {
        let fall: Vec<f64> = before
            .gradient
            .iter()
            .zip(self.slope(floors).gradient)
            .map(|(old, new)| old - new)
            .collect();
        let product = dot(&step, &fall);
        let curves_down = product > 1e-3 * dot(&step, &before.gradient).abs();
        if curves_down {
            if self.history.len() == MEMORY {
                self.history.pop_front();
            }
            self.history.push_back((step, fall, product));
        }
        curves_down
    }

    fn moved(&self, step: &[f64]) -> Components {
        let (mut moved, d) = (self.components.clone(), self.components.d);
        for (j, step) in step.chunks_exact(1 + 2 * d).enumerate() {
            moved.weights[j] *= exp(step[0]);
            let x = moved.point_mut(j);
            for k in 0..d {
                x[k] += step[1 + 2 * k];
                x[d + k] *= exp(step[2 + 2 * k]);
            }
        }
        moved.rescale(self.components.total());
        moved
    }

    /// EM's M-step. A component that no row belongs to is dropped.
    fn maximised(&self) -> Components {
        let (old, mut new) = (&self.components, self.components.clone());
        for j in 0..old.len() {
            new.weights[j] = self.moments.count(j).max(f64::MIN_POSITIVE);
            for (k, sigma) in old.std_devs(j).iter().enumerate() {
                let (z, z2) = self.moments.standardised(j, k);
                new.point_mut(j)[k] += sigma * z;
                // The difference is no better than the rounding of its terms.
                new.point_mut(j)[old.d + k] *= sqrt((z2 - z * z).max(1e-14 * z2));
            }
        }
        let least = 1e-12 * new.total();
        let mut kept = new.select((0..new.len()).filter(|&j| new.weights[j] > least));
        kept.rescale(old.total());
        kept
    }
}

/// -d/2 ln 2π: what each row's log-density has beyond the passes' sums.
pub(crate) fn log_normaliser(d: usize) -> f64 {
    -0.5 * d as f64 * log(2.0 * core::f64::consts::PI)
}

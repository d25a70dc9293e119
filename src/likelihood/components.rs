//! The parameters of a mixture, as the fit works on them.

use super::floors::Floors;
use super::parameters;
use crate::bound::outline::Site;
use crate::geometry::point::Point;
use crate::kernel::{Kernel, pair};
use crate::measure::Measure;
use crate::numeric::{lexicographic, square};
use alloc::vec::Vec;
use libm::{exp, log, sqrt};

/// A component is merged with one of this many that are most like it.
const MERGE_NEIGHBOURS: usize = 3;

/// An atom whose weight is less than e to this power of the largest is dropped: a little further
/// down, its weight would underflow to 0.
const LEAST_LOG_SHARE: f64 = -700.0;

/// Weights, and a point (means, then standard deviations) for each. The weights of a part of a
/// mixture do not sum to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Components {
    pub d: usize,
    pub weights: Vec<f64>,
    pub points: Vec<f64>,
}

/// Another component, as seen from one.
pub(crate) struct Neighbour {
    pub index: usize,
    pub likeness: f64,
}

impl Components {
    pub(crate) fn empty(d: usize) -> Self {
        Self {
            d,
            weights: Vec::new(),
            points: Vec::new(),
        }
    }

    /// The mixture that a measure stands for: the weights ω / W, normalised. W can overflow in many
    /// dimensions, so the quotients are taken as logarithms.
    pub(crate) fn from_measure(measure: &Measure, kernel: &Kernel) -> Self {
        let log_weights: Vec<f64> = measure
            .atoms()
            .map(|(omega, x)| log(omega) - kernel.log_normalisation(x))
            .collect();
        let largest = log_weights
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);

        let mut components = Self::empty(measure.dimension());
        for (log_weight, (_, x)) in log_weights.iter().zip(measure.atoms()) {
            if log_weight - largest > LEAST_LOG_SHARE {
                components.push(exp(log_weight - largest), x);
            }
        }
        components.rescale(1.0);
        components
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.weights.is_empty()
    }

    /// The number of free parameters of a whole mixture.
    pub(crate) fn parameters(&self) -> usize {
        parameters(self.len(), self.d)
    }

    pub(crate) fn point(&self, j: usize) -> &[f64] {
        &self.points[2 * self.d * j..][..2 * self.d]
    }

    pub(crate) fn mean(&self, j: usize) -> &[f64] {
        Point::new(self.point(j)).means()
    }

    pub(crate) fn std_devs(&self, j: usize) -> &[f64] {
        Point::new(self.point(j)).std_devs()
    }

    pub(crate) fn mean_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.points[2 * self.d * j..][..self.d]
    }

    pub(crate) fn std_devs_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.points[2 * self.d * j + self.d..][..self.d]
    }

    /// The sum of the weights.
    pub(crate) fn total(&self) -> f64 {
        self.weights.iter().sum()
    }

    pub(crate) fn push(&mut self, weight: f64, point: &[f64]) {
        self.weights.push(weight);
        self.points.extend_from_slice(point);
    }

    /// Adds a component that is given axis by axis.
    pub(crate) fn push_sites(&mut self, weight: f64, sites: &[Site]) {
        self.weights.push(weight);
        self.points.extend(sites.iter().map(|site| site.mean));
        self.points.extend(sites.iter().map(|site| site.std_dev));
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.weights.extend_from_slice(&other.weights);
        self.points.extend_from_slice(&other.points);
    }

    /// Copies of the components at `indices`, in that order and with their weights as they are.
    pub(crate) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut chosen = Self::empty(self.d);
        for j in indices {
            chosen.push(self.weights[j], self.point(j));
        }
        chosen
    }

    /// Scales the weights to sum to `total`.
    pub(crate) fn rescale(&mut self, total: f64) {
        let sum = self.total();
        for weight in &mut self.weights {
            *weight = *weight / sum * total;
        }
    }

    /// Raises each standard deviation to the floor of its column.
    pub(crate) fn raise_to(&mut self, floors: &Floors) {
        for j in 0..self.len() {
            for k in 0..self.d {
                let floor = floors.at(k, self.mean(j)[k]);
                let sigma = &mut self.std_devs_mut(j)[k];
                *sigma = sigma.max(floor);
            }
        }
    }

    /// Whether no standard deviation is below the floor of its column.
    pub(crate) fn is_above(&self, floors: &Floors) -> bool {
        (0..self.len())
            .all(|j| (0..self.d).all(|k| self.std_devs(j)[k] >= floors.at(k, self.mean(j)[k])))
    }

    /// The least standard deviation in column k.
    pub(crate) fn narrowest(&self, k: usize) -> f64 {
        (0..self.len())
            .map(|j| self.std_devs(j)[k])
            .fold(f64::INFINITY, f64::min)
    }

    /// The same components in the order of their coordinates.
    pub(crate) fn sorted(&self) -> Self {
        self.select(self.order())
    }

    /// The indices of the components, in the order of their coordinates.
    pub(crate) fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by(|&i, &j| lexicographic(self.point(i), self.point(j)));
        order
    }

    /// The indices of the components, heaviest first.
    pub(crate) fn by_weight(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by(|&i, &j| self.weights[j].total_cmp(&self.weights[i]));
        order
    }

    /// The mixture of the `count` heaviest components.
    pub(crate) fn heaviest(&self, count: usize) -> Self {
        let mut kept = self.select(self.by_weight().into_iter().take(count));
        kept.rescale(1.0);
        kept
    }

    /// The same density as a mixture of `count` components, of which some coincide.
    pub(crate) fn repeated_up_to(&self, count: usize) -> Self {
        let heaviest = self.by_weight()[0];
        let copies = count - self.len();

        let mut components = self.clone();
        components.weights[heaviest] /= (copies + 1) as f64;
        components.extend(&components.select(core::iter::repeat_n(heaviest, copies)));
        components.sorted()
    }

    /// How alike two components are, from 0 to 1: the cosine between their densities.
    pub(crate) fn likeness(&self, i: usize, j: usize) -> f64 {
        pair::value(self.point(i), self.point(j), 0.0)
    }

    /// Up to `count` other components, the most like j first.
    pub(crate) fn nearest(&self, j: usize, count: usize) -> Vec<Neighbour> {
        let mut nearest: Vec<Neighbour> = Vec::with_capacity(count + 1);
        let mut reach = f64::INFINITY;
        for index in (0..self.len()).filter(|&index| index != j && count > 0) {
            if !self.are_within(reach, j, index) {
                continue;
            }

            let likeness = self.likeness(j, index);
            let place = nearest.partition_point(|other| other.likeness >= likeness);
            nearest.insert(place, Neighbour { index, likeness });
            nearest.truncate(count);
            if nearest.len() == count {
                reach = -2.0 * log(nearest[count - 1].likeness);
            }
        }
        nearest
    }

    /// Whether two means are within this squared distance, in their joint standard deviations. If not,
    /// the likeness is below e^(-`reach`/2).
    fn are_within(&self, mut reach: f64, i: usize, j: usize) -> bool {
        let first = self.mean(i).iter().zip(self.std_devs(i));
        let second = self.mean(j).iter().zip(self.std_devs(j));
        first.zip(second).all(|((t, u), (other_t, other_u))| {
            reach -= square(t - other_t) / (u * u + other_u * other_u);
            reach >= 0.0 || reach.is_nan()
        })
    }

    /// The one component with the weight, mean and variances of `i` and `j` together.
    pub(crate) fn merged(&self, i: usize, j: usize) -> Self {
        let weight = self.weights[i] + self.weights[j];
        let share_i = self.weights[i] / weight;
        let share_j = self.weights[j] / weight;

        let mut merged = self.select([i]);
        merged.weights[0] = weight;
        for k in 0..self.d {
            let offset = self.mean(j)[k] - self.mean(i)[k];
            let within =
                share_i * square(self.std_devs(i)[k]) + share_j * square(self.std_devs(j)[k]);
            let between = share_i * share_j * square(offset);
            merged.mean_mut(0)[k] += share_j * offset;
            merged.std_devs_mut(0)[k] = sqrt(within + between);
        }
        merged
    }

    /// These components, with `i` and `j` merged into the last.
    pub(crate) fn with_merged(&self, i: usize, j: usize) -> Self {
        let mut all = self.select((0..self.len()).filter(|&l| l != i && l != j));
        all.extend(&self.merged(i, j));
        all
    }

    /// A mixture of up to `count` components. It merges the pair whose merging loses the least
    /// likelihood, until few enough are left.
    pub(crate) fn reduced_to(mut self, count: usize) -> Self {
        let spread = |mixture: &Self, j: usize| {
            mixture.weights[j] * mixture.std_devs(j).iter().map(|&u| log(u)).sum::<f64>()
        };
        while self.len() > count {
            let mut cheapest = (f64::INFINITY, 1, 0);
            for i in 0..self.len() {
                for Neighbour { index: j, .. } in self.nearest(i, MERGE_NEIGHBOURS) {
                    let loss = spread(&self.merged(i, j), 0) - spread(&self, i) - spread(&self, j);
                    if loss < cheapest.0 {
                        cheapest = (loss, i, j);
                    }
                }
            }
            self = self.with_merged(cheapest.1, cheapest.2);
        }
        self.rescale(1.0);
        self
    }
}

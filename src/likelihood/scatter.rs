//! The full covariance of each component's rows, which a diagonal mixture does not otherwise need.

use super::components::Components;
use super::evaluator::Evaluator;
use super::table::Table;
use crate::error::Result;
use crate::numeric::linalg::add_scaled;
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::numeric::workspace::zeros;
use crate::threads::Crew;
use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::LN_2;
use core::slice::from_mut;

/// The sums of one component's rows, about a centre. e is a row's weight times its membership.
#[derive(Clone)]
pub(crate) struct Scatter {
    /// Σ e.
    pub count: f64,
    centre: Vec<f64>,
    /// Σ e · residual.
    offsets: Vec<f64>,
    /// Σ e · residual · residualᵀ, of which only the upper triangle is read.
    products: Vec<f64>,
}

/// The sums of every component over the tables that were added.
pub(crate) struct Scatters<'a> {
    components: &'a Components,
    /// A row is left out of a component in which it has less membership than this.
    least_membership: f64,
    pub parts: Vec<Scatter>,
    /// Without the constant of each row.
    pub log_likelihood: f64,
}

impl<'a> Scatters<'a> {
    pub(crate) fn new(components: &'a Components, least_membership: f64) -> Result<Self> {
        let d = components.d;
        let mut parts = Vec::with_capacity(components.len());
        for j in 0..components.len() {
            parts.push(Scatter {
                count: 0.0,
                centre: components.mean(j).into(),
                offsets: vec![0.0; d],
                products: zeros(d * d)?,
            });
        }
        Ok(Self {
            components,
            least_membership,
            parts,
            log_likelihood: 0.0,
        })
    }

    /// Everything that adds up, entry by entry, over parts of the data.
    pub(crate) fn sums_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let of_parts = self.parts.iter_mut().flat_map(|part| {
            [
                from_mut(&mut part.count),
                &mut part.offsets[..],
                &mut part.products[..],
            ]
        });
        of_parts.chain([from_mut(&mut self.log_likelihood)])
    }

    /// Adds rows that have no missing cells. Returns the memberships of each in turn.
    pub(crate) fn add(&mut self, table: &Table) -> Result<Vec<f64>> {
        let components = self.components;
        let mut memberships = zeros(table.len() * components.len())?;
        let levels =
            Evaluator::new(table.rows(), Crew::solo()).levels(components, &mut memberships)?;

        let mut residual = vec![0.0; table.d];
        for (row, memberships) in memberships.chunks_exact(components.len()).enumerate() {
            let weight = table.weights[row];
            self.log_likelihood += weight * LN_2 * levels[row];

            for (j, &membership) in memberships.iter().enumerate() {
                if membership > self.least_membership {
                    for (k, (entry, mean)) in
                        residual.iter_mut().zip(components.mean(j)).enumerate()
                    {
                        *entry = table.column(k)[row] - mean;
                    }
                    self.parts[j].add(weight * membership, &residual);
                }
            }
        }
        Ok(memberships)
    }
}

impl Scatter {
    fn add(&mut self, weight: f64, residual: &[f64]) {
        self.count += weight;
        add_scaled(&mut self.offsets, weight, residual);
        for (k, products) in self.products.chunks_exact_mut(residual.len()).enumerate() {
            add_scaled(&mut products[k..], weight * residual[k], &residual[k..]);
        }
    }

    /// The sums of the rows of all the `parts`, if there is any.
    pub(crate) fn joined<'a>(mut parts: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let mut joint = parts.next()?.clone();
        for part in parts {
            // A part is its mean, as one heavy row, and its covariance.
            let mut residual = part.mean();
            add_scaled(&mut residual, -1.0, &joint.centre);
            joint.add(part.count, &residual);
            add_scaled(&mut joint.products, part.count, &part.covariance());
        }
        Some(joint)
    }

    pub(crate) fn mean(&self) -> Vec<f64> {
        let mut mean = self.shift();
        add_scaled(&mut mean, 1.0, &self.centre);
        mean
    }

    /// The mean of the rows, less the centre.
    fn shift(&self) -> Vec<f64> {
        self.offsets
            .iter()
            .map(|offset| offset / self.count)
            .collect()
    }

    /// The covariance of the rows about their own mean, row by row.
    pub(crate) fn covariance(&self) -> Vec<f64> {
        let shift = self.shift();
        let d = shift.len();
        let products = Square::new(d, &self.products);

        let mut entries = vec![0.0; d * d];
        let mut covariance = SquareMut::new(d, &mut entries);
        for k in 0..d {
            for l in k..d {
                covariance[(k, l)] = products[(k, l)] / self.count - shift[k] * shift[l];
            }
        }
        covariance.mirror_upper();
        entries
    }
}

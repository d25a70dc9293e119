//! A relaxation's mixture, with the atoms of each cell collapsed to the one Gaussian that fits their
//! rows. What that loses is what the cell gains from being relaxed.

use super::buffer::Buffer;
use super::kernels::{
    LEAST_DENSITY, add_log_density, add_multiple, log_sum, moments, relative_densities,
};
use super::node::Node;
use super::relaxation::Relaxation;
use crate::bound::outline::{Site, Span};
use crate::error::Result;
use crate::likelihood::Components;
use crate::numeric::square;
use crate::numeric::vectors::multiply;
use alloc::vec::Vec;

/// A mixture with one Gaussian for each cell that has any weight.
pub(super) struct Collapsed {
    pub parts: Vec<Part>,
    /// On the relaxation's rows.
    pub log_likelihood: f64,
}

pub(super) struct Part {
    pub cell: usize,
    pub weight: f64,
    /// The Gaussian, axis by axis. It lies in the cell.
    pub sites: Vec<Site>,
    /// The nats that are lost by collapsing this cell alone.
    pub loss: f64,
}

impl Collapsed {
    pub(super) fn components(&self) -> Components {
        let mut components = Components::empty(self.parts[0].sites.len());
        for part in &self.parts {
            components.push_sites(part.weight, &part.sites);
        }
        components
    }
}

/// Memory for [`collapse`](Self::collapse). Each array has a value for every row.
#[derive(Default)]
pub(super) struct Collapser {
    /// The density of one cell's atoms.
    atoms: Buffer,
    /// The weight with which each row belongs to them.
    memberships: Buffer,
    /// The density of their one Gaussian.
    gaussian: Buffer,
    /// That of the mixture with this cell alone collapsed.
    swapped: Buffer,
    /// That with every cell collapsed.
    collapsed: Buffer,
}

impl Collapser {
    pub(super) fn collapse(&mut self, node: &Node, relaxation: &Relaxation) -> Result<Collapsed> {
        let rows = relaxation.rows;
        let Self {
            atoms,
            memberships,
            gaussian,
            swapped,
            collapsed,
        } = self;
        for buffer in [atoms, memberships, gaussian, swapped, collapsed] {
            buffer.resize(rows.len())?;
        }

        self.collapsed.fill(LEAST_DENSITY);
        let mut parts = Vec::with_capacity(node.len());
        for cell in 0..node.len() {
            if let Some(part) = self.collapse_cell(node, cell, relaxation) {
                add_multiple(&mut self.collapsed, part.weight, &self.gaussian);
                parts.push(part);
            }
        }

        let log_likelihood =
            relaxation.top_log_likelihood + log_sum(rows.weights(), &self.collapsed);
        Ok(Collapsed {
            parts,
            log_likelihood,
        })
    }

    /// Leaves the density of the cell's Gaussian in `gaussian`. `None` if the cell has no weight.
    fn collapse_cell(&mut self, node: &Node, cell: usize, relaxation: &Relaxation) -> Option<Part> {
        let Relaxation {
            rows, blend, tops, ..
        } = relaxation;
        let members = || {
            (0..blend.atoms.len())
                .filter(|&j| blend.atoms[j].cell == cell && blend.weights[j] > 0.0)
        };
        let heaviest = members().max_by(|&i, &j| blend.weights[i].total_cmp(&blend.weights[j]))?;
        let weight: f64 = members().map(|j| blend.weights[j]).sum();

        self.atoms.fill(0.0);
        for j in members() {
            add_multiple(&mut self.atoms, blend.weights[j], blend.column(j));
        }
        multiply(&self.atoms, &blend.pull, &mut self.memberships);

        self.gaussian.fill(0.0);
        let mut sites = Vec::with_capacity(rows.d);
        for (k, &span) in node.cell(cell).iter().enumerate() {
            let values = rows.column(k).values;
            let near = relaxation.site(node, &blend.atoms[heaviest], k);
            let site = best_site(span, near, &self.memberships, values);
            add_log_density(&mut self.gaussian, site, values);
            sites.push(site);
        }
        relative_densities(&mut self.gaussian, tops);

        let others = blend.density.iter().zip(self.atoms.iter());
        for (swapped, (all, own)) in self.swapped.iter_mut().zip(others) {
            *swapped = (all - own).max(LEAST_DENSITY);
        }
        add_multiple(&mut self.swapped, weight, &self.gaussian);
        let loss = blend.log_likelihood - log_sum(rows.weights(), &self.swapped);

        Some(Part {
            cell,
            weight,
            sites,
            loss,
        })
    }
}

/// The Gaussian in `span` that fits the weighted `values` best. The sums are taken about `near`.
fn best_site(span: Span, near: Site, weights: &[f64], values: &[f64]) -> Site {
    let [total, first, second] = moments(weights, near, values);
    let shift = first / total;
    let mean = near.mean + shift * near.std_dev;
    let std_dev = libm::sqrt((second / total - square(shift)).max(0.0)) * near.std_dev;

    // A mean that the span holds back makes the rows spread wider about it.
    let held = span.nearest(Site { mean, std_dev });
    span.nearest(Site {
        mean: held.mean,
        std_dev: libm::hypot(std_dev, mean - held.mean),
    })
}

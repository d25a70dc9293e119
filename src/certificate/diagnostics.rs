//! Estimates of the quantities in the paper's non-degeneracy assumption.

use crate::error::Result;
use crate::geometry::Geometry;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::chart::make_covariant;
use crate::kernel::gram::Gram;
use crate::kernel::jet::JetMut;
use crate::measure::Measure;
use crate::numeric::linalg::least_eigenvalue;
use crate::numeric::square;
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::validate::{Range, check_length, check_result};
use libm::{log, sqrt};

/// How well a measure meets the assumption under which descent converges linearly.
///
/// All of these are floating-point *estimates*, taken at the measure given and not at the unknown
/// optimum. The one *proved* part of the assumption, an upper bound on η, comes from
/// [`Certificate::least_first_variation`](crate::Certificate::least_first_variation).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The least curvature ε₂ over the atoms. It should be positive. `None` without atoms.
    pub least_curvature: Option<f64>,
    /// The least eigenvalue of Υ, the Gram matrix of the atoms' features and their normalised
    /// derivatives. It should be positive, and is 1 for atoms far apart. `None` without atoms.
    pub least_gram_eigenvalue: Option<f64>,
    /// The least semi-distance between two atoms. `None` with fewer than two.
    pub separation: Option<f64>,
    /// The separation Δ_τ that the paper's theorem asks for. `None` where the theorem says nothing:
    /// with fewer than two atoms, or if τ > u_min.
    pub required_separation: Option<f64>,
    /// The number of atoms on the boundary of the domain. The assumption allows none.
    pub atoms_on_boundary: usize,
}

impl Problem<'_> {
    /// Writes an estimate of the dual certificate η = 1 - J'/κ at each of `points`.
    pub fn dual_certificate(
        &self,
        measure: &Measure,
        points: &[f64],
        values: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.first_variation(measure, points, values, workspace)?;
        values
            .iter_mut()
            .for_each(|value| *value = 1.0 - *value / self.kappa);
        check_result("the dual certificate", values)
    }

    /// The workspace, in doubles, to diagnose a measure of `atoms` atoms.
    pub fn diagnostics_workspace_len(&self, atoms: usize) -> usize {
        total(self.diagnostics_layout(atoms))
    }

    fn diagnostics_layout(&self, atoms: usize) -> [usize; 5] {
        let d = self.dimension();
        let rows = atoms.saturating_mul(1 + 2 * d);
        let cells = rows.saturating_mul(rows);
        [
            cells,
            cells,
            Gram::scratch_len(d, atoms),
            Order::Hessian.jet_len(d),
            self.scratch_len,
        ]
    }

    /// Estimates the diagnostics. `curvatures` gets ε₂ at each atom: the least eigenvalue of -Hess η
    /// against the metric.
    pub fn diagnostics(
        &self,
        measure: &Measure,
        curvatures: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Diagnostics> {
        self.check_measure(measure)?;
        let (d, p) = (self.dimension(), measure.len());
        Range::Length.check_points("points", measure.points(), d)?;
        check_length("curvatures", curvatures.len(), p)?;
        let [matrix, factor, gram_scratch, jet, scratch] =
            split(workspace, self.diagnostics_layout(p))?;
        for ((_, x), curvature) in measure.atoms().zip(&mut *curvatures) {
            let jet = &mut JetMut::new(Order::Hessian, d, jet);
            self.jet(measure, Point::new(x), jet, scratch)?;
            make_covariant(jet);
            // The metric is I/2 in the local frame.
            *curvature = 2.0 * least_eigenvalue(jet.view().hessian(), factor) / self.kappa;
        }
        check_result("a curvature", curvatures)?;
        let (mut gram, n) = (
            Gram::new(measure.points(), d, self.tau, gram_scratch),
            p * (1 + 2 * d),
        );
        gram.write_lower(&mut SquareMut::new(n, matrix));
        for i in 0..n {
            for j in 0..=i {
                matrix[i * n + j] /= sqrt(gram.diagonal(i) * gram.diagonal(j));
                matrix[j * n + i] = matrix[i * n + j];
            }
        }
        let (geometry, mut separation) = (Geometry::new(self.tau)?, f64::INFINITY);
        for (i, j) in (0..p).flat_map(|i| (0..i).map(move |j| (i, j))) {
            separation =
                separation.min(geometry.semi_distance(measure.point(i), measure.point(j))?);
        }
        Ok(Diagnostics {
            least_curvature: curvatures.iter().copied().reduce(f64::min),
            least_gram_eigenvalue: (p > 0)
                .then(|| least_eigenvalue(Square::new(n, matrix), factor)),
            separation: (p > 1).then_some(separation),
            required_separation: self.required_separation(p),
            atoms_on_boundary: measure
                .atoms()
                .filter(|(_, x)| (0..2 * d).any(|i| self.domain.blocks(x, i, 0.0)))
                .count(),
        })
    }

    fn required_separation(&self, atoms: usize) -> Option<f64> {
        let u_min = self.domain.lower()[self.dimension()..]
            .iter()
            .copied()
            .reduce(f64::min)?;
        let u_max = self.domain.upper()[self.dimension()..]
            .iter()
            .copied()
            .reduce(f64::max)?;
        if atoms < 2 || self.tau > u_min {
            return None;
        }
        let d = self.dimension() as f64;
        let radius = 0.3025 / sqrt(d);
        let delta = 2.0 * sqrt(11.9 + 3.0 * log(d + 6.62) + log(atoms as f64 - 1.0));
        let near =
            sqrt(square(u_max) + 0.25 * square(radius) * (2.0 * square(u_max) + square(self.tau)))
                / u_min;
        Some(
            (near * (delta + radius)).max(2.0 * u_max / u_min * delta)
                + sqrt(2.0 * d * log(u_max / u_min)),
        )
    }
}

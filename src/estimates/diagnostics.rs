//! Estimates of the quantities in the paper's assumption "Non-degenerate certificate for the
//! solution".

use super::separation::{required_separation, separation};
use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::Order;
use crate::kernel::chart::make_covariant;
use crate::kernel::gram::Gram;
use crate::kernel::jet::JetMut;
use crate::measure::Measure;
use crate::numeric::linalg::least_eigenvalue;
use crate::numeric::square_matrix::SquareMut;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::validate::{Range, check_length, check_result};
use libm::sqrt;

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
    /// The workspace, in doubles, to diagnose a measure of `atoms` atoms.
    pub fn diagnostics_workspace_len(&self, atoms: usize) -> usize {
        total(self.diagnostics_layout(atoms))
    }

    /// Estimates the diagnostics. `curvatures` gets ε₂ at each atom: the least eigenvalue of -Hess η
    /// against the metric.
    ///
    /// ```
    /// use cpgd::{Domain, ExactMixture, Measure, Problem};
    ///
    /// let x = [0.0, 1.0];
    /// let y = ExactMixture::new(Measure::new(1, &[1.0], &x)?, 0.5)?;
    /// let problem = Problem::new(&y, 0.1, Domain::new(&[-3.0, 0.5], &[3.0, 2.0])?)?;
    ///
    /// // At this optimum η is the kernel itself, whose curvature is 1.
    /// let optimum = Measure::new(1, &[0.9], &x)?;
    /// let mut workspace = vec![0.0; problem.diagnostics_workspace_len(1)];
    /// let mut curvatures = [0.0];
    /// let diagnostics = problem.diagnostics(&optimum, &mut curvatures, &mut workspace)?;
    /// approx::assert_relative_eq!(curvatures[0], 1.0, max_relative = 1e-9);
    /// assert_eq!(diagnostics.atoms_on_boundary, 0);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation), with a workspace of
    /// [`diagnostics_workspace_len`](Self::diagnostics_workspace_len), and
    /// * [`InvalidValue`](crate::Error::InvalidValue) if an atom has a u below 1e-130;
    /// * [`WrongLength`](crate::Error::WrongLength) unless `curvatures` has one element per atom;
    /// * [`Overflow`](crate::Error::Overflow) if a curvature does not fit a double.
    pub fn diagnostics(
        &self,
        measure: &Measure,
        curvatures: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Diagnostics> {
        let d = self.dimension();
        let atoms = measure.len();
        self.check_measure(measure)?;
        Range::Length.check_points("points", measure.points(), d)?;
        check_length("curvatures", curvatures.len(), atoms)?;
        let [matrix, factor, gram_scratch, jet, scratch] =
            split(workspace, self.diagnostics_layout(atoms))?;

        // -Hess η is Hess J' / κ, and the metric is I/2 in the local frame.
        let mut jet = JetMut::new(Order::Hessian, d, jet);
        for ((_, x), curvature) in measure.atoms().zip(&mut *curvatures) {
            self.jet(measure, Point::new(x), &mut jet, scratch)?;
            make_covariant(&mut jet);
            *curvature = 2.0 * least_eigenvalue(jet.view().hessian(), factor) / self.kappa;
        }
        check_result("a curvature", curvatures)?;

        let mut upsilon = SquareMut::new(atoms * (1 + 2 * d), matrix);
        let gram = Gram::new(measure.points(), d, self.tau, gram_scratch);
        write_normalised(gram, &mut upsilon);

        Ok(Diagnostics {
            least_curvature: curvatures.iter().copied().reduce(f64::min),
            least_gram_eigenvalue: (atoms > 0).then(|| least_eigenvalue(upsilon.view(), factor)),
            separation: separation(measure, self.tau)?,
            required_separation: required_separation(&self.domain, self.tau, atoms),
            atoms_on_boundary: self.atoms_on_boundary(measure),
        })
    }

    /// (Υ, a Cholesky factor, the scratch of `Gram`, a jet, the scratch of an evaluation).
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

    fn atoms_on_boundary(&self, measure: &Measure) -> usize {
        let on_boundary = |x: &[f64]| (0..x.len()).any(|i| self.domain.blocks(x, i, 0.0));
        measure.atoms().filter(|(_, x)| on_boundary(x)).count()
    }
}

/// Writes Υ: the whole Gram matrix, scaled to a unit diagonal.
fn write_normalised(mut gram: Gram, matrix: &mut SquareMut) {
    gram.write_lower(matrix);

    for i in 0..matrix.size() {
        for j in 0..=i {
            matrix[(i, j)] /= sqrt(gram.diagonal(i) * gram.diagonal(j));
            matrix[(j, i)] = matrix[(i, j)];
        }
    }
}

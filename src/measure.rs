//! Discrete measures on the space of Gaussians.

use crate::error::Result;
use crate::geometry::point::Point;
use crate::kernel::JetErrors;
use crate::kernel::atoms::{Atoms, add_atoms};
use crate::kernel::jet::JetMut;
use crate::numeric::interval::Interval;
use crate::validate::{Range, check_dimension, check_length, invalid};

/// The largest total weight. Its square, the scale of J, stays finite.
pub(crate) const LARGEST_MASS: f64 = 1e152;

/// A view of μ = Σ ωⱼ δ_xⱼ, with ω ≥ 0. It may have no atoms.
///
/// ω is the BLASSO's weight, not a probability: see
/// [`Kernel::normalisation`](crate::Kernel::normalisation).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure<'a> {
    dimension: usize,
    omega: &'a [f64],
    points: &'a [f64],
}

impl<'a> Measure<'a> {
    /// `points` holds one (t₁…t_d, u₁…u_d) after another, with u ≥ 0, for each weight in `omega`.
    pub fn new(dimension: usize, omega: &'a [f64], points: &'a [f64]) -> Result<Self> {
        check_dimension(dimension)?;
        check_length(
            "points",
            points.len(),
            omega.len().saturating_mul(2 * dimension),
        )?;
        Range::NonNegative.check_all("omega", omega)?;
        Range::LengthOrZero.check_points("points", points, dimension)?;
        let measure = Self {
            dimension,
            omega,
            points,
        };
        if measure.mass() > LARGEST_MASS {
            return Err(invalid("the sum of omega", measure.mass(), "at most 1e152"));
        }
        Ok(measure)
    }

    /// For parts that the library has kept valid.
    pub(crate) fn trusted(dimension: usize, omega: &'a [f64], points: &'a [f64]) -> Self {
        Self {
            dimension,
            omega,
            points: &points[..omega.len() * 2 * dimension],
        }
    }

    /// The number of axes d.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of atoms p.
    pub fn len(&self) -> usize {
        self.omega.len()
    }

    /// Whether there are no atoms.
    pub fn is_empty(&self) -> bool {
        self.omega.is_empty()
    }

    /// The weights.
    pub fn omega(&self) -> &'a [f64] {
        self.omega
    }

    /// The positions, one after another.
    pub fn points(&self) -> &'a [f64] {
        self.points
    }

    /// Each weight with its position.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = (f64, &'a [f64])> + Clone + use<'a> {
        self.omega
            .iter()
            .copied()
            .zip(self.points.chunks_exact(2 * self.dimension))
    }

    /// The total variation norm, Σ ωⱼ.
    pub fn mass(&self) -> f64 {
        self.omega.iter().fold(0.0, |sum, w| sum + w)
    }

    pub(crate) fn point(&self, j: usize) -> &'a [f64] {
        &self.points[2 * self.dimension * j..][..2 * self.dimension]
    }

    pub(crate) fn parts(&self) -> Atoms<'a> {
        Atoms {
            omega: self.omega,
            points: self.points,
        }
    }

    /// Adds the jet at `x` of ⟨Ψδₓ, Ψμ⟩ to `jet`, and bounds the errors: see [`add_atoms`].
    #[inline]
    pub(crate) fn add_jet(
        &self,
        x: Point,
        tau: f64,
        jet: &mut JetMut,
        scratch: &mut [f64],
    ) -> JetErrors {
        add_atoms(x, self.parts(), tau, jet, scratch)
    }

    pub(crate) fn mass_enclosure(&self) -> Interval {
        self.omega
            .iter()
            .fold(Interval::from(0.0), |sum, &w| sum + w)
            .non_negative()
    }

    /// Encloses ‖Ψμ‖².
    pub(crate) fn energy(&self, tau: f64, scratch: &mut [f64]) -> Interval {
        let terms = self.atoms().map(|(weight, x)| {
            let mut value = 0.0;
            let errors = add_atoms(
                Point::new(x),
                self.parts(),
                tau,
                &mut JetMut::of_value(&mut value),
                scratch,
            );
            Interval::around(value, errors[0]) * weight
        });
        terms
            .fold(Interval::from(0.0), |sum, term| sum + term)
            .non_negative()
    }
}

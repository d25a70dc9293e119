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
///
/// ```
/// // Two atoms on one axis, at (t, u) = (-2, 1) and (2, 0.5).
/// let measure = cpgd::Measure::new(1, &[0.25, 0.5], &[-2.0, 1.0, 2.0, 0.5])?;
///
/// assert_eq!(measure.mass(), 0.75);
/// assert_eq!(measure.atoms().last(), Some((0.5, &[2.0, 0.5][..])));
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure<'a> {
    dimension: usize,
    omega: &'a [f64],
    points: &'a [f64],
}

impl<'a> Measure<'a> {
    /// `points` holds one (t₁…t_d, u₁…u_d) after another, with u ≥ 0, for each weight in `omega`.
    ///
    /// # Errors
    /// * [`InvalidValue`](crate::Error::InvalidValue) for a `dimension` of 0, a weight that is
    ///   negative or not finite, a total weight above 1e152, a mean that is not within ±1e130, or a
    ///   u that is not between 0 and 1e130.
    /// * [`WrongLength`](crate::Error::WrongLength) unless `points` has 2d numbers for each weight.
    /// * [`TooLarge`](crate::Error::TooLarge) for more than 16,384 axes.
    pub fn new(dimension: usize, omega: &'a [f64], points: &'a [f64]) -> Result<Self> {
        check_dimension(dimension)?;
        let needed = omega.len().saturating_mul(2 * dimension);
        check_length("points", points.len(), needed)?;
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

    /// For parts that the library has kept valid. `points` may be longer than it needs to be.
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

    /// The position of atom `j`.
    pub(crate) fn point(&self, j: usize) -> &'a [f64] {
        let point_len = 2 * self.dimension;
        &self.points[point_len * j..][..point_len]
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
        let atoms = Atoms {
            omega: self.omega,
            points: self.points,
        };
        add_atoms(x, atoms, tau, jet, scratch)
    }

    /// Encloses Σ ωⱼ.
    pub(crate) fn mass_enclosure(&self) -> Interval {
        let mut mass = Interval::from(0.0);
        for &weight in self.omega {
            mass = mass + weight;
        }
        mass.non_negative()
    }

    /// Encloses ‖Ψμ‖² = Σ ωⱼ ⟨Ψδⱼ, Ψμ⟩: step 2 of docs/proof.md.
    pub(crate) fn energy(&self, tau: f64, scratch: &mut [f64]) -> Interval {
        let mut energy = Interval::from(0.0);
        for (weight, x) in self.atoms() {
            let mut value = 0.0;
            let jet = &mut JetMut::of_value(&mut value);
            let [error, ..] = self.add_jet(Point::new(x), tau, jet, scratch);

            energy = energy + Interval::around(value, error) * weight;
        }
        energy.non_negative()
    }
}

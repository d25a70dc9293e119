//! The mean of a descent's iterates.

use crate::error::{Error, Result};
use crate::measure::Measure;
use crate::numeric::linalg::add_scaled;
use crate::validate::{check_dimension, check_length};

/// The Cesàro average (μ¹ + … + μᴷ) / K, of which the paper's global rate speaks: the proposition
/// in its section "Convergence of the objective values via the weights dynamic".
///
/// Iterates whose particles stand still share their atoms. Otherwise each adds p atoms.
///
/// ```
/// use cpgd::{CesaroAverage, Measure};
///
/// let mut workspace = vec![0.0; CesaroAverage::workspace_len(1, 2)];
/// let mut average = CesaroAverage::new(1, &mut workspace)?;
/// average.push(&Measure::new(1, &[1.0], &[0.0, 1.0])?)?;
/// average.push(&Measure::new(1, &[3.0], &[0.0, 1.0])?)?;
///
/// assert_eq!(average.measure().omega(), [2.0]);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Debug)]
pub struct CesaroAverage<'a> {
    dimension: usize,
    omega: &'a mut [f64],
    points: &'a mut [f64],
    atoms: usize,
    iterates: usize,
}

impl<'a> CesaroAverage<'a> {
    /// The workspace, in doubles, for an average of up to `atoms` atoms.
    pub fn workspace_len(dimension: usize, atoms: usize) -> usize {
        atoms.saturating_mul(dimension.saturating_mul(2).saturating_add(1))
    }

    /// An average of no iterates, with as many atoms as `workspace` has room for.
    ///
    /// # Errors
    /// If `dimension` is 0 or above 16,384.
    pub fn new(dimension: usize, workspace: &'a mut [f64]) -> Result<Self> {
        let capacity = workspace.len() / (2 * check_dimension(dimension)? + 1);
        let (omega, points) = workspace.split_at_mut(capacity);

        Ok(Self {
            dimension,
            omega,
            points,
            atoms: 0,
            iterates: 0,
        })
    }

    /// Adds an iterate. If there is no room for it, the average is left as it was.
    ///
    /// # Errors
    /// If `iterate` has another dimension, or there is no room for its atoms.
    pub fn push(&mut self, iterate: &Measure) -> Result<()> {
        let m = 2 * self.dimension;
        check_length("an atom", 2 * iterate.dimension(), m)?;

        // Its atoms are the last ones of the average, if they have not moved, and else come after.
        let stood_still = self.points[..self.atoms * m].ends_with(iterate.points());
        let start = if stood_still {
            self.atoms - iterate.len()
        } else {
            self.atoms
        };
        let end = start + iterate.len();
        if end > self.omega.len() {
            return Err(Error::WorkspaceTooSmall {
                needed: Self::workspace_len(self.dimension, end),
                actual: self.omega.len() + self.points.len(),
            });
        }

        // The earlier iterates make room for its share.
        self.iterates += 1;
        let share = 1.0 / self.iterates as f64;
        for weight in &mut self.omega[..self.atoms] {
            *weight *= 1.0 - share;
        }

        self.omega[self.atoms..end].fill(0.0);
        add_scaled(&mut self.omega[start..end], share, iterate.omega());
        self.points[start * m..end * m].copy_from_slice(iterate.points());
        self.atoms = end;
        Ok(())
    }

    /// The average so far.
    pub fn measure(&self) -> Measure<'_> {
        Measure::trusted(self.dimension, &self.omega[..self.atoms], self.points)
    }
}

//! The mean of a descent's iterates.

use crate::error::{Error, Result};
use crate::measure::Measure;
use crate::validate::{check_dimension, check_length};

/// The Cesàro average (μ¹ + … + μᴷ) / K, of which the paper's global rate speaks.
///
/// Iterates whose particles stand still share their atoms. Otherwise each adds p atoms.
#[derive(Debug)]
pub struct CesaroAverage<'a> {
    dimension: usize,
    omega: &'a mut [f64],
    points: &'a mut [f64],
    len: usize,
    count: usize,
}

impl<'a> CesaroAverage<'a> {
    /// The workspace, in doubles, for an average of up to `atoms` atoms.
    pub fn workspace_len(dimension: usize, atoms: usize) -> usize {
        atoms.saturating_mul(dimension.saturating_mul(2).saturating_add(1))
    }

    /// An average of no iterates, with as many atoms as `workspace` has room for.
    pub fn new(dimension: usize, workspace: &'a mut [f64]) -> Result<Self> {
        let capacity = workspace.len() / (2 * check_dimension(dimension)? + 1);
        let (omega, points) = workspace.split_at_mut(capacity);
        Ok(Self {
            dimension,
            omega,
            points,
            len: 0,
            count: 0,
        })
    }

    /// Adds an iterate. If there is no room for it, the average is left as it was.
    pub fn push(&mut self, iterate: &Measure) -> Result<()> {
        let m = 2 * self.dimension;
        check_length("an atom", 2 * iterate.dimension(), m)?;
        let still = self.points[..self.len * m].ends_with(iterate.points());
        let end = if still {
            self.len
        } else {
            self.len + iterate.len()
        };
        if end > self.omega.len() {
            let (needed, actual) = (
                Self::workspace_len(self.dimension, end),
                self.omega.len() + self.points.len(),
            );
            return Err(Error::WorkspaceTooSmall { needed, actual });
        }
        let start = end - iterate.len();
        self.count += 1;
        let share = 1.0 / self.count as f64;
        self.omega[..self.len]
            .iter_mut()
            .for_each(|weight| *weight *= 1.0 - share);
        self.omega[self.len..end].fill(0.0);
        crate::numeric::linalg::add_scaled(&mut self.omega[start..end], share, iterate.omega());
        self.points[start * m..end * m].copy_from_slice(iterate.points());
        self.len = end;
        Ok(())
    }

    /// The average so far.
    pub fn measure(&self) -> Measure<'_> {
        Measure::trusted(self.dimension, &self.omega[..self.len], self.points)
    }
}

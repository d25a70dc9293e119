//! The values of the dual certificate.

use crate::error::Result;
use crate::measure::Measure;
use crate::problem::Problem;
use crate::validate::check_result;

impl Problem<'_> {
    /// Writes an estimate of the dual certificate η = 1 - J'/κ at each of `points`. The paper defines
    /// η in its assumption "Non-degenerate certificate for the solution".
    ///
    /// # Errors
    /// As [`first_variation`](Self::first_variation).
    pub fn dual_certificate(
        &self,
        measure: &Measure,
        points: &[f64],
        values: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<()> {
        self.first_variation(measure, points, values, workspace)?;

        for value in &mut *values {
            *value = 1.0 - *value / self.kappa;
        }
        check_result("the dual certificate", values)
    }
}

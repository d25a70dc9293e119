//! The default solver, with branch and bound as its last search for births.

use super::Solver;
use crate::certificate::{Certificate, CertifySettings, Goal};
use crate::control::{Control, Status};
use crate::error::Result;

impl Solver<'_> {
    /// Solves until the gap in `settings` is proved, giving birth at the points that the branch and
    /// bound finds. The certificate is that of [`measure`](Self::measure) on return, and its status
    /// says why it stopped. The budget of boxes covers all the searches together.
    ///
    /// `workspace` is a second one, of [`CertifySettings::workspace_len`] doubles.
    pub fn run_certified(
        &mut self,
        settings: &CertifySettings,
        control: &mut Control,
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        /// Births that fail to lower J before it gives up.
        const PATIENCE: u32 = 3;
        settings.check()?;
        crate::numeric::workspace::split(workspace, [settings.workspace_len(&self.problem, 1)])?;
        let (mut boxes, mut failures, mut last) = (0, 0, f64::INFINITY);
        loop {
            let solved = self.run(control)?;
            self.problem = self.problem.with_norm(control, workspace)?;
            failures += u32::from(self.particles.objective >= last - self.particles.noise());
            last = self.particles.objective;
            let stuck =
                solved != Status::Converged || self.particles.is_full() || failures >= PATIENCE;
            let goal = if stuck {
                Goal::BestBound
            } else {
                Goal::FirstViolation
            };
            let budget = settings.max_boxes(settings.max_boxes - boxes);
            let mut certificate = self.problem.search(
                &self.particles.measure(),
                &budget,
                goal,
                control,
                self.point,
                workspace,
            )?;
            boxes += certificate.boxes;
            certificate.boxes = boxes;
            if stuck && certificate.status == Status::GapNotReached {
                certificate.status = match solved {
                    Status::Converged if self.particles.is_full() => Status::ParticleLimit,
                    Status::Converged => Status::GapNotReached,
                    limit => limit,
                };
            }
            if stuck || certificate.status != Status::GapNotReached {
                return Ok(certificate);
            }
            self.settings.tolerance = self.settings.tolerance.min(0.1 * settings.gap).max(1e-14);
            if let Some(depth) = self.dig(0.0)? {
                self.give_birth(depth)?;
                self.reweight();
            }
            self.restart(0.0);
        }
    }
}

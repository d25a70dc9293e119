//! The default solver, with branch and bound as its last search for births.

use super::solver::Solver;
use crate::certificate::{Certificate, CertifySettings, Goal};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::numeric::workspace::split;

/// The births that may fail to lower J before it gives up. Each costs a branch and bound.
const PATIENCE: u32 = 3;

/// After a proof has failed, the tolerance is at most this share of the gap. A tolerance is only
/// roughly a relative gap, so it needs a margin.
const TOLERANCE_PER_GAP: f64 = 0.1;
/// The least tolerance that this leads to, some 50 roundings.
const LEAST_TOLERANCE: f64 = 1e-14;

impl Solver<'_> {
    /// Solves until the gap in `settings` is proved, giving birth at the points that the branch and
    /// bound finds. The certificate is that of [`measure`](Self::measure) on return, and its status
    /// says why it stopped. The budget of boxes covers all the searches together.
    ///
    /// `workspace` is a second one, of [`CertifySettings::workspace_len`] doubles.
    /// The [crate's example](crate) shows both.
    ///
    /// # Errors
    /// Those of [`step`](Self::step) and of [`Problem::certify`](crate::Problem::certify).
    pub fn run_certified(
        &mut self,
        settings: &CertifySettings,
        control: &mut Control,
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        // Bad input is refused before the long work.
        settings.check()?;
        split(workspace, [settings.workspace_len(&self.state.problem, 1)])?;

        let mut boxes = 0;
        let mut failures = 0;
        let mut last_objective = f64::INFINITY;
        loop {
            let solved = self.run(control)?;
            self.state.problem = self.state.problem.with_norm(control, workspace)?;

            let particles = &self.state.particles;
            if particles.objective >= last_objective - particles.noise() {
                failures += 1;
            }
            last_objective = particles.objective;

            // While a birth can still help, the proof stops at the first place for one.
            let stuck = solved != Status::Converged || particles.is_full() || failures >= PATIENCE;
            let goal = if stuck {
                Goal::BestBound
            } else {
                Goal::FirstViolation
            };
            let mut certificate = self.prove(settings, boxes, goal, control, workspace)?;
            boxes = certificate.boxes;

            if certificate.status != Status::GapNotReached {
                return Ok(certificate);
            }
            if stuck {
                certificate.status = self.reason_for_gap(solved);
                return Ok(certificate);
            }
            self.mend_violation(settings.gap)?;
        }
    }

    /// Runs the branch and bound on what `spent_boxes` leave of the budget, and counts those too.
    /// The point with the least J' that it finds becomes the point in hand.
    fn prove(
        &mut self,
        settings: &CertifySettings,
        spent_boxes: u64,
        goal: Goal,
        control: &mut Control,
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        let state = &mut self.state;
        let measure = state.particles.measure();
        let budget = settings.max_boxes(settings.max_boxes - spent_boxes);

        let mut certificate =
            state
                .problem
                .search(&measure, &budget, goal, control, state.point, workspace)?;
        certificate.boxes += spent_boxes;
        Ok(certificate)
    }

    /// Why the gap stays open, when the last run ended as `solved`.
    fn reason_for_gap(&self, solved: Status) -> Status {
        match solved {
            Status::Converged if self.state.particles.is_full() => Status::ParticleLimit,
            Status::Converged => Status::GapNotReached,
            limit => limit,
        }
    }

    /// Gives birth near the point in hand, and prepares a run that is accurate enough for `gap`.
    fn mend_violation(&mut self, gap: f64) -> Result<()> {
        // The mode follows the tolerance. Only the Newton system keeps the mode that it began with,
        // for which its memory is laid out.
        let tolerance = self.settings.tolerance.min(TOLERANCE_PER_GAP * gap);
        self.settings = self.settings.tolerance(tolerance.max(LEAST_TOLERANCE));

        if let Some(depth) = self.dig(0.0)? {
            self.state.give_birth(depth)?;
            self.state.reweight();
        }

        self.restart(self.settings.tolerance);
        Ok(())
    }
}

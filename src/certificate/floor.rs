//! The search of step 3, put to another question: whether J' stays above a level outside a region.

use super::boxes::Batch;
use super::open_boxes::OpenBoxes;
use super::search::{Excused, Goal, Outcome, Search};
use super::settings::CertifySettings;
use super::taylor::BoxBounder;
use crate::control::Control;
use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::workspace::split;
use crate::problem::Problem;

/// The claim that the J' of `measure` is at least `level` on the domain, but where it is `excused`.
pub(crate) struct Floor<'a> {
    pub problem: &'a Problem<'a>,
    pub measure: &'a Measure<'a>,
    /// An upper bound on ‖r‖.
    pub residual: f64,
    pub level: f64,
    pub excused: Excused<'a>,
}

impl Floor<'_> {
    /// The claim is proved if the outcome's least bound reaches the level. `best_point` gets the
    /// point with the least J' that was seen, if any was.
    pub(crate) fn search(
        &self,
        settings: &CertifySettings,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Outcome> {
        let d = self.problem.dimension();
        let [open, batch, scratch] = split(workspace, settings.layout(self.problem, 1))?;

        let bounder = BoxBounder {
            problem: self.problem,
            measure: self.measure,
            residual: self.residual,
        };
        let open = OpenBoxes::new(settings.open_boxes, d, open);
        let search = Search::new(
            bounder,
            settings,
            Goal::Floor,
            -self.level,
            open,
            best_point,
        );
        let search = search.excusing(self.excused);

        // By Cauchy-Schwarz, J' ≥ κ - ‖r‖.
        let free_bound = (Interval::from(self.problem.kappa) - self.residual).lower();
        let outcome = search.run(free_bound, Batch::new(d, batch), control, scratch)?;
        check_mode()?;
        Ok(outcome)
    }
}
